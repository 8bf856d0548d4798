"""The best network that a chain has met at each of a few levels, such as numbers of units."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._compiler.records import Grid, Ints, Record, Table, grid, table
from henforge._engine.layout import Layout, Path, Slot, State, Step, Totals, Use


class Shelf(Record):
    """The totals and the level of a kept network, and when it was copied; 0 while there is none."""

    totals: Totals
    level: int
    copied: int


@attrs.frozen(kw_only=True, eq=False)
class Archive:
    """Layouts side by side. A network of level n belongs on shelf n modulo their number.

    `unit_changed` and `path_changed` say when each row last changed, so that keeping a network
    copies only what differs from the one before it on its shelf.
    """

    shelves: Table[Shelf]
    units: Grid[Slot]
    states: Grid[State]
    paths: Grid[Path]
    steps: Grid[Step]
    uses: Grid[Use]
    unit_changed: Ints
    path_changed: Ints


def empty_archive(like: Layout | None = None, shelves: int = 0) -> Archive:
    """An archive with room for so many layouts like this one."""
    slots, streams, sides = (
        (len(like.units), len(like.paths), len(like.uses)) if like else (0, 0, 0)
    )
    periods, length = (len(like.states[0]), len(like.steps[0])) if like else (0, 0)
    return Archive(
        shelves=table(Shelf, shelves),
        units=grid(Slot, shelves, slots),
        states=grid(State, shelves * slots, periods),
        paths=grid(Path, shelves, streams),
        steps=grid(Step, shelves * streams, length),
        uses=grid(Use, shelves * sides, periods),
        unit_changed=np.zeros(slots, np.int64),
        path_changed=np.zeros(streams, np.int64),
    )


def shelve(archive: Archive, net: Layout, level: int, top: int, now: int) -> None:
    """Keep a feasible network if it is the best of its level, and that is near enough the top."""
    if not top - len(archive.shelves) < level <= top:
        return
    row = level % len(archive.shelves)
    shelf = archive.shelves[row]
    rival = shelf.copied > 0 and shelf.level == level
    if rival and shelf.totals.objective <= net.totals.objective:
        return
    for index in range(len(net.units)):
        if archive.unit_changed[index] > shelf.copied:
            archive.units[row, index] = net.units[index]
            for period in range(len(net.states[index])):
                archive.states[row * len(net.units) + index, period] = net.states[index, period]
    for stream in range(len(net.paths)):
        if archive.path_changed[stream] > shelf.copied:
            archive.paths[row, stream] = net.paths[stream]
            for place in range(net.paths[stream].length):
                archive.steps[row * len(net.paths) + stream, place] = net.steps[stream, place]
    for side in range(len(net.uses)):
        for period in range(len(net.uses[side])):
            archive.uses[row * len(net.uses) + side, period] = net.uses[side, period]
    kept, totals = shelf.totals, net.totals
    kept.cost, kept.score, kept.objective = totals.cost, totals.score, totals.objective
    kept.units, shelf.level, shelf.copied = totals.units, level, now


def shelved(archive: Archive) -> list[Layout]:
    """The kept networks, as views that change when the archive does."""
    count = len(archive.shelves)
    if not count:
        return []
    states, steps, uses = (
        np.split(np.asarray(rows), count) for rows in (archive.states, archive.steps, archive.uses)
    )
    return [
        Layout(
            units=archive.units[row],
            states=states[row],
            paths=archive.paths[row],
            steps=steps[row],
            uses=uses[row],
            totals=archive.shelves[row].totals,
        )
        for row in range(count)
        if archive.shelves[row].copied
    ]
