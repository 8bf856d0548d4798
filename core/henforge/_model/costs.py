"""What equipment costs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import attrs


@attrs.frozen
class CostLaw:
    """A unit costs annualisation × (fixed + area_coefficient × area^area_exponent) a year."""

    annualisation: float
    fixed: float
    area_coefficient: float
    area_exponent: float


@attrs.frozen
class CostOverride:
    """The keys of the cost law that differ for heaters, for coolers, or for one unit type."""

    annualisation: float | None = None
    fixed: float | None = None
    area_coefficient: float | None = None
    area_exponent: float | None = None

    def applied_to(self, law: CostLaw) -> CostLaw:
        """A law with these keys in place of its own."""
        return attrs.evolve(law, **attrs.asdict(self, filter=lambda _, value: value is not None))


@attrs.frozen
class Costs:
    """Capital costs, and the price of a tonne of CO2.

    Give `annualisation`, or `interest_rate` (0.1 for 10 %) and `lifetime` (years).
    `splitter` and `bypass` are capital charges for each one, annualised like the rest.
    `units` overrides the law for unit types, by their names.
    """

    fixed: float
    area_coefficient: float
    area_exponent: float
    annualisation: float | None = None
    interest_rate: float | None = None
    lifetime: float | None = None
    splitter: float = 0.0
    bypass: float = 0.0
    co2_price: float = 0.0
    heater: CostOverride = CostOverride()
    cooler: CostOverride = CostOverride()
    units: Mapping[str, CostOverride] = attrs.field(factory=dict, hash=False)

    @property
    def annual_share(self) -> float:
        """The share of capital charged each year: as given, or the capital recovery factor.

        >>> round(Costs(0, 1, 1, interest_rate=0.1, lifetime=5).annual_share, 4)
        0.2638
        """
        if self.annualisation is not None:
            return self.annualisation
        if self.interest_rate is None or self.lifetime is None:
            raise ValueError("costs need annualisation, or interest_rate and lifetime")
        if self.interest_rate == 0:
            return 1 / self.lifetime
        return float(self.interest_rate / (1 - (1 + self.interest_rate) ** -self.lifetime))

    def law(
        self,
        service: Literal["exchanger", "heater", "cooler"] = "exchanger",
        unit_type: str | None = None,
    ) -> CostLaw:
        """The cost law of a process exchanger, a heater or a cooler, of some type or the usual."""
        law = CostLaw(self.annual_share, self.fixed, self.area_coefficient, self.area_exponent)
        if service != "exchanger":
            law = (self.heater if service == "heater" else self.cooler).applied_to(law)
        return self.units.get(unit_type or service, CostOverride()).applied_to(law)
