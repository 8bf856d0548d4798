"""From a case to the plant that kernels read."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Literal, cast

import attrs
import numpy as np

from henforge._compiler.records import grid, table
from henforge._engine.components.equipment import Correction, UnitType
from henforge._engine.plant import COOLER, HEATER, Condition, Law, Pair, Plant, Point, Side
from henforge._model.case import Case, in_period
from henforge._model.network import STANDARD_UNITS

_SERVICES: dict[int, Literal["heater", "cooler"]] = {HEATER: "heater", COOLER: "cooler"}


def side_names(case: Case) -> list[str]:
    """The names of the streams and then of the utilities: a side's index is its place here."""
    return [stream.name for stream in case.streams] + [utility.name for utility in case.utilities]


def build_plant(case: Case, correction: Correction, unit_types: Sequence[UnitType] = ()) -> Plant:
    """The plant of a valid case, with a cost law for each of the run's unit types."""
    assert case.costs is not None
    names = side_names(case)
    sides = table(Side, len(names))
    conditions, points = _conditions(case)
    cast("Any", sides)["coldest"], cast("Any", sides)["hottest"] = -math.inf, math.inf
    for index, stream in enumerate(case.streams):
        sides[index].is_hot, sides[index].soft = stream.is_hot, stream.soft
        sides[index].splits = case.limits.splits and stream.splits
        if stream.min_temperature is not None:
            sides[index].coldest = case.to_kelvin(stream.min_temperature)
        if stream.max_temperature is not None:
            sides[index].hottest = case.to_kelvin(stream.max_temperature)
        row = conditions[index]
        bent = row["last_point"] - row["first_point"] > 1
        sides[index].curved = bool(np.any(bent | ((row["slope"] == 0) & (row["duty"] > 0))))
    for index, utility in enumerate(case.utilities, len(case.streams)):
        sides[index].is_hot = utility.is_hot

    pairs = grid(Pair, len(names), len(names))
    is_hot, allowed = cast("Any", sides)["is_hot"], cast("Any", pairs)["allowed"]
    allowed[:] = np.outer(is_hot, ~is_hot)
    allowed[len(case.streams) :, len(case.streams) :] = False
    numbers = {name: index for index, name in enumerate(names)}
    for hot, cold in case.forbidden_matches:
        allowed[numbers[hot], numbers[cold]] = False

    laws = [case.costs.law(_SERVICES.get(r, "exchanger"), n) for r, n in enumerate(STANDARD_UNITS)]
    for unit_type in unit_types[len(laws) :]:
        laws.append(case.costs.law(_SERVICES.get(unit_type.role, "exchanger"), unit_type.name))
    return Plant(
        stream_count=len(case.streams),
        period_count=len(case.periods),
        sides=sides,
        conditions=conditions,
        points=points,
        pairs=pairs,
        weights=np.array(case.weights),
        laws=cast("Any", np.array([attrs.astuple(law) for law in laws], Law.layout)),
        splitter_charge=case.costs.splitter,
        bypass_charge=case.costs.bypass,
        max_units=2**31 if case.limits.max_units is None else case.limits.max_units,
        max_area=math.inf if case.limits.max_area is None else case.limits.max_area,
        splits=case.limits.splits,
        limited=any(utility.limit is not None for utility in case.utilities),
        shells=correction.shells,
        correction=correction.factor,
        shell_area=correction.shell_area,
        fixed_splits=case.limits.fixed_splits,
        sparing_bypasses=case.costs.bypass > 0 or case.limits.max_bypasses is not None,
    )


def _conditions(case: Case) -> tuple[Any, Any]:
    periods = range(len(case.periods))
    conditions: list[tuple[float, ...]] = []
    points: list[tuple[float, float, float]] = []
    plant_duty = 0.0
    for stream in case.streams:
        for period in periods:
            curve = case.curve(stream, period)
            supply, target = curve.temperature[0], curve.temperature[-1]
            slope = (target - supply) / curve.duty if curve.duty else 0.0
            films = [case.resistance(stream, period, h) for h in (*curve.h, curve.h[-1])]
            span = (len(points), len(points) + len(curve.h))
            points += zip(curve.heat, curve.temperature, films, strict=True)
            contribution, fouling = (
                case.contribution(stream, period),
                in_period(stream.fouling, period, 0),
            )
            conditions.append(
                (supply, target, curve.duty, slope, films[0], contribution, 0, 0, *span, fouling, 0)
            )
            plant_duty += curve.duty / len(periods)
    for utility in case.utilities:
        for period in periods:
            conditions.append(
                (
                    case.to_kelvin(in_period(utility.supply, period)),
                    case.to_kelvin(in_period(utility.target, period)),
                    plant_duty or 1.0,  # the yardstick for a load beyond the limit
                    0.0,
                    case.resistance(utility, period),
                    case.contribution(utility, period),
                    case.price(utility, period),
                    in_period(utility.limit, period, default=math.inf),
                    0,
                    0,
                    in_period(utility.fouling, period, default=0.0),
                    in_period(utility.emission_factor, period, default=0.0),
                )
            )
    shaped = np.array(conditions, Condition.layout).reshape(-1, len(periods))
    return shaped, np.array(points, Point.layout)
