"""The flexibility index of linear limits, without a visit to each corner of the box.

The limits are `by_duty @ x + by_drift @ offsets <= slack`. By Farkas' lemma no x keeps them just
where weights λ ≥ 0 with `λ @ by_duty = 0` have `λ @ by_drift @ offsets > λ @ slack`. Those weights
are the multipliers of Grossmann and Floudas's (1987) active set, and one binary for each value
chooses its end. A rule that sets the duties linearly bounds the answer from the other side, and
mostly meets it, so that HiGHS seldom has to branch far.
"""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._model.drifts import LARGEST_INDEX
from henforge._running.operation.programs import mixed_integer_program

_NOTHING = 1e-5


class Reach(NamedTuple):
    """How far the limits hold along a direction, and the corner that would break them soonest."""

    distance: float
    corner: Floats


@attrs.frozen(eq=False, slots=False)
class LinearLimits:
    """Limits that hold at x = 0 with no drift. A direction is in shares of `down` and `up`."""

    by_duty: Floats
    by_drift: Floats
    slack: Floats
    down: Floats
    up: Floats

    def reach(self, direction: Floats) -> Reach:
        """Along one direction, up to the largest index."""
        from scipy import optimize

        count = self.by_duty.shape[1]
        push = self.by_drift @ (direction * np.where(direction > 0, self.up, self.down))
        if not push.any():
            return Reach(LARGEST_INDEX, direction)
        result: Any = optimize.linprog(
            np.append(np.zeros(count), -1.0),
            np.column_stack([self.by_duty, push]),
            self.slack,
            bounds=[*[(None, None)] * count, (0, LARGEST_INDEX)],
        )
        if result.status != 0:
            return Reach(0.0, direction)
        harm = -result.ineqlin.marginals @ self.by_drift
        return Reach(float(result.x[-1]), np.where(np.abs(harm) > 1e-7, np.sign(harm), direction))

    @functools.cached_property
    def alone(self) -> list[Reach]:
        """Each value on its own: all of them downwards, and then all upwards."""
        axes = np.eye(len(self.up))
        return [self.reach(axis) for axis in (*-axes, *axes)]

    def worst(self) -> tuple[float, Reach]:
        """An index that is proved, and the worst corner found. They agree unless HiGHS gave up."""
        nearest = min(self.alone, key=lambda each: each.distance)
        if nearest.distance < _NOTHING:
            return 0.0, Reach(0.0, nearest.corner)
        corners = {tuple(each.corner) for each in self.alone}
        found = min((self._at(np.array(c)) for c in sorted(corners)), key=lambda e: e.distance)
        proved = self._by_linear_rule()
        if proved < found.distance - _NOTHING:
            bound, corner = self._by_weights(proved)
            proved = max(proved, bound)
            if corner is not None:
                found = min(found, self._at(corner), key=lambda each: each.distance)
        return min(proved, found.distance), found

    def _at(self, corner: Floats) -> Reach:
        return Reach(self.reach(corner).distance, corner)

    def _by_linear_rule(self) -> float:
        """The largest box in which duties that follow each value linearly keep every limit."""
        from scipy import optimize, sparse

        (rows, duties), count = self.by_duty.shape, len(self.up)
        ways = np.concatenate([(self.by_drift * -self.down).T, (self.by_drift * self.up).T])
        each_worst = sparse.eye(rows * count)
        # The unknowns: the index, the nominal duties, their changes, and each value's worst toll.
        blocks: Any = [
            [
                sparse.coo_matrix(ways.reshape(-1, 1)),
                None,
                sparse.kron(sparse.eye(2 * count), sparse.coo_matrix(self.by_duty), "csr"),
                -sparse.vstack([each_worst, each_worst]),
            ],
            [
                None,
                sparse.coo_matrix(self.by_duty),
                None,
                sparse.hstack([sparse.eye(rows)] * count),
            ],
        ]
        matrix = sparse.bmat(blocks)
        free = duties * (2 * count + 1)
        result: Any = optimize.linprog(
            np.append(-1.0, np.zeros(matrix.shape[1] - 1)),
            matrix,
            np.append(np.zeros(ways.size), self.slack),
            bounds=[(0, LARGEST_INDEX), *[(None, None)] * free, *[(0, None)] * (rows * count)],
            method="highs-ipm",
        )
        return float(result.x[0]) if result.status == 0 else 0.0

    def _by_weights(self, at_least: float) -> tuple[float, Floats | None]:
        """Maximise 1 / index. How far each value may go alone bounds its term."""
        from scipy import optimize

        (rows, duties), count = self.by_duty.shape, len(self.up)
        fall, rise = np.reshape([1 / each.distance for each in self.alone], (2, count))
        # The term of a way that has no range gains nothing, and is scaled so as never to bind.
        tiny = _NOTHING * (self.down + self.up)
        down, up = (np.where(way > 0, way, tiny) for way in (self.down, self.up))
        one, none, unweighted = np.eye(count), np.zeros((count, count)), np.zeros((count, rows))
        # The unknowns: the weights, each value's term downwards and upwards, and its binary.
        gain: Floats = np.concatenate([np.zeros(rows), self.down > 0, self.up > 0, np.zeros(count)])
        balance = np.hstack([self.by_drift.T, one / down, -one / up, none])
        limits = [
            (np.hstack([self.by_duty.T, np.zeros((duties, 3 * count))]), 0.0, 0.0),
            (np.append(self.slack, np.zeros(3 * count))[None], -np.inf, 1.0),
            (balance, 0.0, 0.0),
            (np.hstack([unweighted, one, none, one * fall]), -np.inf, fall),
            (np.hstack([unweighted, none, one, -one * rise]), -np.inf, 0.0),
            (gain[None], -np.inf, (1 + 1e-7) / max(at_least, 1e-9)),
        ]
        result = mixed_integer_program(
            -gain,
            constraints=[optimize.LinearConstraint(*each) for each in limits],
            bounds=optimize.Bounds(0, np.repeat([np.inf, 1.0], [rows + 2 * count, count])),
            integrality=np.repeat([0, 1], [rows + 2 * count, count]),
        )
        if result.x is None:
            return 0.0, None
        bound = 1 / max(-result.mip_dual_bound, 1 / LARGEST_INDEX)
        return bound, np.where(result.x[-count:] > 0.5, 1.0, -1.0)
