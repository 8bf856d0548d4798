"""How far the conditions of a plant may drift."""

from __future__ import annotations

import attrs


@attrs.frozen
class Spread:
    """How far a value may lie below and above its own. In a file, one number gives both."""

    down: float = 0.0
    up: float = 0.0


@attrs.frozen
class Uncertainty:
    """The ranges of one stream or utility. Those of temperatures are always in K."""

    supply: Spread | None = None
    target: Spread | None = None
    cp: Spread | None = None
    duty: Spread | None = None
    h: Spread | None = None
    fouling: Spread | None = None
