"""A network in one period, and the goals that it can be solved for."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.network import Network, splitters_of
from henforge._running.machines import machines_of
from henforge._running.operation.descent import Outcome, solve
from henforge._running.operation.period import PeriodRows
from henforge._running.operation.programs import MISS_PENALTY, Programs
from henforge._running.operation.results import Limit, Setting

_NO_DUAL = 1e-7


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Solver:
    """A well-formed network in one period, with its components built."""

    method: Method
    network: Network
    period: int
    free_splits: bool
    may_idle: bool = True
    approaches: Mapping[str, float] = attrs.Factory(dict)

    @functools.cached_property
    def rows(self) -> PeriodRows:
        machines = machines_of(self.method, self.network)[self.period]
        return PeriodRows(self.method, self.network, self.period, machines, self.approaches)

    @property
    def prices(self) -> Floats:
        """What a kW of each unit's duty costs in a year."""
        case, rows = self.method.case, self.rows
        bills = (case.price(each, self.period) * rows.uses[each.name] for each in case.utilities)
        return sum(bills, rows.running_costs)

    @property
    def heating(self) -> Floats:
        """The hot utility that a kW of each unit's duty takes."""
        hot = (self.rows.uses[each.name] for each in self.method.case.utilities if each.is_hot)
        return sum(hot, np.zeros(self.rows.count))

    def under(self, case: Case) -> Solver:
        """The same network under other conditions."""
        return attrs.evolve(self, method=attrs.evolve(self.method, case=case))

    def start(self, near: Setting | None = None) -> Floats:
        """The point of a setting, or else of the network as it is given."""
        units, splitters = self.network.units, splitters_of(self.network)
        duties = [unit.duty[self.period] if unit.duty else 0.0 for unit in units]
        splits = [each.split[self.period] if each.split else 0.5 for _, each in splitters]
        if near is not None:
            duties, splits = [near.duties[unit.name] for unit in units], list(near.splits)
        within = np.clip(duties, self.rows.least, self.rows.most)
        return np.concatenate([within, np.clip(splits, 0.0, 1.0), [0.0]])

    def programs(self, per_kw: Floats) -> tuple[Programs, float]:
        """The programs that minimise so much for each kW of duty, and the size of their unit."""
        size = float(np.abs(per_kw * self.rows.cps).max(initial=0.0)) or 1.0
        costs = np.zeros(self.rows.size)
        costs[: self.rows.count] = per_kw / size
        return Programs(self.rows, costs, self.may_idle), size

    def any_setting(self, start: Floats) -> tuple[Setting, Outcome]:
        """A setting that keeps every limit, or else the nearest."""
        programs, _ = self.programs(np.zeros(self.rows.count))
        outcome = solve(programs, start, self._moves_splits)
        return self._setting(programs, outcome, 1 / MISS_PENALTY), outcome

    def least(self, per_kw: Floats, start: Floats) -> tuple[Setting, Outcome]:
        """The setting with the least of something, or else the nearest to any."""
        programs, size = self.programs(per_kw)
        outcome = solve(programs, start, self._moves_splits)
        if not programs.breaches(outcome.at).any():
            return self._setting(programs, outcome, size), outcome
        nearest, found = self.any_setting(outcome.at.point)
        if not nearest.feasible:
            return nearest, found
        # A target was cheaper to miss than to meet, so let misses weigh more.
        programs = attrs.evolve(programs, costs=programs.costs / MISS_PENALTY)
        outcome = solve(programs, found.at.point, self._moves_splits)
        if programs.breaches(outcome.at).any():
            return attrs.evolve(nearest, proved=False), found
        return self._setting(programs, outcome, size * MISS_PENALTY), outcome

    def widest(self, start: Floats) -> Setting:
        """The setting that is furthest inside its limits, or else the nearest to any."""
        first, found = self.any_setting(start)
        if not first.feasible:
            return first
        programs = Programs(self.rows, -np.eye(self.rows.size)[-1], self.may_idle)
        outcome = solve(programs, found.at.point, self._moves_splits)
        widest = self._setting(programs, outcome._replace(proved=True), 1.0)
        return widest if widest.feasible else first

    @property
    def _moves_splits(self) -> bool:
        return self.free_splits and self.rows.size > self.rows.count + 1

    def _setting(self, programs: Programs, outcome: Outcome, size: float) -> Setting:
        rows, point = self.rows, outcome.at.point
        duties, breaches = point[: rows.count], programs.breaches(outcome.at)
        missed: dict[Limit, float] = {}
        binding: dict[Limit, float] = {}
        for row, breach, dual in zip(rows.rows, breaches, outcome.duals, strict=True):
            limit = Limit(row.name, row.cause)
            if breach:
                missed[limit] = missed.get(limit, 0.0) + float(breach)
            if dual > _NO_DUAL:
                binding[limit] = binding.get(limit, 0.0) + float(dual) * size
        return Setting(
            duties={
                unit.name: float(duties[index] * rows.circuit.loads[unit.hot][index])
                for index, unit in enumerate(rows.units)
            },
            splits=tuple(point[rows.count : -1].tolist()),
            feasible=not missed,
            margin=-sum(missed.values()) if missed else float(point[-1]),
            missed=missed,
            binding=dict(sorted(binding.items(), key=lambda item: -item[1])),
            proved=outcome.proved,
            cost=float(self.prices @ duties),
            heating=float(self.heating @ duties),
        )
