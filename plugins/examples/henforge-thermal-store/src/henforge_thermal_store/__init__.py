"""A stratified tank that carries heat between periods, as a unit type for henforge."""

import math
from collections.abc import Iterable, Sequence
from typing import Self

import attrs
from attrs.validators import ge, gt, le, lt

from henforge import Case
from henforge.plugin import (
    Method,
    Plant,
    Port,
    Slot,
    State,
    Table,
    UnitType,
    Variable,
    hookimpl,
    log_mean,
)

_CLOSEST = 1e-3  # K; the least approach even where dt_min is zero
_FINITE = lt(math.inf)


@attrs.frozen
class ThermalStore(UnitType):
    """Is charged by a hot stream through one coil, and gives the heat to a cold one by another.

    The periods follow each other in the case's order, and repeat every `cycle_hours`.
    `efficiency` is the share of the heat that comes out again.
    """

    name = "thermal-store"
    stores = True

    cycle_hours: float = attrs.field(default=24.0, validator=[gt(0), _FINITE])
    efficiency: float = attrs.field(default=0.97, validator=[gt(0), le(1)])
    cost_per_kwh: float = attrs.field(default=15.0, validator=[ge(0), _FINITE])
    h: float = attrs.field(default=2.0, validator=[gt(0), _FINITE])

    # The medium's parts of 1/U and of the least approach, which depend on the case.
    resistance: float = attrs.field(init=False, default=0.0)
    contribution: float = attrs.field(init=False, default=0.0)

    def objections(self, method: Method) -> Iterable[str]:
        for period in method.case.periods:
            if period.duration == 0:
                yield f"thermal-store cannot work in {period.name}: its duration is 0."

    def prepared(self, case: Case) -> Self:
        copy = super().prepared(case)
        resistance = 1 / self.h if case.overall_u is None else 0.5 / case.overall_u
        object.__setattr__(copy, "resistance", resistance)
        object.__setattr__(copy, "contribution", case.dt_min / 2)
        return copy

    def variables(self, case: Case) -> Sequence[Variable]:
        return (Variable("draw", 0.0, 1.0),)

    def carry(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        """Each period gets its `draw` times the cold stream's duty, scaled to empty the tank."""
        charged = drawn = 0.0
        for period in range(len(states)):
            state = states[period]
            state.cold.load = state.variables[0] * plant.conditions[unit.cold, period].duty
            charged += plant.weights[period] * state.duty
            drawn += plant.weights[period] * state.cold.load
        for period in range(len(states)):
            states[period].cold.load *= self.efficiency * charged / drawn if drawn > 0.0 else 0.0

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        top, bottom = _tank_temperatures(states)
        charging = discharging = level = fullest = emptiest = 0.0
        for period in range(len(states)):
            state = states[period]
            hot, cold = plant.conditions[unit.hot, period], plant.conditions[unit.cold, period]
            taking, gap = _coil(plant, unit.hot, period, state.hot, top, bottom, self.resistance)
            state.hot.margin = gap - max(hot.contribution + self.contribution, _CLOSEST)
            giving, gap = _coil(plant, unit.cold, period, state.cold, bottom, top, self.resistance)
            state.cold.margin = gap - max(cold.contribution + self.contribution, _CLOSEST)
            state.area, state.loss = taking + giving, (1.0 - self.efficiency) * state.duty
            charging, discharging = max(charging, taking), max(discharging, giving)
            hours = self.cycle_hours * plant.weights[period]
            level += hours * (state.duty - state.loss - state.cold.load)
            fullest, emptiest = max(fullest, level), min(emptiest, level)
        for period in range(len(states) if discharging == 0.0 else 0):
            states[period].margin = -1.0  # what is never drawn would have to be thrown away
        unit.area = charging + discharging
        # The cost model charges for one exchanger of that area; the second coil is extra.
        unit.extra_capital = self.cost_per_kwh * (fullest - emptiest) + plant.laws[unit.type].fixed


def _tank_temperatures(states: Table[State]) -> tuple[float, float]:
    """The top and the bottom, each midway between the nearest of the two streams' ends."""
    hot_in = hot_out = math.inf
    cold_in = cold_out = 0.0
    for period in range(len(states)):
        hot, cold = states[period].hot, states[period].cold
        if hot.load > 0.0:
            hot_in, hot_out = min(hot_in, hot.inlet), min(hot_out, hot.outlet)
        if cold.load > 0.0:
            cold_in, cold_out = max(cold_in, cold.inlet), max(cold_out, cold.outlet)
    if hot_in == math.inf:
        return cold_out, cold_in
    return 0.5 * (hot_in + cold_out), 0.5 * (hot_out + cold_in)


def _coil(
    plant: Plant,
    stream: int,
    period: int,
    port: Port,
    at_inlet: float,
    at_outlet: float,
    resistance: float,
) -> tuple[float, float]:
    """The area and the least approach, with the medium so hot at the stream's two ends."""
    if port.load <= 0.0:
        return 0.0, math.inf
    condition = plant.conditions[stream, period]
    sign = 1.0 if plant.sides[stream].is_hot else -1.0
    area, along = 0.0, 0.0
    least = gap = sign * (port.inlet - at_inlet)
    for index in range(condition.first_point + 1, condition.last_point + 1):
        point = plant.points[index]
        until, temperature = (point.heat - port.entry) * port.share / port.load, point.temperature
        if until >= 1.0 or index == condition.last_point:
            until, temperature = 1.0, port.outlet
        if until > along:
            beyond = sign * (temperature - at_inlet - until * (at_outlet - at_inlet))
            effort = (until - along) * port.load * (plant.points[index - 1].resistance + resistance)
            area += effort / log_mean(max(gap, _CLOSEST), max(beyond, _CLOSEST))
            along, gap, least = until, beyond, min(least, beyond)
    return area, least


@hookimpl
def henforge_unit_types() -> list[type[UnitType]]:
    return [ThermalStore]
