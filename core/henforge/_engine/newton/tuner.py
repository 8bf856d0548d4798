"""Tunes one block after another, and keeps the cheapest feasible point that each one met."""

from __future__ import annotations

import math

import attrs
import numpy as np

from henforge._compiler.records import Grid, Ints, Record, grid
from henforge._engine.chain import Chain, accept, evaluate, evaluate_as, should_pause, undo
from henforge._engine.draft import Draft
from henforge._engine.editing import is_closer, remove_unit, set_duty, touch_loads
from henforge._engine.layout import is_feasible
from henforge._engine.newton.block import MOST_UNITS, Block, gather, rebalance, span, turn
from henforge._engine.newton.equations import assemble, empty_equations, follow
from henforge._engine.newton.programme import (
    Programme,
    differentiate,
    empty_programme,
    merit,
    pose,
    price_areas,
)
from henforge._engine.newton.skyline import Skyline, solve
from henforge._engine.plant import SPLITTER

_ITERATIONS = 30
_FIRST_BARRIER, _LAST_BARRIER, _BARRIER_FALL = 2e-5, 1e-7, 0.15  # of the cost scale
_DAMPING = 1e-5  # so that a knob which changes nothing stays where it is
_TRIALS, _SHORTENING = 4, 0.4
_SUDDEN = 0.02  # a unit's capital misses its forecast by this share only at a step in it
_TRICKLE = 1e-3  # of a stream's duty: what the barrier leaves of a load that should be none


class Setting(Record):
    duty: float
    lean: float


@attrs.frozen(kw_only=True, eq=False)
class Tuner:
    """One worker's working memory. `wanted` marks the streams that are still to be tuned."""

    wanted: Ints
    programme: Programme
    system: Skyline
    best: Grid[Setting]


def new_tuner(net: Draft, free_splits: bool) -> Tuner:
    return Tuner(
        wanted=np.zeros(net.plant.stream_count, np.int64),
        programme=empty_programme(net, free_splits),
        system=empty_equations(net.plant.period_count),
        best=grid(Setting, MOST_UNITS, net.plant.period_count),
    )


def tune(chain: Chain, tuner: Tuner) -> bool:
    """Tune the wanted streams, a block at a time. True once all are done."""
    net, block, wanted = chain.net, tuner.programme.block, tuner.wanted
    for first in range(len(wanted) if is_feasible(net.totals) else 0):
        if wanted[first]:
            if should_pause(chain):
                return False
            gather(net, block, first, wanted)
            wanted[first] = 0
            for position in range(block.streams.count.size):
                wanted[block.streams.members[position]] = 0
            _descend(chain, tuner)
    return True


def _descend(chain: Chain, tuner: Tuner) -> None:
    net, programme, system = chain.net, tuner.programme, tuner.system
    knobs = span(net, programme.block)
    if knobs == 0:
        return
    held = barrier = _FIRST_BARRIER
    before = chain.status.current
    _remember(net, tuner)
    pose(chain, programme)
    needs = programme.installed[programme.count.size - 1].end_need
    for _ in range(_ITERATIONS):
        if chain.status.evaluations + knobs + _TRIALS + 2 > chain.budget.stop_at:
            break
        price_areas(chain, programme)
        if merit(chain, programme, held) == math.inf or not differentiate(chain, programme, knobs):
            break
        assemble(net, programme, system, barrier)
        if not solve(system, _DAMPING):
            break
        promise = 0.0
        for row in range(system.count.size):
            promise += system.rows[row].right * system.rows[row].solution
        held = barrier
        if not _step(chain, tuner, barrier) or promise < barrier * needs:
            if barrier < _LAST_BARRIER:
                break
            barrier *= _BARRIER_FALL
    if chain.status.current > before:
        _recall(chain, tuner)
    _stop_trickles(chain, programme.block)


