"""A vector as the duties, split fractions and custom variables of one structure."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, cast

import attrs
import numpy as np

from henforge._compiler.records import Floats, Ints, Record, Table
from henforge._engine.balancing import NEGLIGIBLE, remainder
from henforge._engine.draft import Draft, revert, touch_everything
from henforge._engine.editing import is_stream, remove_unit
from henforge._engine.layout import PASS, Layout, copy_path, copy_unit, other_side
from henforge._engine.plant import MATCH, SPLITTER
from henforge._engine.vectors.shares import SLIGHT, coordinate_of, share_at

# What a coordinate sets. A custom unit's variable n is VARIABLE + n.
DUTY, LEAN, VARIABLE = range(3)

_NONE, _WHOLE = 0.05, 0.85
_LEAN_RANGE = 2.0  # of its logarithm, on either side of isothermal mixing
_SECANT_STEPS = 30


class Setting(Record):
    """What one coordinate sets, and the range of a variable or of a lean's logarithm."""

    unit: int
    period: int
    sets: int
    low: float
    high: float


@attrs.frozen(kw_only=True, eq=False)
class Fixed:
    """Units take their shares of what their streams have left, in the order of `units`."""

    vector: Floats
    structure: Layout
    units: Ints
    settings: Table[Setting]

    def lay_out(self, net: Draft) -> None:
        _empty_structure(net, self.structure)
        for place in range(len(self.settings)):
            _apply(net, self.settings[place], self.vector[place])
        for position in range(len(self.units)):
            index, loaded = self.units[position], False
            for period in range(net.plant.period_count):
                loaded = loaded or net.states[index, period].duty > 0.0
            if not loaded:
                remove_unit(net, index)


def _empty_structure(net: Draft, structure: Layout) -> None:
    """Make the draft this structure, with no load on any unit."""
    touch_everything(net)
    for index in range(len(net.units)):
        net.units[index].active = False
        if index < len(net.paths) or structure.units[index].active:
            copy_unit(structure, net.live, index)
            for period in range(net.plant.period_count):
                state = net.states[index, period]
                state.duty = state.hot.load = state.cold.load = 0.0
    for stream in range(len(net.paths)):
        copy_path(structure, net.live, stream)
    touch_everything(net)


def _apply(net: Draft, setting: Setting, coordinate: float) -> None:
    unit, state = net.units[setting.unit], net.states[setting.unit, setting.period]
    value = setting.low + coordinate * (setting.high - setting.low)
    if setting.sets == LEAN:
        state.lean = math.exp(value)
    elif setting.sets >= VARIABLE:
        state.variables[setting.sets - VARIABLE] = min(value, setting.high)
    else:
        most = _most_duty(net, setting.unit, setting.period)
        state.duty = state.hot.load = state.cold.load = most * share_at(coordinate, _NONE, _WHOLE)
        if not net.kinds[unit.type].stores:
            state.cold.load = net.deliverers[unit.type](state) if unit.custom else state.duty
        elif setting.period == net.plant.period_count - 1:
            _fit_store(net, setting.unit)


def _fit_store(net: Draft, index: int) -> None:
    """Scale down all that a store takes, until its cold stream has room for what it gives."""
    plant, unit, states = net.plant, net.units[index], net.states[index]
    for _ in range(_SECANT_STEPS):
        net.carriers[unit.type](plant, unit, states)
        factor = 1.0
        for period in range(plant.period_count if is_stream(net, unit.cold) else 0):
            given, left = states[period].cold.load, remainder(net, unit.cold, period)
            if given > 0.0 and left < -0.1 * NEGLIGIBLE * plant.conditions[unit.cold, period].duty:
                factor = min(factor, max(0.0, 1.0 + left / given))
        if factor == 1.0:
            return
        for period in range(plant.period_count):
            states[period].duty = states[period].hot.load = factor * states[period].duty


def _most_duty(net: Draft, index: int, period: int) -> float:
    """The duty at which a unit without load would use up one of its streams."""
    unit, state = net.units[index], net.states[index, period]
    most, room = _left(net, unit.hot, period), _left(net, unit.cold, period)
    if net.kinds[unit.type].stores and is_stream(net, unit.hot):
        return most  # its cold stream is met in other periods
    if net.kinds[unit.type].stores:
        return _whole_cycle(net, unit.cold, period)
    if not unit.custom or room == math.inf:
        return min(most, room)
    # A custom unit delivers another load than it takes. One step does if that is linear.
    state.duty = 0.0
    idle = net.deliverers[unit.type](state)
    if room <= idle:
        return 0.0
    state.duty = min(most, room)
    for _ in range(_SECANT_STEPS):
        gain = net.deliverers[unit.type](state) - idle
        if not gain > 0.0:
            break
        before, state.duty = state.duty, min(most, state.duty * (room - idle) / gain)
        if abs(state.duty - before) <= 1e-13 * before:
            break
    return state.duty


