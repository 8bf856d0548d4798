"""Divides a plant's streams into groups that are each like the whole plant in small.

A group whose composite curves are a multiple of the plant's has the plant's pinch, and needs its
share of the utilities and of the area. So little is lost if such groups exchange no heat.
"""

from typing import Any

import attrs
import numpy as np

from henforge.plugin import Floats, Plant, Worker

_LEVELS = 32
_FAINT = 1e-3  # of the strongest way in which the streams differ; fainter ways count for less
_FIRST_HEAT, _LAST_HEAT = 0.1, 0.002  # of the imbalance that one stream brings
_STEPS, _STEPS_A_STREAM = 1000, 100
_SMALLEST_GROUP = 4
_PER_STREAM = 5e-4  # the imbalance that is worth a group of one stream fewer
_TOLERABLE = 0.05


@attrs.frozen
class Grouping:
    """`imbalance` is 0 if each group's curves are in proportion, and about 1 for random groups."""

    groups: list[list[int]]
    imbalance: float


def overlaps(plant: Plant) -> Floats:
    """The scalar products of the streams' curves, less what each has in common with the plant's.

    Each independent way in which the curves differ weighs alike, so that a stream is not taken to
    balance one of other temperatures just because their duties are equal.
    """
    conditions = np.asarray(plant.conditions)[: plant.stream_count]
    hot = np.asarray(plant.sides)["is_hot"][: plant.stream_count, None, None]
    ends = np.sort([conditions["supply"], conditions["target"]], axis=0)[..., None]
    levels = np.linspace(ends.min(), ends.max(), _LEVELS)
    above = np.clip((ends[1] - levels) / np.maximum(ends[1] - ends[0], 1e-6), 0.0, 1.0)
    heat = conditions["duty"][..., None] * np.where(hot, above, 1.0 - above)
    resistance = np.nan_to_num(conditions["resistance"])[..., None]
    area = heat * np.sqrt(resistance / max(resistance.mean(), 1e-300))
    curves = np.hstack([each * side for each in (heat, area) for side in (hot, ~hot)])
    curves = curves.reshape(plant.stream_count, -1)
    whole = curves.sum(axis=0) / max(float(np.linalg.norm(curves.sum(axis=0))), 1e-300)
    curves -= np.outer(curves @ whole, whole)
    directions, strengths, _ = np.linalg.svd(curves, full_matrices=False)
    weights = strengths**2 / (strengths**2 + _FAINT * strengths[0] ** 2 + 1e-300)
    products: Floats = (directions * weights) @ directions.T
    return products / max(products.diagonal().mean(), 1e-300)


def balanced(
    products: Floats, count: int, random: np.random.Generator, steps: int = _STEPS
) -> Grouping:
    """So many groups of equal size, found by annealing on exchanges of two streams."""
    size, own = len(products), products.diagonal()
    group, everyone = random.permutation(size) % count, np.arange(size)
    with_group: Any = products @ np.eye(count)[group]
    distance = own[:, None] + own - 2.0 * products
    heats = np.geomspace(_FIRST_HEAT, _LAST_HEAT, steps)
    for heat, first in zip(heats, random.integers(size, size=steps), strict=True):
        home = group[first]
        rise = with_group[:, home] - with_group[first, home] + distance[first]
        rise += with_group[first, group] - with_group[everyone, group]
        rise[group == home] = np.inf
        rise[first] = 0.0
        second = np.argmin(rise - heat * random.gumbel(size=size))
        if second != first:
            change = products[second] - products[first]
            with_group[:, home] += change
            with_group[:, group[second]] -= change
            group[first], group[second] = group[second], home
    groups = [np.flatnonzero(group == index).tolist() for index in range(count)]
    return Grouping(groups, float(with_group[everyone, group].mean()))


def trains(plant: Plant, region: int, worker: Worker) -> list[list[int]]:
    """Small groups that are well balanced, as parallel trains are, or none if there are no such."""
    size, products = plant.stream_count, overlaps(plant)
    counts = {round(size / members) for members in range(_SMALLEST_GROUP, region * 3 // 2 + 1)}
    tried = [
        balanced(products, count, worker.random)
        for count in sorted(counts - {0, 1})
        if size > region and not worker.stopped
    ]
    best = min(tried, key=lambda g: g.imbalance + _PER_STREAM * size / len(g.groups), default=None)
    if best is None or best.imbalance > _TOLERABLE:
        return []
    again = balanced(products, len(best.groups), worker.random, _STEPS_A_STREAM * size)
    return min(best, again, key=lambda grouping: grouping.imbalance).groups
