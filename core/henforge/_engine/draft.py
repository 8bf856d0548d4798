"""A network under edit, which knows what has changed and can take it back."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import attrs
import numpy as np

from henforge._compiler.records import Floats, Grid, Ints, Record, Table, record
from henforge._engine.chance import Random
from henforge._engine.layout import Layout, Slot, State, copy_path, copy_totals, copy_unit
from henforge._engine.plant import Plant


class Count(Record):
    size: int


@attrs.frozen(eq=False)
class IndexSet:
    """Indices in the order they were added: `members[:count.size]`."""

    members: Ints
    contains: Ints
    count: Count


def index_set(capacity: int) -> IndexSet:
    return IndexSet(np.zeros(capacity, np.int64), np.zeros(capacity, np.int64), record(Count))


def include(indices: IndexSet, index: int) -> None:
    if not indices.contains[index]:
        indices.contains[index] = 1
        indices.members[indices.count.size] = index
        indices.count.size += 1


def clear(indices: IndexSet) -> None:
    for position in range(indices.count.size):
        indices.contains[indices.members[position]] = 0
    indices.count.size = 0


class Kind(Record):
    """A unit type. A `custom` one has variables, or delivers another load than it takes.

    One that `stores` heat delivers it in other periods.
    """

    role: int
    custom: bool
    stores: bool
    variable_count: int


class Bounds(Record):
    """The range of a custom unit's variable."""

    low: float
    high: float


class Link(Record):
    """A unit on a load route: its duty changes by `sign` times the amount shifted."""

    unit: int
    sign: float


class Weighing(Record):
    """How much of a unit's annual cost is added to its score, to break ties."""

    cost: float


UnitFigure = Callable[[Plant, Slot, Table[State]], float]
NetworkFigure = Callable[[Plant, Layout], float]
Sizer = Callable[[Plant, Slot, Table[State]], None]


@attrs.frozen(kw_only=True, eq=False)
class Draft(Layout):
    """The network that moves edit, with the plant and the kernels that they need.

    Every edit marks the units and streams that it touches. Only those are simulated and costed
    again, and only those are copied: to `saved` if the move is kept, from it if not. `live` is
    this same network as a bare Layout.

    Moves draw their streams from `focus`. `route` and `amounts` are the load shift in hand,
    and `grafted` the slots that a donor's units have been given. The rules are the constraints'
    kernels, and the scores the objective's.
    """

    plant: Plant
    random: Random
    live: Layout
    saved: Layout
    touched_units: IndexSet
    touched_streams: IndexSet
    focus: IndexSet
    visited: IndexSet
    route: Table[Link]
    route_length: Count
    amounts: Floats
    grafted: Ints
    kinds: Table[Kind]
    bounds: Grid[Bounds]
    place: Callable[[Draft, int, int], bool]
    repair: Callable[[Draft], bool]
    simulate: Callable[[Draft], None]
    deliverers: tuple[Callable[[State], float], ...]
    sizers: tuple[Sizer, ...]
    fittings: tuple[Sizer, ...]
    capital: UnitFigure
    carriers: tuple[Sizer, ...] = ()
    unit_rules: tuple[UnitFigure, ...] = ()
    network_rules: tuple[NetworkFigure, ...] = ()
    unit_scores: tuple[UnitFigure, ...] = ()
    network_scores: tuple[NetworkFigure, ...] = ()
    weighing: Weighing = attrs.field(factory=lambda: record(Weighing))


def touch_unit(net: Draft, index: int) -> None:
    """Mark a unit as changed. Its streams are not simulated again unless they are touched too."""
    include(net.touched_units, index)


def touch_stream(net: Draft, side: int) -> None:
    """Mark a stream's path or loads as changed. A utility, or NOWHERE, is passed over."""
    if 0 <= side < net.plant.stream_count:
        include(net.touched_streams, side)


def touch_everything(net: Draft) -> None:
    """Mark the whole network as changed, so that it is evaluated in full."""
    for stream in range(net.plant.stream_count):
        touch_stream(net, stream)
        for position in range(net.paths[stream].length):
            touch_unit(net, net.steps[stream, position].unit)


def focus_on(net: Draft, streams: Iterable[int]) -> None:
    """Let the moves start only from these streams. This is no kernel: call it from Python."""
    clear(net.focus)
    for stream in streams:
        include(net.focus, stream)


def copy_changes(source: Layout, target: Layout, units: IndexSet, streams: IndexSet) -> None:
    """Copy the marked units and paths, and clear the marks."""
    for position in range(units.count.size):
        copy_unit(source, target, units.members[position])
    for position in range(streams.count.size):
        copy_path(source, target, streams.members[position])
    copy_totals(source, target)
    clear(units)
    clear(streams)


def commit(net: Draft) -> None:
    copy_changes(net.live, net.saved, net.touched_units, net.touched_streams)


def revert(net: Draft) -> None:
    copy_changes(net.saved, net.live, net.touched_units, net.touched_streams)