def _whole_cycle(net: Draft, stream: int, period: int) -> float:
    """The load in one period that carries all of a stream's heat, over every period."""
    plant, heat = net.plant, 0.0
    for each in range(plant.period_count):
        heat += plant.weights[each] * plant.conditions[stream, each].duty
    return heat / plant.weights[period] if plant.weights[period] > 0.0 else 0.0


def _left(net: Draft, side: int, period: int) -> float:
    if not is_stream(net, side):
        return math.inf
    left = remainder(net, side, period)
    return left if left > SLIGHT * net.plant.conditions[side, period].duty else 0.0


def fixed_encoding(net: Draft, structure: Layout, free_splits: bool) -> Fixed:
    """The encoding of the draft's network, of which `structure` is a copy, set to that network."""
    units = _in_turn(net)
    settings = list(_settings(net, units, free_splits))
    encoding = Fixed(
        vector=np.zeros(len(settings)),
        structure=structure,
        units=np.array(units, np.int64),
        settings=cast("Any", np.array(settings, Setting.layout)),
    )
    _empty_structure(net, structure)
    for place in range(len(settings)):
        setting = encoding.settings[place]
        encoding.vector[place] = _coordinate(net, setting, structure)
        _apply(net, setting, encoding.vector[place])
    revert(net)
    return encoding


def _coordinate(net: Draft, setting: Setting, structure: Layout) -> float:
    given = structure.states[setting.unit, setting.period]
    if setting.sets == DUTY:
        most = _most_duty(net, setting.unit, setting.period)
        return coordinate_of(given.duty / most if most else 0.0, _NONE, _WHOLE)
    is_lean = setting.sets == LEAN
    value = math.log(given.lean) if is_lean else given.variables[setting.sets - VARIABLE]
    return min(1.0, max(0.0, (value - setting.low) / (setting.high - setting.low or 1.0)))


def _in_turn(net: Draft) -> list[int]:
    """The units but the closers, so that each stream without a utility has a last one of its own.

    That unit's whole share then closes the stream, whatever the units before it take.
    """
    streams = range(net.plant.stream_count)
    steps = [[net.steps[s, place] for place in range(net.paths[s].length)] for s in streams]
    units_on = [
        [int(step.unit) for step in path if step.mark == PASS and step.unit not in streams]
        for path in steps
    ]
    closing: dict[int, int | None] = {s: None for s in streams if net.units[s].active}
    reached = list(closing)
    for root in (None, *streams):  # a group of streams with no utility at all starts anywhere
        if root is not None and root not in closing:
            closing[root], reached = None, [root]
        while reached:
            stream = reached.pop(0)
            for index in units_on[stream]:
                other = int(other_side(net.units[index], stream))
                if net.units[index].role == MATCH and other not in closing:
                    closing[other] = index
                    reached.append(other)
    last = [index for index in reversed(closing.values()) if index is not None]
    return [*sorted({index for units in units_on for index in units}.difference(last)), *last]


def _settings(
    net: Draft, units: list[int], free_splits: bool
) -> Iterator[tuple[int, int, int, float, float]]:
    def periods_of(index: int) -> list[int]:
        unit, periods = net.units[index], range(net.plant.period_count)
        streams = [side for side in (unit.hot, unit.cold) if is_stream(net, side)]
        return [
            period
            for period in periods
            if unit.custom or all(net.plant.conditions[s, period].duty > 0 for s in streams)
        ]

    for index in units:
        type_ = net.units[index].type
        for period in periods_of(index):
            for place in range(net.kinds[type_].variable_count):
                bounds = net.bounds[type_, place]
                yield index, period, VARIABLE + place, bounds.low, bounds.high
            yield index, period, DUTY, 0.0, 1.0
    for index in range(len(net.units) if free_splits else 0):
        if net.units[index].active and net.units[index].role == SPLITTER:
            for period in [0] if net.plant.fixed_splits else periods_of(index):
                reach = max(_LEAN_RANGE, 1.5 * abs(math.log(net.states[index, period].lean)))
                yield index, period, LEAN, -reach, reach
