"""A vapour-compression heat pump, as a unit type for henforge."""

import math
from collections.abc import Iterable, Sequence
from typing import Self

import attrs
from attrs.validators import ge, gt, le, lt

from henforge import Case
from henforge.plugin import (
    Method,
    Plant,
    Slot,
    State,
    Table,
    UnitType,
    Variable,
    hookimpl,
    log_mean,
)

EVAPORATING, LIFT = range(2)
_CLOSEST = 1e-3  # K; the least approach even where dt_min is zero
_FINITE = lt(math.inf)


@attrs.frozen
class HeatPump(UnitType):
    """Takes Q from a hot stream, buys power W, and gives Q + W to a hotter cold stream.

    `efficiency` is its share of the Carnot COP, and `power_price` is for a kW and year.
    """

    name = "heat-pump"

    efficiency: float = attrs.field(default=0.6, validator=[gt(0), le(1)])
    power_price: float = attrs.field(default=600.0, validator=[ge(0), _FINITE])
    compressor_cost: float = attrs.field(default=2500.0, validator=[ge(0), _FINITE])
    compressor_exponent: float = attrs.field(default=0.85, validator=[gt(0), le(2)])
    min_lift: float = attrs.field(default=10.0, validator=[gt(0), _FINITE])
    max_lift: float = attrs.field(default=80.0, validator=[gt(0), _FINITE])
    h: float = attrs.field(default=2.0, validator=[gt(0), _FINITE])

    # The refrigerant's parts of 1/U and of the least approach, which depend on the case.
    resistance: float = attrs.field(init=False, default=0.0)
    contribution: float = attrs.field(init=False, default=0.0)

    def objections(self, method: Method) -> Iterable[str]:
        if self.min_lift > self.max_lift:
            yield "heat-pump's min_lift is above its max_lift."

    def prepared(self, case: Case) -> Self:
        copy = attrs.evolve(self)
        resistance = 1 / self.h if case.overall_u is None else 0.5 / case.overall_u
        object.__setattr__(copy, "resistance", resistance)
        object.__setattr__(copy, "contribution", case.dt_min / 2)
        return copy

    def variables(self, case: Case) -> Sequence[Variable]:
        evaporating = [
            temperature - case.contribution(stream, period) - case.dt_min / 2
            for stream in case.streams
            if stream.is_hot
            for period in range(len(case.periods))
            for temperature in case.curve(stream, period).temperature
        ] or [1.0]
        coldest = max(1.0, min(evaporating) - 1.0)
        return (
            Variable("evaporating_kelvin", coldest, max(coldest, *evaporating)),
            Variable("lift", self.min_lift, self.max_lift),
        )

    def delivered(self, state: State) -> float:
        return state.duty + compressor_power(state, self.efficiency)

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        largest_evaporator = largest_condenser = largest_power = 0.0
        for period in range(len(states)):
            state = states[period]
            state.area, state.correction = 0.0, 1.0
            state.power = compressor_power(state, self.efficiency)
            state.running_cost = self.power_price * state.power
            if state.duty <= 0.0:
                continue
            hot, cold = plant.conditions[unit.hot, period], plant.conditions[unit.cold, period]
            evaporating = state.variables[EVAPORATING]
            condensing = evaporating + state.variables[LIFT]
            evaporator, state.hot.margin = _coil(
                state.hot.load * (hot.resistance + self.resistance),
                state.hot.inlet - evaporating,
                state.hot.outlet - evaporating,
                hot.contribution + self.contribution,
            )
            condenser, state.cold.margin = _coil(
                state.cold.load * (cold.resistance + self.resistance),
                condensing - state.cold.inlet,
                condensing - state.cold.outlet,
                cold.contribution + self.contribution,
            )
            state.area = evaporator + condenser
            largest_evaporator = max(largest_evaporator, evaporator)
            largest_condenser = max(largest_condenser, condenser)
            largest_power = max(largest_power, state.power)
        unit.area = largest_evaporator + largest_condenser
        # The cost model charges for one exchanger of that area; the second shell is extra.
        compressor = self.compressor_cost * largest_power**self.compressor_exponent
        unit.extra_capital = compressor + plant.laws[unit.type].fixed


def compressor_power(state: State, efficiency: float) -> float:
    """W = Q / COP, where the cooling COP is efficiency × T_evaporating / lift."""
    evaporating = max(state.variables[EVAPORATING], 1.0)
    return float(state.duty * state.variables[LIFT] / (efficiency * evaporating))


def _coil(effort: float, wide_end: float, narrow_end: float, least: float) -> tuple[float, float]:
    """The area for Q / U between two end differences, finite even if they cross, and the margin."""
    mean = log_mean(max(wide_end, _CLOSEST), max(narrow_end, _CLOSEST))
    return effort / mean, narrow_end - max(least, _CLOSEST)


@hookimpl
def henforge_unit_types() -> list[type[UnitType]]:
    return [HeatPump]
