"""A cost model in one file. List the file under `plugins` in a config."""

import math

import attrs

from henforge.plugin import CostModel, Plant, Slot, State, Table, hookimpl


@attrs.frozen
class Catalogue(CostModel):
    """Exchangers are sold in steps of `step` m², so a unit is charged for the next size up."""

    name = "catalogue"

    step: float = attrs.field(default=50.0, validator=attrs.validators.gt(0))

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        law = plant.laws[unit.type]
        area = self.step * math.ceil(unit.area / self.step - 1e-9)  # rounding buys no next size
        area_cost = law.area_coefficient * math.pow(area, law.area_exponent)
        return law.annualisation * (law.fixed + area_cost)


@hookimpl
def henforge_cost_models() -> list[type[CostModel]]:
    return [Catalogue]
