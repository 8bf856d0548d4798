"""The paper's cost law (its eqs. 19 and 20)."""

import attrs

from henforge.plugin import CostModel, Plant, Slot, State, Table


@attrs.frozen
class PowerLaw(CostModel):
    """annualisation × (fixed + coefficient × area^exponent), on the largest area of any period."""

    name = "power-law"

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        law = plant.laws[unit.type]
        area_cost = law.area_coefficient * scaled(unit.area, law.area_exponent)
        return law.annualisation * (law.fixed + area_cost)


def scaled(area: float, exponent: float) -> float:
    """area^exponent, without the cost of a power where the law is linear."""
    return area if exponent == 1.0 else float(area**exponent)
