"""The heat that one exchanger passes, given its area and what enters it."""

from __future__ import annotations

import bisect
import itertools
import math

import attrs

from henforge._engine.components.equipment import Correction
from henforge._engine.plant import log_mean
from henforge._model.case import Curve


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


@attrs.frozen
class Feed:
    """The `flow`, as a share of its stream, that enters an exchanger at `entry` on its curve.

    A utility has no `flow`: it is given whatever takes it from its supply to its target.
    """

    curve: Curve
    entry: float = 0.0
    flow: float | None = None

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


@attrs.frozen
class Exchanger:
    """An exchanger, heater or cooler as it is built."""

    area: float
    shells: int
    correction: Correction

    def duty(self, hot: Feed, cold: Feed) -> float:
        """The duty Q at which the area passes just Q. Heat never flows backwards."""
        from scipy import optimize

        span = hot.temperature(0, 0) - cold.temperature(0, 0) if hot.flow != 0 != cold.flow else 0
        most = min(hot.most(span), cold.most(span))
        if span <= 0 or most <= 0 or self._passes(hot, cold, 0.0) <= 0:
            return 0.0
        if self._passes(hot, cold, most) >= most:
            return most
        return optimize.brentq(
            lambda duty: self._passes(hot, cold, duty) - duty,
            0.0,
            most,
            xtol=1e-15 * most,
            maxiter=500,
        )

    def _passes(self, hot: Feed, cold: Feed, duty: float) -> float:
        """U · A · F_T · ΔT with the temperatures that a duty would bring, zone by zone."""
        edges = sorted({0.0, 1.0, *hot.bends(duty), *(1 - share for share in cold.bends(duty))})
        hots = [hot.temperature(duty, edge) for edge in edges]
        colds = [cold.temperature(duty, 1 - edge) for edge in edges]
        gaps = [warm - cool for warm, cool in zip(hots, colds, strict=True)]
        if min(gaps) <= 0:
            return 0.0
        area_for_one_kw = 0.0
        for (start, first), (end, second) in itertools.pairwise(zip(edges, gaps, strict=True)):
            middle = (start + end) / 2
            u = 1 / (1 / hot.film(duty, middle) + 1 / cold.film(duty, 1 - middle))
            area_for_one_kw += (end - start) / (u * log_mean(first, second))
        factor = self.correction.factor(hots[0], hots[-1], colds[-1], colds[0], self.shells)
        return self.area * max(factor, 0.0) / area_for_one_kw
