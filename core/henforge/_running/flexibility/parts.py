"""A network falls into parts that share no exchanger, and each can be run without the others."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.drifts import LARGEST_INDEX, Drift, drifted, held_in, room_to_drift
from henforge._model.network import Network, splitters_of
from henforge._running.flexibility.linear import LinearLimits
from henforge._running.operation.results import Setting
from henforge._running.operation.rules import Shape
from henforge._running.operation.solver import Solver

_NUDGE, _LINEAR_NUDGE = 1e-5, 1e-2  # shares of a range


@attrs.frozen(eq=False, slots=False)
class Part:
    """Some streams in one period. `columns` are the places of its `drifts` among the case's."""

    solver: Solver
    drifts: tuple[Drift, ...]
    columns: list[int]

    @property
    def case(self) -> Case:
        return self.solver.method.case

    @functools.cached_property
    def nominal(self) -> Setting:
        """A setting with no drift, or the nearest to one."""
        return self.solver.any_setting(self.solver.start())[0]

    @property
    def moves_splits(self) -> bool:
        return self.solver.free_splits and bool(self.nominal.splits)

    @property
    def shape(self) -> Shape:
        """How its limits depend on the duties and its drifts together, with the splits held."""
        rows = self.solver.rows
        streams = {stream.name for stream in self.case.streams}
        bent = any(len(rows.circuit.curves[name].h) > 1 for name in streams)
        if bent or not all(drift.is_temperature for drift in self.drifts):
            return Shape.ANY
        return Shape(rows.shapes.max(initial=0))

    @property
    def room(self) -> float:
        """How far the values can drift before a supply meets its target, and `shape` ends."""
        rooms = (room_to_drift(self.case, 0, self.drifts, each.side) for each in self.drifts)
        return min([LARGEST_INDEX, *rooms])

    def under(self, case: Case) -> Solver:
        """Its solver under the conditions of a whole case."""
        names = {stream.name for stream in self.case.streams}
        streams = [stream for stream in case.streams if stream.name in names]
        return self.solver.under(attrs.evolve(case, streams=streams))

    def at(self, shares: Floats) -> Solver:
        """Its solver with each value at a share of its range."""
        return self.solver.under(drifted(self.case, self.drifts, shares))

    def run(self, shares: Floats, near: Setting | None = None) -> Setting:
        """A setting at a point, or the nearest to one."""
        solver = self.at(shares)
        return solver.any_setting(solver.start(near or self.nominal))[0]

    def shut(self, solver: Solver, setting: Setting) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        """The units that a setting leaves idle with their inlets crossed, or with no flow."""
        programs, _ = solver.programs(np.zeros(solver.rows.count))
        return programs.shut(solver.rows.at(solver.start(setting), False))

    def tangent(self, shares: Floats, setting: Setting) -> LinearLimits:
        """Its limits as if they were linear about a setting that works, with the splits held."""
        solver, down, up = self.at(shares), *self.ranges
        rows, point = solver.rows, solver.start(setting)
        at, shut = rows.at(point, False), self.shut(solver, setting)
        kept = ~np.append(shut, False)[rows.owners]
        nudge = _LINEAR_NUDGE if self.shape == Shape.LINEAR else _NUDGE
        by_drift = np.zeros((len(rows.rows), len(self.drifts)))
        for column, drift in enumerate(self.drifts):
            moved = shares.copy()
            moved[column] += nudge * (np.sign(shares[column]) or (1 if drift.up else -1))
            step = drift.offset(moved[column]) - drift.offset(shares[column])
            excess = self.at(moved).rows.at(point, False).excess
            if step and len(excess) == len(at.excess):
                by_drift[:, column] = (excess - at.excess) / step
        by_drift[np.abs(by_drift) < 1e-8] = 0.0
        by_duty = (at.slopes[:, : rows.count] * rows.cps)[:, ~shut & (rows.least < rows.most)]
        # Rounded, so that the two rows of an exact target cancel, as they do on paper.
        slack = np.where(at.excess > -rows.tolerances, 0.0, -at.excess)
        by_duty = np.column_stack([by_duty, np.zeros(len(slack))])
        return LinearLimits(by_duty[kept].round(9), by_drift[kept].round(8), slack[kept], down, up)

    @functools.cached_property
    def linear(self) -> LinearLimits:
        """The tangent at the nominal point."""
        return self.tangent(np.zeros(len(self.drifts)), self.nominal)

    @property
    def ranges(self) -> tuple[Floats, Floats]:
        return np.array([d.down for d in self.drifts]), np.array([d.up for d in self.drifts])


def parts_of(method: Method, network: Network, period: int, drifts: Sequence[Drift]) -> list[Part]:
    """Those of one period, the smallest first. Under `fixed_splits`, given splits are held."""
    held, parts = held_in(method.case, period), []
    given = all(splitter.split for _, splitter in splitters_of(network))
    for names in sorted(_groups(held, network), key=len):
        units = [unit for unit in network.units if names & {unit.hot, unit.cold}]
        case = attrs.evolve(held, streams=[s for s in held.streams if s.name in names])
        paths = {name: path for name, path in network.paths.items() if name in names}
        solver = Solver(
            method=attrs.evolve(method, case=case),
            network=Network(units, paths),
            period=period,
            free_splits=not (held.limits.fixed_splits and given),
        )
        sides = names.union(*((unit.hot, unit.cold) for unit in units))
        custom = any(unit.is_custom for unit in units)
        columns = [n for n, drift in enumerate(drifts) if custom or drift.side in sides]
        parts.append(Part(solver, tuple(drifts[n] for n in columns), columns))
    return parts


def _groups(case: Case, network: Network) -> Iterator[set[str]]:
    """Streams are tied by an exchanger, and by a utility that has a limit."""
    streams = {stream.name for stream in case.streams}
    if any(unit.is_custom for unit in network.units):  # it may draw on a third side
        yield streams
        return
    ties = streams | {utility.name for utility in case.utilities if utility.limit is not None}
    groups = [{stream.name} for stream in case.streams]
    for unit in network.units:
        sides = {unit.hot, unit.cold} & ties
        joined = sides.union(*(group for group in groups if group & sides))
        groups = [*(group for group in groups if not group & sides), joined]
    yield from (group & streams for group in groups)
