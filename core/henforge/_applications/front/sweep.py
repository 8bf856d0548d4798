"""The search for a front: both ends first, then out along the levels and back.

On the way out, a level starts from the nearest design that is not yet good enough, and so inherits
a cheap structure. On the way back it starts from its own best, which may by then have come from a
stricter level. Whatever any leg meets counts for every level.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

import attrs

from henforge._api import Config, Design, InfeasibleError, InputError, Interrupted
from henforge._applications.front.axes import Axis
from henforge._applications.front.budget import Budget
from henforge._applications.front.finds import Finds, Point
from henforge.plugin.files import compose

_CHEAPEST_SHARES = (0.15, 0.4, 1.0)
"""Of the budget that is left, for the cheapest design. The later ones only while none is found."""
_FAR_END_SHARE = 0.05
"""The far end need only be placed, since its cost is searched for afterwards."""


@attrs.define
class Sweep:
    """A search in progress. `levels` run from the mildest to the strictest."""

    config: Config
    axis: Axis
    budget: Budget
    finds: Finds
    levels: list[float] = attrs.Factory(list)
    searched: set[float] = attrs.Factory(set)
    notes: list[str] = attrs.Factory(list)

    def run(self, count: int, given: Sequence[float]) -> None:
        """Spend the budget on the levels that are given, or else on `count` even ones."""
        self.levels = sorted(set(given), key=lambda level: -self.axis.sense * level)
        cheapest = self._find_cheapest()
        if not given:
            far = self._far_end(cheapest)
            self.levels = self.axis.spread(self.finds.points[-1].level, far, count)
        # The cheapest design is the last leg, unlimited, so that it gains from all the others.
        legs = 2 * len(self.levels) + 1
        for done, level in enumerate(self.levels):
            self._search_level(level, 1 / (legs - done), self.finds.short_of(level))
        back = [*reversed(self.levels), None]
        for done, level_or_none in enumerate(back):
            start = self.finds.within(level_or_none) or self.finds.points[0]
            self._search_level(level_or_none, 1 / (len(back) - done), start)

    def _find_cheapest(self) -> Design:
        for share in _CHEAPEST_SHARES:
            try:
                return self._leg(self.config, share, None)
            except InfeasibleError as error:
                failure = error
            if self.budget.spent:
                break
        total = f"That was the last try; all of them made {self.budget.evaluations:,} evaluations."
        raise InfeasibleError(f"{failure}\n{total}") from None

    def _far_end(self, cheapest: Design) -> float:
        config = self.axis.pursued(self.config)
        if config is None or not _is_accepted(config):
            return self.axis.bound(cheapest)
        if not self.budget.spent:
            with contextlib.suppress(InfeasibleError):
                self._leg(config, _FAR_END_SHARE, self.finds.points[0])
        return self.finds.points[0].level

    def _search_level(self, level: float | None, share: float, start: Point | None) -> None:
        if self.budget.spent:
            return
        config = self.config if level is None else self.axis.held_to(self.config, level)
        try:
            self._leg(config, share, start or self.finds.within(level))
        except InfeasibleError:
            pass
        except InputError as error:  # the config was sound, so the level is proved out of reach
            self._note(error.faults)
        if level is not None:
            self.searched.add(level)

    def _leg(self, config: Config, share: float, start: Point | None) -> Design:
        try:
            found = self.budget.spend(share, config, start.design.network if start else None)
        except Interrupted as interruption:
            if interruption.design:
                self._keep(interruption.design)
            raise
        self._keep(found)
        return found

    def _keep(self, found: Design) -> None:
        """Each design passed its check under limits at least as strict as the user's own."""
        self.finds.add(
            attrs.evolve(each, config=self.config, objective=each.tac, run=None, fewer_units=())
            for each in (found, *found.fewer_units)
        )
        self.budget.cheapest = self.finds.points[-1].design.tac
        self._note(found.run.notes if found.run else ())

    def _note(self, notes: Sequence[str]) -> None:
        self.notes += [note for note in notes if note not in self.notes]


def _is_accepted(config: Config) -> bool:
    try:
        compose(config)
    except InputError:
        return False
    return True
