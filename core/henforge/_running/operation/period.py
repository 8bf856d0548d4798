"""One period's limits as rows, and their tangents at a point.

A point lists every duty (kW), every split fraction, and last the margin (K) that is asked for.
Every row is in K, and holds where it is not above 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.method import Method
from henforge._model.case import Stream, in_period
from henforge._model.network import Network, Unit, splitters_of
from henforge._running.machines import CustomMachine, HeldMachine
from henforge._running.operation.rules import (
    Cause,
    Rule,
    Shape,
    approach_rule,
    area_rule,
    mean_cp,
    side_rules,
)
from henforge._verification.rating.circuit import Circuit, Inlet
from henforge._verification.rating.exchanger import AnyArea, Exchanger, Feed

WIDEST_MARGIN = 100.0  # K
NO_UNIT = -1

_ROUNDING = 5e-7  # K; half of what the check allows
Inlets = Mapping[tuple[int, str], Inlet]


class Row(NamedTuple):
    """Whose limit a row is. `sense` is 1 for the least heat of a stream, and -1 for its most."""

    name: str
    cause: Cause
    unit: int = NO_UNIT
    shape: Shape = Shape.LINEAR
    keeps_margin: bool = True
    tolerance: float = _ROUNDING
    sense: int = 0


@attrs.frozen(eq=False)
class Tangent:
    """The rows at a point: their values and slopes, and the most that each could be anywhere.

    `dry` marks the units that can pass nothing, and have no rows to keep.
    """

    point: Floats
    excess: Floats
    slopes: Floats
    reach: Floats
    dry: np.ndarray[tuple[int], np.dtype[np.bool_]]
    inlets: Inlets


class PeriodRows:
    """A network in one period, as the programs see it."""

    def __init__(
        self,
        method: Method,
        network: Network,
        period: int,
        machines: Mapping[str, HeldMachine | CustomMachine],
        approaches: Mapping[str, float],
    ) -> None:
        self.case = case = method.case
        self.period, self.units, self.machines = period, network.units, machines
        self.circuit = circuit = Circuit(case, network, period, machines)
        self._approaches = approaches
        self._last: Tangent | None = None
        self._correction = method.correction.prepared(case)
        self._built_in = type(method.correction) in method.built_in
        self._split_streams = [stream for stream, _ in splitters_of(network)]
        self.count, self.size = len(self.units), len(self.units) + len(self._split_streams) + 1
        self._bands = {stream.name: circuit.band(stream) for stream in case.streams}
        self.cps = np.array(
            [min(mean_cp(circuit.curves[s.name]) for s in self._streams(u)) for u in self.units]
        )
        self.spans = np.array(
            [min(circuit.curves[s.name].duty for s in self._streams(u)) for u in self.units]
        )
        """The duty of each unit's smaller stream."""
        self.least, self.most = np.array([self._range(u) for u in self.units]).reshape(-1, 2).T
        self.uses = {utility.name: circuit.loads[utility.name].copy() for utility in case.utilities}
        self.running_costs = np.zeros(self.count)
        for index, unit in enumerate(self.units):
            if machine := machines.get(unit.name):
                self.running_costs[index] = machine.running_cost
                for name, use in machine.uses.items():
                    self.uses[name][index] = use
        self.rules = [list(self.rules_of(index, unit)) for index, unit in enumerate(self.units)]
        self.rows = [
            Row(unit.name, rule.cause, index, rule.shape)
            for index, unit in enumerate(self.units)
            for rule in self.rules[index]
            for _ in range(rule.size)
        ]
        self._own = len(self.rows)
        plain = list(self._plain_rows())
        self.rows += [row for row, *_ in plain]
        self._plain_slopes = np.array([row[1] for row in plain]).reshape(len(plain), self.count)
        self._plain_offsets = np.array([offset for *_, offset in plain])
        self.owners = np.array([row.unit for row in self.rows], int)
        self.shapes = np.array([row.shape for row in self.rows], int)
        self.causes = np.array([row.cause for row in self.rows], str)
        self.tolerances = np.array([row.tolerance for row in self.rows])
        self._eased = np.array([row.keeps_margin for row in self.rows], float)

    def _streams(self, unit: Unit) -> list[Stream]:
        sides = map(self.case.side, (unit.hot, unit.cold))
        return [side for side in sides if isinstance(side, Stream)]

    def _range(self, unit: Unit) -> tuple[float, float]:
        machine = self.machines.get(unit.name)
        if isinstance(machine, HeldMachine):
            return machine.setting, machine.setting
        if not unit.in_service or (unit.area == 0 and machine is None):
            return 0.0, 0.0
        loads = dict(zip((unit.hot, unit.cold), machine.loads if machine else (1, 1), strict=True))
        most = min(self._bands[s.name][1] / (loads[s.name] or 1.0) for s in self._streams(unit))
        return 0.0, min(most, machine.ceiling) if machine else most

    def rules_of(self, index: int, unit: Unit) -> Iterator[Rule]:
        """The rules of the unit in a place, which may be a changed one."""
        if self.least[index] == self.most[index]:
            return
        case, cp, circuit = self.case, float(self.cps[index]), self.circuit
        hot, cold = (
            Feed(circuit.curves[name], 0.0, 1.0 if name in self._bands else None)
            for name in (unit.hot, unit.cold)
        )
        machine, approach = self.machines.get(unit.name), self._approaches.get(unit.name)
        if isinstance(machine, CustomMachine):
            yield Rule("type", Shape.ANY, 4, machine.excess)
        elif unit.area is not None:
            exchanger = Exchanger.of(case, unit, self._correction, self.period)
            yield area_rule(exchanger, hot, cold, cp, self._built_in)
        if machine is None and (unit.area is None or approach is not None):
            unsized = AnyArea.of(case, unit, self._correction, self.period, approach)
            yield approach_rule(unsized, hot, cold)
            if unsized.ceiling and unit.area is None:
                yield area_rule(unsized.ceiling, hot, cold, cp, False)._replace(cause="approach")
        for stream in self._streams(unit):
            load, feed = circuit.loads[stream.name][index], hot if stream.is_hot else cold
            yield from side_rules(case, stream, feed, load, cp, stream.name in self._split_streams)

    def _plain_rows(self) -> Iterator[tuple[Row, Floats, float]]:
        """The rows that are sums of duties: each with its slopes, and its value with no duty."""
        for index in np.flatnonzero(self.least < self.most).tolist():
            slopes = np.zeros(self.count)
            slopes[index] = -1 / self.cps[index]
            yield Row(self.units[index].name, "duty", index), slopes, 0.0
        for stream in self.case.streams:
            curve, (least, most) = self.circuit.curves[stream.name], self._bands[stream.name]
            cp, loads = mean_cp(curve), self.circuit.loads[stream.name]
            row = Row(stream.name, "target", keeps_margin=least < most)
            row = row._replace(tolerance=_ROUNDING * max(curve.duty / cp, 1.0))
            if curve.duty > 0:
                yield row._replace(sense=-1), loads / cp, -most / cp
                if not stream.soft:
                    yield row._replace(sense=1), -loads / cp, least / cp
        for utility in self.case.utilities:
            if utility.limit is not None and (uses := self.uses[utility.name]).any():
                limit = in_period(utility.limit, self.period)
                cp = min(self.cps[uses > 0].max(initial=1.0), limit or 1.0)
                yield Row(utility.name, "utility"), uses / cp, -limit / cp

    def feeds(self, index: int, inlets: Inlets) -> list[Feed]:
        """What enters a unit, hot side first."""
        unit = self.units[index]
        return [self.circuit.feed(s, inlets.get((index, s))) for s in (unit.hot, unit.cold)]

    def at(self, point: Floats, free_splits: bool) -> Tangent:
        """The rows at a point. Their slopes by the split fractions are found if those are free."""
        duties = point[: self.count]
        inlets = self.circuit.inlets(duties, point[self.count : -1].tolist())
        table = np.zeros((len(self.rows), 2 + self.size))
        dry, start = np.zeros(self.count, bool), 0
        last = None if free_splits else self._last_with(point[self.count : -1])
        if last is not None:  # its linear rows still hold
            table[:, 0] = last.excess + last.slopes @ (point - last.point) - self._eased * point[-1]
            table[:, 1:-1], table[:, -1], dry = last.slopes, last.reach, last.dry.copy()
        for index, rules in enumerate(self.rules):
            end = start + sum(rule.size for rule in rules)
            if rules and (last is None or any(rule.shape != Shape.LINEAR for rule in rules)):
                dry[index] = any(feed.is_dry for feed in self.feeds(index, inlets))
                if not dry[index]:
                    table[start:end] = self.tabulate(index, rules, point, inlets, free_splits)
            start = end
        table[self._own :, 0] = self._plain_slopes @ duties + self._plain_offsets
        table[self._own :, 1 : 1 + self.count] = self._plain_slopes
        table[:, -2] = self._eased
        excess = table[:, 0] + self._eased * point[-1]
        self._last = Tangent(point.copy(), excess, table[:, 1:-1], table[:, -1], dry, inlets)
        return self._last

    def _last_with(self, splits: Floats) -> Tangent | None:
        """The last tangent, if it had these splits."""
        last = self._last
        return last if last and np.array_equal(last.point[self.count : -1], splits) else None

    def tabulate(
        self, index: int, rules: Sequence[Rule], point: Floats, inlets: Inlets, free_splits: bool
    ) -> Floats:
        """For each row of a unit: its value, its slopes, and the most it could be with no duty."""
        unit, duty, feeds = self.units[index], float(point[index]), self.feeds(index, inlets)

        def excess(duty: float, feeds: list[Feed]) -> Floats:
            return np.array([each for rule in rules for each in rule.excess(duty, *feeds)])

        step = 1e-3 if all(rule.shape == Shape.LINEAR for rule in rules) else 1e-7
        values = excess(duty, feeds)
        table = np.zeros((len(values), 2 + self.size))
        nudge = step * self.spans[index] * min(feed.flow or 1.0 for feed in feeds)
        table[:, 1 + index] = (excess(duty + nudge, feeds) - values) / nudge
        table[:, 0], table[:, -1] = values, values - duty * table[:, 1 + index]
        for side, name in enumerate((unit.hot, unit.cold)):
            if (inlet := inlets.get((index, name))) is None:
                continue
            feed, nudged = feeds[side], list(feeds)
            if inlet.entry[1:].any():
                nudge = step * feed.curve.duty
                nudged[side] = feed._replace(entry=feed.entry + nudge)
                slope = (excess(duty, nudged) - values) / nudge
                table[:, 1:-2] += np.outer(slope, inlet.entry[1:])
                ahead = self._bands[name][1] / inlet.share[0] - feed.entry
                table[:, -1] += np.maximum(slope * ahead, -slope * feed.entry)
            if free_splits and inlet.share[1:].any():
                nudge = 1e-7 * inlet.share[0]
                nudged[side] = feed._replace(flow=float(inlet.share[0] + nudge))
                table[:, 1:-2] += np.outer((excess(duty, nudged) - values) / nudge, inlet.share[1:])
        return table
