"""An objective in one file. List the file under `plugins` in a config."""

import attrs

from henforge.plugin import Objective, Plant, Slot, State, Table, hookimpl


@attrs.frozen
class LeastArea(Objective):
    """The installed area of all units."""

    name = "area"
    measure = "m²"

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return unit.area


@hookimpl
def henforge_objectives() -> list[type[Objective]]:
    return [LeastArea]
