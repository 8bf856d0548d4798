"""Heat against temperature, for any set of streams in one period."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from henforge._model.case import Case, in_period

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

DECIMALS = 9
"""Temperatures (K) that agree to this many decimals are one temperature."""


@attrs.frozen(eq=False)
class Stretches:
    """Stretches of constant CP, as parallel arrays. A phase change has `low` equal to `high`.

    `owner` is the index of the stream or utility, and `shift` what its contribution to the
    approach adds to its temperatures (K): hot ones go down, cold ones up.
    """

    low: Floats
    high: Floats
    duty: Floats
    shift: Floats
    h: Floats
    owner: NDArray[np.intp]
    hot: Mask
    soft: Mask

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[float]]) -> Stretches:
        """From one row of the fields for each stretch."""
        table = np.array(list(rows), dtype=np.float64).reshape(-1, 8)
        low, high, duty, shift, h, owner, hot, soft = table.T
        low, high = low.round(DECIMALS), high.round(DECIMALS)
        return cls(low, high, duty, shift, h, owner.astype(np.intp), hot > 0, soft > 0)

    def __getitem__(self, chosen: Mask | slice) -> Stretches:
        return Stretches(*(column[chosen] for column in attrs.astuple(self, recurse=False)))

    def __add__(self, other: Stretches) -> Stretches:
        pairs = zip(*(attrs.astuple(part, recurse=False) for part in (self, other)), strict=True)
        return Stretches(*map(np.concatenate, pairs))

    def __len__(self) -> int:
        return len(self.duty)

    @property
    def total(self) -> float:
        """All their heat, in kW."""
        return float(self.duty.sum())

    def moved(self, by: Floats | float) -> Stretches:
        """The same stretches, that many K hotter."""
        low, high = (self.low + by).round(DECIMALS), (self.high + by).round(DECIMALS)
        return attrs.evolve(self, low=low, high=high)

    def shifted(self) -> Stretches:
        """On the problem table's scale, where heat may pass between equal temperatures."""
        return self.moved(self.shift)

    def levels(self) -> Floats:
        """Every end temperature, rising, each twice: just below it, then just above it."""
        return np.repeat(np.unique(np.concatenate([self.low, self.high])), 2)

    def heat_below(self, levels: Floats) -> Floats:
        """Their heat below each of the `levels()` of any stretches that include these."""
        if not len(self):
            return np.zeros(len(levels))
        grid = levels[::2]
        first, last = np.searchsorted(grid, self.low), np.searchsorted(grid, self.high)
        latent = first == last
        cp = self.duty[~latent] / (self.high - self.low)[~latent]
        starts, ends, size = first[~latent], last[~latent], len(grid)
        cp_sum = np.cumsum(np.bincount(starts, cp, size) - np.bincount(ends, cp, size))
        present = np.cumsum(np.bincount(starts, None, size) - np.bincount(ends, None, size)) > 0
        steps = np.zeros(len(levels))
        steps[1::2] = np.bincount(first[latent], self.duty[latent], size)
        # Where no stream is present, the running sum holds only rounding.
        steps[2::2] = (np.maximum(cp_sum, 0.0) * present)[:-1] * np.diff(grid)
        return np.cumsum(steps)

    def heat_above(self, levels: Floats) -> Floats:
        """Their heat above each of the levels."""
        below = self.heat_below(levels)
        return below[-1:] - below

    def cut(self, heat: float) -> tuple[Stretches, Stretches, float]:
        """Their coldest `heat` kW, the rest, and the temperature between the two."""
        if not len(self):
            return self, self, float("nan")
        levels = self.levels()
        at = round(float(np.interp(heat, self.heat_below(levels), levels)), DECIMALS)
        span = self.high - self.low
        edge = np.clip(at, self.low, self.high)
        share = np.divide(edge - self.low, span, out=1.0 * (self.low < at), where=span > 0)
        on_edge = (span == 0) & (self.low == at)
        if on_edge.any():
            share[on_edge] = np.clip((heat - share @ self.duty) / self[on_edge].total, 0, 1)
        colder = attrs.evolve(self, high=edge, duty=self.duty * share)
        hotter = attrs.evolve(self, low=edge, duty=self.duty * (1 - share))
        return colder[share > 0], hotter[share < 1], at


@attrs.frozen(eq=False)
class Plant:
    """One period of a case. Each utility is a stretch of 1 kW, with its price and its limit."""

    streams: Stretches
    utilities: Stretches
    prices: Floats
    limits: Floats

    @classmethod
    def of(cls, case: Case, period: int, is_hot: Sequence[bool]) -> Plant:
        """The streams that run in a period, given which are hot, and all the utilities."""
        streams = []
        for index, stream in enumerate(case.streams):
            curve, hot = case.curve(stream, period), is_hot[index]
            shift = case.contribution(stream, period) * (-1 if hot else 1)
            for k, h in enumerate(curve.h if curve.duty > 0 else ()):
                low, high = sorted(curve.temperature[k : k + 2])
                duty = curve.heat[k + 1] - curve.heat[k]
                film = 1 / case.resistance(stream, period, h)
                streams.append((low, high, duty, shift, film, index, hot, stream.soft))
        utilities = []
        for index, utility in enumerate(case.utilities):
            ends = (utility.supply, utility.target)
            low, high = sorted(case.to_kelvin(in_period(end, period)) for end in ends)
            shift = case.contribution(utility, period) * (-1 if utility.is_hot else 1)
            h = 1 / case.resistance(utility, period)
            utilities.append((low, high, 1.0, shift, h, index, utility.is_hot, False))
        return cls(
            Stretches.from_rows(streams),
            Stretches.from_rows(utilities),
            np.array([case.price(utility, period) for utility in case.utilities]),
            np.array([in_period(utility.limit, period, np.inf) for utility in case.utilities]),
        )

    @property
    def negligible(self) -> float:
        """The heat (kW) below which a sum over these streams is only rounding."""
        return 1e-10 * self.streams.total

    def loaded(self, loads: Floats) -> Stretches:
        """The utilities at these loads."""
        return attrs.evolve(self.utilities, duty=loads)


def plants(case: Case) -> list[Plant]:
    """Every period of a case."""
    is_hot = [stream.is_hot for stream in case.streams]
    return [Plant.of(case, period, is_hot) for period in range(len(case.periods))]
