"""Which side of one straight pinch line each stop is on.

An end that works wholly above the pinch must lie left of the line, and one wholly below it must
lie right. The rest may take either side, and take that which spares their match a bend.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from henforge_plugins.reports.grid.stops import Stop
from henforge_plugins.reports.pinch import Pinch

SLIVER = 1e-3
"""A part of a duty too small to count as lying on the other side."""

Sides = dict[Stop, bool]
"""True for the left, which is above the pinch."""


def settled(stops: Sequence[Stop], pinch: Pinch | None) -> Sides:
    """The sides that a period's pinch leaves no choice about.

    Where mixing takes a stream back over the pinch, no straight line is true; the left wins.
    """
    if pinch is None:
        return {}
    parts = {stop: pinch.part_above(stop.flow, stop.passage) for stop in stops if stop.unit}
    sides: Sides = {}
    for stop, above in parts.items():
        if above is not None and above >= 1 - SLIVER:
            _put(stop, True, sides)
    for stop, above in parts.items():
        if above is not None and above < SLIVER:
            _put(stop, False, sides)
    return sides


def agree(first: Sides, second: Sides) -> bool:
    """Whether one layout can serve the periods of both."""
    return all(first.get(stop, side) == side for stop, side in second.items())


def completed(stops: Sequence[Stop], fixed: Sides, is_warm: Callable[[Stop], bool]) -> Sides:
    """A side for every stop."""
    sides = dict(fixed)

    def follow(leaders: Iterable[Stop]) -> None:
        waiting = list(leaders)
        while waiting:
            if (stop := waiting.pop()).unit and stop.partner:
                waiting += _put(stop.partner, sides[stop], sides)

    follow(fixed)
    for stop in stops:
        if stop.unit and stop not in sides:
            follow(_put(stop, is_warm(stop), sides))

    def closes_on_the_left(stop: Stop) -> bool:
        if stop not in sides:
            sides[stop] = not stop.opens and all(map(closes_on_the_left, stop.left))
        return sides[stop]

    for stop in stops:
        closes_on_the_left(stop)
    return sides


def _put(first: Stop, left: bool, sides: Sides) -> list[Stop]:
    """Give a side to a stop that has none, and to all beyond it. Returns those that got one."""
    placed, waiting = [], [first]
    while waiting:
        if (stop := waiting.pop()) not in sides:
            sides[stop] = left
            placed.append(stop)
            waiting += stop.left if left else stop.right
    return placed
