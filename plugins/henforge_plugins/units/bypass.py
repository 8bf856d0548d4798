"""A bypass round an exchanger, which is built for its hardest period and too large in others."""

import math

import attrs

from henforge import Case
from henforge.plugin import (
    FITTING,
    INFEASIBLE,
    MATCH,
    Plant,
    Port,
    Slot,
    State,
    Table,
    UnitType,
    heat_available,
    port_on,
    temperature_at,
)
from henforge_plugins.units.throttling import throttle

SPARE = 1e-5
"""The share of its area that a unit may have to spare without a bypass."""

_ROUNDING = 1e-7
_LAST_RESORT = 1e6  # K; ranks a side whose flow sets the duty below any whose temperature does


@attrs.frozen
class Bypass(UnitType):
    """Leads part of a stream round an exchanger, so that the installed area gives the duty.

    It costs the case's `costs.bypass`. With `hold_approach`, dt_min holds inside the unit too.
    Heaters and coolers are turned down through their utility, unless `round_utilities`.
    """

    name = "bypass"
    role = FITTING

    hold_approach: bool = False
    round_utilities: bool = False

    def matters(self, case: Case) -> bool:
        spared = case.limits.max_bypasses is not None or (case.costs and case.costs.bypass > 0)
        limited = any((s.min_temperature, s.max_temperature) != (None, None) for s in case.streams)
        return len(case.periods) > 1 and bool(spared or limited or self.hold_approach)

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        unit.bypassable = unit.role == MATCH or self.round_utilities
        unit.bypassed = unit.bypassable and _is_needed(plant, unit, states)
        if not unit.bypassed:
            return
        unit.extra_capital += plant.bypass_charge
        if self.hold_approach or _is_limited(plant, unit.hot) or _is_limited(plant, unit.cold):
            _fit(plant, unit, states)
        for period in range(len(states) if self.hold_approach else 0):
            state = states[period]
            if state.duty > 0.0:
                hot = plant.conditions[unit.hot, period]
                needed = hot.contribution + plant.conditions[unit.cold, period].contribution
                state.margin = min(state.margin, state.inner_approach - needed)

    def operate(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        unit.bypassable = unit.role == MATCH or self.round_utilities
        unit.bypassed = unit.bypassable and _is_needed(plant, unit, states)
        if unit.bypassed:
            _fit(plant, unit, states)


def _is_limited(plant: Plant, side: int) -> bool:
    return plant.sides[side].hottest < math.inf or plant.sides[side].coldest > -math.inf


def _is_needed(plant: Plant, unit: Slot, states: Table[State]) -> bool:
    for period in range(len(states)):  # noqa: SIM110  Numba compiles no generator
        if _is_oversized(plant, unit, states[period], period):
            return True
    return False


def _is_oversized(plant: Plant, unit: Slot, state: State, period: int) -> bool:
    """Whether a unit would pass more than its duty in a period, were it not bypassed."""
    if not state.area < (1.0 - SPARE) * unit.area:
        return False
    hot, cold = state.hot, state.cold
    if state.duty <= 0.0:
        return _flows(plant, unit.hot, period, hot) and _flows(plant, unit.cold, period, cold)
    if state.correction == INFEASIBLE or hot.inlet <= cold.outlet or hot.outlet <= cold.inlet:
        return False
    if not (plant.sides[unit.hot].curved or plant.sides[unit.cold].curved):
        return True
    # A stream that wholly condenses or boils can pass no more, however large the area.
    hot_spent = _is_spent(plant, unit.hot, period, hot)
    cold_spent = _is_spent(plant, unit.cold, period, cold)
    hot_steers = unit.hot < plant.stream_count and not hot_spent and hot.inlet != hot.outlet
    cold_steers = unit.cold < plant.stream_count and not cold_spent and cold.inlet != cold.outlet
    return hot_steers or cold_steers or not (hot_spent or cold_spent)


def _flows(plant: Plant, side: int, period: int, port: Port) -> bool:
    return port.share > 0.0 and plant.conditions[side, period].duty > 0.0


def _is_spent(plant: Plant, side: int, period: int, port: Port) -> bool:
    if side >= plant.stream_count:
        return False
    available = port.share * (heat_available(plant, side, period) - port.entry)
    return port.load >= (1.0 - _ROUNDING) * available


def _fit(plant: Plant, unit: Slot, states: Table[State]) -> None:
    """Bypass the process side that keeps its limits and the widest approach in its worst period."""
    if unit.role != MATCH:
        _lead_round(plant, unit, states, min(unit.hot, unit.cold))
        return
    # A bypass narrows the end at which its side leaves, so try the wider end first.
    hot_end = cold_end = math.inf
    for period in range(len(states)):
        state = states[period]
        if state.duty > 0.0:
            hot_end, cold_end = min(hot_end, state.hot.margin), min(cold_end, state.cold.margin)
    first, second = (unit.hot, unit.cold) if cold_end >= hot_end else (unit.cold, unit.hot)
    merit = _lead_round(plant, unit, states, first)
    if unit.bypassed and _beats(plant, unit, states, second, merit + _ROUNDING):
        _lead_round(plant, unit, states, second)


def _lead_round(plant: Plant, unit: Slot, states: Table[State], side: int) -> float:
    """Set a side's fractions and the approaches inside, and give its merit in the worst period."""
    unit.bypass_side = side
    worst = math.inf
    for period in range(len(states)):
        state = states[period]
        state.bypass, state.inner_approach, merit = _setting(plant, unit, state, period, side)
        worst = min(worst, merit)
    return worst


def _beats(plant: Plant, unit: Slot, states: Table[State], side: int, merit: float) -> bool:
    for period in range(len(states)):
        if not _setting(plant, unit, states[period], period, side)[2] > merit:
            return False
    return True


def _setting(
    plant: Plant, unit: Slot, state: State, period: int, side: int
) -> tuple[float, float, float]:
    """A side's fraction in one period, the approach inside, and its merit against the other."""
    if state.duty <= 0.0:
        return 1.0, state.hot.inlet - state.cold.inlet, math.inf
    oversized = _is_oversized(plant, unit, state, period)
    fraction, inside, area_rules = throttle(plant, unit, state, period, int(side), oversized)
    merit = inside if area_rules else inside - _LAST_RESORT
    if _is_limited(plant, side) and fraction < 1.0:
        port, limits = port_on(unit, state, side), plant.sides[side]
        heat = port.entry + port.load / (port.share * (1.0 - fraction))
        if not limits.coldest <= temperature_at(plant, side, period, heat) <= limits.hottest:
            merit -= 2.0 * _LAST_RESORT
    return fraction, inside, merit
