"""What a network may not do."""

from __future__ import annotations

from collections.abc import Iterable

import attrs

ANY = "*"
"""In a forbidden match: every stream and utility."""


def _pairs(pairs: Iterable[Iterable[str]]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(pair) for pair in pairs)


@attrs.frozen
class Limits:
    """What the network may not do. `max_units` counts exchangers, heaters and coolers alike.

    A match is a hot side and then a cold one, each by its name or by one of its tags.
    `flexibility` is the least flexibility index over the ranges in the case's `uncertainty`.
    """

    forbidden: tuple[tuple[str, ...], ...] = attrs.field(default=(), converter=_pairs)
    max_units: int | None = None
    max_area: float | None = None
    splits: bool = True
    required: tuple[tuple[str, ...], ...] = attrs.field(default=(), converter=_pairs)
    min_area: float | None = None
    max_splitters: int | None = None
    max_bypasses: int | None = None
    fixed_splits: bool = False
    flexibility: float | None = None


STANDARD_CONSTRAINTS = (
    "forbidden",
    "required",
    "max-units",
    "min-area",
    "max-area",
    "splits",
    "max-splitters",
    "fixed-splits",
    "max-bypasses",
    "temperature-limits",
    "utility-limits",
)
"""The constraints that keep a search to a case's own limits. The check confirms those itself."""
