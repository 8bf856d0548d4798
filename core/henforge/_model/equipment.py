"""Units once they are sized, and what they cost together."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from henforge._model.case import Kind

ByPeriod = tuple[float, ...]


@attrs.frozen
class Bypass:
    """The share of one side's flow led round a unit, and the approach (K) left inside it."""

    side: Kind
    fraction: ByPeriod
    approach: ByPeriod


@attrs.frozen(kw_only=True)
class Equipment:
    """One unit, sized. Temperatures are in the case's unit, after any bypass has rejoined.

    `duty` leaves the hot side and `cold_duty` enters the cold one; they differ by the `power`
    that a custom unit buys. `capital` and `operating` are costs a year.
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
