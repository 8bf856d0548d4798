"""Puts a unit's installed area in the place of the one that was sized, and sets its bypass."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import attrs

from henforge._engine.components.equipment import Correction
from henforge._engine.draft import Draft
from henforge._engine.layout import Port
from henforge._engine.plant import MATCH
from henforge._model.case import Case, Curve, Kind, Stream
from henforge._model.network import Unit
from henforge._verification.rating.exchanger import (
    Exchanger,
    Feed,
    curves_of,
    gaps,
    largest,
    most_between,
)

_SPARE = 1e-6
"""The share by which a setting may miss its duty, and stay."""

_LEVEL = 2e-5
"""The share by which a unit may exceed its duty with no bypass. A search levels areas to half."""


@attrs.frozen
class _Load:
    """What an installed unit has to do in one period."""

    exchanger: Exchanger
    hot: Feed
    cold: Feed
    duty: float

    def inside(self, side: Kind, fraction: float) -> tuple[Feed, Feed]:
        if side == "hot":
            return self.hot.bypassed(fraction), self.cold
        return self.hot, self.cold.bypassed(fraction)

    def spare(self, side: Kind, fraction: float, share: float = 1.0) -> float:
        """Positive if, so bypassed, it would pass more than this share of its duty."""
        feeds, duty = self.inside(side, fraction), share * self.duty
        most = most_between(*feeds)
        return (most and min(most, self.exchanger.passes(*feeds, duty))) - duty

    def fraction(self, side: Kind, given: float) -> float:
        """What must be led round a side. The given setting stays if it serves."""
        if self.hot.is_dry or self.cold.is_dry:
            return given
        if self.duty <= 0:
            return 1.0
        most = 1 + (_SPARE if given else _LEVEL)
        if self.spare(side, given, most) <= 0 <= self.spare(side, given, 1 - _SPARE):
            return given
        return largest(lambda fraction: self.spare(side, fraction), 1.0)

    def needs(self) -> tuple[float, float]:
        """The area that the duty needs with no bypass, and F_T."""
        if self.duty <= 0 or self.hot.is_dry or self.cold.is_dry:
            return 0.0, 1.0
        each, factor = self.exchanger.needs(self.hot, self.cold, self.duty)
        area = self.duty * each / factor if factor > 0 else math.inf
        if area > self.exchanger.area and self.spare("hot", 0.0, 1 - _SPARE) >= 0:
            # Rounding, which grows without bound as the two sides meet.
            each, factor = self.exchanger.needs(self.hot, self.cold, self.duty * (1 - _SPARE))
            return self.exchanger.area, factor
        return area, factor


class Fitter:
    """Installs the units of one case in a draft that has been simulated and sized."""

    def __init__(self, case: Case, correction: Correction) -> None:
        self._case, self._correction = case, correction
        self._curves = [curves_of(case, period) for period in range(len(case.periods))]

    def install(self, net: Draft, index: int, unit: Unit) -> None:
        """Give a slot the unit's area and shells, what it needs of them, and its bypass."""
        assert unit.area is not None
        slot, states = net.units[index], net.states[index]
        slot.area = unit.area
        if slot.custom:
            return
        slot.shells = unit.shells or 1
        loads = []
        for period, curves in enumerate(self._curves):
            state = states[period]
            hot = self._feed(curves, unit.hot, state.hot)
            cold = self._feed(curves, unit.cold, state.cold)
            exchanger = Exchanger.of(self._case, unit, self._correction, period)
            loads.append(_Load(exchanger, hot, cold, unit.duty[period]))
            state.area, state.correction = loads[-1].needs()
            state.margin = state.hot.margin = state.cold.margin = math.inf
        side, fractions = self._bypass(unit, loads, slot.role == MATCH)
        bypassed = unit.bypass is not None or any(fractions)
        if bypassed != bool(slot.bypassed):
            slot.extra_capital += net.plant.bypass_charge * (1 if bypassed else -1)
        slot.bypassed, slot.bypass_side = bypassed, slot.hot if side == "hot" else slot.cold
        for period, fraction in enumerate(fractions):
            states[period].bypass = fraction

    def _feed(self, curves: Mapping[str, Curve], name: str, port: Port) -> Feed:
        if isinstance(self._case.side(name), Stream):
            return Feed(curves[name], float(port.entry), float(port.share))
        return Feed(curves[name])

    def _bypass(
        self, unit: Unit, loads: Sequence[_Load], is_match: bool
    ) -> tuple[Kind, Sequence[float]]:
        """An exchanger's bypass stays on its side. A new one goes where it does the least harm."""
        if unit.bypass is not None:
            side, given = unit.bypass.side, unit.bypass.fraction
            if not is_match:
                return side, given
            return side, [load.fraction(side, x) for load, x in zip(loads, given, strict=True)]
        on_hot = [load.fraction("hot", 0.0) if is_match else 0.0 for load in loads]
        if not any(on_hot):
            return "hot", on_hot
        on_cold = [load.fraction("cold", 0.0) for load in loads]
        if self._merit(unit, loads, "cold", on_cold) > self._merit(unit, loads, "hot", on_hot):
            return "cold", on_cold
        return "hot", on_hot

    def _merit(
        self, unit: Unit, loads: Sequence[_Load], side: Kind, fractions: Sequence[float]
    ) -> tuple[bool, bool, float]:
        """Whether the side keeps its limit, whether area sets the duty, and the least approach."""
        stream = self._case.side(unit.hot if side == "hot" else unit.cold)
        assert isinstance(stream, Stream)
        limit = stream.min_temperature if side == "hot" else stream.max_temperature
        keeps_limit, area_rules, approach = True, True, math.inf
        for load, fraction in zip(loads, fractions, strict=True):
            hot, cold = load.inside(side, fraction)
            if load.duty <= 0 or hot.is_dry or cold.is_dry:
                continue
            if limit is not None:
                outlet = (hot if side == "hot" else cold).temperature(load.duty, 1)
                beyond = outlet - self._case.to_kelvin(limit)
                keeps_limit &= beyond >= 0 if side == "hot" else beyond <= 0
            area_rules &= most_between(hot, cold) > load.duty * (1 + _SPARE)
            approach = min(approach, *gaps(hot, cold, load.duty)[1])
        return keeps_limit, area_rules, approach
