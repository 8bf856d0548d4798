"""What an import reports about a plant's measurements."""

from __future__ import annotations

import attrs


@attrs.frozen
class Adjustment:
    """How a number was moved to balance the plant: in kW, the case's degrees, or as a share."""

    name: str
    """A unit's tag, or a stream's name."""

    period: str
    quantity: str
    """One of duty, stream_duty, a temperature such as hot_in, or a share such as cold_share."""

    given: float
    reconciled: float


@attrs.frozen
class Performance:
    """What a unit's area and its reconciled measurements imply in one period."""

    name: str
    period: str
    duty: float
    correction: float
    """F_T."""

    overall_u: float
    """In kW/m²K."""

    fouling: float | None
    """In m²K/kW: negative if it does better than its film coefficients, None without those."""
