"""Simulates, sizes and costs what an edit touched, and keeps the network's totals."""

from __future__ import annotations

import math

from henforge._compiler.records import Table
from henforge._engine.balancing import NEGLIGIBLE
from henforge._engine.draft import Draft
from henforge._engine.figures import facing_utility, utility_use
from henforge._engine.layout import Layout, Port, Slot, State, port_on
from henforge._engine.plant import NOWHERE, OPEN_END, SPLITTER, Plant, heat_available

TOLERANCE = 1e-8
"""How far below zero a margin may be, in K: rounding, and far inside the check's own tolerance."""

_PER_KELVIN = 0.01  # a kelvin of missing approach weighs as much as 1 % of unmet duty
_WORST = 1e6  # what NaN weighs


def update(net: Draft, strict: bool) -> bool:
    """Bring everything up to date after an edit. False if the edit must be taken back.

    A strict update gives up at the first infeasible unit; a lenient one measures how bad it is.
    """
    deliver_loads(net)
    if not net.repair(net):
        return False
    net.simulate(net)
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        size_unit(net, index)
        if strict and net.units[index].violation > 0.0:
            return False
        cost_unit(net, index)
        _tally(net, net.saved, index, -1)
        _tally(net, net.live, index, 1)
    _judge_whole(net)
    finite = math.isfinite(net.totals.cost + net.totals.objective)
    return finite and not (strict and net.totals.excess > 0.0)


def deliver_loads(net: Draft) -> None:
    """Let each touched custom unit say what it gives its cold side."""
    if len(net.kinds) == OPEN_END:
        return
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        unit = net.units[index]
        if unit.active and net.kinds[unit.type].stores:
            net.carriers[unit.type](net.plant, unit, net.states[index])
        elif unit.active and unit.custom:
            for period in range(net.plant.period_count):
                state = net.states[index, period]
                state.cold.load = net.deliverers[unit.type](state)


def size_unit(net: Draft, index: int) -> None:
    """Size a unit and its fittings, and measure how far it is from feasible."""
    plant, unit, states = net.plant, net.units[index], net.states[index]
    unit.area = unit.extra_capital = unit.violation = 0.0
    unit.shells, unit.utility, unit.bypassed, unit.bypassable = 1, NOWHERE, False, False
    if not unit.active:
        return
    if unit.role == OPEN_END:
        for period in range(0 if plant.sides[index].soft else plant.period_count):
            if states[period].duty > 0.0:
                unit.violation += states[period].duty / plant.conditions[index, period].duty
        return
    if unit.role == SPLITTER:
        net.sizers[unit.type](plant, unit, states)
        unit.violation = _broken_rules(net, index)
        return
    for period in range(plant.period_count):
        state = states[period]
        state.margin = state.hot.margin = state.cold.margin = math.inf
        _connect_utility(plant, unit.hot, period, state.hot)
        _connect_utility(plant, unit.cold, period, state.cold)
        if unit.custom:
            state.area = state.utility_load = state.power = state.running_cost = state.loss = 0.0
    net.sizers[unit.type](plant, unit, states)
    if unit.custom:
        _charge_facing_utility(plant, unit, states)
    for fitting in range(0 if unit.custom else len(net.fittings)):
        net.fittings[fitting](plant, unit, states)
    unit.violation = _violation(net, index)


def _connect_utility(plant: Plant, side: int, period: int, port: Port) -> None:
    if side >= plant.stream_count:
        condition = plant.conditions[side, period]
        port.inlet, port.outlet = condition.supply, condition.target
        port.share, port.entry = 1.0, 0.0


def _charge_facing_utility(plant: Plant, unit: Slot, states: Table[State]) -> None:
    """A utility on one side is bought whether or not the unit type says so."""
    utility = facing_utility(plant, unit)
    if utility != NOWHERE and unit.utility in (NOWHERE, utility):
        unit.utility = utility
        for period in range(plant.period_count):
            state = states[period]
            state.utility_load = max(state.utility_load, port_on(unit, state, utility).load)


def _broken_rules(net: Draft, index: int) -> float:
    total = 0.0
    for rule in range(len(net.unit_rules)):
        total += _beyond(net.unit_rules[rule](net.plant, net.units[index], net.states[index]))
    return total


