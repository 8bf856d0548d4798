"""A connected part of a network, and the quantities in it that are free to change.

In each period every stream leaves its balance to one of its units. Those units form a spanning
forest, as the basis does in the network simplex method, and each other duty is a knob that shifts
load round one loop or along one path. So no balance is ever a constraint.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from henforge._compiler.records import Floats, Grid, Ints, Record, Table, grid, table
from henforge._engine.draft import Draft, IndexSet, clear, include, index_set
from henforge._engine.editing import is_closer, is_stream, set_duty, touch_loads
from henforge._engine.plant import SPLITTER

MOST_UNITS = 64
"""With splitters. The algebra grows with the cube of this, so more are tuned a block at a time."""


class Knob(Record):
    """A duty, in `scale` kW, or the logarithm of a splitter's lean."""

    unit: int
    scale: float


class Tie(Record):
    """The unit that keeps a stream's balance."""

    stream: int
    unit: int


class Freedom(Record):
    """How many knobs and ties a period has, and how many knobs the earlier periods have."""

    knobs: int
    ties: int
    before: int


@attrs.frozen(kw_only=True, eq=False)
class Block:
    """Streams, and every unit on them. One that also touches another stream keeps its duty."""

    streams: IndexSet
    units: IndexSet
    balanced: IndexSet
    tied: IndexSet
    freedom: Table[Freedom]
    knobs: Grid[Knob]
    ties: Grid[Tie]
    surplus: Floats
    free_splits: bool


def empty_block(net: Draft, free_splits: bool) -> Block:
    sides, periods = len(net.plant.sides), net.plant.period_count
    return Block(
        streams=index_set(sides),
        units=index_set(len(net.units)),
        balanced=index_set(sides),
        tied=index_set(len(net.units)),
        freedom=table(Freedom, periods),
        knobs=grid(Knob, periods, MOST_UNITS),
        ties=grid(Tie, periods, MOST_UNITS),
        surplus=np.zeros(sides),
        free_splits=free_splits and not (net.plant.fixed_splits and periods > 1),
    )


def gather(net: Draft, block: Block, first: int, wanted: Ints) -> None:
    """Take a stream, the `wanted` ones that are joined to it, and then others while they fit."""
    clear(block.streams)
    clear(block.units)
    _take(net, block, first)
    for others in range(2):
        position = 0
        while position < 2 * block.units.count.size:
            unit = net.units[block.units.members[position // 2]]
            side = unit.cold if position % 2 else unit.hot
            if is_stream(net, side) and (others or wanted[side]):
                _take(net, block, side)
            position += 1


def _take(net: Draft, block: Block, stream: int) -> None:
    steps, length, new = net.steps[stream], net.paths[stream].length, 0
    for position in range(length):
        new += not block.units.contains[steps[position].unit]
    if block.units.count.size + new <= MOST_UNITS:
        include(block.streams, stream)
        for position in range(length):
            if net.units[steps[position].unit].active:
                include(block.units, steps[position].unit)


def span(net: Draft, block: Block) -> int:
    """Choose each period's ties and knobs. Returns the most knobs that any period has."""
    most = before = 0
    for period in range(net.plant.period_count):
        freedom = block.freedom[period]
        freedom.knobs, freedom.ties, freedom.before = 0, 0, before
        _choose_ties(net, block, period)
        for position in range(block.units.count.size):
            index = block.units.members[position]
            scale = _scale(net, block, index, period)
            if scale > 0.0 and not block.tied.contains[index]:
                knob = block.knobs[period, freedom.knobs]
                knob.unit, knob.scale = index, scale
                freedom.knobs += 1
        before += freedom.knobs
        most = max(most, freedom.knobs)
    return most


def _choose_ties(net: Draft, block: Block, period: int) -> None:
    """Grow the forest from the utilities by the largest duties, so that small ones are knobs."""
    clear(block.balanced)
    clear(block.tied)
    freedom = block.freedom[period]
    for _ in range(block.streams.count.size):
        tie, largest = block.ties[period, freedom.ties], 0.0
        for position in range(block.units.count.size):
            index = block.units.members[position]
            unit, duty = net.units[index], net.states[index, period].duty
            hot_open = _is_open(net, block, unit.hot)
            if duty <= largest or hot_open == _is_open(net, block, unit.cold):
                continue
            if unit.role != SPLITTER and _scale(net, block, index, period) > 0.0:
                tie.unit, largest = index, duty
                tie.stream = unit.hot if hot_open else unit.cold
        if largest > 0.0:
            include(block.balanced, tie.stream)
            include(block.tied, tie.unit)
            freedom.ties += 1
            continue
        # Where no utility serves, the balance of one stream follows from those of the others.
        for position in range(block.streams.count.size):
            if not block.balanced.contains[block.streams.members[position]]:
                include(block.balanced, block.streams.members[position])
                break


def _is_open(net: Draft, block: Block, side: int) -> bool:
    return is_stream(net, side) and not block.balanced.contains[side]


def _scale(net: Draft, block: Block, index: int, period: int) -> float:
    """The size of a unit's knob, or 0 if it must stay as it is."""
    unit, state = net.units[index], net.states[index, period]
    if unit.role == SPLITTER:
        return 1.0 if block.free_splits and 0.0 < state.split < 1.0 else 0.0
    if unit.custom or state.duty <= 0.0:
        return 0.0
    scale = math.inf
    for side in (unit.hot, unit.cold):
        if is_stream(net, side):
            if not block.streams.contains[side]:
                return 0.0
            scale = min(scale, net.plant.conditions[side, period].duty)
    return scale


def turn(net: Draft, block: Block, period: int, place: int, step: float) -> None:
    """Turn one knob. Call `rebalance` once all have been turned."""
    knob = block.knobs[period, place]
    if net.units[knob.unit].role == SPLITTER:
        net.states[knob.unit, period].lean *= math.exp(step)
        touch_loads(net, knob.unit)
    else:
        _shift(net, block, knob.unit, period, step * knob.scale)


def rebalance(net: Draft, block: Block, period: int) -> None:
    """Let the ties make up for the knobs that were turned, from the leaves to the utilities."""
    for place in range(block.freedom[period].ties - 1, -1, -1):
        tie = block.ties[period, place]
        if block.surplus[tie.stream] != 0.0:
            _shift(net, block, tie.unit, period, -block.surplus[tie.stream])
    for position in range(block.streams.count.size):
        block.surplus[block.streams.members[position]] = 0.0


def _shift(net: Draft, block: Block, index: int, period: int, load: float) -> None:
    if is_closer(net, index):  # its duty follows by itself
        block.surplus[index] += load
        return
    unit = net.units[index]
    block.surplus[unit.hot] += load
    block.surplus[unit.cold] += load
    set_duty(net, index, period, net.states[index, period].duty + load)
