"""A network that meets the pinch targets by construction, at whatever cost in units.

Heat that passes straight down between the balanced composite curves keeps dt_min. So the curves
are cut into stages, each as wide as still lets its streams be matched side by side.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from henforge._model.case import Case, Curve, Stream, Utility
from henforge._model.network import Network, Splitter, Step, Unit
from henforge._verification.check.tracing import Passage, working_curve
from henforge._verification.check.zones import counter_current, least_approach
from henforge._verification.pinch.analysis import analyse

Floats = NDArray[np.float64]
Stage = dict[tuple[str, str], float]
"""The duty of each match, by its hot and its cold side."""

_ROUNDING = 1e-10
_PATIENCE = 4
"""A stage that cannot end at one kink may yet end at a later one, so a few more are tried."""


@attrs.frozen
class _Side:
    """A stream or utility in one period, with all the heat that it passes."""

    side: Stream | Utility
    curve: Curve
    load: float
    part: float
    """Of the least approach, in K."""

    def above(self, level: float, inclusive: bool) -> float:
        """Its heat above a shifted temperature."""
        shift = -self.part if self.side.is_hot else self.part
        share = 0.0
        for ends, heats in zip(
            *map(itertools.pairwise, (self.curve.temperature, self.curve.heat)), strict=True
        ):
            low, high = min(ends) + shift, max(ends) + shift
            flat = float(low > level or (inclusive and low == level))
            part = flat if low == high else min(1.0, max(0.0, (high - level) / (high - low)))
            share += part * (heats[1] - heats[0]) / self.curve.duty
        return share * self.load

    def passage(self, start: float, end: float) -> Passage:
        """Between so much of its heat and so much, both counted from its hot end."""
        if isinstance(self.side, Utility):
            return Passage(self.curve, 0.0, 1.0, end - start, True)
        return Passage(self.curve, start if self.side.is_hot else self.load - end, 1.0, end - start)


class _Composite:
    """The hot sides or the cold ones: how much heat each has passed, against that of them all."""

    def __init__(self, sides: Sequence[_Side]) -> None:
        self.sides = sides
        levels = {
            t + (-s.part if s.side.is_hot else s.part) for s in sides for t in s.curve.temperature
        }
        kinks = itertools.product(sorted(levels, reverse=True), (False, True))
        self._passed = np.array([[side.above(*kink) for side in sides] for kink in kinks])
        self.kinks: Floats = self._passed.sum(axis=1)

    def between(self, start: float, end: float) -> list[tuple[_Side, Passage]]:
        spans = (np.interp([start, end], self.kinks, column).tolist() for column in self._passed.T)
        passages = (
            (side, side.passage(*span)) for side, span in zip(self.sides, spans, strict=True)
        )
        return [(side, each) for side, each in passages if each.load > _ROUNDING * side.load]


def network_at_the_targets(case: Case) -> Network | None:
    """One with the targets' utility loads and no forbidden match, or None if none is found.

    It takes no heed of other limits, and finds none where a soft stream stops short.
    """
    by_period = []
    for period, targets in enumerate(analyse(case).periods):
        if (stages := _stages(case, period, targets.utility_loads)) is None:
            return None
        by_period.append(stages)
    units: list[Unit] = []
    paths: dict[str, list[Step]] = {stream.name: [] for stream in case.streams}
    for stages_at_once in itertools.zip_longest(*by_period, fillvalue=Stage()):
        on_stream = defaultdict(list)
        for match in dict.fromkeys(match for stage in stages_at_once for match in stage):
            duties = [stage.get(match, 0.0) for stage in stages_at_once]
            units.append(Unit(f"E{len(units) + 1}", *match, duties))
            for name in paths.keys() & match:
                on_stream[name].append(units[-1])
        for name, together in on_stream.items():
            paths[name].insert(
                len(paths[name]) if case.side(name).is_hot else 0, _side_by_side(together)
            )
    return Network(tuple(units), paths)


def _side_by_side(units: Sequence[Unit]) -> Step:
    """With flows in proportion to the duties, so that all branches end at one temperature."""
    if len(units) == 1:
        return units[0].name
    halves = units[: len(units) // 2], units[len(units) // 2 :]
    first, second = (np.sum([unit.duty for unit in half], axis=0) for half in halves)
    split = np.divide(first, first + second, out=np.full(len(first), 0.5), where=first + second > 0)
    return Splitter(split.tolist(), [[_side_by_side(half)] for half in halves])


def _stages(case: Case, period: int, loads: Mapping[str, float]) -> list[Stage] | None:
    sides = [each for each in _sides(case, period, loads) if each.load > 0]
    hot, cold = ([each for each in sides if each.side.is_hot == kind] for kind in (True, False))
    if not (hot and cold):
        return None if sides else []
    composites = _Composite(hot), _Composite(cold)
    whole = float(composites[0].kinks[-1])
    if abs(whole - composites[1].kinks[-1]) > 1e-7 * whole:
        return None
    kinks = np.sort(np.concatenate([each.kinks for each in composites]))
    edges = kinks[np.diff(kinks, append=np.inf) > 1e-7 * whole].tolist()
    stages, start = [], 0
    while start < len(edges) - 1:
        widest, end = None, start
        for trial in range(start + 1, len(edges)):
            if trial > end + _PATIENCE:
                break
            if stage := _matched(
                case, *(each.between(edges[start], edges[trial]) for each in composites)
            ):
                widest, end = stage, trial
        if widest is None:
            return None
        stages.append(widest)
        start = end
    return stages


def _sides(case: Case, period: int, loads: Mapping[str, float]) -> Iterator[_Side]:
    sides: list[Stream | Utility] = [*case.streams, *case.utilities]
    for side in sides:
        curve = working_curve(case, side, period)
        load = loads.get(side.name, 0.0) if isinstance(side, Utility) else curve.duty
        yield _Side(side, curve, load, case.contribution(side, period))


def _matched(
    case: Case, hot: Sequence[tuple[_Side, Passage]], cold: Sequence[tuple[_Side, Passage]]
) -> Stage | None:
    """Duties that balance a stage: a transportation problem, whose corner has few matches."""
    from scipy import optimize

    pairs = [
        (row, column)
        for (row, (giver, giving)), (column, (taker, taking)) in itertools.product(
            enumerate(hot), enumerate(cold)
        )
        if (giver.side.name, taker.side.name) not in case.forbidden_matches
        and not (giving.is_utility and taking.is_utility)
        and least_approach(counter_current(giving.stretches(), taking.stretches()))
        >= giver.part + taker.part - 1e-9
    ]
    balances = np.zeros((len(hot) + len(cold), len(pairs)))
    for index, (row, column) in enumerate(pairs):
        balances[[row, len(hot) + column], index] = 1.0
    if not (pairs and balances.any(axis=1).all()):
        return None
    loads = np.array([passage.load for _, passage in (*hot, *cold)])
    duties, misfit = optimize.nnls(balances, loads)
    if misfit > 1e-9 * loads.sum():
        return None
    return {
        (hot[row][0].side.name, cold[column][0].side.name): float(duty)
        for (row, column), duty in zip(pairs, duties, strict=True)
        if duty > _ROUNDING * loads.sum()
    }
