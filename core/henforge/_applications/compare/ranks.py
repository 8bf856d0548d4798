"""The distribution of the Mann-Whitney statistic, given which costs tie.

SciPy's exact method takes no account of ties, and its permutation method lists every order.
Here the statistic is counted in points, so that it is a whole number: a run of the first sample
scores two for each dearer run of the second, and one for each that it ties with.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_ADDITIONS = 250_000_000  # enough for 100 seeds a side, however they tie
_ADDITIONS_A_STEP = 4000  # what a turn of the Python loop costs besides
_MOST_SCORES = 10_000_000  # held at once: 80 MB


class _Scores(NamedTuple):
    """The chances of scoring `least` points, one more, two more and so on."""

    least: int
    chances: NDArray[np.float64]


def two_sided_p(ties: Sequence[int], runs: int, points: int) -> float:
    """Twice the chance of a score so far to one side, if `runs` of all runs are drawn by lot.

    `ties` are the numbers of runs at each cost, from the cheapest up.

    >>> two_sided_p([3, 3], 3, 18)
    0.1
    """
    if len(ties) == 1:
        return 1.0
    scores = _exact_scores(ties, runs)
    if scores is None:
        return _normal_p(ties, runs, points)
    seen = points - scores.least
    tail = min(scores.chances[: seen + 1].sum(), scores.chances[seen:].sum())
    return min(1.0, float(f"{2 * tail:.10g}"))  # rounding must not lift 1 in 20 above 0.05


def _exact_scores(ties: Sequence[int], runs: int) -> _Scores | None:
    """Deal out one cost's runs after another. None if that takes too long."""
    left, additions = sum(ties), 0
    by_runs_left = {runs: _Scores(0, np.ones(1))}
    for tied in ties:
        ways = defaultdict[int, list[tuple[float, _Scores]]](list)
        for ours, (least, chances) in by_runs_left.items():
            theirs = left - ours
            for dealt in range(max(0, tied - theirs), min(tied, ours) + 1):
                additions += len(chances) + _ADDITIONS_A_STEP
                chance = math.exp(
                    _log_comb(ours, dealt) + _log_comb(theirs, tied - dealt) - _log_comb(left, tied)
                )
                gain = dealt * (2 * theirs - (tied - dealt))
                ways[ours - dealt].append((chance, _Scores(least + gain, chances)))
            if additions > MOST_ADDITIONS:
                return None
        spans = {ours: _span(each) for ours, each in ways.items()}
        if sum(map(len, spans.values())) > _MOST_SCORES:
            return None
        by_runs_left = {ours: _mixed(each, spans[ours]) for ours, each in ways.items()}
        left -= tied
    return by_runs_left[0]


def _span(ways: Sequence[tuple[float, _Scores]]) -> range:
    return range(
        min(scores.least for _, scores in ways),
        max(scores.least + len(scores.chances) for _, scores in ways),
    )


def _mixed(ways: Sequence[tuple[float, _Scores]], span: range) -> _Scores:
    total = np.zeros(len(span))
    for chance, (least, chances) in ways:
        total[least - span.start :][: len(chances)] += chance * chances
    return _Scores(span.start, total)


def _log_comb(items: int, chosen: int) -> float:
    return math.lgamma(items + 1) - math.lgamma(chosen + 1) - math.lgamma(items - chosen + 1)


def _normal_p(ties: Sequence[int], runs: int, points: int) -> float:
    """With the usual corrections for ties and for continuity."""
    size = sum(ties)
    pairs = runs * (size - runs)
    variance = pairs / 3 * (size + 1 - sum(tied**3 - tied for tied in ties) / (size * (size - 1)))
    return min(1.0, math.erfc((abs(points - pairs) - 1) / math.sqrt(2 * variance)))
