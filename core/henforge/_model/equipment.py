"""Units once they are sized, and what they cost together."""

from __future__ import annotations

import math
from collections.abc import Mapping

import attrs

from henforge._model.network import STANDARD_UNITS, Bypass, Unit

__all__ = ["ByPeriod", "Bypass", "CostBreakdown", "Equipment"]

ByPeriod = tuple[float, ...]


@attrs.frozen(kw_only=True)
class Equipment:
    """One unit, sized. Temperatures are in the case's unit, after any bypass has rejoined.

    `duty` leaves the hot side and `cold_duty` enters the cold one; they differ by the `power`
    that a custom unit buys, by its `loss` to the surroundings, and by its `utility_load` on a third
    `utility`. If it `stores` heat, they balance only over all periods.

    `approach` is the least difference between the two sides, and negative where heat is lifted.
    Where no area could pass a duty, the area is infinite. `overall_u` (kW/m²K) and `lmtd` (K) are
    means over a standard unit's zones, so that duty = U × required area × F_T × LMTD.

    `capital` and `operating` are costs a year, and `investment` is the capital before it is
    annualised. `extra_capital` is the part of that beyond the cost law, and `running` the part of
    `operating` that is no utility.
    """

    name: str
    type: str
    hot: str
    cold: str
    duty: ByPeriod
    cold_duty: ByPeriod
    power: ByPeriod
    area: float
    shells: int
    required_area: ByPeriod
    correction: ByPeriod
    hot_in: ByPeriod
    hot_out: ByPeriod
    cold_in: ByPeriod
    cold_out: ByPeriod
    approach: ByPeriod
    capital: float
    operating: float
    bypass: Bypass | None = None
    variables: Mapping[str, ByPeriod] = attrs.field(factory=dict)
    overall_u: ByPeriod = ()
    lmtd: ByPeriod = ()
    fouling: float | None = None
    turndown: ByPeriod = ()
    """A heater's or cooler's duty as a share of its largest, where its utility is throttled."""
    investment: float = 0.0
    extra_capital: float = 0.0
    running: float = 0.0
    utility: str | None = None
    utility_load: ByPeriod = ()
    loss: ByPeriod = ()
    stores: bool = False
    installed: bool = False
    """Whether its area was given, and not sized. Then that alone limits it, and not dt_min."""
    in_service: bool = True

    @property
    def is_custom(self) -> bool:
        """Whether it is anything but a plain exchanger, heater or cooler."""
        return self.type not in STANDARD_UNITS

    @property
    def sizing_period(self) -> int:
        """The number, from 0, of the period that needs the most area."""
        return self.required_area.index(max(self.required_area))

    def built(self, unit: Unit) -> Unit:
        """A network's unit with this area, these shells and this bypass, as design.json has it."""
        return attrs.evolve(
            unit,
            area=self.area if 0 <= self.area < math.inf else None,
            shells=max(self.shells, 1),
            bypass=self.bypass and Bypass(self.bypass.side, self.bypass.fraction),
        )

    def works(self, period: int) -> bool:
        """Whether it takes or gives any heat in a period."""
        return self.duty[period] > 0 or self.cold_duty[period] > 0


@attrs.frozen(kw_only=True)
class CostBreakdown:
    """The parts of the total annual cost.

    `capital` covers units and their bypasses; `running` is what custom units buy.
    `installed_capital` is what the units cost at their largest areas, if the cost model
    charges for something else.
    """

    capital: float
    splitters: float
    utilities: Mapping[str, float]
    running: float
    installed_capital: float | None = None
