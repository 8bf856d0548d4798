"""One block of a network as a nonlinear programme, solved by SciPy's SLSQP.

The largest area over the periods has a kink wherever two periods tie, which is just where the
optimum lies. So each installed area is a variable of its own, held above every period's need.
Slopes are finite differences of the kernels, so any unit type and cost model will do.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, Protocol, TypeVar, cast

import attrs
import numpy as np
from scipy import linalg, optimize

from henforge._compiler.records import Floats
from henforge._engine import probing
from henforge._engine.balancing import NEGLIGIBLE
from henforge._engine.chain import Chain
from henforge._engine.draft import Draft
from henforge._engine.layout import Layout
from henforge._engine.plant import SPLITTER
from henforge._engine.probing import DUTY, INSTALLED_AREA, LEAN, VARIABLE, Probe

T = TypeVar("T")

_ITERATIONS = 100
_SATISFIED = 1e-10
# Units that give the cost a curvature near 1, which is SLSQP's first guess.
_COST_STRETCH = 6.0
_AREA_UNIT = 3.0
_EXCESS_STRETCH = 10.0
_LEAN_UNIT = 2.0
_UNBOUNDED = (-math.inf, math.inf)  # a bound costs SLSQP as much as any other constraint
_LEVEL = 1e-4  # the share of an area within which a period counts as needing all of it
_STALLED_ITERATIONS, _STALLED_GAIN = 5, 5e-7
_LIMIT_ROOM = 2e-7  # less than the search allows; a limit at the pinch target leaves no other
_FAR = 12.0  # K; a margin this wide is left out, until a solution crosses it


class OutOfBudgetError(Exception):
    """The budget, or the room for readings, allows no more."""


class Driver(Protocol):
    """What tuning needs of a worker."""

    chain: Chain

    @property
    def stopped(self) -> bool: ...
    def call(self, kernel: Callable[..., T], *arguments: Any) -> T: ...
    def store(self, layout: Layout | None = None) -> Layout: ...
    def restore(self, layout: Layout) -> float: ...
    def undo(self) -> None: ...


class _StalledError(Exception):
    """Ends SLSQP at a point. Not every SciPy takes StopIteration from a callback for that."""


def streams_of(net: Draft, index: int) -> list[int]:
    unit = net.units[index]
    return [int(side) for side in (unit.hot, unit.cold) if 0 <= side < net.plant.stream_count]


@attrs.frozen
class _Setting:
    unit: int
    period: int
    turns: int
    scale: float
    value: float
    low: float
    high: float


def _settings(net: Draft, block: list[int], units: list[int], free: bool) -> Iterator[_Setting]:
    plant = net.plant
    for index in block:
        unit = net.units[index]
        for period in range(plant.period_count):
            state = net.states[index, period]
            if unit.role == SPLITTER:
                if free and 0 < state.split < 1 and not (plant.fixed_splits and period):
                    yield _Setting(
                        index,
                        period,
                        LEAN,
                        _LEAN_UNIT,
                        math.log(state.lean) / _LEAN_UNIT,
                        *_UNBOUNDED,
                    )
            elif state.duty > 0:
                takers = streams_of(net, index)[: 1 if net.kinds[unit.type].stores else 2]
                most = min(plant.conditions[s, period].duty for s in takers)
                yield _Setting(
                    index, period, DUTY, most, state.duty / most, probing.LEAST_DUTY, math.inf
                )
                for place in range(net.kinds[unit.type].variable_count):
                    bounds = net.bounds[unit.type, place]
                    span = bounds.high - bounds.low or 1.0
                    values = (x / span for x in (state.variables[place], bounds.low, bounds.high))
                    yield _Setting(index, period, VARIABLE + place, span, *values)
    for index in units if plant.period_count > 1 else ():
        if (area := net.units[index].area) > 0:
            yield _Setting(index, 0, INSTALLED_AREA, _AREA_UNIT * area, 1 / _AREA_UNIT, *_UNBOUNDED)


class Tuning:
    """One block as a nonlinear programme. `promising` holds its best points, the best last."""

    def __init__(
        self,
        worker: Driver,
        probe: Probe,
        block: list[int],
        units: list[int],
        free_splits: bool,
        unbypassed: int,
    ) -> None:
        """`block` is tuned, and affects `units`. `unbypassed` must then do without a bypass."""
        net = worker.chain.net
        self.worker, self.probe, self.plant = worker, probe, net.plant
        self.units = np.array(units)
        self.settings = list(_settings(net, block, units, free_splits))
        self.promising: list[Floats] = []
        count, rows = len(self.settings), len(self.units)
        if count > len(probe.knobs) or (count + 1) * rows > len(probe.readings) or not count:
            raise OutOfBudgetError
        probe.extent.knobs, probe.extent.units = count, rows
        cast("Any", probe.knobs)[:count] = [attrs.astuple(each)[:5] for each in self.settings]
        probe.units[:rows], probe.row_of[self.units] = self.units, np.arange(rows)
        probe.installed[:] = 0.0

        self.slots = cast("Any", net.units)[self.units]
        self.closers = self.units < self.plant.stream_count
        conditions = cast("Any", self.plant.conditions)
        self.duties = np.maximum(conditions["duty"][self.units[self.closers]], 1e-300)
        self.limits = []
        for utility in range(self.plant.stream_count, len(net.uses)):
            buyers = self.slots["utility"] == utility
            own = cast("Any", net.states)["utility_load"][self.units[buyers]].sum(axis=0)
            left = (
                conditions["limit"][utility] * (1 + _LIMIT_ROOM)
                - cast("Any", net.uses)["load"][utility]
                + own
            )
            self.limits.append((buyers, left, conditions["duty"][utility]))
        level = self.slots["bypassable"] & ~self.slots["bypassed"]
        self.levelled = self.plant.sparing_bypasses & (level | (self.units == unbypassed))
        self._point = np.empty(0)
        self._values = self._slopes = np.empty(0)
        self._record = math.inf
        self._trail: list[float] = []
        self._equal = self._at_least = self._far = np.empty(0, np.int64)

    def solve(self) -> None:
        low, high = np.array([(each.low, each.high) for each in self.settings]).T
        start = np.clip([each.value for each in self.settings], low, high)
        self._choose_constraints(start)
        if len(self._equal) >= len(start):
            return
        end = self._minimise(start, low, high)
        while (crossed := self.values(end)[self._far] < 0).any():
            self._at_least = np.append(self._at_least, self._far[crossed])
            self._far = self._far[~crossed]
            end = self._minimise(self.promising[-1] if self.promising else start, low, high)
        if self.values(end)[0] < self._record:
            self.promising.append(end)

    def _minimise(self, start: Floats, low: Floats, high: Floats) -> Floats:
        constraints = [
            {
                "type": kind,
                "fun": lambda x, rows=rows: self.values(x)[rows],
                "jac": lambda x, rows=rows: self.slopes(x)[rows],
            }
            for kind, rows in (("eq", self._equal), ("ineq", self._at_least))
            if len(rows)
        ]
        try:
            end = cast("Any", optimize.minimize)(
                lambda x: self.values(x)[0],
                start,
                jac=lambda x: self.slopes(x)[0].copy(),
                method="SLSQP",
                bounds=optimize.Bounds(low, high),
                constraints=constraints,
                callback=self._stop_if_stalled,
                options={"maxiter": _ITERATIONS, "ftol": _SATISFIED},
            ).x
        except _StalledError as stalled:
            (end,) = stalled.args
        return cast("Floats", np.clip(end, low, high))

    def _stop_if_stalled(self, point: Floats) -> None:
        """The noise in the slopes can keep SLSQP from ever meeting its own test."""
        self._trail.append(self.values(point)[0])
        recent = [*self._trail[-_STALLED_ITERATIONS:], self._record]
        if (
            len(recent) > _STALLED_ITERATIONS
            and max(recent) - min(recent) < _STALLED_GAIN * _COST_STRETCH
        ):
            raise _StalledError(point)

    def _rows(self, blocks: int) -> Floats:
        """For each block of readings: the cost, then everything that must not be negative."""
        readings = cast("Any", self.probe.readings)[: blocks * len(self.units)]
        readings = readings.reshape(blocks, len(self.units), -1)
        areas = np.maximum(self.slots["area"], 1e-300)[:, None]
        wholes = cast("Any", self.probe.wholes)["value"][:blocks]
        parts = [
            (readings["cost"].sum(axis=(1, 2)) + wholes[:, 0])
            * (_COST_STRETCH / self.worker.chain.status.scale),
            readings["duty"][:, self.closers] / self.duties,
            (readings["installed"] - readings["area"]) / areas,
            *(readings[name] / _FAR for name in ("hot_margin", "cold_margin", "margin")),
            -readings["excess"][:, :, 0] * _EXCESS_STRETCH - 1e-8,
            -wholes[:, 1:] * _EXCESS_STRETCH - 1e-8,
            *(
                (left - readings["bought"][:, buyers].sum(axis=1)) / scale - _SATISFIED
                for buyers, left, scale in self.limits
            ),
        ]
        rows = np.concatenate([part.reshape(blocks, -1) for part in parts], axis=1)
        rows[:, 1:] = np.fmin(np.fmax(rows[:, 1:], -1e3), 1e3)  # NaN becomes a broken constraint
        rows[~np.isfinite(rows[:, 0]), 0] = 1e12
        return rows

    def _choose_constraints(self, start: Floats) -> None:
        """Keep the rows that can bind, and make equations of the loads that must stay zero."""
        values, slopes = self.values(start), self.slopes(start)
        count, periods = len(self.units), self.plant.period_count
        index = np.arange(len(values))
        duty = index[1 : 1 + self.closers.sum() * periods].reshape(-1, periods)
        area, *margins = index[1 + duty.size :][: 4 * count * periods].reshape(4, count, periods)
        soft = cast("Any", self.plant.sides)["soft"][self.units[self.closers]]
        sized = self.slots["active"] & (self.slots["role"] < SPLITTER)
        idle = cast("Any", self.probe.readings)["duty"][:count] <= 0
        idle[self.closers] = values[duty] <= NEGLIGIBLE
        blocked = (idle & (values[np.array(margins)] < -1e-7).any(axis=0)) | ~sized[:, None]
        equal, at_least = np.zeros((2, len(values)), bool)
        at_least[1:] = values[1:] < 999.0
        for rows in margins:
            at_least[rows] = ~blocked & (values[rows] < 1.0)
        at_least[area] = sized[:, None] & (periods > 1)
        equal[duty] = blocked[self.closers] & ~soft[:, None]
        # Area to spare needs no bypass where a stream is idle, or wholly condenses or boils.
        to_level = values[area] < np.where(self.slots["bypassed"], 1 - _LEVEL, _LEVEL)[:, None]
        equal[area] = at_least[area] & self.levelled[:, None] & to_level
        moving = np.abs(slopes).max(axis=1) > 1e-6
        self._at_least = np.flatnonzero(at_least & ~equal & moving)
        self._far = np.concatenate([rows[~blocked & ~at_least[rows]] for rows in margins])
        self._equal = _independent(np.flatnonzero(equal & moving), slopes)

    def _afford(self, evaluations: int) -> None:
        left = self.worker.chain.budget.stop_at - self.worker.chain.status.evaluations
        if self.worker.stopped or left < evaluations + 2:
            raise OutOfBudgetError

    def values(self, point: Floats) -> Floats:
        if point.tobytes() != self._point.tobytes():
            self._afford(1)
            self._point, self._slopes = point.copy(), np.empty(0)
            cast("Any", self.probe.knobs)["value"][: len(point)] = point
            self.worker.call(probing.read, self.probe)
            self._values = values = self._rows(1)[0]
            least = np.concatenate([values[self._at_least], values[self._far]])
            breach = np.concatenate([[0], np.abs(values[self._equal]), -least])
            if values[0] < self._record and breach.max() <= _SATISFIED and len(self._at_least):
                self._record, self.promising[:] = values[0], [self._point]
        return self._values

    def slopes(self, point: Floats) -> Floats:
        self.values(point)
        if not self._slopes.size:
            self._afford(len(point))
            self.worker.call(probing.read_steps, self.probe)
            rows = self._rows(len(point) + 1)
            self._slopes = ((rows[1:] - rows[0]) / probing.STEP).T
        return self._slopes


def _independent(rows: Any, slopes: Floats) -> Any:
    """Without the equations that follow from the others, as one does where no utility is used."""
    if not len(rows):
        return rows
    triangle, order = linalg.qr(slopes[rows].T, mode="r", pivoting=True)
    diagonal = np.abs(np.diag(triangle))
    return np.sort(rows[order[: np.count_nonzero(diagonal > 1e-6 * diagonal[0])]])
