"""What the check is told of the components, and how close it needs figures to be."""

from __future__ import annotations

import math
from collections.abc import Mapping

import attrs

from henforge._model.case import Case
from henforge._model.config import Choice
from henforge._model.design import Violation
from henforge._model.equipment import Equipment

KELVIN = 1e-6
"""The tolerance on temperature differences."""

SHARE = 1e-6
"""The tolerance on heat loads, areas and costs, as a share of them."""

TOUCHING = 9e-6
"""In K. Closer than this, no area would do, even where dt_min is zero."""


@attrs.frozen(kw_only=True)
class Installation:
    """The terms on which equipment that already stands is judged.

    A unit with one of the `areas` is limited by that alone, and any other keeps dt_min, unless
    `approaches` gives it a least approach in each period. Only the `investment` in single units
    and that in `splitters` is charged, unless the whole plant is `new`. A stream may miss its duty
    by the share `leeway`.
    """

    areas: Mapping[str, float]
    approaches: Mapping[str, tuple[float, ...]]
    investment: Mapping[str, float]
    splitters: float
    new: bool
    leeway: float = SHARE


@attrs.frozen(kw_only=True)
class Basis:
    """The correction and the cost model with all their options, and which parts are outsiders'.

    `outsiders` names, by kind, the components whose formulas the check cannot know. `caps` gives
    the most that the config allows of "emissions" and of "investment".
    """

    correction: Choice
    cost: Choice
    outsiders: tuple[tuple[str, str], ...] = ()
    caps: tuple[tuple[str, float], ...] = ()
    installation: Installation | None = None

    @property
    def standing(self) -> Installation | None:
        """The installation, if the cost law does not price it."""
        return None if self.installation is None or self.installation.new else self.installation

    def is_installed(self, unit: Equipment) -> bool:
        """Whether a unit's area was given."""
        return self.installation is not None and unit.name in self.installation.areas

    def knows(self, kind: str) -> bool:
        """Whether every component of a kind came with henforge. Fittings are a kind here."""
        return all(other != kind for other, _ in self.outsiders)


@attrs.frozen
class ComponentFault(Violation):
    """A violation that no sound component would have let through: of physics, or of arithmetic."""


def agree(first: float, second: float, share: float = SHARE) -> bool:
    """Whether two figures are the same to rounding. NaN agrees with nothing."""
    return math.isclose(first, second, rel_tol=share, abs_tol=1e-9)


def at_unit(
    case: Case,
    unit: Equipment,
    period: int | None,
    amount: float,
    cause: str,
    kind: type[Violation] = Violation,
) -> Violation:
    """A finding on one unit, in one period or in all."""
    name = None if period is None else case.periods[period].name
    place = f"unit {unit.name}" + (f", period {name}" if name else "")
    return kind(unit.name, name, float(amount), f"{place}: {cause}")
