"""What stops a network, in words."""

from __future__ import annotations

from collections.abc import Iterable

from henforge._model.validation.faults import listing
from henforge._running.flexibility.model import Critical, DriftModel
from henforge._running.operation.operating import IN_WORDS
from henforge._running.operation.results import Limit


def limits_in_words(limits: Iterable[Limit]) -> str:
    """Such as "the area of E1 and E2; the target of C1"."""
    limits, wording = list(limits), {**IN_WORDS, "target": "the target of {}"}
    names = {cause: [each.name for each in limits if each.cause == cause] for cause in wording}
    return "; ".join(wording[cause].format(listing(each)) for cause, each in names.items() if each)


def cause_of(model: DriftModel, found: Critical) -> str:
    """Where an index is set and by what, in a sentence or two."""
    periods = model.case.periods
    during = f" in period {periods[found.period].name}" if len(periods) > 1 else ""
    limits = f"What limits it: {limits_in_words(found.limits)}."
    if not found.operable:
        lead = "No setting meets" if found.proved else "No setting was found that meets"
        return f"{lead} every target at the nominal point{during}. {limits}"
    if not found.limits:
        return f"The search stops at {found.index:g}, and nothing failed before that."
    moves = [
        f"{drift.name} {'up' if share > 0 else 'down'}"
        for drift, share in zip(model.drifts, found.shares, strict=True)
        if share
    ]
    return f"It fails first{during} with {listing(moves)}. {limits}"
