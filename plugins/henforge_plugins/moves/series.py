"""Moves that divide a match into two in series, and join two such again.

Each part spans less temperature than the whole, so it has a higher F_T and may need fewer shells.
"""

import attrs

from henforge.plugin import (
    MATCH,
    NOWHERE,
    PASS,
    Draft,
    Method,
    Move,
    claim_slot,
    insert_step,
    pick_unit,
    position_of,
    remove_unit,
    set_duty,
    uniform,
)
from henforge_plugins.moves.shifting import weight

_WHOLE, _HALF = (400.0, 350.0, 310.0, 350.0), (400.0, 375.0, 330.0, 350.0)  # K, in and out


@attrs.frozen
class _SeriesMove(Move):
    def applies(self, method: Method) -> bool:
        correction = method.correction.prepared(method.case)
        whole, half = (correction.factor(*ends, 1) for ends in (_WHOLE, _HALF))
        return whole != half or method.case.limits.max_area is not None


@attrs.frozen
class DivideMatch(_SeriesMove):
    """Makes two exchangers of one, in counter-current series, with the same end temperatures."""

    name = "divide-match"
    representations = ("nodes",)
    weight: float = weight(1.0)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, MATCH)
        if index == NOWHERE or net.units[index].custom:
            return False
        hot, cold = net.units[index].hot, net.units[index].cold
        colder = claim_slot(net, net.units[index].type, hot, cold)
        if colder == NOWHERE:
            return False
        share = 0.3 + 0.4 * uniform(net.random)
        for period in range(net.plant.period_count):
            duty = net.states[index, period].duty
            set_duty(net, index, period, (1.0 - share) * duty)
            set_duty(net, colder, period, share * duty)
        return insert_step(
            net, hot, position_of(net, hot, index) + 1, colder, PASS
        ) and insert_step(net, cold, position_of(net, cold, index), colder, PASS)


@attrs.frozen
class JoinMatches(_SeriesMove):
    """Gives an exchanger's duty to its neighbours between the same two streams, in equal parts."""

    name = "join-matches"
    representations = ("nodes",)
    weight: float = weight(1.0)

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, MATCH)
        if index == NOWHERE or net.units[index].custom:
            return False
        hot, start = net.units[index].hot, position_of(net, net.units[index].hot, index)
        steps, end = net.steps[hot], start + 1
        while start > 0 and _are_alike(net, index, steps[start - 1].unit):
            start -= 1
        while end < net.paths[hot].length and _are_alike(net, index, steps[end].unit):
            end += 1
        if end - start < 2:
            return False
        for period in range(net.plant.period_count):
            share = net.states[index, period].duty / (end - start - 1)
            for position in range(start, end):
                other = steps[position].unit
                if other != index:
                    set_duty(net, other, period, net.states[other, period].duty + share)
        remove_unit(net, index)
        return True


def _are_alike(net: Draft, first: int, second: int) -> bool:
    one, two = net.units[first], net.units[second]
    return one.type == two.type and one.cold == two.cold
