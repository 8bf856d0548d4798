"""Solves a whole network for its duties, one period at a time, starting from none."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.equipment import Correction
from henforge._model.case import Curve, in_period
from henforge._model.design import Design
from henforge._model.equipment import ByPeriod, Equipment
from henforge._model.errors import InfeasibleError
from henforge._model.network import STANDARD_UNITS, Path, Splitter
from henforge._verification.rating.exchanger import Exchanger, Feed, temperature_on

_SETTLED = 1e-10
_ITERATIONS = 300
_HALVINGS = 6
_NUDGE = 1e-7


@attrs.frozen
class Rating:
    """Each unit's duty (kW) and each stream's final temperature (the case's unit), by period."""

    duties: Mapping[str, ByPeriod]
    outlets: Mapping[str, ByPeriod]


def rate_with(design: Design, correction: Correction) -> Rating:
    """The duties and outlets of a design as built, under a prepared F_T correction."""
    case = design.case
    duties, outlets = [], []
    for period in range(len(case.periods)):
        plant = _BuiltPlant(design, correction, period)
        duties.append(plant.solve())
        outlets.append(plant.outlets(duties[-1]))
    return Rating(
        {
            unit.name: tuple(float(duty[index]) for duty in duties)
            for index, unit in enumerate(design.equipment)
        },
        {name: tuple(outlet[name] for outlet in outlets) for name in outlets[0]},
    )


@attrs.frozen
class _Place:
    """A point on a stream, and its share of the flow.

    The heat exchanged so far is a sum over the units upstream: each one's duty times its weight.
    """

    share: float
    weights: Mapping[int, float]

    def heat(self, duties: Floats) -> float:
        return float(sum(weight * duties[unit] for unit, weight in self.weights.items()))


class _BuiltPlant:
    """A network in one period."""

    def __init__(self, design: Design, correction: Correction, period: int) -> None:
        self.case = case = design.case
        self.period, self.units = period, design.equipment
        self.numbers = {unit.name: index for index, unit in enumerate(self.units)}
        self.curves = {}
        for stream in case.streams:
            curve = case.curve(stream, period)
            films = tuple(1 / case.resistance(stream, period, h) for h in curve.h)
            self.curves[stream.name] = attrs.evolve(curve, h=films)
        for utility in case.utilities:
            ends = (case.to_kelvin(in_period(t, period)) for t in (utility.supply, utility.target))
            film = 1 / case.resistance(utility, period)
            self.curves[utility.name] = Curve((0.0, 1.0), tuple(ends), (film,))
        self.exchangers = {
            index: Exchanger(unit.area, unit.shells, correction)
            for index, unit in enumerate(self.units)
            if unit.type in STANDARD_UNITS
        }
        self.inlets: dict[tuple[int, str], _Place] = {}
        self.ends = {
            stream.name: self._follow(stream.name, design.network.paths[stream.name], _Place(1, {}))
            for stream in case.streams
        }
        loads = [
            [self.curves[s].duty for s in (u.hot, u.cold) if s in self.ends] for u in self.units
        ]
        self.scales = np.array([min(load) or 1.0 for load in loads])

    def _follow(self, stream: str, path: Path, place: _Place) -> _Place:
        """Note each unit's inlet along a path, and give its end."""
        for step in path:
            weights = dict(place.weights)
            if isinstance(step, Splitter):
                first = min(1.0, max(0.0, step.split[self.period]))
                for part, branch in zip((first, 1 - first), step.branches, strict=True):
                    end = self._follow(stream, branch, _Place(part * place.share, place.weights))
                    weights = {unit: part * each for unit, each in end.weights.items()} | weights
            else:
                index = self.numbers[step]
                self.inlets[index, stream] = place
                if place.share > 0:
                    weights[index] = self._load_per_duty(index, stream) / place.share
            place = _Place(place.share, weights)
        return place

    def _load_per_duty(self, index: int, stream: str) -> float:
        unit = self.units[index]
        if index in self.exchangers or stream == unit.hot or unit.duty[self.period] == 0:
            return 1.0
        return unit.cold_duty[self.period] / unit.duty[self.period]

    def outlets(self, duties: Floats) -> dict[str, float]:
        return {
            name: self.case.from_kelvin(temperature_on(self.curves[name], end.heat(duties)))
            for name, end in self.ends.items()
        }

    def solve(self) -> Floats:
        """The duties at which each unit passes what the others assume, by Newton's method."""
        duties = np.zeros(len(self.units))
        passed = self._passed(duties)
        for _ in range(_ITERATIONS):
            if np.all(np.abs(passed - duties) <= _SETTLED * self.scales):
                return passed
            misfit = np.linalg.norm((passed - duties) / self.scales)
            step = self._newton_step(duties, passed)
            for halvings in range(_HALVINGS):
                trial = np.maximum(0.0, duties + step / 2**halvings)
                outcome = self._passed(trial)
                if np.linalg.norm((outcome - trial) / self.scales) < misfit:
                    break
            else:  # stuck at a kink, such as the end of a phase change: relax past it
                trial = (duties + passed) / 2
                outcome = self._passed(trial)
            duties, passed = trial, outcome
        worst = self.units[int(np.argmax(np.abs(passed - duties) / self.scales))]
        raise InfeasibleError(
            f"period {self.case.periods[self.period].name}: the rating found no steady state. "
            f"The duty of unit {worst.name} does not settle."
        )

    def _passed(self, duties: Floats) -> Floats:
        """What each unit would pass if those upstream had these duties."""
        return np.array(
            [
                self._duty(index, self._feeds(index, duties))
                if index in self.exchangers
                else unit.duty[self.period]
                for index, unit in enumerate(self.units)
            ]
        )

    def _duty(self, index: int, feeds: list[Feed]) -> float:
        """A heater or cooler that is throttled passes its set duty, if its area can."""
        unit, most = self.units[index], self.exchangers[index].duty(*feeds)
        return min(most, unit.duty[self.period]) if unit.turndown else most

    def _feeds(self, index: int, duties: Floats) -> list[Feed]:
        unit, feeds = self.units[index], []
        for kind, name in (("hot", unit.hot), ("cold", unit.cold)):
            curve, place = self.curves[name], self.inlets.get((index, name))
            if place is None:
                feeds.append(Feed(curve))
            else:
                flow = place.share * (1 - _bypassed(unit, kind, self.period))
                feeds.append(Feed(curve, place.heat(duties), flow))
        return feeds

    def _newton_step(self, duties: Floats, passed: Floats) -> Floats:
        """A unit feels the others only through its two inlets, so the Jacobian is sparse."""
        from scipy import sparse
        from scipy.sparse import linalg

        count = len(self.units)
        jacobian = sparse.lil_array((count, count))
        jacobian.setdiag(1.0 + _NUDGE)  # so that it is never singular
        for index in self.exchangers:
            feeds = self._feeds(index, duties)
            for side, name in enumerate((self.units[index].hot, self.units[index].cold)):
                place, nudge = self.inlets.get((index, name)), _NUDGE * feeds[side].curve.duty
                if place is None or not place.weights or nudge == 0:
                    continue
                nudged = list(feeds)
                nudged[side] = attrs.evolve(feeds[side], entry=feeds[side].entry + nudge)
                slope = (self._duty(index, nudged) - passed[index]) / nudge
                for upstream, weight in place.weights.items():
                    jacobian[index, upstream] -= slope * weight
        return np.asarray(linalg.spsolve(jacobian.tocsc(), passed - duties), np.float64)


def _bypassed(unit: Equipment, kind: str, period: int) -> float:
    return unit.bypass.fraction[period] if unit.bypass and unit.bypass.side == kind else 0.0
