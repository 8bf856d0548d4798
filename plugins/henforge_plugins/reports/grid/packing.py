"""The x of each column.

Each column claims a stretch of every lane that it touches: room for its symbols and labels where
it has a stop, and a sliver where its line only passes. No two claims overlap, so no label can
overlap another, or lie across a match's line.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs

from henforge_plugins.reports.grid.ordering import Column
from henforge_plugins.reports.grid.stops import Lines, Stop

CLEARANCE = 4
LEAST_WIDTH = 620
LEAST_PITCH = 30
"""Between the lines of two matches."""
LOOKAHEAD, MOST_LANES_LOOKED_AT = 24, 100
"""So many columns compete for the next place, unless the diagram is too tall to be worth it."""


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


def pack(
    columns: Sequence[Column], lines: Lines, rooms: Mapping[Stop, Room]
) -> tuple[dict[Column, float], float]:
    """Each column's x, and the width: all go as far left as they can, then some lean right."""
    claims = {column: list(_claims(column, lines, rooms)) for column in columns}
    places, width = _leftwards(claims, lines.lane_count)
    frontier = [width] * lines.lane_count
    for column in reversed(places):
        if _leans_right(column):
            (claim,) = claims[column]
            places[column] = min(frontier[claim.lanes.start : claim.lanes.stop]) - claim.room.right
        for claim in claims[column]:
            edge = places[column] - claim.room.left
            frontier[claim.lanes.start : claim.lanes.stop] = [edge] * len(claim.lanes)

    stretch = min(max(LEAST_WIDTH / max(width, 1), 1.0), 2.0)
    margin = max(LEAST_WIDTH - stretch * width, 0) / 2
    stretched = {column: float(round(margin + stretch * x)) for column, x in places.items()}
    return stretched, round(stretch * width + 2 * margin)


def _leftwards(
    claims: Mapping[Column, Sequence[Claim]], lane_count: int
) -> tuple[dict[Column, float], float]:
    """The columns in the order placed. One may go before its turn if it fits further left."""
    places: dict[Column, float] = {}
    waiting, frontier = list(claims), [0.0] * lane_count
    placed: set[Stop] = set()
    lookahead = LOOKAHEAD if lane_count <= MOST_LANES_LOOKED_AT else 1

    def edge(column: Column) -> float:
        return max(max(frontier[c.lanes.start : c.lanes.stop]) for c in claims[column])

    def may_go(column: Column) -> bool:
        is_early = column is not waiting[0] and any(map(_is_final_cooler, column))
        return not is_early and all(placed.issuperset(stop.left) for stop in column)

    while waiting:
        rivals = waiting[:lookahead]
        if () in rivals:  # nothing passes the pinch
            rivals = rivals[: rivals.index(()) or 1]
        free = [each for each in rivals if may_go(each)]
        column = min(free, key=edge) if len(free) > 1 else waiting[0]
        waiting.remove(column)
        placed.update(column)
        places[column] = x = max(
            max(frontier[c.lanes.start : c.lanes.stop]) + c.room.left for c in claims[column]
        )
        for claim in claims[column]:
            lanes = claim.lanes
            frontier[lanes.start : lanes.stop] = [x + claim.room.right] * len(lanes)
    return places, max(frontier)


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


def _leans_right(column: Column) -> bool:
    """Branches open no sooner than they must, and final coolers stand at the streams' ends."""
    if len(column) != 1:
        return False
    (stop,) = column
    return stop.opens or _is_final_cooler(stop)


def _is_final_cooler(stop: Stop) -> bool:
    return stop.flow.hot and stop.last and not stop.partner
