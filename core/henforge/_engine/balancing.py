"""What follows on a stream once its units' duties are chosen: its closer's load and its splits."""

from __future__ import annotations

from henforge._compiler.records import Table
from henforge._engine.draft import Draft, touch_unit
from henforge._engine.layout import BRANCH, PASS, SPLIT, State, port_on
from henforge._engine.paths import insert_step, lift, remove_splitter
from henforge._engine.plant import OPEN_END

NEGLIGIBLE = 1e-9
"""The share of a stream's duty below which a load is rounding."""


def remainder(net: Draft, stream: int, period: int) -> float:
    """The heat that a stream's other units leave to its closer, in kW."""
    left = net.plant.conditions[stream, period].duty
    steps = net.steps[stream]
    for position in range(net.paths[stream].length):
        index = steps[position].unit
        if steps[position].mark == PASS and index != stream:
            left -= port_on(net.units[index], net.states[index, period], stream).load
    return left


def close_balance(net: Draft, stream: int) -> bool:
    """Give the closer what is left. False if the other units take more than the stream has."""
    active = False
    for period in range(net.plant.period_count):
        left = remainder(net, stream, period)
        rounding = NEGLIGIBLE * net.plant.conditions[stream, period].duty
        if left < -rounding:
            return False
        if left <= rounding:
            left = 0.0
        state = net.states[stream, period]
        if abs(left - state.duty) > 1e-4 * rounding:
            state.duty = state.hot.load = state.cold.load = left
            touch_unit(net, stream)
        active = active or left > 0.0
    closer = net.units[stream]
    if closer.active != active:
        closer.active = active
        touch_unit(net, stream)
    last = net.paths[stream].length - 1
    if (not active or closer.role == OPEN_END) and net.steps[stream, last].unit != stream:
        lift(net, stream, stream)  # it waits at the end, where it is most likely to be feasible
        insert_step(net, stream, last, stream, PASS)
    return True


def drop_empty_splitters(net: Draft, stream: int) -> None:
    """Remove splitters with an empty branch: mixing heat away never saves cost."""
    steps, position = net.steps[stream], 1
    while position < net.paths[stream].length and net.paths[stream].splitters:
        if steps[position].unit == steps[position - 1].unit:
            remove_splitter(net, steps[position].unit)
            position = 0
        position += 1


def divide_flows(net: Draft, stream: int) -> None:
    """Set each splitter's fraction from its branches' loads and its lean."""
    if net.paths[stream].splitters == 0:
        return
    steps = net.steps[stream]
    for period in range(net.plant.period_count):
        passed = 0.0
        for position in range(net.paths[stream].length):
            index, mark = steps[position].unit, steps[position].mark
            state = net.states[index, period]
            if mark == PASS:
                passed += port_on(net.units[index], state, stream).load
            elif mark == SPLIT:
                touch_unit(net, index)
                state.hot.load = passed
            elif mark == BRANCH:
                state.hot.load = passed - state.hot.load
                state.cold.load = passed
            else:
                state.cold.load = passed - state.cold.load
                first = state.lean * state.hot.load
                both = first + state.cold.load
                state.split = first / both if both > 0.0 else 0.5
    for position in range(net.paths[stream].length if net.plant.fixed_splits else 0):
        if steps[position].mark == SPLIT:
            _fix_split(net.states[steps[position].unit])


def _fix_split(states: Table[State]) -> None:
    """One fraction for all periods, from the loads of them all and the lean of the first."""
    first = second = 0.0
    for period in range(len(states)):
        first += states[0].lean * states[period].hot.load
        second += states[period].cold.load
    for period in range(len(states)):
        states[period].split = first / (first + second) if first + second > 0.0 else 0.5


def settle_touched(net: Draft) -> bool:
    """Close each touched stream's balance, tidy its splitters and divide its flows.

    False if a stream's units take more heat than it has.
    """
    for position in range(net.touched_streams.count.size):
        stream = net.touched_streams.members[position]
        if not close_balance(net, stream):
            return False
        if net.paths[stream].splitters:
            drop_empty_splitters(net, stream)
            divide_flows(net, stream)
    return True
