"""The plant before any change: all that the search and the check need to know of it."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from henforge._api import Case, CostOverride, Design, Network, Splitter, Stream
from henforge.plugin import walk

MOST_READINGS = 64
"""How many orders of a stream's branches are tried for the fewest moves: all, of six splitters."""

_NEXT_TO_NOTHING = 1e-9


@attrs.frozen(kw_only=True)
class Site:
    """The existing network, and how it runs.

    `today` is the plant left alone. If that cannot serve the case, it is not `served`, and has
    heaters and coolers that make up what it falls short by; or it is None, if none could.
    `approaches` has each unit's least approach today, in K, and `extra_capital` what a custom unit
    has cost beyond its area. `left_alone` are the ways to run it with no work, and a search begins
    at `start`.
    """

    network: Network
    today: Design | None
    served: bool
    left_alone: tuple[Network, ...]
    start: Network
    approaches: Mapping[str, float]
    extra_capital: Mapping[str, float]

    @property
    def running_cost(self) -> float | None:
        """What the plant costs a year if it is left alone."""
        return None if self.today is None else self.today.tac

    def is_split(self, stream: Stream) -> bool:
        """Whether a stream has a splitter today."""
        return any(isinstance(s, Splitter) for s in walk(self.network.paths.get(stream.name, ())))

    def may_split(self, case: Case, stream: Stream) -> bool:
        """Whether a stream may get a new splitter. None may while one stands against the rules."""
        lawful = all(each.splits or not self.is_split(each) for each in case.streams)
        return case.retrofit.split is not None and case.limits.splits and stream.splits and lawful


def priced(case: Case) -> Case:
    """The case with one annualisation for all, above 0, so that capital tells the investment."""
    costs = case.costs
    assert costs is not None

    def plain(law: CostOverride) -> CostOverride:
        return attrs.evolve(law, annualisation=None)

    costs = attrs.evolve(
        costs,
        annualisation=costs.annual_share or _NEXT_TO_NOTHING,
        interest_rate=None,
        lifetime=None,
        heater=plain(costs.heater),
        cooler=plain(costs.cooler),
        units={name: plain(law) for name, law in costs.units.items()},
    )
    return attrs.evolve(case, costs=costs)
