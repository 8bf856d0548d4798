"""Moves that add, remove and reconnect exchangers.

With `routed`, the load that such a move takes or frees is carried along a path or a loop. Without,
it falls to the heaters and coolers of the streams concerned, as in the paper.
"""

import attrs

from henforge.plugin import (
    MATCH,
    NOWHERE,
    Draft,
    Move,
    add_unit,
    chance,
    change_side,
    is_closer,
    is_stream,
    lift,
    may_match,
    other_side,
    pick_partner,
    pick_stream,
    pick_type,
    pick_unit,
    position_of,
    remove_unit,
    touch_unit,
)
from henforge_plugins.moves.likeness import pick_alike_match, pick_alike_stream
from henforge_plugins.moves.shifting import (
    ALL_PERIODS,
    carry_load,
    draw_ending,
    draw_share,
    note_duty,
    shift_through,
    weight,
)


def _either_stream(net: Draft, index: int) -> int:
    unit = net.units[index]
    side = unit.hot if chance(net.random, 0.5) else unit.cold
    return side if is_stream(net, side) else other_side(unit, side)


def _place_anew(net: Draft, index: int, stream: int) -> bool:
    lift(net, stream, index)
    net.units[index].stage = NOWHERE
    touch_unit(net, index)
    return net.place(net, index, stream)


@attrs.frozen
class AddExchanger(Move):
    """Adds an exchanger, or a custom unit, between two streams."""

    name = "add-exchanger"
    weight: float = weight(6.0)
    routed: bool = True

    def propose(self, net: Draft) -> bool:
        stream = pick_stream(net)
        partner = pick_partner(net, stream)
        if partner == NOWHERE:
            return False
        index = add_unit(net, pick_type(net, MATCH), stream, partner)
        share = draw_share(net, 0.6, 1.2)
        ending = draw_ending(net, self.routed)
        return index != NOWHERE and shift_through(net, index, 1.0, ending, share, ALL_PERIODS)


@attrs.frozen
class RemoveExchanger(Move):
    """Removes a unit."""

    name = "remove-exchanger"
    weight: float = weight(1.0)
    routed: bool = True

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, NOWHERE)
        if index == NOWHERE or (is_closer(net, index) and not self.routed):
            return False
        unit = net.units[index]
        note_duty(net, index)
        if not carry_load(net, index, unit.hot, unit.cold, draw_ending(net, self.routed)):
            return False
        if not is_closer(net, index):
            remove_unit(net, index)
        return True


@attrs.frozen
class Repipe(Move):
    """Connects one side of an exchanger to another stream."""

    name = "repipe"
    weight: float = weight(2.0)
    routed: bool = True

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, MATCH)
        if index == NOWHERE:
            return False
        old = _either_stream(net, index)
        kept = other_side(net.units[index], old)
        alike = self.routed and chance(net.random, 0.5)
        new = pick_alike_stream(net, old) if alike else pick_partner(net, kept)
        if new in (NOWHERE, old) or not may_match(net, kept, new):
            return False
        note_duty(net, index)
        if not carry_load(net, index, old, new, draw_ending(net, self.routed)):
            return False
        lift(net, old, index)
        change_side(net, index, old, new)
        return net.place(net, index, new)


@attrs.frozen
class Resequence(Move):
    """Moves a unit to another place on one of its streams, or on both, branches included."""

    name = "resequence"
    weight: float = weight(3.0)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, NOWHERE)
        if index == NOWHERE:
            return False
        stream = _either_stream(net, index)
        other = other_side(net.units[index], stream)
        if is_stream(net, other) and chance(net.random, 0.3):
            return _place_anew(net, index, stream) and _place_anew(net, index, other)
        alone = 1 if net.units[stream].active else 2
        return net.paths[stream].length > alone and _place_anew(net, index, stream)


@attrs.frozen
class SwapPartners(Move):
    """Lets two exchangers take each other's place on their hot streams, or on their cold ones."""

    name = "swap-partners"
    representations = ("nodes",)
    weight: float = weight(3.0)

    def propose(self, net: Draft) -> bool:
        first = pick_unit(net, MATCH)
        if first == NOWHERE:
            return False
        one, here = net.units[first], _either_stream(net, first)
        second = pick_alike_match(net, first, here)
        if second == NOWHERE:
            return False
        two = net.units[second]
        there = two.hot if here == one.hot else two.cold
        if not (
            may_match(net, other_side(one, here), there)
            and may_match(net, other_side(two, there), here)
        ):
            return False
        step, other = position_of(net, here, first), position_of(net, there, second)
        net.steps[here, step].unit, net.steps[there, other].unit = second, first
        change_side(net, first, here, there)
        change_side(net, second, there, here)
        if here == there:
            return True
        surplus = net.states[first, 0].duty >= net.states[second, 0].duty
        for period in range(net.plant.period_count):
            difference = net.states[first, period].duty - net.states[second, period].duty
            net.amounts[period] = difference if surplus else -difference
        relieved, burdened = (here, there) if surplus else (there, here)
        return carry_load(net, NOWHERE, relieved, burdened, draw_ending(net, True))
