"""The programs that HiGHS solves at one point of a period.

Any row may be broken at a penalty, so a program always has an answer. A target is the cheapest
thing to miss, so where no setting works, the answer is the nearest that the equipment can do.
"""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.silence import silenced
from henforge._model.errors import InfeasibleError
from henforge._running.operation.period import NO_UNIT, WIDEST_MARGIN, PeriodRows, Tangent
from henforge._running.operation.rules import Shape

Mask = np.ndarray[Any, np.dtype[np.bool_]]

MISS_PENALTY = 1e3  # for a kelvin, where the dearest kelvin of utility costs 1
LEAST_BRANCH = 1e-4
_BREACH_PENALTY = 1e6
_IDLE = 1e-9  # K
_MOST_NODES = 2000


def linear_program(costs: Floats, matrix: Any, room: Floats, bounds: Any) -> Any:
    """SciPy's result for the least `costs @ x` with `matrix @ x <= room`."""
    from scipy import optimize

    # These programs are small, so presolving them takes longer than it saves.
    return optimize.linprog(
        costs, matrix, room, bounds=bounds, method="highs-ds", options={"presolve": False}
    )


def mixed_integer_program(costs: Floats, **parts: Any) -> Any:
    """SciPy's result, with a cap on the branching."""
    from scipy import optimize

    # That heuristic takes most of a small program's time. SciPy warns, but passes the option on.
    options: Any = {"mip_heuristic_run_feasibility_jump": False}
    options |= {"mip_rel_gap": 1e-6, "node_limit": _MOST_NODES}
    with warnings.catch_warnings(), silenced():
        warnings.filterwarnings("ignore", "Unrecognized options")
        return optimize.milp(costs, **parts, options=options)


class Step(NamedTuple):
    """A program's best point, its value there, and each row's dual."""

    point: Floats
    value: float
    duals: Floats


