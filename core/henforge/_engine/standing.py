"""Units that were installed before the search began: which slot is which, and what they keep."""

from __future__ import annotations

import math

from henforge._engine.draft import Draft, touch_unit
from henforge._engine.layout import Layout, Slot
from henforge._engine.plant import NOWHERE, Plant


def is_standing(plant: Plant, unit: Slot) -> bool:
    """Whether a unit is one of those that were installed."""
    return 0 <= unit.identity < len(plant.standing)


def keeps_its_sides(plant: Plant, unit: Slot) -> bool:
    """Whether a unit was installed, and between the two sides that it joins now."""
    if not is_standing(plant, unit):
        return False
    hardware = plant.standing[unit.identity]
    return unit.hot == hardware.hot and unit.cold == hardware.cold


def is_as_built(plant: Plant, unit: Slot) -> bool:
    """Whether a sized unit keeps its sides, and makes do with the area that it had."""
    return keeps_its_sides(plant, unit) and unit.area <= plant.standing[unit.identity].usable


def own_approach(plant: Plant, unit: Slot) -> float:
    """The approach that will do for a unit whatever dt_min asks, in K. Infinity for most."""
    return plant.standing[unit.identity].approach if keeps_its_sides(plant, unit) else math.inf


def slot_of(network: Layout, identity: int) -> int:
    """The slot in which a standing unit works, or NOWHERE if it is out of service."""
    for index in range(len(network.units)):
        if network.units[index].active and network.units[index].identity == identity:
            return index
    return NOWHERE


def identify(net: Draft, index: int, identity: int) -> None:
    """Make a unit this standing one, or with NOWHERE a new one. Any that was it becomes new."""
    for other in range(0 if identity == NOWHERE else len(net.units)):
        unit = net.units[other]
        if unit.identity == identity and (unit.active or other < net.plant.stream_count):
            unit.identity, unit.fouling = NOWHERE, -1.0
            touch_unit(net, other)
    unit = net.units[index]
    unit.identity = identity
    unit.fouling = -1.0 if identity == NOWHERE else net.plant.standing[identity].fouling
    touch_unit(net, index)
