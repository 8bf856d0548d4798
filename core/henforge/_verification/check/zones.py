"""Two temperature profiles face to face: their least approach, the area between them, entropy."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_SLIVER = 1e-9


class Stretch(NamedTuple):
    """A straight piece of a profile: where it starts and ends, its temperatures there, and 1/h."""

    start: float
    end: float
    first: float
    last: float
    resistance: float = 0.0

    def at(self, along: float) -> float:
        return self.first + (self.last - self.first) * (along - self.start) / (
            self.end - self.start
        )


class Zone(NamedTuple):
    """A share of the load between two straight pieces: the differences at its ends, and 1/U."""

    share: float
    first: float
    last: float
    resistance: float


def log_mean(first: float, second: float) -> float:
    """Logarithmic mean of two positive numbers.

    >>> round(log_mean(40.0, 20.0), 2)
    28.85
    """
    excess = (first - second) / second
    return second if excess == 0.0 else second * excess / math.log1p(excess)


def counter_current(hot: Sequence[Stretch], cold: Sequence[Stretch]) -> list[Zone]:
    """The zones of an exchanger, from its two sides' profiles, each from its own inlet."""
    backwards = [Stretch(1 - s.end, 1 - s.start, s.last, s.first, s.resistance) for s in cold]
    return _facing(hot, backwards[::-1])


def least_approach(zones: Iterable[Zone]) -> float:
    return min(min(zone.first, zone.last) for zone in zones)


def area_for_a_kilowatt(zones: Iterable[Zone], fouling: float = 0.0) -> float:
    """In m², in counter-current flow, with so much more resistance in every zone."""
    return sum(z.share * (z.resistance + fouling) / log_mean(z.first, z.last) for z in zones)


def entropy_flow(load: float, profile: Iterable[Stretch]) -> float:
    """∫ dQ / T along a profile, in kW/K."""
    return sum(
        load * (s.end - s.start) / log_mean(max(s.first, _SLIVER), max(s.last, _SLIVER))
        for s in profile
    )


def composite_approach(
    taken: Iterable[tuple[float, Sequence[Stretch]]],
    given: Iterable[tuple[float, Sequence[Stretch]]],
) -> float:
    """The least difference between heat taken and heat given, the hottest of each set together.

    Each is a list of loads with their profiles. Below 0, some of the heat must have gone uphill.
    """
    hot, cold = _composite(taken), _composite(given)
    whole = min(hot[-1].end, cold[-1].end) if hot and cold else 0.0
    # Where both composites jump at once, rounding leaves a sliver between the two jumps.
    zones = [zone for zone in _facing(hot, cold) if zone.share > _SLIVER * whole]
    return least_approach(zones) if zones else math.inf


def _composite(loads: Iterable[tuple[float, Sequence[Stretch]]]) -> list[Stretch]:
    pieces = [
        (max(s.first, s.last), min(s.first, s.last), load * (s.end - s.start))
        for load, profile in loads
        for s in profile
    ]
    levels = sorted({end for high, low, _ in pieces for end in (high, low)}, reverse=True)
    stretches, passed = [], 0.0
    for upper, lower in itertools.pairwise(level for level in levels for _ in range(2)):
        if upper == lower:
            heat = sum(load for high, low, load in pieces if high == low == upper)
        else:
            spanning = (
                (high - low, load) for high, low, load in pieces if high >= upper and low <= lower
            )
            heat = sum(load * (upper - lower) / span for span, load in spanning)
        if passed + heat > passed:
            stretches.append(Stretch(passed, passed + heat, upper, lower))
            passed += heat
    return stretches


def _facing(hot: Sequence[Stretch], cold: Sequence[Stretch]) -> list[Zone]:
    zones = []
    for above, below in itertools.product(hot, cold):
        start, end = max(above.start, below.start), min(above.end, below.end)
        if start < end:
            first, last = above.at(start) - below.at(start), above.at(end) - below.at(end)
            zones.append(Zone(end - start, first, last, above.resistance + below.resistance))
    return zones
