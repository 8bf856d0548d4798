"""What pinch analysis says of a case. Heat is in kW, and temperatures are in the case's unit."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from henforge._model.case import Case

Points = tuple[tuple[float, float], ...]
"""The corners of a curve as (heat, temperature), from its cold end to its hot end."""


@attrs.frozen
class Interval:
    """A row of the problem table, between two shifted temperatures, equal at a phase change.

    `surplus` is what the hot streams give less what the cold ones take. `cascade` is the heat
    that passes down from the row when the least heating enters above the first.
    """

    upper: float
    lower: float
    surplus: float
    cascade: float


@attrs.frozen
class Pinch:
    """A shifted temperature that no heat passes, and dt_min / 2 above and below it.

    A stream with its own `dt_contribution` meets the pinch that far from `shifted`.
    """

    shifted: float
    hot: float
    cold: float


@attrs.frozen(kw_only=True)
class PeriodTargets:
    """The targets of one period. Soft streams count as far as they save utility.

    A `threshold` problem lacks the need for heating, for cooling or for both, and often has no
    pinch. `utility_loads` is the cheapest use of the case's utilities, and is empty if they
    cannot serve the period. `area` (m²) is for vertical heat transfer at those loads. `units`
    is one less than the streams and utilities; `units_at_pinch` counts each side of a pinch apart.
    """

    name: str
    hot_utility: float
    cold_utility: float
    recovery: float
    threshold: bool
    pinches: tuple[Pinch, ...]
    utility_loads: Mapping[str, float]
    area: float | None
    units: int
    units_at_pinch: int
    problem_table: tuple[Interval, ...] = attrs.field(repr=False)
    hot_composite: Points = attrs.field(repr=False)
    cold_composite: Points = attrs.field(repr=False)
    grand_composite: Points = attrs.field(repr=False)


@attrs.frozen(kw_only=True)
class CostTarget:
    """A total annual cost to aim for: `operating + area_cost + per_unit × units`.

    If `is_floor`, no network of exchangers, heaters and coolers costs less under the case's own
    cost law on its installed areas. Otherwise it is an estimate, which a design may beat.
    """

    tac: float
    is_floor: bool
    operating: float
    area: float
    area_cost: float
    units: int
    per_unit: float


@attrs.frozen(kw_only=True)
class TradeOff:
    """The targets at one dt_min: utility as the mean over the year, area and units at their most.

    `cost` is an estimate, or None if the case lacks the data or its utilities fall short.
    """

    dt_min: float
    hot_utility: float
    cold_utility: float
    cost: CostTarget | None


@attrs.frozen(kw_only=True)
class Targets:
    """A case's targets. `notes` says why any are missing, and what they leave out."""

    case: Case = attrs.field(repr=False)
    periods: tuple[PeriodTargets, ...]
    cost: CostTarget | None
    notes: tuple[str, ...] = ()
