"""Cuts a diagram into sheets of paper, on which its text is large enough to read."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import attrs

from henforge_plugins.reports.grid.layout import Layout
from henforge_plugins.reports.grid.stops import Stop

SMALLEST_SCALE = 0.86
"""Brings text of 11 pixels down to 7.1 pt."""
UPRIGHT, LANDSCAPE = (700, 940), (960, 680)
"""The pixels that both A4 and Letter have inside the page's margins."""
MOST_SHEETS = 36
"""A diagram that needs more is one for a plotter."""

Span = tuple[float, float]


@attrs.frozen
class Window:
    """A part of a diagram. It holds the stops from `start` up to `end`, and reaches round them."""

    lanes: range
    start: float
    end: float
    left: float
    right: float
    place: str = ""
    """Where it belongs among the others, in words."""

    def holds(self, layout: Layout, stop: Stop) -> bool:
        return self.start <= layout.x[stop] < self.end and stop.lane in self.lanes


def whole(layout: Layout) -> Window:
    return Window(range(layout.lines.lane_count), -math.inf, math.inf, 0, layout.width)


def cut(layout: Layout, frame: tuple[float, float]) -> tuple[list[Window], tuple[float, float]]:
    """The fewest windows that fit on paper, row by row, and that paper; none if too many.

    `frame` is the width and the height that a sheet needs around its window.
    """
    reach: dict[float, Span] = {}
    for stop, x in layout.x.items():
        left, right = reach.get(x, (x, x))
        room = layout.rooms[stop]
        reach[x] = min(left, x - room.left), max(right, x + room.right)
    places = sorted(reach)
    columns = [(0.0, 0.0), *map(reach.__getitem__, places), (layout.width, layout.width)]
    starts = [-math.inf, *places, layout.width + 0.5, math.inf]
    plans = []
    for paper in (UPRIGHT, LANDSCAPE):
        width, height = (a / SMALLEST_SCALE - b for a, b in zip(paper, frame, strict=True))
        across, down = _evenly(columns, width), _rows(layout, height)
        plans.append((len(across) * len(down), paper, across, down))
    count, paper, across, down = min(plans, key=lambda plan: plan[0])
    if count > MOST_SHEETS:
        return [], paper
    windows = []
    for row, lanes in enumerate(down, start=1):
        for column, run in enumerate(across, start=1):
            where = [f"row {row} of {len(down)}"] * (len(down) > 1)
            where += [f"column {column} of {len(across)}"] * (len(across) > 1)
            left, right = _extent(columns[run.start : run.stop])
            inside = max(left, 0), min(right, layout.width)
            windows.append(
                Window(lanes, starts[run.start], starts[run.stop], *inside, ", ".join(where))
            )
    return windows, paper


def _rows(layout: Layout, height: float) -> list[range]:
    """The lanes of each row of sheets. A stream's branches stay together, if they fit."""
    edges, lines = layout.edges, layout.lines
    firsts = {0, lines.lane_count}
    for lanes in lines.lanes.values():
        fits = edges[lanes.stop] - edges[lanes.start] <= height
        firsts.update(lanes[:1] if fits else lanes)
    borders = sorted(firsts)
    runs = _evenly([(edges[a], edges[b]) for a, b in pairwise(borders)], height)
    return [range(borders[run.start], borders[run.stop]) for run in runs]


def _evenly(spans: Sequence[Span], size: float) -> list[range]:
    """The fewest runs of spans that each fit a size, and are about as large as each other."""
    runs = _runs(spans, size)
    while 1 < len(runs) <= MOST_SHEETS and size > 1:
        size *= 0.95
        if len(tighter := _runs(spans, size)) > len(runs):
            break
        runs = tighter
    return runs


def _runs(spans: Sequence[Span], size: float) -> list[range]:
    firsts, run = [0], spans[0]
    for index, span in enumerate(spans[1:], start=1):
        run = _extent((run, span))
        if run[1] - run[0] > size:
            firsts.append(index)
            run = span
    return [range(first, stop) for first, stop in pairwise([*firsts, len(spans)])]


def _extent(spans: Sequence[Span]) -> Span:
    return min(start for start, _ in spans), max(end for _, end in spans)
