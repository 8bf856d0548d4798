"""Whether a search would find the same design again."""

from __future__ import annotations

from henforge._model.config import DEFAULT_SECONDS
from henforge._model.design import Run

_UNFELT = 0.04
"""A deadline has no say in a search that takes under this share of it. From about a twentieth on
it may cut a solver's step short, and from a tenth on it may set the pace of cooling."""


def why_unrepeatable(run: Run) -> str | None:
    """Why the same search may end on another design, in a sentence; None if it would not."""
    search = run.config.search
    if run.interrupted:
        return "The search was interrupted, so no search command repeats it."
    if run.islands:
        return (
            "The search ran on a cluster, where networks pass between machines as they are found, "
            "so no search command is sure to repeat it."
        )
    if search.evaluations is None:
        return (
            f"The search ran by the clock, for {search.seconds or DEFAULT_SECONDS:g} s, so no "
            "search command repeats it. Only a budget in evaluations alone does that."
        )
    if search.seconds is not None and run.seconds >= _UNFELT * search.seconds:
        return (
            f"The search's limit of {search.seconds:g} s ended it or may have steered it, so no "
            "search command is sure to repeat it. Only a budget in evaluations alone does that."
        )
    return None
