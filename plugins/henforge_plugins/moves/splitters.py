"""Moves that add, remove and adjust splitters."""

import math

import attrs

from henforge.plugin import (
    NOWHERE,
    OPEN_END,
    PASS,
    SPLITTER,
    Draft,
    Method,
    Move,
    add_splitter,
    below,
    chance,
    log_uniform,
    pick_stream,
    pick_unit,
    remove_splitter,
    touch_loads,
)
from henforge_plugins.moves.shifting import ALL_PERIODS, draw_period, weight

_MOST_LEAN = 1000.0


@attrs.frozen
class _SplitterMove(Move):
    def applies(self, method: Method) -> bool:
        return method.case.limits.splits and method.representation.free_splits


@attrs.frozen
class ChangeSplit(_SplitterMove):
    """Changes a splitter's flow fractions."""

    name = "change-split"
    weight: float = weight(1.5)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, SPLITTER)
        if index == NOWHERE:
            return False
        step, only = log_uniform(net.random, 2.5), draw_period(net)
        only = ALL_PERIODS if net.plant.fixed_splits else only
        factor = math.exp(step if chance(net.random, 0.5) else -step)
        for period in range(net.plant.period_count):
            if only in (ALL_PERIODS, period):
                state = net.states[index, period]
                state.lean = min(_MOST_LEAN, max(1.0 / _MOST_LEAN, state.lean * factor))
        touch_loads(net, index)
        return True


@attrs.frozen
class AddSplitter(_SplitterMove):
    """Puts neighbouring units of a stream side by side, with flows in proportion to their loads."""

    name = "add-splitter"
    representations = ("nodes",)
    weight: float = weight(0.7)

    def propose(self, net: Draft) -> bool:
        stream = pick_stream(net)
        start = end = below(net.random, net.paths[stream].length)
        while end < net.paths[stream].length and (end - start < 2 or chance(net.random, 0.3)):
            step = net.steps[stream, end]
            unit = net.units[step.unit]
            if step.mark != PASS or not unit.active or unit.role == OPEN_END:
                break
            end += 1
        if end - start < 2 or not net.plant.sides[stream].splits:
            return False
        middle = start + 1 + below(net.random, end - start - 1)
        return add_splitter(net, stream, start, middle, end) != NOWHERE


@attrs.frozen
class RemoveSplitter(Move):
    """Puts a splitter's branches in series."""

    name = "remove-splitter"
    representations = ("nodes",)
    weight: float = weight(0.3)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, SPLITTER)
        if index != NOWHERE:
            remove_splitter(net, index)
        return index != NOWHERE
