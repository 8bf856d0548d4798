"""What the constraints share."""

import math
from typing import ClassVar, Self

import attrs

from henforge import Case
from henforge.plugin import Constraint

KEPT = -math.inf
ONE_TOO_MANY = 0.1


@attrs.frozen
class Limit(Constraint):
    """A constraint whose `bound` is one number of the case's `[limits]`."""

    key: ClassVar[str]

    bound: float = attrs.field(init=False, default=math.nan)

    def applies(self, case: Case) -> bool:
        return getattr(case.limits, self.key) is not None

    def prepared(self, case: Case) -> Self:
        copy = super().prepared(case)
        object.__setattr__(copy, "bound", float(getattr(case.limits, self.key)))
        return copy
