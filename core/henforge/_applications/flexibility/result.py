"""What the analysis of a network gives."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from henforge.plugin.operation import Limit


@attrs.frozen(kw_only=True)
class Range:
    """One uncertain value, such as "H1.supply". All its figures are changes, in its `unit`.

    `down` and `up` are as the case gives them, and `critical` is the change at the critical point.
    With all others nominal, it may fall by `most_down` and rise by `most_up`. `index` is that of
    this value alone.
    """

    name: str
    unit: str
    down: float
    up: float
    critical: float
    most_down: float
    most_up: float
    index: float


@attrs.frozen(kw_only=True)
class Chance:
    """The share of random points that can be run, and its 95 % confidence interval."""

    estimate: float
    low: float
    high: float
    samples: int


@attrs.frozen(kw_only=True)
class Enlargement:
    """What `added` m² on a unit would do: the `reach` towards today's critical point."""

    unit: str
    area: float
    added: float
    reach: float


@attrs.frozen(kw_only=True)
class Gap:
    """Blends that cannot be run: from `start` to `end`, each the periods' shares by name."""

    start: Mapping[str, float]
    end: Mapping[str, float]
    limits: tuple[Limit, ...]


@attrs.frozen(kw_only=True)
class Blends:
    """Whether every blend of the periods can be run. `tried` counts those of the search."""

    operable: bool
    proved: bool
    tried: int
    gaps: tuple[Gap, ...]


@attrs.frozen(kw_only=True)
class Flexibility:
    """How far a network's conditions may drift.

    The `index` is `proved`, or else it is the nearest failure that a search found, and only
    `at_least` is proved. It is None if the case has no ranges, and 0 if the network is not
    `operable` at its nominal point. `critical_point` has the change in each value there, in
    `period`, and `limits` what fails beyond it. `blends` is None for a case with one period.
    """

    index: float | None
    proved: bool
    at_least: float | None
    operable: bool
    cause: str
    period: str | None = None
    critical_point: Mapping[str, float] = attrs.Factory(dict)
    limits: tuple[Limit, ...] = ()
    ranges: tuple[Range, ...] = ()
    chance: Chance | None = None
    enlargements: tuple[Enlargement, ...] = ()
    blends: Blends | None = None
