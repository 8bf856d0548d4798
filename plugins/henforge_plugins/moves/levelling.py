"""Moves that save a bypass. Random steps would never make several periods' areas equal."""

import math

import attrs

from henforge.plugin import (
    IN_USE,
    MATCH,
    NOWHERE,
    Draft,
    Method,
    Move,
    add_unit,
    chance,
    extend_route,
    find_route,
    log_mean,
    log_uniform,
    pick_partner,
    pick_stream,
    pick_unit,
    set_duty,
    shift_route,
    touch_loads,
    uniform,
)
from henforge_plugins.moves.shifting import ALL_PERIODS, shift_through, weight

_ITERATIONS = 25
_LEVEL = 2e-6  # well within the spare area that needs no bypass
_LONGEST_STEP = 0.5


@attrs.frozen
class LevelAreas(Move):
    """Gives a unit a new area, and the duties that need all of it in every period.

    Exchangers that need no bypass keep their areas meanwhile, where utilities can make up for it.
    """

    name = "level-areas"
    weight: float = weight(1.5)

    def applies(self, method: Method) -> bool:
        case = method.case
        charged = case.costs is not None and case.costs.bypass > 0
        return len(case.periods) > 1 and (charged or case.limits.max_bypasses is not None)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, NOWHERE)
        if index == NOWHERE or not net.units[index].bypassable:
            return False
        unit, area = net.units[index], _draw_area(net, index)
        sign = 1.0 if chance(net.random, 0.5) else -1.0
        for period in range(net.plant.period_count):
            net.amounts[period] = 0.0
        if not (area > 0.0 and find_route(net, index, unit.hot, sign, unit.cold, IN_USE)):
            return False
        extend_route(net, index, sign)
        touch_loads(net, index)
        return _level(net, index, sign, area)


@attrs.frozen
class AddLevelExchanger(Move):
    """Adds an exchanger that needs no bypass, where `limits.max_bypasses` may allow no other."""

    name = "add-level-exchanger"
    weight: float = weight(4.0)

    def applies(self, method: Method) -> bool:
        return len(method.case.periods) > 1 and method.case.limits.max_bypasses is not None

    def propose(self, net: Draft) -> bool:
        stream = pick_stream(net)
        partner = pick_partner(net, stream)
        index = NOWHERE if partner == NOWHERE else add_unit(net, MATCH, stream, partner)
        share = log_uniform(net.random, 1.2)
        if index == NOWHERE or not shift_through(net, index, 1.0, IN_USE, share, ALL_PERIODS):
            return False
        if not net.repair(net):
            return False
        net.simulate(net)
        if not _size(net, index):
            return False
        area = math.inf
        for period in range(net.plant.period_count):
            if net.states[index, period].duty > 0.0:
                area = min(area, net.states[index, period].area)
        return _level(net, index, 1.0, area)


def _level(net: Draft, index: int, sign: float, area: float) -> bool:
    """Shift load along the route in hand until a unit needs this area in every period."""
    for _ in range(_ITERATIONS):
        if not _size(net, index):
            return False
        if max(_misfit(net, index, area), _hold_others(net)) < _LEVEL:
            return True
        for period in range(net.plant.period_count):
            net.amounts[period] = sign * _step(net, index, period, area)
        shift_route(net)
        if not net.repair(net):
            return False
        net.simulate(net)
    return False


def _draw_area(net: Draft, index: int) -> float:
    """Between the least and the most that the periods need; near the area, if it is level."""
    unit = net.units[index]
    if not unit.bypassed:
        step = 0.3 * log_uniform(net.random, 2.5)
        return unit.area * math.exp(step if chance(net.random, 0.5) else -step)
    least = unit.area
    for period in range(net.plant.period_count):
        least = min(least, net.states[index, period].area)
    along = min(1.0, max(0.0, 2.0 * uniform(net.random) - 0.8))  # a pinched period cannot rise
    return least + along * (unit.area - least) if least > 0.0 else 0.0


def _size(net: Draft, index: int) -> bool:
    """Bring a unit's areas up to date. False if it has gone, or no area would do."""
    unit = net.units[index]
    if not unit.active:
        return False
    unit.area, unit.shells = 0.0, 1
    net.sizers[unit.type](net.plant, unit, net.states[index])
    for period in range(net.plant.period_count):
        state = net.states[index, period]
        ends = min(state.hot.inlet - state.cold.outlet, state.hot.outlet - state.cold.inlet)
        if state.duty > 0.0 and not (ends > 0.0 and state.correction > 0.0):
            return False
    return True


def _step(net: Draft, index: int, period: int, area: float) -> float:
    """Newton's step in duty towards an area.

    With fixed inlets, d ln Q / d ln A = ΔT₁ ΔT₂ / (LMTD · span) in counter-current flow, and about
    F_T² of that in others. A heater or cooler keeps its outlet, so its duty follows its area.
    """
    state = net.states[index, period]
    if state.duty <= 0.0:
        return 0.0
    elasticity = 1.0
    if net.units[index].role == MATCH:
        hot_end, cold_end = state.hot.inlet - state.cold.outlet, state.hot.outlet - state.cold.inlet
        span = state.hot.inlet - state.cold.inlet
        elasticity = state.correction**2 * hot_end * cold_end / (log_mean(hot_end, cold_end) * span)
    step = max(-_LONGEST_STEP, min(_LONGEST_STEP, math.log(area / state.area)))
    return state.duty * elasticity * step


def _misfit(net: Draft, index: int, area: float) -> float:
    """How far the worst period's need is from an area, as a share of it."""
    worst = 0.0
    for period in range(net.plant.period_count):
        if net.states[index, period].duty > 0.0:
            worst = max(worst, abs(net.states[index, period].area / area - 1.0))
    return worst


def _hold_others(net: Draft) -> float:
    """Step each level exchanger that was disturbed back to its area. Gives the worst misfit."""
    worst = 0.0
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        if _can_hold(net, index) and _size(net, index):
            area = net.saved.units[index].area
            worst = max(worst, _misfit(net, index, area))
            for period in range(net.plant.period_count):
                duty = net.states[index, period].duty + _step(net, index, period, area)
                set_duty(net, index, period, duty)
    return worst


def _can_hold(net: Draft, index: int) -> bool:
    unit = net.saved.units[index]
    if unit.role != MATCH or unit.custom or unit.bypassed or not unit.active:
        return False
    for position in range(net.route_length.size):
        if net.route[position].unit == index:
            return False
    return net.saved.units[unit.hot].active and net.saved.units[unit.cold].active
