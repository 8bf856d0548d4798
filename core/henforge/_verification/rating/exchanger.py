"""The heat that one exchanger passes, given its area and what enters it."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import attrs

from henforge._engine.components.equipment import Correction
from henforge._engine.plant import log_mean
from henforge._model.case import Case, Curve, Stream, Utility, in_period
from henforge._model.network import Unit

_TOUCHING = 2e-5  # K; the least approach even where dt_min is zero, safely above the check's
_NEARLY_NOTHING = 5.0  # K; the F_T × LMTD at which the largest exchanger passes a whole stream


def curves_of(case: Case, period: int) -> dict[str, Curve]:
    """Every side's curve, with fouling in its `h`. A utility's is for 1 kW."""
    curves = {}
    for stream in case.streams:
        curve = case.curve(stream, period)
        films = tuple(1 / case.resistance(stream, period, h) for h in curve.h)
        curves[stream.name] = Curve(curve.heat, curve.temperature, films)
    for utility in case.utilities:
        ends = (case.to_kelvin(in_period(t, period)) for t in (utility.supply, utility.target))
        film = 1 / case.resistance(utility, period)
        curves[utility.name] = Curve((0.0, 1.0), tuple(ends), (film,))
    return curves


def usual_fouling(case: Case, unit: Unit, period: int) -> float:
    """That of a unit's two sides together, in m²K/kW."""
    sides: list[Stream | Utility] = [case.side(unit.hot), case.side(unit.cold)]
    return sum(in_period(side.fouling, period, default=0.0) for side in sides)


def temperature_on(curve: Curve, heat: float) -> float:
    """The temperature after so much heat. The first and last stretches carry on past the ends."""
    if curve.duty == 0:
        return curve.temperature[0]
    end = _stretch(curve, heat) + 1
    along = (heat - curve.heat[end - 1]) / (curve.heat[end] - curve.heat[end - 1])
    start = curve.temperature[end - 1]
    return start + along * (curve.temperature[end] - start)


def _stretch(curve: Curve, heat: float) -> int:
    return bisect.bisect_left(curve.heat, heat, 1, len(curve.heat) - 1) - 1


class Feed(NamedTuple):
    """The `flow`, as a share of its stream, that enters an exchanger at `entry` on its curve.

    A utility has no `flow`: it is given whatever takes it from its supply to its target.
    """

    curve: Curve
    entry: float = 0.0
    flow: float | None = None

    @property
    def inlet(self) -> float:
        return temperature_on(self.curve, self.entry)

    @property
    def is_dry(self) -> bool:
        """Whether nothing flows."""
        return self.flow == 0 or self.curve.duty == 0

    def bypassed(self, fraction: float) -> Feed:
        """What still enters when so much is led round."""
        return self if self.flow is None else self._replace(flow=self.flow * (1 - fraction))

    def heat(self, duty: float, along: float) -> float:
        """Where on its curve it is, having exchanged this share of the duty."""
        return self.entry + along * (self.curve.duty if self.flow is None else duty / self.flow)

    def temperature(self, duty: float, along: float) -> float:
        return temperature_on(self.curve, self.heat(duty, along))

    def film(self, duty: float, along: float) -> float:
        return self.curve.h[_stretch(self.curve, self.heat(duty, along))]

    def bends(self, duty: float) -> list[float]:
        """The shares of the duty at which it passes a breakpoint."""
        if self.flow is None or duty == 0:
            return []
        shares = ((heat - self.entry) * self.flow / duty for heat in self.curve.heat[1:-1])
        return [share for share in shares if 0 < share < 1]

    def most(self, span: float) -> float:
        """A duty that it cannot exceed, if the two inlets are so far apart."""
        if self.flow is None:
            return math.inf
        heat, temperature = self.curve.heat, self.curve.temperature
        change = abs(temperature[-1] - temperature[-2])
        if change == 0:  # nothing is left once it has all condensed or boiled
            return self.flow * (heat[-1] - self.entry)
        before_last = max(0.0, heat[-2] - self.entry)
        return self.flow * (before_last + span * (heat[-1] - heat[-2]) / change)


def gaps(hot: Feed, cold: Feed, duty: float) -> tuple[list[float], list[float]]:
    """Both ends and every bend, as shares of the duty from the hot end, and the ΔT at each."""
    edges = sorted({0.0, 1.0, *hot.bends(duty), *(1 - share for share in cold.bends(duty))})
    return edges, [hot.temperature(duty, at) - cold.temperature(duty, 1 - at) for at in edges]


def most_between(hot: Feed, cold: Feed) -> float:
    """A duty that no area could exceed."""
    if hot.is_dry or cold.is_dry or (span := hot.inlet - cold.inlet) <= 0:
        return 0.0
    return max(0.0, min(hot.most(span), cold.most(span)))


def largest(excess: Callable[[float], float], most: float) -> float:
    """The largest value from 0 to `most` at which a falling function is not yet negative."""
    from scipy import optimize

    if most <= 0 or excess(most) >= 0:
        return most
    if excess(0.0) <= 0:
        return 0.0
    return optimize.brentq(excess, 0.0, most, xtol=1e-14 * most, maxiter=500)


