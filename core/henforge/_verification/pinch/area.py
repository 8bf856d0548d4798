"""Vertical heat transfer between the balanced composite curves."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._verification.pinch.profiles import Floats, Stretches


@attrs.frozen(eq=False)
class Vertical:
    """The two curves side by side, from the cold end: both are straight between these points.

    `resistance` is the sum of heat over film coefficient so far, of both curves.
    """

    heat: Floats
    hot: Floats
    cold: Floats
    resistance: Floats

    @classmethod
    def between(cls, stretches: Stretches) -> Vertical:
        """Pair the hot stretches with the cold ones, which must carry as much heat."""
        hot, cold = stretches[stretches.hot], stretches[~stretches.hot]
        hot_levels, cold_levels = hot.levels(), cold.levels()
        hot_heat, cold_heat = hot.heat_below(hot_levels), cold.heat_below(cold_levels)
        cold_heat = _snapped(cold_heat * (hot_heat[-1] / cold_heat[-1]), hot_heat)
        # Where both curves jump at one heat the hot one goes first, so that they do not cross.
        heat = np.concatenate([hot_heat, cold_heat])
        order = np.argsort(heat, kind="stable")
        hot_side = np.concatenate([hot_levels, np.interp(cold_heat, hot_heat, hot_levels)])
        facing = np.interp(-hot_heat, -cold_heat[::-1], cold_levels[::-1])
        cold_side = np.concatenate([facing, cold_levels])
        resistance = np.interp(heat, hot_heat, _resistance(hot, hot_levels))
        resistance += np.interp(heat, cold_heat, _resistance(cold, cold_levels))
        return cls(heat[order], hot_side[order], cold_side[order], resistance[order])

    def area(self, overall_u: float | None) -> float:
        """The area in m², by Townsend and Linnhoff's formula; infinite if the curves touch."""
        gap, carries = self.hot - self.cold, np.diff(self.heat) > 0
        first, second = gap[:-1][carries], gap[1:][carries]
        if min(first.min(), second.min()) <= 1e-8:
            return float("inf")
        resistance = self.heat / overall_u if overall_u else self.resistance
        return float((np.diff(resistance)[carries] / log_mean(first, second)).sum())


def log_mean(first: Floats, second: Floats) -> Floats:
    """Logarithmic means of positive temperature differences, exact where they are nearly equal."""
    excess = (first - second) / second
    ratio: Floats = np.divide(excess, np.log1p(excess), out=np.ones(len(excess)), where=excess != 0)
    return second * ratio


def area_target(stretches: Stretches, overall_u: float | None) -> float | None:
    """The area (m²) for balanced stretches, or None if it is unbounded or a film is unknown."""
    if stretches.hot.all() or not stretches.hot.any():
        return 0.0
    if not overall_u and np.isnan(stretches.h).any():
        return None
    area = Vertical.between(stretches).area(overall_u)
    return area if np.isfinite(area) else None


def _resistance(side: Stretches, levels: Floats) -> Floats:
    return attrs.evolve(side, duty=np.nan_to_num(side.duty / side.h)).heat_below(levels)


def _snapped(values: Floats, marks: Floats) -> Floats:
    """The values, with any that miss a mark only by rounding put on it."""
    after = np.clip(np.searchsorted(marks, values), 1, len(marks) - 1)
    nearest = marks[after - (values - marks[after - 1] < marks[after] - values)]
    return np.where(np.abs(nearest - values) <= 1e-8 * marks[-1], nearest, values)
