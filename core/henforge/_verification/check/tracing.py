"""Follows every stream along its path, to find what enters and leaves each unit."""

from __future__ import annotations

import bisect
import itertools
import math
from typing import NamedTuple

from henforge._model.case import Case, Curve, Stream, Utility, in_period
from henforge._model.design import Design
from henforge._model.network import Path
from henforge._verification.check.zones import Stretch


class Passage(NamedTuple):
    """One side of a unit in one period: `load` kW, on a `share` of the flow, from `entry` kW on.

    A utility's curve is its way from supply to target, and its share is whatever takes it there.
    The curve's `h` takes in fouling.
    """

    curve: Curve
    entry: float
    share: float
    load: float
    is_utility: bool = False

    @property
    def exit(self) -> float:
        """Where on its curve it leaves."""
        if self.is_utility:
            return self.curve.duty
        return self.entry + (self.load / self.share if self.share > 0 else 0.0)

    @property
    def inlet(self) -> float:
        return temperature_on(self.curve, self.entry)

    @property
    def outlet(self) -> float:
        return temperature_on(self.curve, self.exit)

    @property
    def lacking(self) -> float:
        """The kW by which the load is more than is left to condense or boil."""
        temperatures = self.curve.temperature
        if self.is_utility or temperatures[-1] != temperatures[-2]:
            return 0.0
        return self.load - self.share * (self.curve.duty - self.entry)

    def bypassed(self, fraction: float) -> Passage:
        """What passes through the unit when so much is led round it."""
        return self._replace(share=self.share * (1 - fraction))

    def stretches(self) -> list[Stretch]:
        """Its straight pieces, by the share of the load, from its inlet to its outlet."""
        curve, entry, end = self.curve, self.entry, self.exit
        if len(curve.h) == 1:  # nearly every passage, and a large design has tens of thousands
            ends = temperature_on(curve, entry), temperature_on(curve, end)
            return [Stretch(0.0, 1.0, *ends, 1 / curve.h[0])]
        bends = [heat for heat in curve.heat[1:-1] if entry < heat < end]
        pieces = []
        for start, stop in itertools.pairwise([entry, *bends, end]):
            along = (
                ((start - entry) / (end - entry), (stop - entry) / (end - entry))
                if bends
                else (0.0, 1.0)
            )
            ends = temperature_on(curve, start), temperature_on(curve, stop)
            pieces.append(Stretch(*along, *ends, 1 / curve.h[_piece(curve, (start + stop) / 2)]))
        return pieces


def temperature_on(curve: Curve, heat: float) -> float:
    """The temperature after so much heat. The last stretch carries on past the target."""
    heats, temperatures = curve.heat, curve.temperature
    if heats[-1] == 0:
        return temperatures[0]
    piece = _piece(curve, heat) if len(heats) > 2 else 0
    along = (heat - heats[piece]) / (heats[piece + 1] - heats[piece])
    return temperatures[piece] + along * (temperatures[piece + 1] - temperatures[piece])


def _piece(curve: Curve, heat: float) -> int:
    return bisect.bisect_left(curve.heat, heat, 1, len(curve.heat) - 1) - 1


def working_curve(case: Case, side: Stream | Utility, period: int) -> Curve:
    """A side's curve, with fouling in its `h`. A utility's is for 1 kW."""
    if isinstance(side, Utility):
        ends = tuple(case.to_kelvin(in_period(end, period)) for end in (side.supply, side.target))
        return Curve((0.0, 1.0), ends, (1 / case.resistance(side, period),))
    curve = case.curve(side, period)
    films = tuple(1 / case.resistance(side, period, h) for h in curve.h)
    return Curve(curve.heat, curve.temperature, films)


class Trace:
    """Every passage of a design, from its duties and split fractions alone."""

    def __init__(self, design: Design) -> None:
        case = design.case
        sides: list[Stream | Utility] = [*case.streams, *case.utilities]
        periods = range(len(case.periods))
        self.curves = {side.name: [working_curve(case, side, p) for p in periods] for side in sides}
        self._loads = {
            (unit.name, side): loads
            for unit in design.equipment
            for side, loads in ((unit.hot, unit.duty), (unit.cold, unit.cold_duty))
        }
        self._passages: dict[tuple[str, str, int], Passage] = {}
        self._exchanged = {
            (stream.name, p): list[float]() for stream in case.streams for p in periods
        }
        for stream, period in self._exchanged:
            self._follow(stream, period, design.network.paths[stream], 0.0, 1.0)

    def passage(self, unit: str, side: str, period: int) -> Passage:
        if (side, period) in self._exchanged:
            return self._passages[unit, side, period]
        return Passage(self.curves[side][period], 0.0, 1.0, self._loads[unit, side][period], True)

    def exchanged(self, stream: str, period: int) -> float:
        """The heat that a stream has exchanged by its end, in kW."""
        return math.fsum(self._exchanged[stream, period])

    def _follow(self, stream: str, period: int, path: Path, heat: float, share: float) -> float:
        for step in path:
            if isinstance(step, str):
                load = self._loads[step, stream][period]
                passage = Passage(self.curves[stream][period], heat, share, load)
                self._passages[step, stream, period] = passage
                self._exchanged[stream, period].append(load)
                heat = passage.exit
            else:
                parts = zip(
                    (step.split[period], 1 - step.split[period]), step.branches, strict=True
                )
                heat = sum(
                    p * self._follow(stream, period, way, heat, p * share) for p, way in parts
                )
        return heat
