"""What a measure gives."""

from __future__ import annotations

import math

import attrs


@attrs.frozen
class Figure:
    """A measured value, with the target that it should be at least or at most."""

    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        low = -math.inf if self.at_least is None else self.at_least
        return low <= self.value <= (math.inf if self.at_most is None else self.at_most)
