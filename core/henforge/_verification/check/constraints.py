"""Every constraint that a design must meet, each with its message."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from henforge._engine.components.method import Method
from henforge._engine.costing import overshoot
from henforge._engine.draft import Draft
from henforge._engine.layout import Port, Slot, State
from henforge._engine.plant import INFEASIBLE, NOWHERE, Plant
from henforge._model.case import in_period
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._model.network import Splitter, walk

KELVIN = 1e-6
"""The tolerance on temperature differences."""

SHARE = 1e-6
"""The tolerance on heat loads and areas, as a share of the stream's duty or of the limit."""


def violations(
    design: Design, net: Draft, method: Method, slots: Mapping[str, int]
) -> Iterator[Violation]:
    """All that is wrong with a design, given the draft in which it was simulated."""
    yield from _stream_balances(design, net.plant)
    for unit in design.equipment:
        slot = net.units[slots[unit.name]]
        for period, named in enumerate(design.case.periods):
            state = net.states[slots[unit.name], period]
            for amount, cause in _unit_faults(net.plant, method, unit, slot, state, period):
                message = f"unit {unit.name}, period {named.name}: {cause}"
                yield Violation(unit.name, named.name, float(amount), message)
    yield from _limits(design, net, slots)
    if not math.isfinite(design.tac):
        yield Violation("cost", None, math.inf, "cost: the total is not a finite number.")


def least_approach(plant: Plant, unit: Slot, state: State, period: int) -> float:
    """The least temperature difference in a unit: at its ends, and at every breakpoint inside.

    A custom unit's sides need not face each other, so its own margins speak for it.
    """
    if unit.custom:
        margin = min(state.hot.margin, state.cold.margin, state.margin)
        return float(_needed(plant, unit, period) + margin) if math.isfinite(margin) else 0.0
    ends = min(state.hot.inlet - state.cold.outlet, state.hot.outlet - state.cold.inlet)
    if not (plant.sides[unit.hot].curved or plant.sides[unit.cold].curved):
        return float(ends)
    hot_along, hot = _profile(plant, unit.hot, period, state.hot)
    cold_along, cold = _profile(plant, unit.cold, period, state.cold)
    along = np.array([*hot_along, *(1 - x for x in cold_along)])
    return float(np.min(np.interp(along, hot_along, hot) - np.interp(1 - along, cold_along, cold)))


def _profile(plant: Plant, side: int, period: int, port: Port) -> tuple[list[float], list[float]]:
    """A side's temperatures against the share of its load, from its inlet."""
    inside = []
    if side < plant.stream_count and port.load > 0:
        condition = plant.conditions[side, period]
        for index in range(condition.first_point + 1, condition.last_point):
            along = (plant.points[index].heat - port.entry) * port.share / port.load
            if 0 < along < 1:
                inside.append((along, plant.points[index].temperature))
    points = [(0.0, port.inlet), *inside, (1.0, port.outlet)]
    return [along for along, _ in points], [temperature for _, temperature in points]


def _needed(plant: Plant, unit: Slot, period: int) -> float:
    return sum(plant.conditions[side, period].contribution for side in (unit.hot, unit.cold))


def _stream_balances(design: Design, plant: Plant) -> Iterator[Violation]:
    case = design.case
    units: dict[str, list[Equipment]] = {stream.name: [] for stream in case.streams}
    for unit in design.equipment:
        for side in {unit.hot, unit.cold} & units.keys():
            units[side].append(unit)
    degrees = "K" if case.temperature_unit == "K" else f"°{case.temperature_unit}"
    for index, stream in enumerate(case.streams):
        own = units[stream.name]
        loads = [unit.duty if unit.hot == stream.name else unit.cold_duty for unit in own]
        for period, named in enumerate(case.periods):
            duty = plant.conditions[index, period].duty
            surplus = math.fsum(load[period] for load in loads) - duty
            if abs(surplus) <= SHARE * duty + 1e-12 or (stream.soft and surplus < 0):
                continue
            names = ", ".join(unit.name for unit in own) or "none"
            yield Violation(
                stream.name,
                named.name,
                float(abs(surplus)),
                f"stream {stream.name}, period {named.name}: its units ({names}) exchange "
                f"{abs(surplus):,.6g} kW too {'much' if surplus > 0 else 'little'}. It ends at "
                f"{design.outlets[stream.name][period]:.6g} {degrees}, and its target is "
                f"{in_period(stream.target, period):.6g} {degrees}.",
            )