def _beyond(excess: float) -> float:
    return 0.0 if excess <= 0.0 else excess if excess < _WORST else _WORST


def _violation(net: Draft, index: int) -> float:
    plant, unit = net.plant, net.units[index]
    violation = _broken_rules(net, index)
    curved = plant.sides[unit.hot].curved or plant.sides[unit.cold].curved
    for period in range(plant.period_count):
        state = net.states[index, period]
        for margin in (state.hot.margin, state.cold.margin, state.margin):
            if not margin >= -TOLERANCE:  # NaN is infeasible too
                violation += _PER_KELVIN * _beyond(-margin)
        if curved:
            violation += overshoot(plant, unit.hot, period, state.hot)
            violation += overshoot(plant, unit.cold, period, state.cold)
    return violation


def overshoot(plant: Plant, side: int, period: int, port: Port) -> float:
    """The share of a unit's load that its branch lacks, having wholly condensed or boiled."""
    if side >= plant.stream_count or port.load <= 0.0:
        return 0.0
    available = port.share * (heat_available(plant, side, period) - port.entry)
    lacking = port.load - available
    rounding = 4.0 * NEGLIGIBLE * plant.conditions[side, period].duty
    return lacking / port.load if lacking > rounding else 0.0


def cost_unit(net: Draft, index: int) -> None:
    """Set a sized unit's annual capital and operating costs, and its score."""
    plant, unit, states = net.plant, net.units[index], net.states[index]
    unit.capital = unit.operating = unit.score = 0.0
    if not unit.active or unit.role == OPEN_END:
        return
    unit.capital = plant.laws[unit.type].annualisation * unit.extra_capital
    if unit.role != SPLITTER:
        unit.capital += net.capital(plant, unit, states)
        second = _second_utility(plant, unit)
        for period in range(plant.period_count):
            state = states[period]
            bought = state.running_cost
            if unit.utility != NOWHERE:
                bought += plant.conditions[unit.utility, period].price * state.utility_load
            if second != NOWHERE:
                bought += plant.conditions[second, period].price * utility_use(unit, state, second)
            unit.operating += plant.weights[period] * bought
    unit.score = net.weighing.cost * (unit.capital + unit.operating)
    for score in range(len(net.unit_scores)):
        unit.score += net.unit_scores[score](plant, unit, states)


def _second_utility(plant: Plant, unit: Slot) -> int:
    """The utility on one side of a unit that buys another besides, or NOWHERE."""
    utility = facing_utility(plant, unit)
    return NOWHERE if utility == unit.utility else utility


def _is_equipment(unit: Slot) -> bool:
    return unit.active and unit.role < SPLITTER


def _tally(net: Draft, layout: Layout, index: int, sign: int) -> None:
    unit, totals = layout.units[index], net.totals
    if not unit.active:
        return
    totals.cost += sign * (unit.capital + unit.operating)
    totals.score += sign * unit.score
    totals.units += sign * _is_equipment(unit)
    if unit.violation > 0.0:
        totals.violation += sign * unit.violation
        totals.broken += sign
    if net.plant.limited and unit.utility != NOWHERE:
        second = _second_utility(net.plant, unit)
        for period in range(net.plant.period_count):
            state = layout.states[index, period]
            net.uses[unit.utility, period].load += sign * state.utility_load
            if second != NOWHERE:
                net.uses[second, period].load += sign * utility_use(unit, state, second)


def _judge_whole(net: Draft) -> None:
    """Ask the constraints and the objective about the network as a whole."""
    totals = net.totals
    totals.excess, totals.objective = 0.0, totals.score
    for rule in range(len(net.network_rules)):
        totals.excess += _beyond(net.network_rules[rule](net.plant, net.live))
    for score in range(len(net.network_scores)):
        totals.objective += net.network_scores[score](net.plant, net.live)


def recount(net: Draft) -> None:
    """Add up the totals afresh, so that rounding does not pile up in them."""
    totals = net.totals
    totals.cost = totals.score = totals.violation = 0.0
    totals.broken = totals.units = 0
    for utility in range(net.plant.stream_count, len(net.uses)):
        for period in range(net.plant.period_count):
            net.uses[utility, period].load = 0.0
    for index in range(len(net.units)):
        _tally(net, net.live, index, 1)
    _judge_whole(net)
