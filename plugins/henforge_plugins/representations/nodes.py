"""The paper's representation: a free sequence of nodes on each stream, with no superstructure."""

import attrs
from attrs.validators import ge, le

from henforge.plugin import (
    MIX,
    NOWHERE,
    OPEN_END,
    PASS,
    SPLIT,
    Draft,
    Representation,
    add_splitter,
    below,
    chance,
    insert_step,
    position_of,
    settle_touched,
)

_BEYOND_UTILITY = 0.15  # how often the place after a final heater or cooler is on offer
_LONGER_BRANCH = 0.4


@attrs.frozen
class Nodes(Representation):
    """Any order of units, repeated matches, nested splitters, and utilities anywhere.

    `parallel` is how often a unit is placed on a new branch beside others, not in series.
    """

    name = "nodes"
    default_moves = (
        "change-duty",
        "change-split",
        "repipe",
        "resequence",
        "add-exchanger",
        "remove-exchanger",
        "add-splitter",
        "remove-splitter",
        "shift-path",
        "shift-loop",
        "swap-partners",
        "swap-streams",
        "divide-match",
        "join-matches",
        "add-utility",
        "change-utility",
        "change-variable",
        "level-areas",
        "add-level-exchanger",
        "charge-store",
    )

    parallel: float = attrs.field(default=0.25, validator=[ge(0), le(1)])

    def place(self, net: Draft, unit: int, stream: int) -> bool:
        steps, busy = net.steps[stream], net.paths[stream].length
        closer = net.units[stream]
        ends_in_closer = busy > 0 and steps[busy - 1].unit == stream
        if ends_in_closer and not (
            closer.active and closer.role != OPEN_END and chance(net.random, _BEYOND_UTILITY)
        ):
            busy -= 1
        if busy == 0 or not (net.plant.sides[stream].splits and chance(net.random, self.parallel)):
            return insert_step(net, stream, below(net.random, busy + 1), unit, PASS)
        start = below(net.random, busy)
        if steps[start].mark > SPLIT:
            start = position_of(net, stream, steps[start].unit, SPLIT)
        end = _after(net, stream, start)
        while end < busy and steps[end].mark <= SPLIT and chance(net.random, _LONGER_BRANCH):
            end = _after(net, stream, end)
        return (
            insert_step(net, stream, end, unit, PASS)
            and add_splitter(net, stream, start, end, end + 1) != NOWHERE
        )

    def repair(self, net: Draft) -> bool:
        return settle_touched(net)


def _after(net: Draft, stream: int, position: int) -> int:
    """The position that follows the unit, or the whole splitter, that starts at this one."""
    step = net.steps[stream, position]
    return 1 + (position if step.mark == PASS else position_of(net, stream, step.unit, MIX))
