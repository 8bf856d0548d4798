"""Quantiles, expected times and rank tests. An infinite cost is a run without a design."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence

from henforge._api import Progress
from henforge._applications.compare.model import Result
from henforge._applications.compare.ranks import two_sided_p

SIGNIFICANCE = 0.05
TIE = 1e-6  # closer costs are one optimum, polished to different last digits


def quantile(values: Sequence[float], share: float) -> float:
    """The linearly interpolated quantile. Unlike NumPy's, it takes infinite values.

    >>> quantile([1.0, 2.0, 4.0, math.inf], 0.5), quantile([1.0, 2.0, 4.0, math.inf], 0.75)
    (3.0, inf)
    """
    ordered = sorted(values)
    position = share * (len(ordered) - 1)
    below, above = ordered[math.floor(position)], ordered[math.ceil(position)]
    return below if below == above else below + (above - below) * (position % 1)


def gap(cost: float, reference: float | None) -> float | None:
    """How far a cost lies above a reference, as a share of it. A TAC can be negative.

    >>> gap(102.0, 100.0), gap(-98.0, -100.0), gap(1.0, 0.0)
    (0.02, 0.02, None)
    """
    if not reference or math.isinf(cost):
        return None
    return (cost - reference) / abs(reference)


def first_hit(run: Result, target: float | None) -> Progress | None:
    """The first point of a run's history at or below the target, if its design is there too."""
    if target is None or run.cost > target:
        return None
    end = Progress(run.seconds, run.evaluations, run.tac)
    return next((at for at in run.history if at.best is not None and at.best <= target), end)


def expected_effort(runs: Sequence[Result], target: float | None) -> tuple[float, float]:
    """The seconds and evaluations expected to reach a target, restarting after each miss.

    This is the expected running time: all effort spent short of the target, over the successes.
    """
    hits = [first_hit(run, target) for run in runs]
    successes = sum(hit is not None for hit in hits)
    if not successes:
        return math.inf, math.inf
    spent = [hit or run for hit, run in zip(hits, runs, strict=True)]
    return (
        sum(effort.seconds for effort in spent) / successes,
        sum(effort.evaluations for effort in spent) / successes,
    )


def rank_test(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    """The two-sided Mann-Whitney p value, and Vargha and Delaney's effect size A.

    A is the chance that a run of the first sample is cheaper than one of the second, with
    ties counted half.
    """
    level = _levels([*first, *second])
    ours, theirs = (Counter(level[cost] for cost in sample) for sample in (first, second))
    ties, points, dearer = [], 0, len(second)
    for place in sorted(ours | theirs):
        ties.append(ours[place] + theirs[place])
        dearer -= theirs[place]
        points += ours[place] * (2 * dearer + theirs[place])
    return two_sided_p(ties, len(first), points), points / (2 * len(first) * len(second))


def _levels(costs: Sequence[float]) -> dict[float, int]:
    """Each cost's place in rising order, with tied costs in one place."""
    levels = {}
    level, floor = 0, math.nan
    for cost in sorted(costs):
        if not math.isclose(cost, floor, rel_tol=TIE):
            level, floor = level + 1, cost
        levels[cost] = level
    return levels


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, which bounds the chance of any false finding in a family.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    adjusted = [1.0] * len(p_values)
    highest = 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def can_tell(first_runs: int, second_runs: int, tests: int) -> bool:
    """Whether two samples with no overlap at all would differ significantly, among `tests`."""
    return tests * 2 / math.comb(first_runs + second_runs, first_runs) <= SIGNIFICANCE


def seeds_needed(tests: int) -> int:
    """The fewest seeds with which a family of tests can find a difference.

    >>> seeds_needed(1), seeds_needed(3), seeds_needed(10)
    (4, 5, 6)
    """
    return next(seeds for seeds in itertools.count(1) if can_tell(seeds, seeds, tests))
