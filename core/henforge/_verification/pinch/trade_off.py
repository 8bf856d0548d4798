"""Estimates of cost from the energy, area and unit targets, at one dt_min and at many."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from henforge._model.case import Case
from henforge._model.errors import InputError
from henforge._verification.pinch.area import area_target
from henforge._verification.pinch.cascade import Cascade, least_utility
from henforge._verification.pinch.loads import balanced, cheapest_loads
from henforge._verification.pinch.profiles import Floats, Plant, plants
from henforge._verification.pinch.results import CostTarget, TradeOff

WIDER_APPROACHES = (2.0, 5.0, 10.0, 15.0, 20.0, 30.0, 45.0, 70.0)


@attrs.frozen(eq=False)
class Supply:
    """A period served by its cheapest utility loads, and the area and units that this takes."""

    loads: Floats
    area: float | None
    units: int
    units_at_pinch: int

    @classmethod
    def of(cls, plant: Plant, overall_u: float | None) -> Supply | None:
        """None if the utilities cannot serve the period."""
        loads = cheapest_loads(plant)
        if loads is None:
            return None
        sides = balanced(plant, loads)
        at_pinch = Cascade.of(sides, 100 * plant.negligible).units_between_pinches()
        units = max(len(np.unique(sides.owner)) - 1, 0)
        return cls(loads, area_target(sides, overall_u), units, at_pinch)


def estimate(case: Case, periods: Sequence[Plant]) -> CostTarget | None:
    """The cost of the largest area target, shared equally among the largest unit target."""
    if case.costs is None:
        return None
    operating, area, units = 0.0, 0.0, 0
    used = np.zeros(len(case.utilities), dtype=np.bool_)
    for weight, plant in zip(case.weights, periods, strict=True):
        supply = Supply.of(plant, case.uniform_u)
        if supply is None or supply.area is None or np.isnan(plant.prices).any():
            return None
        operating += weight * float(plant.prices @ supply.loads[:-2])
        area, units = max(area, supply.area), max(units, supply.units_at_pinch)
        used |= supply.loads[:-2] > 0
    laws = [case.costs.law("heater" if hot else "cooler") for hot in periods[0].utilities.hot[used]]
    laws += [case.costs.law()] * (units - len(laws))
    fixed = sum(law.annualisation * law.fixed for law in laws)
    area_cost = sum(
        law.annualisation * law.area_coefficient * (area / len(laws)) ** law.area_exponent
        for law in laws
    )
    return CostTarget(
        tac=operating + area_cost + fixed,
        is_floor=False,
        operating=operating,
        area=area,
        area_cost=area_cost,
        units=len(laws),
        per_unit=fixed / max(len(laws), 1),
    )


def best_estimate(case: Case, periods: Sequence[Plant]) -> CostTarget | None:
    """The least estimate at dt_min or wider, since a design need not press on dt_min."""
    best = estimate(case, periods)
    for dt_min in (wider for wider in WIDER_APPROACHES if wider > case.dt_min):
        cost = estimate(case, _at(dt_min, case, periods))
        if cost is not None and (best is None or cost.tac < best.tac):
            best = cost
        elif cost is None or (best is not None and cost.operating > best.tac):
            break
    return best


def sweep(case: Case, values: Iterable[float] | None) -> tuple[TradeOff, ...]:
    """The targets at each dt_min."""
    values = _around(case.dt_min) if values is None else [float(value) for value in values]
    if bad := [value for value in values if not 0 <= value < math.inf]:
        raise InputError(*(f"dt_min of {value:g} K: give a number, 0 or more." for value in bad))
    periods, points = plants(case), []
    for dt_min in values:
        moved = _at(dt_min, case, periods)
        cascades = [least_utility(plant.streams, plant.negligible) for plant in moved]
        points.append(
            TradeOff(
                dt_min=dt_min,
                hot_utility=float(np.dot(case.weights, [each.heating for each in cascades])),
                cold_utility=float(np.dot(case.weights, [each.cooling for each in cascades])),
                cost=estimate(case, moved),
            )
        )
    return tuple(points)


def _around(dt_min: float) -> list[float]:
    step = 2.5 * max(math.ceil(dt_min / 20), 1)
    return sorted({float(dt_min), *(step * k for k in range(1, 17))})


def _at(dt_min: float, case: Case, periods: Sequence[Plant]) -> list[Plant]:
    """The periods at another dt_min, with every contribution scaled, or raised from zero."""
    moved = []
    for plant in periods:
        streams, utilities = (
            attrs.evolve(
                side,
                shift=side.shift * (dt_min / case.dt_min)
                if case.dt_min
                else side.shift + np.where(side.hot, -dt_min, dt_min) / 2,
            )
            for side in (plant.streams, plant.utilities)
        )
        moved.append(attrs.evolve(plant, streams=streams, utilities=utilities))
    return moved