def _unit_faults(
    plant: Plant, method: Method, unit: Equipment, slot: Slot, state: State, period: int
) -> Iterator[tuple[float, str]]:
    streams = [side for side in (slot.hot, slot.cold) if side < plant.stream_count]
    if state.duty <= 1e-12 * min(plant.conditions[side, period].duty for side in streams):
        return  # an idle unit is bypassed, so its temperatures do not matter
    for side, name, port in ((slot.hot, unit.hot, state.hot), (slot.cold, unit.cold, state.cold)):
        if port.share <= 0:
            yield port.load, f"it has {port.load:,.6g} kW on a branch of {name} that has no flow."
            return
        if (lacking := overshoot(plant, side, period, port) * port.load) > SHARE * port.load:
            yield lacking, f"its branch of {name} holds {lacking:,.6g} kW less than its load."
    needed, approach = _needed(plant, slot, period), unit.approach[period]
    margin = min(state.hot.margin, state.cold.margin, state.margin)
    if slot.custom:
        yield from _custom_faults(plant, method, slot, state, period)
    if not slot.custom and not approach >= needed - KELVIN:
        yield (
            needed - approach,
            f"its approach is {approach:.6g} K, which is {needed - approach:.6g} K less than "
            f"the {needed:g} K that dt_min demands.",
        )
    elif state.correction == INFEASIBLE:
        name = method.correction.name
        yield abs(margin), f"its temperatures cross further than a {name} exchanger allows."
    elif not margin >= -KELVIN:
        where = "the approach inside it" if unit.bypass else f"as a {unit.type} it"
        yield -margin, f"{where} is {-margin:.6g} K short of feasible."


def _custom_faults(
    plant: Plant, method: Method, slot: Slot, state: State, period: int
) -> Iterator[tuple[float, str]]:
    taken = state.hot.load + state.power
    if slot.utility not in (NOWHERE, slot.hot, slot.cold):
        taken += state.utility_load if plant.sides[slot.utility].is_hot else -state.utility_load
    if not math.isclose(taken, state.cold.load, rel_tol=SHARE):
        gap = abs(taken - state.cold.load)
        yield gap, f"it takes in {taken:,.6g} kW and gives {state.cold.load:,.6g} kW."
    for place, variable in enumerate(method.units[slot.type].variables(method.case)):
        value, slack = state.variables[place], SHARE * (variable.high - variable.low)
        if (beyond := max(variable.low - value, value - variable.high)) > slack:
            span = f"{variable.low:g} to {variable.high:g}"
            yield beyond, f"its {variable.name} is {value:.6g}, outside its range of {span}."


def _limits(design: Design, net: Draft, slots: Mapping[str, int]) -> Iterator[Violation]:
    case, limits = design.case, design.case.limits
    for utility in case.utilities:
        for period, load in enumerate(design.utility_loads[utility.name]):
            limit = in_period(utility.limit, period, default=math.inf)
            if load > limit * (1 + SHARE) + 1e-9:
                name = case.periods[period].name
                cause = f"its load of {load:,.6g} kW is {load - limit:,.6g} kW over its limit."
                message = f"utility {utility.name}, period {name}: {cause}"
                yield Violation(utility.name, name, load - limit, message)
    for unit in design.equipment:
        slot = net.units[slots[unit.name]]
        if not net.plant.pairs[slot.hot, slot.cold].allowed:
            message = f"unit {unit.name}: the case forbids a match of {unit.hot} and {unit.cold}."
            yield Violation(unit.name, None, max(unit.duty), message)
        if limits.max_area is not None and unit.area > limits.max_area * (1 + SHARE):
            over = unit.area - limits.max_area
            message = f"unit {unit.name}: its {unit.area:,.6g} m² are {over:,.6g} over max_area."
            yield Violation(unit.name, None, over, message)
    if limits.max_units is not None and (count := len(design.equipment)) > limits.max_units:
        message = f"limits: the network has {count} units, and max_units is {limits.max_units}."
        yield Violation("limits", None, count - limits.max_units, message)
    for stream, path in design.network.paths.items():
        if not limits.splits and (count := sum(isinstance(s, Splitter) for s in walk(path))):
            message = f"stream {stream}: it is split, and the case allows no splits."
            yield Violation(stream, None, count, message)