@attrs.frozen
class Exchanger:
    """An exchanger, heater or cooler as it is built. `fouling` adds to that of its two sides."""

    area: float
    shells: int
    correction: Correction
    fouling: float = 0.0

    @classmethod
    def of(cls, case: Case, unit: Unit, correction: Correction, period: int) -> Exchanger:
        """An installed unit in one period."""
        assert unit.area is not None
        own = 0.0 if unit.fouling is None else unit.fouling - usual_fouling(case, unit, period)
        return cls(unit.area, unit.shells or 1, correction, own)

    def duty(self, hot: Feed, cold: Feed) -> float:
        """The duty Q at which the area passes just Q. Heat never flows backwards."""
        if (most := most_between(hot, cold)) == 0:
            return 0.0
        if len(hot.curve.h) == len(cold.curve.h) == 1:
            return self._straight_duty(hot, cold, most)
        return largest(lambda duty: self.passes(hot, cold, duty) - duty, most)

    def passes(self, hot: Feed, cold: Feed, duty: float) -> float:
        """U · A · F_T · ΔT with the temperatures that a duty would bring."""
        area_for_one_kw, factor = self.needs(hot, cold, duty)
        return self.area * max(factor, 0.0) / area_for_one_kw

    def needs(self, hot: Feed, cold: Feed, duty: float) -> tuple[float, float]:
        """The counter-current area for each kW of a duty, zone by zone, and F_T."""
        edges, differences = gaps(hot, cold, duty)
        if min(differences) <= 0:
            return math.inf, 1.0
        area = 0.0
        for (start, first), (end, last) in itertools.pairwise(zip(edges, differences, strict=True)):
            middle = (start + end) / 2
            films = 1 / hot.film(duty, middle) + 1 / cold.film(duty, 1 - middle)
            area += (end - start) * (films + self.fouling) / log_mean(first, last)
        ends = hot.inlet, hot.temperature(duty, 1), cold.inlet, cold.temperature(duty, 1)
        return area, self.correction.factor(*ends, self.shells)

    def _straight_duty(self, hot: Feed, cold: Feed, most: float) -> float:
        """Where neither side bends, each outlet is linear in the duty, which is much quicker."""
        ua = self.area / (1 / hot.curve.h[0] + 1 / cold.curve.h[0] + self.fouling)
        hot_in, cold_in = hot.inlet, cold.inlet
        hot_idle, cold_idle = hot.temperature(0, 1), cold.temperature(0, 1)
        fall = (hot_idle - hot.temperature(most, 1)) / most
        rise = (cold.temperature(most, 1) - cold_idle) / most

        def excess(duty: float) -> float:
            hot_out, cold_out = hot_idle - fall * duty, cold_idle + rise * duty
            if hot_in <= cold_out or hot_out <= cold_in:
                return -duty
            factor = self.correction.factor(hot_in, hot_out, cold_in, cold_out, self.shells)
            return ua * max(factor, 0.0) * log_mean(hot_in - cold_out, hot_out - cold_in) - duty

        if hot_idle == hot_in and cold_idle == cold_in:
            # Counter-current effectiveness has a closed form, which holds wherever F_T is 1.
            more, less = max(fall, rise), min(fall, rise)
            gain = -math.expm1(-ua * (more - less)) / (more - less) if more > less else ua
            duty = (hot_in - cold_in) * gain / (1 + less * gain)
            if duty < most and abs(excess(duty)) <= 1e-12 * duty:
                return duty
        return largest(excess, most)


@attrs.frozen
class AnyArea:
    """A unit with no area given. It passes whatever leaves it its least `approach`, in K.

    Where the arrangement limits the temperature cross, a very large exchanger is its `ceiling`.
    """

    approach: float
    ceiling: Exchanger | None = None

    @classmethod
    def of(
        cls, case: Case, unit: Unit, correction: Correction, period: int, approach: float | None
    ) -> AnyArea:
        """Such a unit in one period. Without an `approach` of its own, it keeps dt_min."""
        sides = case.side(unit.hot), case.side(unit.cold)
        if approach is None:
            approach = sum(case.contribution(side, period) for side in sides)
        approach = max(approach, _TOUCHING)
        deep_cross = (400.0, 301.0, 300.0, 399.0)
        if correction.factor(*deep_cross, correction.shells(*deep_cross)) > 0:
            return cls(approach)
        curves = curves_of(case, period)
        duty = min(curves[side.name].duty for side in sides if isinstance(side, Stream))
        resistance = sum(1 / min(curves[side.name].h) for side in sides) + (unit.fouling or 0.0)
        return cls(approach, Exchanger(duty * resistance / _NEARLY_NOTHING, 1, correction))

    def duty(self, hot: Feed, cold: Feed) -> float:
        """The most that it can pass."""
        most = self.ceiling.duty(hot, cold) if self.ceiling else most_between(hot, cold)
        return largest(lambda duty: min(gaps(hot, cold, duty)[1]) - self.approach, most)
