"""A unit in one period, as the check finds it."""

from __future__ import annotations

import math

import attrs

from henforge._model.case import Case, in_period
from henforge._model.equipment import Equipment
from henforge._verification.check.arrangements import Ends
from henforge._verification.check.basis import TOUCHING, Basis
from henforge._verification.check.tracing import Passage, Trace
from henforge._verification.check.zones import Zone, counter_current, least_approach

_IDLE = 1e-12
"""The share of a stream's duty below which a unit is idle, and its temperatures are moot."""


@attrs.frozen
class Service:
    """Both sides at full flow, the zones between them, and the least approach that is `needed`.

    `fouling` is what the unit's own adds to that of its sides.
    """

    period: int
    hot: Passage
    cold: Passage
    zones: list[Zone]
    approach: float
    needed: float
    fouling: float
    works: bool

    @classmethod
    def of(cls, case: Case, basis: Basis, trace: Trace, unit: Equipment, period: int) -> Service:
        hot, cold = (trace.passage(unit.name, side, period) for side in (unit.hot, unit.cold))
        sides = case.side(unit.hot), case.side(unit.cold)
        zones = counter_current(hot.stretches(), cold.stretches())
        usual = sum(in_period(side.fouling, period, default=0.0) for side in sides)
        needed = sum(case.contribution(side, period) for side in sides)
        if basis.installation and unit.name in basis.installation.approaches:
            needed = basis.installation.approaches[unit.name][period]
        elif basis.is_installed(unit):
            needed = -math.inf
        duty = min(side.curve.duty for side in (hot, cold) if not side.is_utility)
        return cls(
            period,
            hot,
            cold,
            zones,
            least_approach(zones),
            needed,
            0.0 if unit.fouling is None else unit.fouling - usual,
            max(hot.load, cold.load) > _IDLE * duty,
        )

    @property
    def is_crossed(self) -> bool:
        return not self.approach >= TOUCHING

    @property
    def ends(self) -> Ends:
        return self.hot.inlet, self.hot.outlet, self.cold.inlet, self.cold.outlet

    def inside(self, unit: Equipment) -> tuple[Passage, Passage]:
        """The hot and the cold side, less what a bypass leads round."""
        if unit.bypass is None or not self.works or unit.bypass.fraction[self.period] >= 1:
            return self.hot, self.cold
        fraction = unit.bypass.fraction[self.period]
        if unit.bypass.side == "hot":
            return self.hot.bypassed(fraction), self.cold
        return self.hot, self.cold.bypassed(fraction)
