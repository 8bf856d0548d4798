"""Temperature against heat along one side, in one period."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from henforge._api import Case, Curve, Stream
from henforge.plugin import in_period


class Passage(NamedTuple):
    """Where on its curve a side enters and leaves a unit, and its share of the stream."""

    start: float
    end: float
    flow: float


@attrs.frozen
class Profile:
    """A side's curve, which carries on past its ends. A utility's is for 1 kW.

    A `level` is a temperature in K, negated on a hot side, so that it rises along every path.
    """

    curve: Curve
    sign: int
    levels: tuple[float, ...]

    @classmethod
    def of(cls, case: Case, name: str, period: int) -> Profile:
        side = case.side(name)
        if isinstance(side, Stream):
            curve = case.curve(side, period)
        else:
            ends = (case.to_kelvin(in_period(end, period)) for end in (side.supply, side.target))
            curve = Curve((0.0, 1.0), tuple(ends), (in_period(side.h, period),))
        sign = -1 if side.is_hot else 1
        return cls(curve, sign, tuple(sign * kelvin for kelvin in curve.temperature))

    @property
    def duty(self) -> float:
        return self.curve.duty

    def level(self, heat: float) -> float:
        return _along(self.curve.heat, self.levels, self.stretch(heat), heat)

    def kelvin(self, heat: float) -> float:
        return self.sign * self.level(heat)

    def stretch(self, heat: float) -> int:
        return bisect_left(self.curve.heat, heat, 1, len(self.levels) - 1) - 1

    def heats(self, level: float, slack: float = 0.0) -> tuple[float, float]:
        """The least and the most heat at which it is within so many K of a level."""
        last, heat, levels = len(self.levels) - 1, self.curve.heat, self.levels
        low, high = level - slack, level + slack
        least = _along(levels, heat, bisect_left(levels, low, 1, last) - 1, low)
        end = bisect_right(levels, high, 1, last)
        is_flat = levels[end - 1] == levels[end] <= high
        return least, heat[end] if is_flat else _along(levels, heat, end - 1, high)

    def heat(self, level: float, slack: float) -> float | None:
        """The heat at a level; None at a phase change, where the temperature does not tell."""
        flats = (a for a, b in zip(self.levels, self.levels[1:], strict=False) if b - a < slack)
        return None if any(abs(level - flat) <= slack for flat in flats) else self.heats(level)[0]


def _along(xs: Sequence[float], ys: Sequence[float], stretch: int, x: float) -> float:
    width = xs[stretch + 1] - xs[stretch]
    if width == 0:
        return ys[stretch + (x > xs[stretch])]
    return ys[stretch] + (ys[stretch + 1] - ys[stretch]) * (x - xs[stretch]) / width
