"""Aaltola's (2002) objective, which has no kink where two periods need the same area."""

import attrs

from henforge.plugin import CostModel, Plant, Slot, State, Table
from henforge_plugins.costs.power_law import scaled


@attrs.frozen
class MeanArea(CostModel):
    """The cost law on the mean of the areas that the periods need, which understates the cost.

    The design also gives `installed_capital`: what the largest areas really cost.
    """

    name = "mean-area"

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        total = 0.0
        for period in range(len(states)):
            total += states[period].area
        law = plant.laws[unit.type]
        area_cost = law.area_coefficient * scaled(total / len(states), law.area_exponent)
        return law.annualisation * (law.fixed + area_cost)
