"""Choosing a stream or a unit that could stand in for another.

In a large plant a random one hardly ever can. Comparing two takes a hundredth of an evaluation, so
the most alike of many is taken. How many is drawn anew each time, so that any can be chosen.
"""

import math

from henforge.plugin import MATCH, NOWHERE, Draft, pick_stream, pick_unit, port_on, uniform

_MOST_CANDIDATES = 128
_KELVINS = 50.0  # a temperature this far off counts as much as a duty that is off by its own size


def pick_alike_stream(net: Draft, stream: int) -> int:
    """Another stream of the same kind, with similar temperatures and duty, or NOWHERE."""
    plant, chosen, least = net.plant, NOWHERE, math.inf
    own = plant.conditions[stream, 0]
    for _ in range(_candidates(net, 1.0)):
        other = pick_stream(net)
        if other != stream and plant.sides[other].is_hot == plant.sides[stream].is_hot:
            its = plant.conditions[other, 0]
            distance = (abs(own.supply - its.supply) + abs(own.target - its.target)) / _KELVINS
            distance += _apart(own.duty, its.duty) + 0.3 * _apart(own.resistance, its.resistance)
            if distance < least:
                chosen, least = other, distance
    return chosen


def pick_alike_match(net: Draft, index: int, stream: int) -> int:
    """A match whose port of this stream's kind is like this one's, or NOWHERE."""
    own, chosen, least = port_on(net.units[index], net.states[index, 0], stream), NOWHERE, math.inf
    for _ in range(_candidates(net, 0.2)):
        other = pick_unit(net, MATCH)
        if other not in (index, NOWHERE):
            state = net.states[other, 0]
            its = state.hot if net.plant.sides[stream].is_hot else state.cold
            distance = (abs(own.inlet - its.inlet) + abs(own.outlet - its.outlet)) / _KELVINS
            distance += _apart(own.load, its.load)
            if distance < least:
                chosen, least = other, distance
    return chosen


def _candidates(net: Draft, share: float) -> int:
    return 1 + int(share * min(net.focus.count.size, _MOST_CANDIDATES) * uniform(net.random))


def _apart(first: float, second: float) -> float:
    return 2.0 * abs(first - second) / (first + second + 1e-300)
