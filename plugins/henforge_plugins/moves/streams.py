"""The move that lets two whole streams change places in the network."""

import attrs

from henforge.plugin import (
    NOWHERE,
    PASS,
    Draft,
    Method,
    Move,
    change_side,
    may_match,
    other_side,
    pick_stream,
    set_duty,
    touch_stream,
    touch_unit,
)
from henforge_plugins.moves.likeness import pick_alike_stream
from henforge_plugins.moves.shifting import carry_load, draw_ending, weight


@attrs.frozen
class SwapStreams(Move):
    """Gives two similar streams each other's units. A route makes up for their different duties."""

    name = "swap-streams"
    representations = ("nodes",)
    weight: float = weight(3.0)

    def applies(self, method: Method) -> bool:
        return not method.standing  # it would repipe every unit on both streams

    def propose(self, net: Draft) -> bool:
        first = pick_stream(net)
        second = pick_alike_stream(net, first)
        if second == NOWHERE or not (
            _hand_over(net, first, second) and _hand_over(net, second, first)
        ):
            return False
        conditions = net.plant.conditions
        if conditions[first, 0].duty < conditions[second, 0].duty:
            first, second = second, first
        for period in range(net.plant.period_count):
            net.amounts[period] = conditions[first, period].duty - conditions[second, period].duty
        return carry_load(net, NOWHERE, first, second, draw_ending(net, True))


def _hand_over(net: Draft, old: int, new: int) -> bool:
    """Give a stream the path that another had before this move. False if a match is not allowed."""
    saved = net.saved
    touch_stream(net, new)
    net.paths[new] = saved.paths[old]
    for position in range(saved.paths[old].length):
        step = saved.steps[old, position]
        net.steps[new, position] = step
        if step.unit == old:
            net.steps[new, position].unit = new
            net.units[new].active = saved.units[old].active
            for period in range(net.plant.period_count):
                set_duty(net, new, period, saved.states[old, period].duty)
        elif step.mark != PASS:
            net.units[step.unit].hot = new
            touch_unit(net, step.unit)
        elif may_match(net, new, other_side(saved.units[step.unit], old)):
            change_side(net, step.unit, old, new)
        else:
            return False
    return True
