"""Where everything goes. Periods share a layout unless their pinches part the units otherwise."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from statistics import fmean

import attrs

from henforge.plugin.pages import Measures
from henforge_plugins.reports.grid import sides, svg
from henforge_plugins.reports.grid.labels import Labeller, branch_share, is_bypassed
from henforge_plugins.reports.grid.ordering import Column, order
from henforge_plugins.reports.grid.packing import CLEARANCE, Room, pack
from henforge_plugins.reports.grid.stops import Lines, Stop, string_out
from henforge_plugins.reports.grid.svg import Label
from henforge_plugins.reports.pinch import Analysis

TRACK_PITCH = 8
"""Between the level parts of two bent lines."""


@attrs.frozen
class Layout:
    """Positions, from the top left corner of the area that the streams cross."""

    lines: Lines
    labels: Mapping[Stop, Mapping[int, Sequence[Label]]]
    rooms: Mapping[Stop, Room]
    x: Mapping[Stop, float]
    y: Sequence[float]
    """Of each lane's line."""
    edges: Sequence[float]
    """The y of the borders between lanes, from the top of the first to the bottom of the last."""
    bends: Mapping[Stop, float]
    """For the hot end of each bent match, the y of its level part."""
    width: float
    pinch_x: float
    """A strip that is clear in every lane, between the warmer and the colder units."""
    marks: Mapping[str, str]


def lay_out(
    analysis: Analysis, periods: Sequence[int], marks: Mapping[str, str]
) -> dict[int, Layout]:
    """The layout of each of these periods."""
    case, lines = analysis.design.case, string_out(analysis.flows)
    labeller = Labeller(Measures(case), marks, lines.lane_count)
    groups: list[tuple[list[int], sides.Sides]] = []
    for period in periods:
        own = sides.settled(lines.stops, analysis.pinches[period])
        for members, shared in groups:
            if sides.agree(shared, own):
                members.append(period)
                shared.update(own)
                break
        else:
            groups.append(([period], own))
    layouts: dict[int, Layout] = {}
    for members, shared in groups:
        pinch = next(filter(None, (analysis.pinches[period] for period in members)), None)
        columns = _columns(lines, shared, case.from_kelvin(pinch.shifted) if pinch else None)
        layouts |= dict.fromkeys(members, _place(lines, columns, labeller, members))
    return layouts


def _place(
    lines: Lines, columns: Sequence[Column], labeller: Labeller, periods: Sequence[int]
) -> Layout:
    """Place everything, with room for the labels of these periods."""
    written = {stop: {p: labeller.labels(stop, p) for p in periods} for stop in lines.stops}
    rooms = {stop: _room(stop, written[stop]) for stop in lines.stops}
    places, width = pack(columns, lines, rooms)
    x = {stop: place for column, place in places.items() for stop in column}
    pinch_x = places.get((), 0.0)

    tracks = _tracks(lines, x)
    above, below = _lane_heights(lines, rooms, max(tracks.values(), default=-1) + 1)
    edges = list(accumulate(map(sum, zip(above, below, strict=True)), initial=0.0))
    y = [edge + reach for edge, reach in zip(edges, above, strict=False)]
    bends = {stop: y[lines.middle] + track * TRACK_PITCH for stop, track in tracks.items()}
    return Layout(lines, written, rooms, x, y, edges, bends, width, pinch_x, labeller.marks)


def _room(stop: Stop, by_period: Mapping[int, Sequence[Label]]) -> Room:
    written = [label for period in by_period.values() for label in period]
    if stop.role == "splitter":
        written += [branch_share(stop, period, 1) for period in by_period]
    if stop.unit:
        left = right = below = svg.BYPASS_REACH if is_bypassed(stop) else svg.RADIUS
    else:
        left, right, below = (3, svg.SLANT, 0) if stop.opens else (svg.SLANT, 3, 0)
    spans = [label.span for label in written]
    return Room(
        left=max([left, *(-start for start, _ in spans)]) + CLEARANCE,
        right=max([right, *(end for _, end in spans)]) + CLEARANCE,
        above=max([svg.RADIUS, *(label.font.size - label.y for label in written)]) + CLEARANCE,
        below=max([below, *(label.y + 3 for label in written)]) + CLEARANCE,
    )


def _temperature(stop: Stop) -> float:
    """A unit's mean temperature on its process sides, over the periods in which it works."""
    unit = stop.unit
    assert unit
    hot, cold = [unit.hot_in, unit.hot_out], [unit.cold_in, unit.cold_out]
    ends = hot + cold if stop.partner else hot if stop.flow.hot else cold
    working = [p for p, duty in enumerate(unit.duty) if duty > 0] or [0]
    return fmean([end[p] for end in ends for p in working if math.isfinite(end[p])] or [0.0])


def _warmth(stop: Stop) -> float:
    """How far left a unit belongs. Final heaters line up on the left, and coolers on the right."""
    if stop.partner or not stop.last:
        return _temperature(stop)
    return -math.inf if stop.flow.hot else math.inf


def _columns(lines: Lines, settled: sides.Sides, pinch: float | None) -> list[Column]:
    """The columns in order, with an empty one for the pinch between its two sides."""
    warmth = {stop: _warmth(stop) for stop in lines.stops if stop.unit}.__getitem__
    if pinch is None:
        return order(lines.stops, warmth)
    is_left = sides.completed(lines.stops, settled, lambda stop: warmth(stop) > pinch)
    left, right = (
        [stop for stop in lines.stops if is_left[stop] == side] for side in (True, False)
    )
    return [*order(left, warmth), (), *order(right, warmth)]


def _tracks(lines: Lines, x: Mapping[Stop, float]) -> dict[Stop, int]:
    """A track in the middle lane for each bent match. Bends that are apart share one."""
    bent = {
        stop: sorted((x[stop], x[stop.partner]))
        for stop in lines.stops
        if stop.unit and stop.partner and stop.flow.hot and x[stop] != x[stop.partner]
    }
    tracks: dict[Stop, int] = {}
    taken_to: dict[int, float] = {}
    for stop, (start, end) in sorted(bent.items(), key=lambda item: item[1]):
        tracks[stop] = next((t for t, taken in taken_to.items() if taken < start), len(taken_to))
        taken_to[tracks[stop]] = end
    return tracks


def _lane_heights(
    lines: Lines, rooms: Mapping[Stop, Room], tracks: int
) -> tuple[list[float], list[float]]:
    """How far each lane reaches above its line, and below it."""
    above, below = [22.0] * lines.lane_count, [18.0] * lines.lane_count
    for stop, room in rooms.items():
        above[stop.lane] = max(above[stop.lane], room.above)
        below[stop.lane] = max(below[stop.lane], room.below)
    above[lines.middle], below[lines.middle] = 8.0, max(tracks, 1) * TRACK_PITCH
    return above, below
