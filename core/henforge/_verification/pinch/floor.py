"""A cost that no network can beat, where there is one U and area has one price a square metre.

With one U, vertical heat transfer needs the least area for given utility loads, and that area is
the value of a transport problem, so it is convex in the loads. Each tangent plane therefore lies
below it. The cheapest loads under any set of tangents give a true floor (Kelley's method), and
tangents are added until the floor stops rising.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from henforge._model.case import Case
from henforge._verification.pinch.area import Vertical, log_mean
from henforge._verification.pinch.loads import Region
from henforge._verification.pinch.profiles import Floats, Plant, Stretches
from henforge._verification.pinch.results import CostTarget
from henforge._verification.pinch.units import fewest_units

MOST_ROUNDS = 60
CLOSE_ENOUGH = 1e-8
LEAST_GAP = 1e-2
"""Curves that may touch are moved this far apart (K), which can only lower the floor."""


def cost_floor(case: Case, periods: Sequence[Plant], start: Sequence[Floats]) -> CostTarget | None:
    """The floor over all utility loads in all periods, from feasible ones; None if it has none."""
    assert case.costs is not None
    laws = [case.costs.law("exchanger"), case.costs.law("heater"), case.costs.law("cooler")]
    overall_u = case.uniform_u or _common_u(periods)
    if overall_u is None or any(law.area_exponent != 1 for law in laws):
        return None
    per_area = min(law.annualisation * law.area_coefficient for law in laws)
    per_unit = min(law.annualisation * law.fixed for law in laws)
    prices = np.array([[*plant.prices, 0.0, 0.0] for plant in periods])
    prices *= np.array(case.weights)[:, None]
    least = _least_cost(periods, np.array(start), prices, per_area / overall_u)
    if least is None:
        return None
    operating, area, units = least[0], least[1] / overall_u, fewest_units(case, periods)
    return CostTarget(
        tac=operating + per_area * area + per_unit * units,
        is_floor=True,
        operating=operating,
        area=area,
        area_cost=per_area * area,
        units=units,
        per_unit=per_unit,
    )


def _common_u(periods: Sequence[Plant]) -> float | None:
    """The U of every match, if all hot sides share one film coefficient and all cold sides one."""
    sides = [side for plant in periods for side in (plant.streams, plant.utilities)]
    hot = np.unique(np.concatenate([side.h[side.hot] for side in sides]))
    cold = np.unique(np.concatenate([side.h[~side.hot] for side in sides]))
    if len(hot) != 1 or len(cold) != 1 or np.isnan(hot + cold).any():
        return None
    return float(1 / (1 / hot[0] + 1 / cold[0]))


def _least_cost(
    periods: Sequence[Plant], loads: Floats, prices: Floats, per_ua: float
) -> tuple[float, float] | None:
    """The operating cost and the installed UA (kW/K) at the floor."""
    regions = [Region.of(plant) for plant in periods]
    # The columns are each period's loads, then the UA, which must cover every period's need.
    rows = [np.vstack([region.rows, region.signs, -region.signs]) for region in regions]
    room = [np.append(region.room, [region.demand, -region.demand]) for region in regions]
    room = [each + plant.negligible for each, plant in zip(room, periods, strict=True)]
    covers = [np.zeros(len(each)) for each in room]
    bounds = Bounds(0.0, np.append([region.most for region in regions], np.inf))
    least, installed = None, 0.0
    for _ in range(MOST_ROUNDS):
        short = False
        for index, plant in enumerate(periods):
            needed, slopes = tangent(plant, loads[index])
            if needed > installed * (1 + CLOSE_ENOUGH):
                short = True
                rows[index] = np.vstack([rows[index], slopes])
                room[index] = np.append(room[index], slopes @ loads[index] - needed)
                covers[index] = np.append(covers[index], -1.0)
        if least is not None and not short:
            break
        last_column = sparse.coo_array(np.concatenate(covers)[:, None])
        matrix = sparse.hstack([sparse.block_diag([*map(sparse.coo_array, rows)]), last_column])
        conditions = LinearConstraint(sparse.csr_array(matrix), ub=np.concatenate(room))
        result = milp(np.append(prices, per_ua), bounds=bounds, constraints=conditions)
        if not result.success or result.x is None:
            break
        previous, loads = loads, np.maximum(result.x[:-1], 0.0).reshape(loads.shape)
        installed = float(result.x[-1])
        least = float((prices * loads).sum()), installed
        if np.array_equal(previous, loads):
            break
    return least


def tangent(plant: Plant, loads: Floats) -> tuple[float, Floats]:
    """The UA (kW/K) of vertical heat transfer at these loads, and its slope in each of them."""
    streams, utilities = plant.streams, plant.loaded(loads[:-2])
    soft_hot, soft_cold = streams[streams.soft & streams.hot], streams[streams.soft & ~streams.hot]
    _, given, last_given = soft_hot.cut(soft_hot.total - loads[-2])
    taken, _, last_taken = soft_cold.cut(loads[-1])
    # A soft stream's next kilowatt acts like a utility at the temperature where it was cut.
    margins = utilities + Stretches.from_rows(
        (at, at, 0.0, 0.0, 1.0, 0, hot, False)
        for at, hot in zip(np.nan_to_num([last_given, last_taken]), (True, False), strict=True)
    )
    everything = streams[~streams.soft] + given + taken + margins
    if min(everything[everything.hot].total, everything[~everything.hot].total) <= plant.negligible:
        return 0.0, np.zeros(len(loads))
    sides = streams + utilities
    approach = sides.shift[~sides.hot].min() - sides.shift[sides.hot].max()
    lift = max(LEAST_GAP - approach, 0.0)
    everything, margins = (
        each.moved(np.where(each.hot, lift, 0.0)) for each in (everything, margins)
    )
    curves = Vertical.between(everything + _outposts(everything))
    if (curves.hot <= curves.cold).any():
        return 0.0, np.zeros(len(loads))
    return curves.area(1.0), _marginal_ua(curves, margins)


def _outposts(stretches: Stretches) -> Stretches:
    """Empty stretches past both ends, which keep the curves apart where a utility is unused."""
    top, bottom = stretches.high.max() + 1, stretches.low.min() - 1
    return Stretches.from_rows(
        [(top, top, 0, 0, 1, 0, True, False), (bottom, bottom, 0, 0, 1, 0, False, False)]
    )


def _marginal_ua(curves: Vertical, margins: Stretches) -> Floats:
    """The UA that one more kilowatt on each stretch needs: the transport problem's dual prices.

    A hot and a cold price add up to 1/ΔT along the curves, and each changes by 1/ΔT² a kelvin.
    """
    gap = curves.hot - curves.cold
    first, second = gap[:-1], gap[1:]
    change = (second - first) / first
    # The mean over a step of t / ΔT(t), for t from 0 to 1; by its series where ΔT hardly changes.
    lever = (0.5 - change / 3 + change**2 / 4) / first
    exact = 1 - first / log_mean(first, second)
    np.divide(exact, second - first, out=lever, where=np.abs(change) > 1e-4)
    slopes = np.zeros(len(margins))
    for hot, levels, sign in ((True, curves.hot, -1), (False, curves.cold, 1)):
        rise = np.diff(levels)
        price = np.append(0.0, np.cumsum(sign * rise / (first * second))) + hot / gap[0]
        integral = np.append(0.0, np.cumsum(rise * (price[:-1] + sign * rise * lever / first)))
        side = margins[margins.hot == hot]
        span = side.high - side.low
        spread = np.interp(side.high, levels, integral) - np.interp(side.low, levels, integral)
        at_level = np.interp(side.low, levels, price)
        slopes[margins.hot == hot] = np.divide(spread, span, out=at_level, where=span > 1e-6)
    return slopes
