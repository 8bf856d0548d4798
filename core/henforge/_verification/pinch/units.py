"""The fewest units that any network for a case can have."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from henforge._model.case import Case
from henforge._verification.pinch.cascade import least_utility
from henforge._verification.pinch.profiles import Floats, Plant

MOST_STREAMS_TO_GROUP = 18
BALANCE = 1e-5
"""Heat within this share of the duties counts as balanced: more than a design's check allows."""


def fewest_units(case: Case, periods: Sequence[Plant]) -> int:
    """A true lower bound, unlike the usual "streams and utilities less one".

    Every unit has one hot and one cold side. And a connected part of a network has a unit for
    each stream that must reach its target, or one less if those streams balance by themselves.
    """
    duties = np.zeros((len(periods), len(case.streams)))
    for row, plant in zip(duties, periods, strict=True):
        firm = plant.streams[~plant.streams.soft]
        np.add.at(row, firm.owner, np.where(firm.hot, firm.duty, -firm.duty))
    duties = duties[:, duties.any(axis=0)]
    hot = int((duties > 0).any(axis=0).sum())
    cold = duties.shape[1] - hot
    cascades = [least_utility(plant.streams, BALANCE * plant.streams.total) for plant in periods]
    heaters = any(cascade.heating for cascade in cascades)
    coolers = any(cascade.cooling for cascade in cascades)
    parts = min(hot, cold, _most_balanced_groups(duties))
    return max(hot + heaters, cold + coolers, hot + cold - parts)


def _most_balanced_groups(duties: Floats) -> int:
    """At most this many separate groups of streams balance in every period."""
    count = int(duties.shape[1])
    if count > MOST_STREAMS_TO_GROUP:
        return count
    groups = np.arange(1, 2**count)
    for row in duties:
        net = np.zeros(1)
        for duty in row:
            net = np.concatenate([net, net + duty])
        groups = groups[np.abs(net[groups]) <= BALANCE * np.abs(row).sum()]
        if not len(groups):
            return 0
    return count // int(np.bitwise_count(groups).min())
