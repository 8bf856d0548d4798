"""Costing by the shell, so that a deep temperature cross has its price."""

import attrs

from henforge.plugin import CostModel, Plant, Slot, State, Table
from henforge_plugins.costs.power_law import scaled


@attrs.frozen
class PerShell(CostModel):
    """The cost law on each of N equal shells: N × (fixed + coefficient × (area / N)^exponent).

    With `fixed_once`, the fixed cost is charged for the unit and not for each shell.
    """

    name = "per-shell"

    fixed_once: bool = False

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        law = plant.laws[unit.type]
        fixed = law.fixed if self.fixed_once else unit.shells * law.fixed
        one_shell = law.area_coefficient * scaled(unit.area / unit.shells, law.area_exponent)
        return law.annualisation * (fixed + unit.shells * one_shell)
