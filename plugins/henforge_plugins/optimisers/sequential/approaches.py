"""The approaches that `sequential` tries when it is given none, and their order."""

from __future__ import annotations

import math
from collections.abc import Mapping

import attrs

from henforge import Case, cost_against_dt_min
from henforge.plugin import in_period

PREFERRED_NUMBERS = (10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80)
"""Round values about a quarter apart, since area goes with the ratio of two approaches."""
REACH = 2
"""How many rungs on each side of the best are tried. One alone would stop at a chance bump."""


@attrs.frozen
class Ladder:
    """Approaches (K) from dt_min upwards, and the one with the least cost target, if any has."""

    rungs: tuple[float, ...]
    target: float | None

    @classmethod
    def of(cls, case: Case) -> Ladder:
        """Supertargeting, up to the approach at which no two streams can exchange heat."""
        supplies = [
            case.to_kelvin(in_period(stream.supply, period))
            for stream in case.streams
            for period in range(len(case.periods))
        ]
        widest = max(supplies) - min(supplies)
        numbers = [number / scale for scale in (100, 10, 1, 0.1) for number in PREFERRED_NUMBERS]
        rungs = (case.dt_min, *(each for each in numbers if case.dt_min < each <= widest))
        costs = {at.dt_min: at.cost.tac for at in cost_against_dt_min(case, rungs) if at.cost}
        return cls(rungs, min(costs, key=costs.__getitem__, default=None))

    def next(self, costs: Mapping[float, float], too_wide: float) -> float | None:
        """The untried approach nearest to the cheapest so far, or None if all near it are tried.

        Until there is a network, every approach below `too_wide` is near enough.
        """
        found = [approach for approach, cost in costs.items() if cost < math.inf]
        best = min(found, key=costs.__getitem__, default=self.target or self.rungs[0])
        centre, reach = self.rungs.index(best), REACH if found else math.inf
        # The wider comes first, because real networks need more area than their target.
        near = [
            (abs(rung - centre), -approach)
            for rung, approach in enumerate(self.rungs)
            if abs(rung - centre) <= reach and approach not in costs and approach < too_wide
        ]
        return -min(near)[1] if near else None
