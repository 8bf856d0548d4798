"""One left-to-right order of the stops that agrees with every stream's path.

A match is a vertical line, so its two ends come together. In a free network that may be
impossible: A lies left of B on the hot stream, and right of it on the cold one. One match of each
such cycle is then parted: its ends take separate places, and its line has a bend.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence

from henforge_plugins.reports.grid.stops import Stop

Column = tuple[Stop, ...]
"""Stops that share their x: both ends of a match, or one stop alone."""


def order(stops: Sequence[Stop], warmth: Callable[[Stop], float]) -> list[Column]:
    """The columns from left to right. Where the paths leave a choice, the warmer comes first.

    Neighbours and partners that are not among the stops are ignored.
    """
    columns: list[Column] = []
    unopened = {stop for stop in stops if stop.opens}

    def add(column: Column) -> None:
        for stop in column:  # branches open only when something on them needs its place
            for left in stop.left:
                if left in unopened:
                    unopened.remove(left)
                    add((left,))
        columns.append(column)

    for column in _Ordering(stops, warmth).columns():
        if not column[0].opens:
            add(column)
    return columns


class _Ordering:
    """Kahn's topological sort, in which the two ends of a match wait for each other."""

    def __init__(self, stops: Sequence[Stop], warmth: Callable[[Stop], float]) -> None:
        self.warmth = warmth
        self.rank = {stop: rank for rank, stop in enumerate(stops)}
        self.blockers = {stop: sum(left in self.rank for left in stop.left) for stop in stops}
        """For each stop that has no place yet, how many of its left neighbours have none."""
        self.ready: list[tuple[float, int, Column]] = []
        self.waiting: dict[Stop, Stop] = {}
        """Ends that are free to go, each with its partner, which is not."""
        for stop in stops:
            if not self.blockers[stop]:
                self._free(stop)

    def columns(self) -> Iterator[Column]:
        while self.blockers:
            # What belongs at the far right holds nothing up, so it waits for any cycle to break.
            stuck = self.waiting and (not self.ready or self.ready[0][0] == math.inf)
            column = self._part_a_match() if stuck else heapq.heappop(self.ready)[-1]
            self._place(column)
            yield column

    def _place(self, column: Column) -> None:
        for stop in column:
            del self.blockers[stop]
        for stop in column:
            for neighbour in filter(self.rank.__contains__, stop.right):
                self.blockers[neighbour] -= 1
                if not self.blockers[neighbour]:
                    self._free(neighbour)

    def _free(self, stop: Stop) -> None:
        partner = stop.partner if stop.unit else None
        if partner is None or partner not in self.blockers:
            column: Column = (stop,)
        elif self.waiting.pop(partner, None):
            column = (partner, stop) if partner.lane < stop.lane else (stop, partner)
        else:
            self.waiting[stop] = partner
            return
        warmth = self.warmth(stop) if stop.unit else math.inf
        heapq.heappush(self.ready, (-warmth, self.rank[stop], column))

    def _part_a_match(self) -> Column:
        """Follow who waits for whom until the trail meets itself, so that no bend is needless."""
        trail = [next(iter(self.waiting))]
        while True:
            stop = self.waiting[trail[-1]]
            while self.blockers[stop]:
                stop = next(left for left in stop.left if left in self.blockers)
            if stop in trail:
                parted = max(trail[trail.index(stop) :], key=self.warmth)
                del self.waiting[parted]
                return (parted,)
            trail.append(stop)
