"""Figures that follow from a unit's fields, for any kernel that needs them."""

from __future__ import annotations

from henforge._engine.layout import Slot, State, port_on
from henforge._engine.plant import NOWHERE, Plant, temperature_at


def facing_utility(plant: Plant, unit: Slot) -> int:
    """The utility on one side of a unit, or NOWHERE."""
    outer = max(unit.hot, unit.cold)
    return outer if outer >= plant.stream_count else NOWHERE


def utility_use(unit: Slot, state: State, utility: int) -> float:
    """The kW of a utility that a sized unit uses: on one of its sides, or bought besides."""
    if utility == unit.utility:
        return state.utility_load
    return port_on(unit, state, utility).load if utility in (unit.hot, unit.cold) else 0.0


def investment_in(plant: Plant, unit: Slot) -> float:
    """A costed unit's capital before it is annualised; 0 if its law charges nothing a year."""
    share = plant.laws[unit.type].annualisation
    return unit.capital / share if share > 0.0 else 0.0


def own_fouling(plant: Plant, unit: Slot, period: int) -> float:
    """What to add to the two sides' `resistance`, where a unit has a fouling of its own."""
    if unit.fouling < 0.0:
        return 0.0
    usual = plant.conditions[unit.hot, period].fouling + plant.conditions[unit.cold, period].fouling
    return unit.fouling - usual


def inner_outlet(plant: Plant, unit: Slot, state: State, period: int, side: int) -> float:
    """The temperature at which a side leaves a unit, before any bypass rejoins it."""
    port = port_on(unit, state, side)
    if not (unit.bypassed and unit.bypass_side == side and port.load > 0.0 and state.bypass < 1.0):
        return port.outlet
    heat = port.entry + port.load / (port.share * (1.0 - state.bypass))
    return temperature_at(plant, side, period, heat)