def _step(chain: Chain, tuner: Tuner, barrier: float) -> bool:
    """Follow the solved step as far as lowers the merit. False if there is no way on."""
    net, programme, block = chain.net, tuner.programme, tuner.programme.block
    length, before = follow(programme, tuner.system, barrier), merit(chain, programme, barrier)
    learnt = False
    for _ in range(_TRIALS):
        for period in range(net.plant.period_count):
            freedom = block.freedom[period]
            for knob in range(freedom.knobs):
                step = length * tuner.system.rows[freedom.before + knob].solution
                turn(net, block, period, knob, step)
            rebalance(net, block, period)
        if evaluate_as(chain, False) < math.inf:
            if is_feasible(net.totals) and merit(chain, programme, barrier) < before:
                accept(chain)
                return True
            learnt |= _drag_at_steps(chain, tuner, length)
        undo(chain)
        length *= _SHORTENING
    return learnt


def _drag_at_steps(chain: Chain, tuner: Tuner, length: float) -> bool:
    """Hold back each area whose unit, in a failed trial, broke a rule or jumped in its cost."""
    net, found = chain.net, False
    for row in range(tuner.programme.count.size):
        installed = tuner.programme.installed[row]
        unit, was = net.units[installed.unit], net.saved.units[installed.unit]
        if installed.scale == 0.0:
            continue
        change = length * tuner.system.rows[installed.equation].solution
        # From the true area, so that its steep but smooth rise is not taken for a step.
        forecast = installed.price * chain.status.scale * (unit.area - was.area) / installed.scale
        miss = unit.score - was.score - (unit.operating - was.operating) - forecast
        sudden = miss > abs(forecast) + _SUDDEN * was.capital
        if change and (sudden or unit.violation > 0.0 or unit.shells != was.shells):
            price = max(installed.price, was.capital / chain.status.scale, 1e-3)
            installed.drag, found = max(installed.drag, 2.0 * price / abs(change)), True
    return found


def _remember(net: Draft, tuner: Tuner) -> None:
    units = tuner.programme.block.units
    for position in range(units.count.size):
        for period in range(net.plant.period_count):
            state, setting = (
                net.states[units.members[position], period],
                tuner.best[position, period],
            )
            setting.duty, setting.lean = state.duty, state.lean


def _recall(chain: Chain, tuner: Tuner) -> None:
    net, units = chain.net, tuner.programme.block.units
    for position in range(units.count.size):
        index = units.members[position]
        for period in range(net.plant.period_count):
            setting = tuner.best[position, period]
            if net.units[index].role == SPLITTER:
                net.states[index, period].lean = setting.lean
                touch_loads(net, index)
            elif not is_closer(net, index):
                set_duty(net, index, period, setting.duty)
    evaluate_as(chain, False)
    accept(chain)


def _stop_trickles(chain: Chain, block: Block) -> None:
    """Take the loads that have all but vanished to nothing, if that is cheaper."""
    net = chain.net
    span(net, block)
    for period in range(net.plant.period_count):
        for place in range(block.freedom[period].knobs):
            knob = block.knobs[period, place]
            share = net.states[knob.unit, period].duty / knob.scale
            if net.units[knob.unit].role != SPLITTER and share < _TRICKLE:
                turn(net, block, period, place, -share)
                if not is_closer(net, knob.unit):
                    set_duty(net, knob.unit, period, 0.0)
        rebalance(net, block, period)
    if net.touched_streams.count.size == 0:
        return
    for position in range(block.units.count.size):
        index = block.units.members[position]
        loaded = is_closer(net, index) or net.units[index].role == SPLITTER
        for period in range(net.plant.period_count):
            if net.states[index, period].duty < 0.0:
                undo(chain)
                return
            loaded = loaded or net.states[index, period].duty > 0.0
        if not loaded:
            remove_unit(net, index)
    if evaluate(chain) < chain.status.current:
        accept(chain)
    else:
        undo(chain)
