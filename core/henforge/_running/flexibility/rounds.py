"""Searches that add each worst point as a period, after Halemane and Grossmann (1983)."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._model.case import Case
from henforge._model.config import DEFAULT_SECONDS, Config
from henforge._model.design import Progress, Run
from henforge._model.drifts import LARGEST_INDEX, drifted, drifts_of, held_in, with_trials
from henforge._model.errors import InputError
from henforge._model.network import Bypass, Network, splitters_of, with_splits
from henforge._model.uncertainty import Spread
from henforge._running.flexibility.model import DriftModel
from henforge._running.flexibility.worst import PRECISION
from henforge._running.operation.model import PeriodModel
from henforge._running.operation.results import Setting

# Shares of the budget that is left. The closing round leaves time for the analysis.
_OPENING, _LEARNING, _REFINING, _CLOSING = 0.12, 0.15, 0.5, 0.8
_LEAST, _SPENT = 0.004, 0.1  # shares of all of it
_FEWEST_ROUNDS, _MOST_ROUNDS = 10, 40
_BEYOND = 1e-3  # how far past the index a worst point is put, so that the rounds come to an end
_GROWTH = (1.00001, 1.02, 1.1, 1.4, 2.5, 20.0)


class Rounds:
    """Shares a config's budget among searches, for a design with its `limits.flexibility`.

    Each config that it yields has the worst points so far as periods of no duration, and no such
    limit. Search it from a `widened` network, `count` the run, and ask whether it `confirms` the
    `narrowed` result. If not, the next round knows why.
    """

    def __init__(self, config: Config, progress: Callable[[Progress], None] | None = None) -> None:
        case = config.case
        self.config, self.wanted, self._progress = config, case.limits.flexibility or 0.0, progress
        self._plain = attrs.evolve(
            case, limits=attrs.evolve(case.limits, flexibility=None), uncertainty={}
        )
        self._points: list[tuple[int, Floats]] = []
        self._runs: list[Run] = []
        self._history: list[Progress] = []
        self._began, self._learnt = time.perf_counter(), False
        self.best: float | None = None
        """The cost of the cheapest design that was confirmed."""

    def __iter__(self) -> Iterator[Config]:
        whole = self.config.search
        for number in range(_MOST_ROUNDS):
            left = 1 - self._fraction(self._seconds, self._evaluations)
            if left <= _SPENT and self.best is not None:
                return
            if left <= -1 and number >= _FEWEST_ROUNDS:  # it is worth overtime, but not any amount
                return
            share = _LEARNING if number else _OPENING
            if self.best is not None and not self._learnt:
                share = _REFINING if left > _REFINING else _CLOSING
            share, self._learnt = max(share * left, _LEAST), False
            budget = attrs.evolve(
                whole,
                seed=whole.seed + 104_729 * number,
                seconds=self._allowed and share * self._allowed,
                evaluations=whole.evaluations and math.ceil(share * whole.evaluations),
            )
            yield attrs.evolve(self.config, case=self._case(), search=budget)

    def _trials(self) -> list[Case]:
        drifts = drifts_of(self.config.case)
        return [drifted(held_in(self._plain, p), drifts, point) for p, point in self._points]

    def _case(self) -> Case:
        return with_trials(self._plain, self._trials()) if self._points else self._plain

    def widened(self, network: Network) -> Network:
        """A network of the case's own periods, with a setting for each worst point as well."""
        if not self._points:
            return network
        origins = [period for period, _ in self._points]
        settings = [
            self._setting(network, *each) for each in zip(origins, self._trials(), strict=True)
        ]
        wide = _in_periods(network, [*range(len(self._plain.periods)), *origins])
        units = [
            attrs.evolve(
                wider, duty=unit.duty and [*unit.duty, *(s.duties[unit.name] for s in settings)]
            )
            for unit, wider in zip(network.units, wide.units, strict=True)
        ]
        splits = (
            splitter.split and [*splitter.split, *(setting.splits[number] for setting in settings)]
            for number, (_, splitter) in enumerate(splitters_of(network))
        )
        return with_splits(Network(units, wide.paths), splits)

    def _setting(self, network: Network, period: int, trial: Case) -> Setting:
        """One that needs little more area than there is, or else the nearest to any."""
        exact = [attrs.evolve(stream, target_tolerance=Spread()) for stream in trial.streams]
        free = not trial.limits.fixed_splits
        for growth in _GROWTH:
            units = [attrs.evolve(u, area=u.area and growth * u.area) for u in network.units]
            config = attrs.evolve(self.config, case=self._plain)
            model = PeriodModel(config, Network(units, network.paths), period, free_splits=free)
            setting = model.under(attrs.evolve(trial, streams=exact)).any_setting()
            if setting.feasible:
                break
        return setting

    def narrowed(self, network: Network) -> Network:
        """A round's network in the case's own periods, with its areas and its bypasses."""
        return _in_periods(network, range(len(self._plain.periods)))

    def confirms(self, network: Network, tac: float) -> bool:
        """Whether a network has the index. If not, its worst points are added."""
        needed = min(self.wanted + 2 * PRECISION, LARGEST_INDEX)
        points = DriftModel(self.config, network).shortfalls(needed, self.wanted + _BEYOND)
        for period, point in points:
            if not any(period == p and np.allclose(point, other) for p, other in self._points):
                self._points.append((period, point))
                self._learnt = True
        if not points:
            self.best = min(tac, math.inf if self.best is None else self.best)
        return not points

    def out_of_reach(self, error: InputError) -> InputError:
        """The error of a round, which has proved that no network can serve a worst point."""
        if not self._points:
            return error
        drifts = drifts_of(self.config.case)
        lines = [f"{self._plain.origin}: [limits]: no design has a flexibility of {self.wanted:g}."]
        added = self._case().periods[len(self._plain.periods) :]
        for period, (_, point) in zip(added, self._points, strict=True):
            moves = zip(drifts, point.tolist(), strict=True)
            words = [f"{d.name} {d.offset(x):+.3g} {d.unit}" for d, x in moves if d.offset(x)]
            lines.append(f"The {period.name} has {', '.join(words)}.")
        return InputError(" ".join(lines), *error.faults)

    def count(self, run: Run) -> None:
        """Add a round's search to the account."""
        if not self._runs:  # no budget counts compiling
            self._began = time.perf_counter() - run.seconds
        self._runs.append(run)
        self._history.append(Progress(self._seconds, self._evaluations, self.best))

    def show(self, now: Progress) -> None:
        """Pass on the progress of a round as that of them all."""
        if self._progress:
            seconds = self._seconds if self._runs else now.seconds
            evaluations = self._evaluations + now.evaluations
            fraction = min(self._fraction(seconds, evaluations), 1.0)
            self._progress(Progress(seconds, evaluations, self.best, fraction))

    def run(self, interrupted: bool = False) -> Run:
        """The rounds as one."""
        first, end = self._runs[0], Progress(self._seconds, self._evaluations, self.best)
        return attrs.evolve(
            first,
            config=attrs.evolve(first.config, case=self.config.case, search=self.config.search),
            evaluations=end.evaluations,
            seconds=end.seconds,
            interrupted=interrupted,
            history=(*self._history, end),
            notes=tuple(dict.fromkeys(note for run in self._runs for note in run.notes)),
        )

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._began if self._runs else 0.0

    @property
    def _evaluations(self) -> int:
        return sum(run.evaluations for run in self._runs)

    @property
    def _allowed(self) -> float | None:
        budget = self.config.search
        return DEFAULT_SECONDS if budget.seconds is budget.evaluations is None else budget.seconds

    def _fraction(self, seconds: float, evaluations: int) -> float:
        most = self.config.search.evaluations or math.inf
        return max(seconds / (self._allowed or math.inf), evaluations / most)


def _in_periods(network: Network, periods: Sequence[int]) -> Network:
    def taken(values: tuple[float, ...]) -> list[float]:
        return [values[period] for period in periods] if values else []

    units = [
        attrs.evolve(
            unit,
            duty=taken(unit.duty),
            variables={name: taken(values) for name, values in unit.variables.items()},
            bypass=unit.bypass and Bypass(unit.bypass.side, taken(unit.bypass.fraction)),
        )
        for unit in network.units
    ]
    splits = (taken(splitter.split) for _, splitter in splitters_of(network))
    return with_splits(Network(units, network.paths), splits)
