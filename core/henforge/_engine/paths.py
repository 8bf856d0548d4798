"""Edits to the order of a stream's steps."""

from __future__ import annotations

from henforge._engine.chance import below
from henforge._engine.draft import Draft, touch_stream, touch_unit
from henforge._engine.layout import BRANCH, MAX_VARIABLES, MIX, PASS, SPLIT
from henforge._engine.plant import NOWHERE, SPLITTER
from henforge._model.validation.limits import MAX_NESTING


def position_of(net: Draft, stream: int, unit: int, mark: int = PASS) -> int:
    """Where a unit's step with this mark lies on a stream's path, or NOWHERE."""
    steps = net.steps[stream]
    for position in range(net.paths[stream].length):
        if steps[position].unit == unit and steps[position].mark == mark:
            return position
    return NOWHERE


def insert_step(net: Draft, stream: int, position: int, unit: int, mark: int = PASS) -> bool:
    """Put a step before the one at `position`. False if the path is full."""
    path, steps = net.paths[stream], net.steps[stream]
    if path.length == len(steps):
        return False
    for later in range(path.length, position, -1):
        steps[later] = steps[later - 1]
    steps[position].unit, steps[position].mark = unit, mark
    path.length += 1
    touch_stream(net, stream)
    return True


def lift(net: Draft, stream: int, unit: int) -> None:
    """Take all of a unit's steps off a stream's path. The unit itself stays."""
    path, steps = net.paths[stream], net.steps[stream]
    kept = 0
    for position in range(path.length):
        if steps[position].unit != unit:
            if kept != position:
                steps[kept] = steps[position]
            kept += 1
    path.length = kept
    touch_stream(net, stream)


def claim_slot(net: Draft, type_: int, hot: int, cold: int) -> int:
    """A free slot, made a unit without load that lies on no path yet. NOWHERE if none is free."""
    first = net.plant.stream_count
    room = len(net.units) - first
    start = below(net.random, room)
    for offset in range(room):
        index = first + (start + offset) % room
        # A slot freed by this very move still has its old costs to hand back.
        if not net.units[index].active and not net.touched_units.contains[index]:
            fill_slot(net, index, type_, hot, cold)
            return index
    return NOWHERE


def fill_slot(net: Draft, index: int, type_: int, hot: int, cold: int) -> None:
    unit, kind = net.units[index], net.kinds[type_]
    unit.active, unit.custom, unit.type, unit.role = True, kind.custom, type_, kind.role
    unit.hot, unit.cold, unit.stage, unit.fouling = hot, cold, NOWHERE, -1.0
    unit.identity = NOWHERE
    for period in range(net.plant.period_count):
        state = net.states[index, period]
        state.duty = state.hot.load = state.cold.load = 0.0
        state.utility_load = state.power = state.running_cost = state.loss = state.area = 0.0
        state.split, state.lean, state.correction = 0.5, 1.0, 1.0
        for variable in range(MAX_VARIABLES):
            state.variables[variable] = 0.0
    touch_unit(net, index)


def add_splitter(net: Draft, stream: int, start: int, middle: int, end: int) -> int:
    """Make steps start to middle − 1 one branch, and middle to end − 1 the other.

    Each range must hold whole splitters only. Returns the splitter, or NOWHERE without room.
    """
    path = net.paths[stream]
    if path.length + 3 > len(net.steps[stream]) or path.splitters >= MAX_NESTING:
        return NOWHERE
    splitter = claim_slot(net, SPLITTER, stream, NOWHERE)
    if splitter != NOWHERE:
        insert_step(net, stream, end, splitter, MIX)
        insert_step(net, stream, middle, splitter, BRANCH)
        insert_step(net, stream, start, splitter, SPLIT)
        path.splitters += 1
    return splitter


def remove_splitter(net: Draft, splitter: int) -> None:
    """Put a splitter's branches in series, the first before the second."""
    stream = net.units[splitter].hot
    lift(net, stream, splitter)
    net.paths[stream].splitters -= 1
    net.units[splitter].active = False
    touch_unit(net, splitter)
