"""Pinch analysis: what a case needs in heat, area, units and money, before any design."""

from __future__ import annotations

from collections.abc import Iterable

from henforge._model.case import Case
from henforge._verification.pinch.results import Targets, TradeOff

# The analysis loads NumPy, so each function imports it when called.


def targets(case: Case) -> Targets:
    """The pinch targets of each period, and the cost target. Streams and dt_min are enough."""
    from henforge._model.validation import validate_case
    from henforge._verification.pinch.analysis import analyse

    validate_case(case, partial=True)
    return analyse(case)


def cost_against_dt_min(case: Case, values: Iterable[float] | None = None) -> tuple[TradeOff, ...]:
    """The targets at each of several dt_min (K), by default a range around the case's own.

    Any `dt_contribution` is scaled with dt_min.
    """
    from henforge._model.validation import validate_case
    from henforge._verification.pinch.trade_off import sweep

    validate_case(case, partial=True)
    return sweep(case, values)


def unmeetable_limits(case: Case) -> list[str]:
    """A message for each demand that no network of exchangers, heaters and coolers can meet.

    Each is proved, so a feasible case gives none. An empty list does not prove feasibility.
    """
    from henforge._verification.pinch.limits import proofs

    return proofs(case)
