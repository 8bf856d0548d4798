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


@attrs.frozen
class Leeway:
    """The flexibility index of a design, and whether it is `proved` or only searched for.

    `cost` is what the design costs a year above the cheapest that was found without the limit.
    """

    index: float
    proved: bool
    cost: float | None = None

    def __str__(self) -> str:
        how = "which is proved" if self.proved else "by a search for its worst point"
        index = f"Its flexibility index is {self.index:.3f}, {how}."
        if self.cost is None:
            return index
        return f"{index} That costs {self.cost:,.0f} a year more than the cheapest design found."
