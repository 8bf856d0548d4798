"""The search for a front: both ends first, then out along the levels, back, and where in doubt.

On the way out, a level starts from the nearest design that is not yet good enough, and so inherits
a cheap structure. On the way back it starts from its own best, which may by then have come from a
stricter level. Each step towards a better level usually costs more than the one before, so a point
that bulges above its neighbours may have been missed, and is searched afresh. Whatever any leg
meets counts for every level.
"""

from __future__ import annotations

import contextlib
import math
from collections import Counter
from collections.abc import Sequence

import attrs

from henforge._api import Config, Design, InfeasibleError, InputError, Interrupted
from henforge._applications.front.axes import Axis
from henforge._applications.front.budget import Budget
from henforge._applications.front.finds import Finds, Point
from henforge.plugin.files import compose

_CHEAPEST = "the cheapest design"
_CHEAPEST_SHARES = (0.15, 0.4, 1.0)
"""Of the budget that is left, for the cheapest design. The later ones only while none is found."""
_FAR_END_SHARE = 0.05
"""The far end need only be placed, since its cost is searched for afterwards."""
_STEEP, _ON_THE_STEEP = 0.1, 0.4
"""A level this much dearer than the cheapest is seldom built, and gets this part of a leg."""
_OUT, _BACK, _SECOND_LOOK = 1.0, 0.3, 1.5
"""The lengths of the other legs. Tuning a design takes less than finding another structure."""


@attrs.define
class Sweep:
    """A search in progress. `levels` run from the mildest to the strictest."""

    config: Config
    axis: Axis
    budget: Budget
    finds: Finds
    levels: list[float] = attrs.Factory(list)
    searched: Counter[float] = attrs.Factory(Counter)
    impossible: set[float | None] = attrs.Factory(set)
    notes: dict[str, str] = attrs.Factory(dict)
    """What the legs have remarked, and the same with the aim of the first that did."""

    def run(self, count: int, given: Sequence[float]) -> None:
        """Spend the budget on the levels that are given, or else on `count` even ones."""
        self.levels = sorted(set(given), key=lambda level: -self.axis.sense * level)
        cheapest = self._find_cheapest()
        if not given:
            far = self._far_end(cheapest)
            self.levels = self.axis.spread(self.finds.points[-1].level, far, count)
        self._search_levels()

    def _search_levels(self) -> None:
        finds, count = self.finds, len(self.levels)
        looks = math.ceil(0.75 * count)
        lengths = [*[_OUT] * count, *[_BACK] * count, _OUT, *[_SECOND_LOOK] * looks]
        shares = (length / sum(lengths[done:]) for done, length in enumerate(lengths))
        for level in self.levels:
            self._search_level(level, next(shares), finds.short_of(level))
        for level in reversed(self.levels):
            self._search_level(level, next(shares))
        self._search_level(None, next(shares))
        for share in shares:
            self._look_again(share)

    def _look_again(self, share: float) -> None:
        """Search a level that bulges above its neighbours; failing that, the least searched."""
        finds, bulges = self.finds, self.finds.bulges(self.levels)
        doubtful = [level for level, bulge in bulges.items() if bulge > 0]
        hopeful = [level for level in self.levels if level not in self.impossible]
        level = min(
            doubtful or hopeful,
            key=lambda each: (self.searched[each], -bulges.get(each, 0.0)),
            default=None,
        )
        # The neighbours' structures have been tried, so only every other look starts from one.
        afresh = level is not None and self.searched[level] % 2 == 0
        start = finds.short_of(level) if doubtful and level is not None else None
        self._search_level(level, share, start, afresh=afresh)

    def _find_cheapest(self) -> Design:
        for share in _CHEAPEST_SHARES:
            try:
                return self._leg(self.axis.unheld(self.config), share, None, _CHEAPEST)
            except InfeasibleError as error:
                failure = error
            if self.budget.spent:
                break
        total = f"That was the last try; all of them made {self.budget.evaluations:,} evaluations."
        raise InfeasibleError(f"{failure}\n{total}") from None

    def _far_end(self, cheapest: Design) -> float:
        config = self.axis.pursued(self.config)
        if config is None or not _is_accepted(config):
            return self.axis.bound(attrs.evolve(cheapest, config=self.config))
        if not self.budget.spent:
            with contextlib.suppress(InfeasibleError):
                self._leg(config, _FAR_END_SHARE, self.finds.points[0], "the best level")
        return self.finds.points[0].level

    def _search_level(
        self, level: float | None, share: float, start: Point | None = None, *, afresh: bool = False
    ) -> None:
        """Without a start, it is the level's own best design, or else the nearest."""
        if self.budget.spent or level in self.impossible:
            return
        axis = self.axis
        config = axis.unheld(self.config) if level is None else axis.held_to(self.config, level)
        aim = _CHEAPEST if level is None else self.axis.label(self.config.case, level)
        start = start or self.finds.within(level) or self.finds.points[0]
        least = self.finds.points[-1].design.tac
        if start.design.tac > least + _STEEP * abs(least) and not afresh:
            share *= _ON_THE_STEEP
        try:
            self._leg(config, share, None if afresh else start, aim)
        except InfeasibleError:
            pass
        except InputError as error:  # the config was sound, so the level is proved out of reach
            self._note(error.faults, aim)
            self.impossible.add(level)
        if level is not None:
            self.searched[level] += 1

    def _leg(self, config: Config, share: float, start: Point | None, aim: str) -> Design:
        try:
            found = self.budget.spend(share, config, start.design.network if start else None)
        except Interrupted as interruption:
            if interruption.design:
                self._keep(interruption.design)
            raise
        self._keep(found)
        self._note(found.run.notes if found.run else (), aim)
        return found

    def _keep(self, found: Design) -> None:
        """Each design passed its check under limits at least as strict as the user's own."""
        self.finds.add(
            attrs.evolve(each, config=self.config, objective=each.tac, run=None, fewer_units=())
            for each in (found, *found.fewer_units)
        )
        self.budget.cheapest = self.finds.points[-1].design.tac

    def _note(self, notes: Sequence[str], aim: str) -> None:
        for note in notes:
            self.notes.setdefault(note, f"In the search for {aim}: {note}")


def _is_accepted(config: Config) -> bool:
    try:
        compose(config)
    except InputError:
        return False
    return True