@attrs.frozen(eq=False)
class Programs:
    """A period with a goal: a cost for each entry of a point, or else the widest margin."""

    period: PeriodRows
    costs: Floats
    may_idle: bool

    @property
    def widens(self) -> bool:
        return bool(self.costs[-1])

    @property
    def scales(self) -> Floats:
        """Duties enter a program in K, so that all its numbers are of a size."""
        return np.concatenate([self.period.cps, np.ones(self.period.size - self.period.count)])

    @property
    def penalties(self) -> Floats:
        return np.where(self.period.causes == "target", MISS_PENALTY, _BREACH_PENALTY)

    def shut(self, at: Tangent) -> Mask:
        """The units that pass nothing, and could not keep their rows if they had to."""
        period = self.period
        broken = np.zeros(period.count + 1, bool)
        broken[period.owners[at.excess > period.tolerances]] = self.may_idle
        shut: Mask = at.dry | (broken[:-1] & (at.point[: period.count] <= _IDLE * period.cps))
        return shut

    def kept(self, shut: Mask) -> Mask:
        """The rows that hold when these units are shut."""
        period = self.period
        kept: Mask = ~np.append(shut, False)[period.owners]
        return kept if self.widens else kept & (period.causes != "duty")

    def breaches(self, at: Tangent) -> Floats:
        """By how much each row is broken, beyond rounding."""
        broken = self.kept(self.shut(at)) & (at.excess > self.period.tolerances)
        return np.where(broken, at.excess, 0.0)

    def merit(self, at: Tangent) -> float:
        """What is minimised."""
        return float(self.costs @ at.point + self.penalties @ self.breaches(at))

    def bounds(self, at: Tangent, shut: Mask, duties: float, splits: Floats | float) -> Floats:
        """How far each entry may move down and up, given the radii of the trust region."""
        period, point, count = self.period, at.point, self.period.count
        limits = np.zeros((period.size, 2))
        limits[:count] = np.column_stack([period.least, np.where(shut, 0.0, period.most)])
        limits[count:-1] = LEAST_BRANCH, 1 - LEAST_BRANCH
        limits[-1, 1] = WIDEST_MARGIN * self.widens
        moves = limits - point[:, None]
        if duties < 1:
            radius = np.where(shut, np.inf, duties * period.spans)[:, None]
            moves[:count] = np.clip(moves[:count], -radius, radius)
        leeway = np.reshape(splits, (-1, 1))
        moves[count:-1] = np.clip(moves[count:-1], -leeway, leeway)
        return moves / self.scales[:, None]

    def step(
        self, at: Tangent, duties: float, splits: Floats | float, shut: Mask | None = None
    ) -> Step:
        """The best point of the tangent rows, within a trust region."""
        shut = self.shut(at) if shut is None else shut
        kept, scales, size = self.kept(shut), self.scales, self.period.size
        count = int(kept.sum())
        result = linear_program(
            np.concatenate([self.costs * scales, self.penalties[kept]]),
            np.hstack([at.slopes[kept] * scales, -np.eye(count)]),
            -at.excess[kept],
            np.vstack([self.bounds(at, shut, duties, splits), np.tile([0, np.inf], (count, 1))]),
        )
        if result.status != 0:
            name = self.period.case.periods[self.period.period].name
            raise InfeasibleError(f"period {name}: HiGHS found no setting: {result.message}")
        duals = np.zeros(len(kept))
        duals[kept] = -result.ineqlin.marginals
        point = self._tidied(at.point + result.x[:size] * scales)
        return Step(point, float(self.costs @ at.point + result.fun), duals)

    def best_shut(self, at: Tangent, only_true_rows: bool = False) -> tuple[Mask, float]:
        """The units best shut, with the splits held, and a value that no choice of them beats.

        A unit that passes nothing need not keep its rows, so one binary decides for each unit
        whose inlets could cross. With `only_true_rows`, the value bounds the true problem too.
        """
        from scipy import optimize

        period, scales = self.period, self.scales
        kept = self.kept(at.dry)
        if only_true_rows:
            kept = kept & (period.shapes != Shape.ANY)
        owners, reach = period.owners[kept], at.reach[kept]
        crossable = (owners != NO_UNIT) & (reach > period.tolerances[kept]) & self.may_idle
        units = np.unique(owners[crossable])
        count, size = len(owners), period.size
        released = np.where(crossable[:, None] & (owners[:, None] == units), -reach[:, None], 0.0)
        moves = self.bounds(at, at.dry, 1.0, 0.0)
        most = period.most
        closing = np.zeros((len(units), size + count + len(units)))
        closing[np.arange(len(units)), units] = 1.0
        closing[:, size + count :] = np.diag(most[units] / scales[units])
        result = mixed_integer_program(
            np.concatenate([self.costs * scales, self.penalties[kept], np.zeros(len(units))]),
            constraints=optimize.LinearConstraint(
                np.vstack(
                    [np.hstack([at.slopes[kept] * scales, -np.eye(count), released]), closing]
                ),
                ub=np.concatenate(
                    [-at.excess[kept], (most - at.point[: period.count])[units] / scales[units]]
                ),
            ),
            bounds=optimize.Bounds(
                np.concatenate([moves[:, 0], np.zeros(count + len(units))]),
                np.concatenate([moves[:, 1], np.full(count, np.inf), np.ones(len(units))]),
            ),
            integrality=np.repeat([0, 1], [size + count, len(units)]),
        )
        if result.x is None:
            return self.shut(at), -np.inf
        shut = at.dry.copy()
        shut[units] = result.x[size + count :] > 0.5
        bound = result.fun if result.mip_dual_bound is None else result.mip_dual_bound
        return shut, float(self.costs @ at.point + bound)

    def _tidied(self, point: Floats) -> Floats:
        period = self.period
        duties = point[: period.count]
        duties[duties <= _IDLE * period.cps] = 0.0
        point[: period.count] = np.clip(duties, period.least, period.most)
        return point
