"""The faults of a seed and a budget."""

from __future__ import annotations

import math
from collections.abc import Iterator

from henforge._model.config import Search
from henforge._model.validation.faults import Fault, Place
from henforge._model.validation.limits import MAX_WORKERS

_LARGEST_INTEGER = 2**63 - 1


def search_faults(search: Search) -> Iterator[Fault]:
    """Everything that is wrong with a `[search]` table."""
    place = Place().table("search")
    if search.seconds is not None and not 0 < search.seconds < math.inf:
        cause = f"seconds is {search.seconds:g}, but must be positive and finite."
        yield place.fault(cause, "seconds")
    for key, least, most in (
        ("seed", 0, _LARGEST_INTEGER),
        ("evaluations", 1, _LARGEST_INTEGER),
        ("workers", 1, MAX_WORKERS),
    ):
        value = getattr(search, key)
        if value is not None and not least <= value <= most:
            bound = f"at least {least}" if value < least else f"at most {most:,}"
            yield place.fault(f"{key} is {value}, but must be {bound}.", key)
