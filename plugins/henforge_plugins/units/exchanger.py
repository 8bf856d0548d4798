"""Process exchangers, heaters and coolers: area = Q / (U · F_T · LMTD)."""

import math

import attrs

from henforge.plugin import (
    COOLER,
    HEATER,
    INFEASIBLE,
    MATCH,
    Plant,
    Slot,
    State,
    Table,
    UnitType,
    log_mean,
    own_fouling,
)
from henforge.plugin.standing import is_standing, own_approach
from henforge_plugins.units.zones import TOUCHING, zoned_area

_CROSSED = -1.0  # K; the margin of a temperature cross that the correction calls impossible
_ROUNDING = 1e-7  # K


@attrs.frozen
class Exchanger(UnitType):
    """Passes heat from a hot stream to a cold one. It is built for its hardest period."""

    name = "exchanger"
    role = MATCH

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        size_exchanger(plant, unit, states)


@attrs.frozen
class Heater(UnitType):
    """Heats a cold stream with a hot utility."""

    name = "heater"
    role = HEATER

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        _buy(unit, unit.hot, states)
        size_exchanger(plant, unit, states)


@attrs.frozen
class Cooler(UnitType):
    """Cools a hot stream with a cold utility."""

    name = "cooler"
    role = COOLER

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        _buy(unit, unit.cold, states)
        size_exchanger(plant, unit, states)


def _buy(unit: Slot, utility: int, states: Table[State]) -> None:
    unit.utility = utility
    for period in range(len(states)):
        states[period].utility_load = states[period].duty


def size_exchanger(plant: Plant, unit: Slot, states: Table[State]) -> None:
    """Set margins and areas, with one number of shells for all periods."""
    curved = plant.sides[unit.hot].curved or plant.sides[unit.cold].curved
    feasible, enough = True, own_approach(plant, unit)
    for period in range(len(states)):
        state = states[period]
        state.area, state.correction = 0.0, 1.0
        if state.duty <= 0.0:
            continue
        hot, cold = plant.conditions[unit.hot, period], plant.conditions[unit.cold, period]
        needed = max(min(hot.contribution + cold.contribution, enough), TOUCHING)
        hot_end = state.hot.inlet - state.cold.outlet
        cold_end = state.hot.outlet - state.cold.inlet
        state.hot.margin, state.cold.margin = hot_end - needed, cold_end - needed
        least = min(hot_end, cold_end)
        resistance = hot.resistance + cold.resistance + own_fouling(plant, unit, period)
        if curved:
            state.area, inside = zoned_area(plant, unit, period, state.hot, state.cold)
            state.margin, least = inside - needed, min(least, inside)
        if least <= TOUCHING - _ROUNDING:  # no area would do, so any finite one will
            state.area = state.duty * resistance / max(needed, 1.0)
            feasible = False
            continue
        if not curved:
            mean = log_mean(hot_end, cold_end)
            state.area = state.duty * resistance / mean
        shells = plant.shells(
            state.hot.inlet, state.hot.outlet, state.cold.inlet, state.cold.outlet
        )
        unit.shells = max(unit.shells, shells)
    for period in range(len(states)):
        unit.area = max(unit.area, states[period].area)
    if is_standing(plant, unit):
        _fit_to_hardware(plant, unit, states, feasible)
    elif feasible:
        _correct(plant, unit, states)


def _fit_to_hardware(plant: Plant, unit: Slot, states: Table[State], feasible: bool) -> None:
    """A unit keeps its shells while they serve. If not, it is sized anew, and never smaller."""
    hardware = plant.standing[unit.identity]
    if hardware.shells > 0 and feasible and _shells_serve(plant, unit, states):
        unit.shells, unit.area = hardware.shells, hardware.area
        for period in range(len(states)):
            states[period].area /= states[period].correction
            unit.area = max(unit.area, states[period].area)
        return
    unit.shells = max(unit.shells, hardware.shells)
    if feasible:
        _correct(plant, unit, states)
    if hardware.shells > 0:  # F_T is that of equal shells, so one more brings its share of area
        unit.area = max(unit.area, hardware.area * unit.shells / hardware.shells)


def _shells_serve(plant: Plant, unit: Slot, states: Table[State]) -> bool:
    """Whether the installed shells and area pass every period's duty. Sets F_T for them."""
    hardware = plant.standing[unit.identity]
    for period in range(len(states)):
        state, hot, cold = states[period], states[period].hot, states[period].cold
        if state.duty > 0.0:
            factor = plant.correction(
                hot.inlet, hot.outlet, cold.inlet, cold.outlet, hardware.shells
            )
            if not (factor > 0.0 and state.area <= factor * hardware.usable):
                return False
            state.correction = factor
    return True


def _correct(plant: Plant, unit: Slot, states: Table[State]) -> None:
    """Divide the counter-current areas by F_T, adding shells until none is too large."""
    if unit.area > plant.shell_area * unit.shells:
        unit.shells = math.ceil(min(unit.area / plant.shell_area, 1e9))
    while True:
        unit.area = 0.0
        for period in range(len(states)):
            state, hot, cold = states[period], states[period].hot, states[period].cold
            if state.duty > 0.0:
                factor = plant.correction(
                    hot.inlet, hot.outlet, cold.inlet, cold.outlet, unit.shells
                )
                state.correction = factor if factor > 0.0 else INFEASIBLE
                unit.area = max(unit.area, state.area / abs(state.correction))
        if not unit.area > plant.shell_area * unit.shells or unit.shells >= 1e9:
            break
        unit.shells += 1 + unit.shells // 1000
    for period in range(len(states)):
        state = states[period]
        if state.correction == INFEASIBLE:
            state.margin = min(state.margin, _CROSSED)
        elif state.correction != 1.0:
            state.area /= state.correction
