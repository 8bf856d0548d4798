"""A cost model that reads `extra` data. List the file under `plugins` in a config."""

import math

import attrs

from henforge.plugin import (
    MATCH,
    CostModel,
    Floats,
    Plant,
    Slot,
    State,
    Table,
    case_extra,
    hookimpl,
    side_extra,
)


@attrs.frozen
class Piping(CostModel):
    """The cost law, plus a pipe there and back between the positions of a match's two streams."""

    name = "piping"

    x: Floats = side_extra("x", default=0.0)
    y: Floats = side_extra("y", default=0.0)
    price: float = case_extra("pipe_price", default=150.0)

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        law = plant.laws[unit.type]
        cost = law.fixed + law.area_coefficient * math.pow(unit.area, law.area_exponent)
        if unit.role == MATCH:  # utilities are on hand everywhere
            across = abs(self.x[unit.hot] - self.x[unit.cold])
            along = abs(self.y[unit.hot] - self.y[unit.cold])
            cost += 2.0 * self.price * float(across + along)
        return law.annualisation * cost


@hookimpl
def henforge_cost_models() -> list[type[CostModel]]:
    return [Piping]
