"""The case as kernels read it: constant, by index, and in kelvin."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs

from henforge._compiler.records import Floats, Grid, Record, Table, table

NOWHERE = -1
"""In place of an index: no stream, utility or unit."""

INFEASIBLE = -1.0
"""What a correction gives for a temperature cross that its exchanger cannot make."""

# The roles of a unit. An open end stands for the heat that a stream is left with.
MATCH, HEATER, COOLER, SPLITTER, FITTING, OPEN_END = range(6)


class Side(Record):
    """A process stream or a utility. A `curved` stream has segments or changes phase.

    `splits` says whether it may be split, and it must stay between `coldest` and `hottest`.
    """

    is_hot: bool
    soft: bool
    curved: bool
    splits: bool
    coldest: float
    hottest: float


class Condition(Record):
    """A side in one period.

    `slope` is in K/kW, negative on a hot stream, and `resistance` is 1/h plus `fouling`, in
    m²K/kW. A curved stream's breakpoints are `points[first_point]` to `points[last_point]`. A
    utility's `price` and `emission_factor` are for a kW and year.
    """

    supply: float
    target: float
    duty: float
    slope: float
    resistance: float
    contribution: float
    price: float
    limit: float
    first_point: int
    last_point: int
    fouling: float
    emission_factor: float


class Point(Record):
    """A breakpoint: heat since supply, temperature, and 1/h of the stretch that starts here."""

    heat: float
    temperature: float
    resistance: float


class Pair(Record):
    """Whether the case allows two sides to be matched."""

    allowed: bool


class Law(Record):
    """A cost law."""

    annualisation: float
    fixed: float
    area_coefficient: float
    area_exponent: float


class Hardware(Record):
    """A unit that stands already, as a `Standing` describes it. `usable` is `area` with its spare.

    One with no stated area has an `area` of 0, no `shells`, and no end of `usable` area.
    """

    type: int
    hot: int
    cold: int
    shells: int
    area: float
    usable: float
    approach: float
    fouling: float


@attrs.frozen(kw_only=True, eq=False)
class Plant:
    """Sides are numbered as in the case: first the streams, then the utilities.

    `conditions[side, period]` and `pairs[hot, cold]` take those numbers. `laws[unit.type]` is a
    unit's cost law, and `laws[role]` that of the standard type in a role. `shells` and `correction`
    are the kernels of the configured F_T correction. `sparing_bypasses` says that bypasses are
    charged for or limited. `standing[unit.identity]` is what was installed of a unit.
    """

    stream_count: int
    period_count: int
    sides: Table[Side]
    conditions: Grid[Condition]
    points: Table[Point]
    pairs: Grid[Pair]
    weights: Floats
    laws: Table[Law]
    splitter_charge: float
    bypass_charge: float
    max_units: int
    max_area: float
    splits: bool
    limited: bool
    shells: Callable[[float, float, float, float], int]
    correction: Callable[[float, float, float, float, int], float]
    shell_area: float
    fixed_splits: bool = False
    sparing_bypasses: bool = False
    standing: Table[Hardware] = attrs.field(factory=lambda: table(Hardware, 0))


def temperature_at(plant: Plant, stream: int, period: int, heat: float) -> float:
    """A stream's temperature once its whole flow has exchanged so much heat since supply.

    A branch may pass the target before it mixes again; the last stretch then carries on.
    """
    condition = plant.conditions[stream, period]
    if condition.last_point - condition.first_point == 1:
        return condition.supply + condition.slope * heat
    index = condition.first_point
    while index + 1 < condition.last_point and plant.points[index + 1].heat < heat:
        index += 1
    start, end = plant.points[index], plant.points[index + 1]
    along = (heat - start.heat) / (end.heat - start.heat)
    return start.temperature + along * (end.temperature - start.temperature)


def heat_available(plant: Plant, stream: int, period: int) -> float:
    """How far along its curve a branch can go: without end, unless it ends in a phase change."""
    condition = plant.conditions[stream, period]
    before_last = plant.points[condition.last_point - 1]
    return condition.duty if before_last.temperature == condition.target else math.inf


def log_mean(first: float, second: float) -> float:
    """Logarithmic mean of two positive temperature differences, in K.

    >>> round(log_mean(40.0, 20.0), 2)
    28.85
    """
    ratio = first / second
    if abs(ratio - 1.0) < 1e-4:  # the quotient loses its digits here, and the series is exact
        return 0.5 * (first + second) - (first - second) ** 2 / (6.0 * (first + second))
    return (first - second) / math.log(ratio)
