"""All the targets of a case, put together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from henforge._model.case import Case
from henforge._model.limits import Limits
from henforge._verification.pinch.cascade import Cascade, least_utility
from henforge._verification.pinch.profiles import DECIMALS, Floats, Plant, Stretches, plants
from henforge._verification.pinch.results import (
    CostTarget,
    Interval,
    PeriodTargets,
    Pinch,
    Points,
    Targets,
)
from henforge._verification.pinch.trade_off import Supply, best_estimate


def analyse(case: Case) -> Targets:
    """The targets of a valid case, which may be partial."""
    periods = plants(case)
    supplies = [Supply.of(plant, case.uniform_u) for plant in periods]
    return Targets(
        case=case,
        periods=tuple(
            _period_targets(case, period.name, plant, supply)
            for period, plant, supply in zip(case.periods, periods, supplies, strict=True)
        ),
        cost=_cost_target(case, periods, supplies),
        notes=tuple(_notes(case, supplies)),
    )


def _period_targets(case: Case, name: str, plant: Plant, supply: Supply | None) -> PeriodTargets:
    cascade = least_utility(plant.streams, plant.negligible)
    streams, corners = cascade.streams, cascade.corners
    grand = _points(case, cascade.flow[corners], cascade.levels[corners])
    loads = map(_tidy, supply.loads[:-2]) if supply else []
    units, units_at_pinch = (
        (supply.units, supply.units_at_pinch) if supply else _units_without_utilities(cascade)
    )
    half = case.dt_min / 2
    recovery = streams[streams.hot].total - cascade.cooling
    return PeriodTargets(
        name=name,
        hot_utility=_tidy(cascade.heating),
        cold_utility=_tidy(cascade.cooling),
        recovery=_tidy(recovery) if recovery > plant.negligible else 0.0,
        threshold=not (cascade.heating and cascade.cooling),
        pinches=tuple(
            Pinch(*_in_case_unit(case, np.array([at, at + half, at - half])))
            for at in cascade.pinches()
        ),
        utility_loads={each.name: load for each, load in zip(case.utilities, loads, strict=False)},
        area=supply.area if supply else None,
        units=units,
        units_at_pinch=units_at_pinch,
        problem_table=tuple(
            Interval(upper, lower, round(leaves - enters, DECIMALS), leaves)
            for (enters, upper), (leaves, lower) in zip(grand[:0:-1], grand[-2::-1], strict=True)
        ),
        hot_composite=_composite(case, streams[streams.hot], 0.0),
        cold_composite=_composite(case, streams[~streams.hot], cascade.cooling),
        grand_composite=grand,
    )


def _units_without_utilities(cascade: Cascade) -> tuple[int, int]:
    """The unit targets if one heating and one cooling utility are to come."""
    utilities = bool(cascade.heating) + bool(cascade.cooling)
    streams = len(np.unique(cascade.streams.owner))
    return max(streams + utilities - 1, 0), cascade.units_between_pinches() + utilities


def _in_case_unit(case: Case, kelvin: Floats) -> list[float]:
    zero = case.from_kelvin(0.0)
    degree = round(case.from_kelvin(1.0) - zero, DECIMALS)
    # Adding 0.0 turns a rounded -0.0 into 0.0.
    temperatures: list[float] = ((zero + degree * kelvin).round(DECIMALS - 1) + 0.0).tolist()
    return temperatures


def _tidy(heat: float) -> float:
    """Without the rounding noise of long sums."""
    return float(f"{heat:.12g}")


def _points(case: Case, heat: Floats, kelvin: Floats) -> Points:
    return tuple(zip(heat.round(DECIMALS).tolist(), _in_case_unit(case, kelvin), strict=True))


def _composite(case: Case, side: Stretches, start: float) -> Points:
    levels = side.levels()
    return tuple(dict.fromkeys(_points(case, start + side.heat_below(levels), levels)))


def _cost_target(
    case: Case, periods: Sequence[Plant], supplies: Sequence[Supply | None]
) -> CostTarget | None:
    loads = [supply.loads for supply in supplies if supply]
    if case.costs is None or len(loads) < len(periods) or np.isnan(periods[0].prices).any():
        return None
    from henforge._verification.pinch.floor import cost_floor

    return cost_floor(case, periods, loads) or best_estimate(case, periods)


def _notes(case: Case, supplies: Sequence[Supply | None]) -> Iterator[str]:
    if not all(supplies):
        yield (
            "No utility loads, area or cost where the utilities cannot serve a period."
            if case.utilities
            else "No utility loads, area or cost: they need [[utilities]]."
        )
    if any(supply and supply.area is None for supply in supplies):
        yield "No area target: it needs overall_u or every h, and an approach above 0 K."
    if case.costs is None:
        yield "No cost target: it needs [costs]."
    if unpriced := [utility.name for utility in case.utilities if utility.price is None]:
        yield f"No cost target: it needs a price for {', '.join(unpriced)}."
    if case.limits != Limits():
        yield "The targets leave out [limits], so a network may need more."
