"""Two constraints in one file. List the file under `plugins` in a config."""

import attrs

from henforge.plugin import SPLITTER, Constraint, Floats, Layout, Plant, hookimpl, side_extra


@attrs.frozen
class FewUnits(Constraint):
    """A stream has at most as many units as its `extra.most_units` says."""

    name = "few-units"

    most: Floats = side_extra("most_units", default=1000)

    def excess(self, plant: Plant, network: Layout) -> float:
        too_many = 0.0
        for stream in range(plant.stream_count):
            count = 0
            for position in range(network.paths[stream].length):
                unit = network.units[network.steps[stream, position].unit]
                count += unit.active and unit.role < SPLITTER
            too_many += max(0.0, count - self.most[stream])
        return 0.1 * too_many


@attrs.frozen
class PlotArea(Constraint):
    """All units together have at most `most` m²."""

    name = "plot-area"

    most: float = attrs.field(default=500.0, validator=attrs.validators.gt(0))

    def excess(self, plant: Plant, network: Layout) -> float:
        area = 0.0
        for index in range(len(network.units)):
            if network.units[index].active:
                area += network.units[index].area
        return area / self.most - 1.0


@hookimpl
def henforge_constraints() -> list[type[Constraint]]:
    return [FewUnits, PlotArea]
