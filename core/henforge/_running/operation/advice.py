"""What a change to the plant would be worth, and how much more the plant could take."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from henforge._model.case import in_period
from henforge._model.network import Unit
from henforge._running.operation.descent import Outcome
from henforge._running.operation.programs import linear_program
from henforge._running.operation.solver import Solver

MOST_THROUGHPUT = 10.0
"""Times today's. The search stops there."""

_UPWARDS = (1.0005, 1.1, 1.3, 1.7, 3.0, MOST_THROUGHPUT)
_DOWNWARDS = (0.98, 0.9, 0.75, 0.5, 0.25, 0.1)
_PRECISION = 5e-4
_SPLIT_LEEWAY = 0.02


def savings(solver: Solver, best: Outcome, changes: Sequence[tuple[int, Unit]]) -> list[float]:
    """What each change of one unit would save in a year spent in this period.

    The tangent rows are solved again for each, since a dual overstates the saving where several
    units bind at once. All those programs go to HiGHS together, as one.
    """
    from scipy import sparse

    period, at = solver.rows, best.at
    programs, size = solver.programs(solver.prices)
    shut, scales = programs.shut(at), programs.scales
    kept = programs.kept(shut)
    if solver.free_splits:
        at = period.at(at.point, True)
    blocks, rooms, tried = [at.slopes[kept] * scales], [-at.excess[kept]], []
    for number, (index, unit) in enumerate(changes):
        rows = (period.owners == index) & (period.causes != "duty")
        if shut[index] or not best.duals[rows].any():
            continue  # its rows stop nothing
        rules = list(period.rules_of(index, unit))
        table = period.tabulate(index, rules, at.point, at.inlets, solver.free_splits)
        excess, slopes = at.excess.copy(), at.slopes.copy()
        excess[rows], slopes[rows] = table[:, 0], table[:, 1:-1]
        blocks.append(slopes[kept] * scales)
        rooms.append(-excess[kept])
        tried.append(number)
    saved = np.zeros(len(changes))
    if tried:
        costs = programs.costs * scales
        bounds = programs.bounds(at, shut, 1.0, _SPLIT_LEEWAY * solver.free_splits)
        bounds = np.column_stack([np.minimum(bounds[:, 0], 0.0), np.maximum(bounds[:, 1], 0.0)])
        result = linear_program(
            np.tile(costs, len(blocks)),
            sparse.block_diag(list(map(sparse.csr_array, blocks))),
            np.maximum(np.concatenate(rooms), 0.0),
            np.tile(bounds, (len(blocks), 1)),
        )
        values = np.full(len(blocks), np.nan)
        if result.status == 0:
            values = result.x.reshape(len(blocks), -1) @ costs
        saved[tried] = np.maximum(values[0] - values[1:], 0.0) * size
    found: list[float] = saved.tolist()
    return found


def largest_factor(solvers: Sequence[Solver], outcomes: Sequence[Outcome]) -> float | None:
    """The most by which every period's flows can be multiplied, or None if no factor works."""
    factor, checked = MOST_THROUGHPUT, dict[_Trial, float]()
    # The busiest period is likely to set the limit, and then the others need one trial each.
    for solver in sorted(solvers, key=lambda each: -each.rows.spans.sum()):
        trial = _Trial(solver, outcomes[solver.period])
        if not checked or trial.miss(factor):
            if (found := trial.largest(factor)) is None:
                return None
            factor = found
        checked[trial] = factor
    # A plant can also fail at a lower throughput, so those that passed a higher one run again.
    again = (trial for trial, passed in checked.items() if passed != factor)
    return None if any(trial.miss(factor) for trial in again) else factor


class _Trial:
    """One period at other throughputs."""

    def __init__(self, solver: Solver, outcome: Outcome) -> None:
        self._solver, self._point, self._factor = solver, outcome.at.point, 1.0

    def miss(self, factor: float) -> float:
        """By how many K the nearest setting fails."""
        case = self._solver.method.case
        flows = [factor * in_period(case.throughput, p) for p in range(len(case.periods))]
        solver = self._solver.under(attrs.evolve(case, throughput=flows))
        start, rows = self._point.copy(), solver.rows
        scaled = start[: rows.count] * factor / self._factor
        start[: rows.count] = np.clip(scaled, rows.least, rows.most)
        setting, outcome = solver.any_setting(start)
        self._point, self._factor = outcome.at.point, factor
        return -setting.margin

    def largest(self, ceiling: float) -> float | None:
        """The largest factor that works, up to a ceiling."""
        failed: list[tuple[float, float]] = []
        for low in dict.fromkeys(min(ceiling, each) for each in (1.0, *_DOWNWARDS)):
            if (miss := self.miss(low)) == 0:
                break
            failed.append((low, miss))
        else:
            return None
        for factor in () if failed else (min(ceiling, each) for each in _UPWARDS):
            if factor > low and (miss := self.miss(factor)):
                failed.append((factor, miss))
                break
            low = factor
        halve = False
        while failed and (high := failed[-1][0]) - low > _PRECISION * high:
            guess, width = (low + high) / 2, high - low
            if len(failed) > 1 and not halve and failed[-2][1] > failed[-1][1]:
                (far, more), (_, less) = failed[-2:]  # the miss is nearly linear in the flow
                edge = 0.45 * _PRECISION * high
                guess = high - less * (far - high) / (more - less)
                guess = min(max(guess, low + edge), high - edge)
            if miss := self.miss(guess):
                failed.append((guess, miss))
            else:
                low = guess
            halve = not halve and failed[-1][0] - low > width / 2
        return low
