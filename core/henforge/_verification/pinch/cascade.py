"""The heat cascade of Linnhoff and Flower's problem table."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._verification.pinch.profiles import Floats, Mask, Stretches


@attrs.frozen(eq=False)
class Cascade:
    """The heat that passes down through each shifted level, with the least heating on top."""

    streams: Stretches
    levels: Floats
    flow: Floats

    @classmethod
    def of(cls, streams: Stretches, negligible: float) -> Cascade:
        """The cascade of streams that all reach their targets."""
        shifted = streams.shifted()
        levels = shifted.levels()
        flow = shifted[streams.hot].heat_above(levels) - shifted[~streams.hot].heat_above(levels)
        flow -= flow.min(initial=0.0)
        return cls(streams, levels, np.where(flow > negligible, flow, 0.0))

    @property
    def heating(self) -> float:
        """The least hot utility, in kW."""
        return float(self.flow[-1:].sum())

    @property
    def cooling(self) -> float:
        """The least cold utility, in kW."""
        return float(self.flow[:1].sum())

    @property
    def corners(self) -> Mask:
        """The levels worth listing: each temperature once, or twice if it has a phase change."""
        shifted = self.streams.shifted()
        corners = np.ones(len(self.levels), dtype=np.bool_)
        corners[1::2] = np.isin(self.levels[1::2], shifted.low[shifted.low == shifted.high])
        return corners

    def pinches(self) -> Floats:
        """The shifted temperatures, hottest first, that no heat passes. The ends do not count."""
        corners = self.corners
        levels, flow = self.levels[corners][1:-1], self.flow[corners][1:-1]
        return np.unique(levels[flow == 0])[::-1]

    def units_between_pinches(self) -> int:
        """One unit less than the streams present, summed over the parts that pinches divide."""
        shifted, grid = self.streams.shifted(), self.levels[::2]
        # Step k lies between levels k and k + 1, and a level without flow starts a new part.
        # Even steps have no span: only phase changes lie on them.
        part_of_step = np.cumsum(self.flow == 0)
        low, high = np.searchsorted(grid, shifted.low), np.searchsorted(grid, shifted.high)
        latent = low == high
        first = part_of_step[np.where(latent, 2 * low, 2 * low + 1)]
        last = part_of_step[np.where(latent, 2 * low, 2 * high - 1)]
        with_span = set(part_of_step[1::2].tolist())
        units = 0
        for part in with_span | set(first.tolist()):
            present = (first <= part) & (part <= last) & (latent | (part in with_span))
            units += max(len(np.unique(shifted.owner[present])) - 1, 0)
        return units


def with_soft_heat(streams: Stretches, given: float, taken: float) -> Stretches:
    """The streams with the soft ones cut short, so that they give and take this much heat (kW).

    The hottest of the soft heat is given first, and the coldest is taken first.
    """
    if not streams.soft.any():
        return streams
    hot, cold = (streams[streams.soft & side].shifted() for side in (streams.hot, ~streams.hot))
    used = hot.cut(hot.total - given)[1] + cold.cut(taken)[0]
    used = used[used.duty > 1e-10 * streams.total]
    return streams[~streams.soft] + used.moved(-used.shift)


def useful_soft_heat(streams: Stretches) -> tuple[float, float]:
    """What soft streams give and take (kW) when heating and cooling are both at their least."""
    if not streams.soft.any():
        return 0.0, 0.0
    shifted, hot, soft = streams.shifted(), streams.hot, streams.soft
    levels = shifted.levels()
    flow = shifted[hot].heat_above(levels) - shifted[~hot & ~soft].heat_above(levels)
    flow -= flow.min()
    soft_hot, soft_cold = (shifted[soft & side].heat_below(levels) for side in (hot, ~hot))
    spare = min((flow + soft_hot).min(), soft_hot[-1])
    flow -= np.maximum(spare - soft_hot, 0.0)
    return float(soft_hot[-1] - spare), float(min((flow + soft_cold).min(), soft_cold[-1]))


def least_utility(streams: Stretches, negligible: float) -> Cascade:
    """The cascade with soft streams used as far as they save utility."""
    return Cascade.of(with_soft_heat(streams, *useful_soft_heat(streams)), negligible)
