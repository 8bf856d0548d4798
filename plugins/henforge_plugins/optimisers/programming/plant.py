"""A case as arrays, and the places where the stage-wise superstructure can put a unit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from henforge import Case, CostLaw, Stream, Utility
from henforge.plugin import in_period

Floats = NDArray[np.float64]

LEAST_APPROACH = 0.01
"""Areas are unbounded at 0 K, so the models keep at least this approach."""
ROUNDING = 1e-9


class Slot(NamedTuple):
    """A place for a unit between two sides. Stages count from the network's hot end."""

    stage: int
    hot: int
    cold: int


@attrs.frozen(eq=False)
class Side:
    """A stream or a utility. Arrays have one value a period, and temperatures are in K.

    In a unit, a stream changes by `slope` for each kW, and a utility by its whole `span`.
    A utility's `duty` is its limit.
    """

    name: str
    hot: bool
    utility: bool
    soft: bool
    supply: Floats
    slope: Floats
    span: Floats
    duty: Floats
    contribution: Floats
    h: Floats
    price: Floats

    @classmethod
    def of(cls, case: Case, side: Stream | Utility) -> Side:
        """A stream of one stretch, or a utility."""
        rows = []
        for period in range(len(case.periods)):
            supply = case.to_kelvin(in_period(side.supply, period))
            span = abs(case.to_kelvin(in_period(side.target, period)) - supply)
            if isinstance(side, Utility):
                slope, duty = 0.0, in_period(side.limit, period, np.inf)
                h, price = 1 / case.resistance(side, period), case.price(side, period)
            else:
                curve, price = case.curve(side, period), 0.0
                slope, span = span / curve.duty if curve.duty else 0.0, 0.0
                duty, h = curve.duty, 1 / case.resistance(side, period, curve.h[0])
            rows.append((supply, slope, span, duty, case.contribution(side, period), h, price))
        soft = isinstance(side, Stream) and side.soft
        return cls(side.name, side.is_hot, isinstance(side, Utility), soft, *np.array(rows).T)

    @property
    def change(self) -> Floats:
        """The difference between supply and target, in K."""
        return self.span if self.utility else self.slope * self.duty


@attrs.frozen(eq=False)
class Plant:
    """The sides of a case, streams first, and what a match between two of them allows."""

    case: Case
    sides: tuple[Side, ...]
    mean_area: bool = False

    @classmethod
    def of(cls, case: Case, mean_area: bool = False) -> Plant:
        """With `mean_area`, a unit is charged for its mean area over the year, not its largest."""
        sides: list[Stream | Utility] = [*case.streams, *case.utilities]
        return cls(case, tuple(Side.of(case, side) for side in sides), mean_area)

    @property
    def weights(self) -> Floats:
        """Each period's share of the year."""
        return np.array(self.case.weights)

    @property
    def splitter_charge(self) -> float:
        """The annual cost of one splitter."""
        costs = self.case.costs
        return costs.annual_share * costs.splitter if costs else 0.0

    def indices(self, *, hot: bool, utility: bool) -> list[int]:
        """The streams or the utilities of one kind. Utilities come hottest first."""
        kind = [
            k for k, side in enumerate(self.sides) if (side.hot, side.utility) == (hot, utility)
        ]
        return sorted(kind, key=lambda k: -self.sides[k].supply.mean()) if utility else kind

    def allowed(self, hot: int, cold: int) -> bool:
        """Whether two sides may meet in a unit."""
        first, second = self.sides[hot], self.sides[cold]
        pairs = {(first.name, second.name), (second.name, first.name)}
        return not (first.utility and second.utility) and pairs.isdisjoint(
            self.case.forbidden_matches
        )

    def approach(self, slot: Slot) -> Floats:
        """The least temperature difference in a unit, in K."""
        both = self.sides[slot.hot].contribution + self.sides[slot.cold].contribution
        return np.maximum(both, LEAST_APPROACH)

    def overall_u(self, slot: Slot) -> Floats:
        """A unit's U, in kW/m²K."""
        return 1 / (1 / self.sides[slot.hot].h + 1 / self.sides[slot.cold].h)

    def running_cost(self, slot: Slot) -> Floats:
        """What a kW of a unit's duty in each period adds to the annual cost."""
        return self.weights * (self.sides[slot.hot].price + self.sides[slot.cold].price)

    def law(self, slot: Slot) -> CostLaw:
        """A unit's cost law."""
        assert self.case.costs is not None
        if self.sides[slot.hot].utility:
            return self.case.costs.law("heater")
        return self.case.costs.law("cooler" if self.sides[slot.cold].utility else "exchanger")

    def capacity(self, slot: Slot) -> Floats:
        """The most that a unit can pass (kW): the less of its duties, cut short by the approach."""
        hot, cold = self.sides[slot.hot], self.sides[slot.cold]
        room = hot.supply - cold.supply - self.approach(slot)
        most = np.minimum(hot.duty, cold.duty)
        for side in (hot, cold):
            reach = np.divide(room + ROUNDING, side.slope, out=most.copy(), where=side.slope > 0)
            most = np.minimum(most, reach)
        fits = room + ROUNDING >= hot.span + cold.span
        return np.where(fits & (most > 1e-7 * np.minimum(hot.duty, cold.duty)), most, 0.0)

    def slots(self, stages: int) -> Iterator[Slot]:
        """Each hot utility's stage, then the stages of process matches, then each cold one's."""
        hot, cold = (self.indices(hot=kind, utility=False) for kind in (True, False))
        rows = [([heater], cold) for heater in self.indices(hot=True, utility=True)]
        rows += [(hot, cold)] * stages
        rows += [(hot, [cooler]) for cooler in self.indices(hot=False, utility=True)]
        for stage, (givers, takers) in enumerate(rows):
            for slot in (Slot(stage, giver, taker) for giver in givers for taker in takers):
                if self.allowed(slot.hot, slot.cold) and self.capacity(slot).any():
                    yield slot

    def usual_stages(self) -> int:
        """One more than the streams of the commoner kind, but fewer where the model grows large."""
        hot, cold = (len(self.indices(hot=kind, utility=False)) for kind in (True, False))
        return min(max(hot, cold) + 1, max(80 // max(hot * cold, 1), 3))


def log_mean(first: Floats, second: Floats) -> tuple[Floats, Floats, Floats]:
    """The logarithmic mean of positive differences, and its slope in the first and the second."""
    excess = (first - second) / second
    close = np.abs(excess) < 1e-5
    log_ratio = np.where(close, 1.0, np.log1p(excess))
    mean = np.where(close, (first + second) / 2, (first - second) / log_ratio)
    by_first = np.where(close, 0.5, (1 - mean / first) / log_ratio)
    return mean, by_first, np.where(close, 0.5, (mean / second - 1) / log_ratio)
