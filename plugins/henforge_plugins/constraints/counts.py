"""How many of each thing a network may have."""

import attrs

from henforge.plugin import (
    Layout,
    Plant,
)
from henforge_plugins.constraints.limit import ONE_TOO_MANY, Limit


@attrs.frozen
class MaxUnits(Limit):
    """At most `limits.max_units` exchangers, heaters and coolers."""

    name = "max-units"
    key = "max_units"

    def excess(self, plant: Plant, network: Layout) -> float:
        return ONE_TOO_MANY * (network.totals.units - self.bound)


@attrs.frozen
class MaxSplitters(Limit):
    """At most `limits.max_splitters` splitters."""

    name = "max-splitters"
    key = "max_splitters"

    def excess(self, plant: Plant, network: Layout) -> float:
        count = 0
        for stream in range(plant.stream_count):
            count += network.paths[stream].splitters
        return ONE_TOO_MANY * (count - self.bound)


@attrs.frozen
class MaxBypasses(Limit):
    """At most `limits.max_bypasses` bypassed units."""

    name = "max-bypasses"
    key = "max_bypasses"

    def excess(self, plant: Plant, network: Layout) -> float:
        count = 0
        for index in range(len(network.units)):
            count += network.units[index].active and network.units[index].bypassed
        return ONE_TOO_MANY * (count - self.bound)
