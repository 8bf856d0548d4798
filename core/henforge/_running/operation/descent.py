"""From a start to the best point of a period, by one linear program or by a sequence of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from henforge._compiler.records import Floats
from henforge._running.operation.period import Tangent
from henforge._running.operation.programs import Programs
from henforge._running.operation.rules import Shape

_ITERATIONS = 80
_MENDINGS = 4
_RESHUFFLES = 3
_SMALLEST_RADIUS = 1e-7
_SPLIT_RADIUS = 0.1
_OPEN_BRANCH = 0.02  # where a branch that has no flow is started from
_EXACT, _NEAR, _ROUGH, _PROOF = 1e-8, 1e-5, 5e-2, 1e-5  # shares of the merit


class Outcome(NamedTuple):
    """The best point, the rows' duals there, and whether it is proved that none is better."""

    at: Tangent
    duals: Floats
    merit: float
    proved: bool = False


def solve(programs: Programs, start: Floats, free_splits: bool) -> Outcome:
    """The best with the splits as they start, and then, if they are free, from there."""
    period = programs.period
    best = _descend(programs, period.at(start, False), False, _precision(programs, free_splits))
    if not free_splits:
        return _reshuffled(programs, best, False)
    if _cannot_be_bettered(programs, best.merit):
        return best._replace(proved=True)
    opened = best.at.point.copy()
    splits = opened[period.count : -1]
    splits[splits < 1e-4], splits[splits > 1 - 1e-4] = _OPEN_BRANCH, 1 - _OPEN_BRANCH
    moved = _descend(programs, period.at(opened, True), True, _precision(programs, True))
    return _reshuffled(programs, moved if moved.merit <= best.merit else best, True)


def _precision(programs: Programs, free_splits: bool) -> float:
    """The share of the merit that is not worth another step. Of a miss, only 0 matters much."""
    return _EXACT if not free_splits else _NEAR if programs.costs.any() else _ROUGH


def _cannot_be_bettered(programs: Programs, merit: float) -> bool:
    """Where any setting will do, the first one ends the search."""
    return not programs.costs.any() and merit == 0


def _reshuffled(programs: Programs, best: Outcome, free_splits: bool) -> Outcome:
    """Try shutting other units, and prove the result the best where that can be done."""
    period = programs.period
    if programs.widens:
        return best
    share = _precision(programs, free_splits)
    for _ in range(_RESHUFFLES):
        if _cannot_be_bettered(programs, best.merit):
            return best._replace(proved=True)
        enough = best.merit - max(share, _PROOF) * (abs(best.merit) + 1e-2)
        shut, bound = programs.best_shut(best.at)
        if bound >= enough:
            if not free_splits and (period.shapes == Shape.ANY).any():
                bound = programs.best_shut(best.at, only_true_rows=True)[1]
            return best._replace(proved=bound >= enough and not free_splits)
        start = programs.step(best.at, 1.0, 0.0, shut).point
        other = _descend(programs, period.at(start, free_splits), free_splits, share)
        if not other.merit < enough:
            break
        best = other
    return best


def _descend(programs: Programs, at: Tangent, free_splits: bool, share: float) -> Outcome:
    """Sequential linear programs in a trust region. Where the rows are linear, one is enough."""
    period, radius, merit = programs.period, 1.0, programs.merit(at)
    convex = not free_splits and not (period.shapes == Shape.ANY).any()
    splits = _SplitRadii(period.size - period.count - 1, free_splits)
    for _ in range(_ITERATIONS):
        if _cannot_be_bettered(programs, merit):
            return Outcome(at, np.zeros(len(period.rows)), merit)
        step = programs.step(at, radius, splits.radii)
        slight, promised = share * (abs(step.value) + 1e-2), merit - step.value
        if promised <= slight or radius < _SMALLEST_RADIUS:
            break
        trial = period.at(step.point, free_splits)
        if convex and radius == 1 and programs.merit(trial) <= step.value + slight:
            return Outcome(trial, step.duals, programs.merit(trial))
        trial = _mended(programs, trial, radius, step.value + 0.1 * promised, free_splits)
        gained, move = merit - programs.merit(trial), step.point - at.point
        splits.adapt(move[period.count : -1], gained > 0)
        if gained > 0.25 * promised:
            radius = min(1.0, 2 * radius)
        elif not splits.are_wider_than(radius):
            spans = np.where(period.spans > 0, period.spans, 1.0)
            length = float((np.abs(move[: period.count]) / spans).max(initial=0.0))
            radius = min(radius, length) / (2 if gained > 0 else 4)
        if gained > 0:
            at, merit = trial, programs.merit(trial)
    return Outcome(at, step.duals, merit)


def _mended(programs: Programs, at: Tangent, radius: float, aim: float, free: bool) -> Tangent:
    """A step along a tangent breaks a curved row a little. Go back to it, with the splits held."""
    for _ in range(_MENDINGS):
        if (merit := programs.merit(at)) <= aim:
            break
        step = programs.step(at, radius, 0.0)
        if step.value >= merit - _NEAR * abs(merit):
            break
        at = programs.period.at(step.point, free)
    return at


class _SplitRadii:
    """How far each split may move in a step. One that turns back has passed its best."""

    def __init__(self, count: int, free: bool) -> None:
        self.radii, self._last = np.full(count, _SPLIT_RADIUS * free), np.zeros(count)

    def adapt(self, move: Floats, taken: bool) -> None:
        if not taken:
            self.radii = np.minimum(self.radii, np.abs(move).max(initial=0.0)) / 4
            return
        onward = (move * self._last > 0) & (np.abs(move) > 0.99 * self.radii)
        factors = np.where(move * self._last < 0, 0.4, np.where(onward, 1.5, 1.0))
        self.radii, self._last = np.minimum(self.radii * factors, 2 * _SPLIT_RADIUS), move

    def are_wider_than(self, radius: float) -> bool:
        """Whether the splits, and not the duties, are the first to blame for a poor step."""
        return bool(self.radii.max(initial=0.0) > 1e-3 * radius)
