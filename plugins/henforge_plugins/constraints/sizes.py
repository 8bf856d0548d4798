"""How small and how large a unit may be."""

import math

import attrs

from henforge.plugin import (
    SPLITTER,
    Plant,
    Slot,
    State,
    Table,
)
from henforge.plugin.standing import is_as_built
from henforge_plugins.constraints.limit import KEPT, ONE_TOO_MANY, Limit

_PER_E_FOLD = 0.1


@attrs.frozen
class MaxArea(Limit):
    """No unit is larger than `limits.max_area`."""

    name = "max-area"
    key = "max_area"

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        if unit.area <= 0.0 or is_as_built(plant, unit):
            return KEPT
        return _PER_E_FOLD * math.log(unit.area / self.bound)


@attrs.frozen
class MinArea(Limit):
    """No exchanger, heater or cooler is smaller than `limits.min_area`."""

    name = "min-area"
    key = "min_area"

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        if unit.custom or unit.role == SPLITTER or self.bound == 0.0 or is_as_built(plant, unit):
            return KEPT
        return ONE_TOO_MANY * (1.0 - unit.area / self.bound)
