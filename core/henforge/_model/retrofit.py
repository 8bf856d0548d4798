"""What changes to an existing plant cost, and which are allowed."""

from __future__ import annotations

import attrs

from henforge._model.costs import CostOverride


@attrs.frozen(kw_only=True)
class Retrofit:
    """The rules of a retrofit. A change that has no price is not allowed.

    `added_area` overrides the cost law for the area added to one unit. `spare_area` and
    `max_added_area` are shares of what a unit has. Prices are capital, not yet annualised.
    """

    added_area: CostOverride = attrs.Factory(CostOverride)
    spare_area: float = 0.0
    max_added_area: float | None = None
    resequence: float | None = None
    repipe: float | None = None
    split: float | None = None
    remove: float = 0.0
    max_new_units: int | None = None
    max_changes: int | None = None
    max_investment: float | None = None
    max_payback: float | None = None
    locked: tuple[str, ...] = attrs.field(default=(), converter=tuple[str, ...])
