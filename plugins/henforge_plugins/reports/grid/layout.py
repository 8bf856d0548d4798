"""Where everything goes. One layout serves all periods, so nothing jumps when the period changes.

Each column claims a stretch of every lane that it touches: room for its symbols and labels where
it has a stop, and a sliver where its line only passes. No two claims overlap, so no label can
overlap another, or lie across a match's line.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from statistics import fmean

import attrs

from henforge import Case
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.grid import svg
from henforge_plugins.reports.grid.labels import branch_share, is_bypassed, labels
from henforge_plugins.reports.grid.ordering import Column, order
from henforge_plugins.reports.grid.stops import Lines, Stop, string_out
from henforge_plugins.reports.grid.svg import Label
from henforge_plugins.reports.pinch import Pinch

CLEARANCE = 4
LEAST_WIDTH = 620
LEAST_PITCH = 30
"""Between the lines of two matches."""
TRACK_PITCH = 8
"""Between the level parts of two bent lines."""


@attrs.frozen
class Room:
    """How far something reaches from its centre."""

    left: float
    right: float
    above: float = 0
    below: float = 0


@attrs.frozen
class Claim:
    lanes: range
    room: Room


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
    case: Case,
    flows: Sequence[Flow],
    periods: Sequence[int],
    pinch: Pinch | None,
    marks: Mapping[str, str],
) -> Layout:
    """Place everything, with room for the labels of these periods and a gap for the pinch."""
    lines = string_out(flows)
    written = {stop: {p: labels(stop, case, p, marks) for p in periods} for stop in lines.stops}
    rooms = {stop: _room(stop, written[stop]) for stop in lines.stops}
    columns = _columns(lines, case.from_kelvin(pinch.shifted) if pinch else None)
    claims = [list(_claims(column, lines, rooms)) for column in columns]
    places, width = _pack(columns, claims, lines.lane_count)
    x = {stop: place for column, place in zip(columns, places, strict=True) for stop in column}
    pinch_x = places[columns.index(())] if pinch else 0.0

    tracks = _tracks(lines, x)
    above, below = _lane_heights(lines, rooms, max(tracks.values(), default=-1) + 1)
    edges = list(accumulate(map(sum, zip(above, below, strict=True)), initial=0.0))
    y = [edge + reach for edge, reach in zip(edges, above, strict=False)]
    bends = {stop: y[lines.middle] + track * TRACK_PITCH for stop, track in tracks.items()}
    return Layout(lines, written, rooms, x, y, edges, bends, width, pinch_x, marks)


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


def _warmth(stop: Stop, pinch: float | None) -> float:
    """How far left a unit belongs.

    Final heaters line up on the left and final coolers on the right, or next to the pinch if
    they work on the wrong side of it.
    """
    temperature = _temperature(stop)
    if stop.partner or not stop.last:
        return temperature
    edge = -math.inf if stop.flow.hot else math.inf
    if pinch is None or (temperature < pinch) == stop.flow.hot:
        return edge
    return math.nextafter(pinch, -edge)


def _columns(lines: Lines, pinch: float | None) -> list[Column]:
    """The columns in order, with an empty one where the pinch best divides them."""
    warmths = {stop: _warmth(stop, pinch) for stop in lines.stops if stop.unit}
    columns = order(lines.stops, warmths.__getitem__)
    if pinch is not None:
        # A closing junction's small vote keeps it on the side of the units that it follows.
        votes = (
            (1 if warmths[stop] > pinch else -1) if stop.unit else 0 if stop.opens else 0.01
            for stop, *_ in columns
        )
        sorted_well = list(accumulate(votes, initial=0.0))
        columns.insert(sorted_well.index(max(sorted_well)), ())
    return columns


def _claims(column: Column, lines: Lines, rooms: Mapping[Stop, Room]) -> Iterator[Claim]:
    if not column:
        yield Claim(range(lines.lane_count), Room(2 * CLEARANCE, 2 * CLEARANCE))
    for stop in column:
        yield Claim(stop.lanes, rooms[stop])
        if stop.unit and stop.partner:
            top, bottom = sorted((stop.lane, lines.middle))
            if bottom - top > 1:
                yield Claim(range(top + 1, bottom), Room(CLEARANCE, CLEARANCE))
    if column and column[0].unit and column[0].partner:
        yield Claim(range(lines.middle, lines.middle + 1), Room(LEAST_PITCH / 2, LEAST_PITCH / 2))


def _pack(
    columns: Sequence[Column], claims: Sequence[Sequence[Claim]], lane_count: int
) -> tuple[list[float], float]:
    """Each column's x, and the width: all go as far left as they can, then some lean right."""
    places, frontier = [], [0.0] * lane_count
    for its_claims in claims:
        x = max(max(frontier[c.lanes.start : c.lanes.stop]) + c.room.left for c in its_claims)
        places.append(x)
        for claim in its_claims:
            frontier[claim.lanes.start : claim.lanes.stop] = [x + claim.room.right] * len(
                claim.lanes
            )

    width = max(frontier)
    frontier = [width] * lane_count
    for index in reversed(range(len(columns))):
        if _leans_right(columns[index]):
            (claim,) = claims[index]
            places[index] = min(frontier[claim.lanes.start : claim.lanes.stop]) - claim.room.right
        for claim in claims[index]:
            edge = places[index] - claim.room.left
            frontier[claim.lanes.start : claim.lanes.stop] = [edge] * len(claim.lanes)

    stretch = min(max(LEAST_WIDTH / max(width, 1), 1.0), 2.0)
    margin = max(LEAST_WIDTH - stretch * width, 0) / 2
    return [round(margin + stretch * x) for x in places], round(stretch * width + 2 * margin)


def _leans_right(column: Column) -> bool:
    """Branches open no sooner than they must, and final coolers stand at the streams' ends."""
    if len(column) != 1:
        return False
    (stop,) = column
    return stop.opens or (stop.flow.hot and stop.last and not stop.partner)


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
