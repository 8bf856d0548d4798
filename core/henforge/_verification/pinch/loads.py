"""The loads on the utility levels that a period's cascade allows, and the cheapest of them."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._verification.pinch.cascade import Cascade, useful_soft_heat, with_soft_heat
from henforge._verification.pinch.profiles import Floats, Plant, Stretches


@attrs.frozen(eq=False)
class Region:
    """Linear conditions that every network's loads meet: `rows @ loads <= room`, and a balance.

    The loads (kW) are those of the utilities, then the heat that soft streams give, then the
    heat that they take. `signs @ loads` equals the `demand` of the other streams.
    """

    rows: Floats
    room: Floats
    signs: Floats
    demand: float
    most: Floats

    @classmethod
    def of(cls, plant: Plant) -> Region:
        """No heat flows up the cascade, and none flows from a utility to a utility."""
        streams, utilities = plant.streams.shifted(), plant.utilities.shifted()
        levels = (streams + utilities).levels()
        hot, cold, soft_hot, soft_cold = (
            streams[side & kind].heat_above(levels)
            for kind in (~streams.soft, streams.soft)
            for side in (streams.hot, ~streams.hot)
        )
        count = len(utilities)
        above = np.zeros((len(levels), count + 2))
        for index in range(count):
            above[:, index] = utilities[index : index + 1].heat_above(levels).round(12)
        signs = np.concatenate([np.where(utilities.hot, 1.0, -1.0), [1.0, -1.0]])
        is_utility = np.arange(count + 2) < count
        gives, takes = np.eye(count + 2)[count:]
        all_cold = cold + soft_cold
        conditions = [
            ((1 - above) * (is_utility & (signs > 0)), all_cold[:1] - all_cold),
            (above * (signs < 0), hot + soft_hot),
        ]
        # Above a level, soft streams give the lesser of two amounts and take the greater of two.
        given = [(0 * gives, soft_hot), (gives, 0 * soft_hot)]
        taken = [(0 * takes, 0 * soft_cold), (takes, soft_cold[:1] - soft_cold)]
        for gift, gift_room in given[: 1 + bool(soft_hot.any())]:
            for take, take_room in taken[: 1 + bool(soft_cold.any())]:
                conditions.append((take - gift - above * signs, hot - cold + gift_room + take_room))
        rows, room = _tightest(*map(np.concatenate, zip(*conditions, strict=True)))
        most = np.concatenate([plant.limits, [soft_hot[:1].sum(), soft_cold[:1].sum()]])
        return cls(rows, room, signs, float((cold - hot)[:1].sum()), most)

    def holds(self, loads: Floats, slack: float) -> bool:
        """Whether these loads meet every condition, to within `slack` kW."""
        return bool(
            (self.rows @ loads <= self.room + slack).all()
            and (loads <= self.most + slack).all()
            and abs(self.signs @ loads - self.demand) <= slack
        )

    def cheapest(self, prices: Floats, slack: float) -> Floats | None:
        """The loads of least cost, or None if there are none to within `slack` kW."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        rows = np.vstack([self.rows, self.signs, -self.signs])
        room = np.append(self.room, [self.demand, -self.demand]) + slack
        result = milp(
            prices, bounds=Bounds(0.0, self.most), constraints=LinearConstraint(rows, ub=room)
        )
        return None if result.x is None else np.maximum(result.x, 0.0)


def _tightest(rows: Floats, room: Floats) -> tuple[Floats, Floats]:
    """Without the rows that their neighbours imply, which are nearly all of them."""
    if not len(room):
        return rows, room
    starts = np.flatnonzero(np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)]))
    rows, room = rows[starts], np.minimum.reduceat(room, starts)
    # Across a utility's range the rows lie on a line, and only the lower hull of their room binds.
    while len(room) > 2:
        distance = np.abs(np.diff(rows, axis=0)).sum(axis=1)
        weight = distance[:-1] / np.maximum(distance[:-1] + distance[1:], 1e-300)
        between = rows[:-2] + weight[:, None] * (rows[2:] - rows[:-2])
        implied = np.abs(between - rows[1:-1]).sum(axis=1) < 1e-11
        implied &= room[1:-1] > room[:-2] + weight * (room[2:] - room[:-2]) - 1e-13 * room.max()
        if implied.sum() <= len(room) // 20:
            break
        kept = np.concatenate([[True], ~implied, [True]])
        rows, room = rows[kept], room[kept]
    return rows, room


def plain_loads(plant: Plant) -> Floats:
    """The least heating on the first hot utility, and the least cooling on the first cold one."""
    soft = useful_soft_heat(plant.streams)
    cascade = Cascade.of(with_soft_heat(plant.streams, *soft), plant.negligible)
    loads = np.zeros(len(plant.utilities))
    loads[np.flatnonzero(plant.utilities.hot)[:1]] = cascade.heating
    loads[np.flatnonzero(~plant.utilities.hot)[:1]] = cascade.cooling
    return np.concatenate([loads, soft])


def cheapest_loads(plant: Plant) -> Floats | None:
    """The loads that cost least, or None if the utilities cannot serve the period.

    Between equal prices, or without any, the mildest level is used first.
    """
    region, utilities, slack = Region.of(plant), plant.utilities, plant.negligible
    prices = np.zeros(len(utilities)) if np.isnan(plant.prices).any() else plant.prices
    one_of_a_kind = max(utilities.hot.sum(), (~utilities.hot).sum()) <= 1
    if one_of_a_kind and (prices >= 0).all():
        loads = plain_loads(plant)
        if region.holds(loads, 10 * slack):
            return loads
    grade = np.where(utilities.hot, utilities.high, -utilities.low)
    preference = 2 + grade / np.abs(grade).max(initial=1.0)
    scaled = 1e6 * prices / (np.abs(prices).max(initial=0.0) or 1.0)
    costs = np.concatenate([scaled + preference, [1e-3, 1e-3]])
    found = region.cheapest(costs, 0.0)
    if found is None:
        found = region.cheapest(costs, slack)
    return None if found is None else np.where(found > 10 * slack, found, 0.0)


def balanced(plant: Plant, loads: Floats) -> Stretches:
    """The streams, and the utilities that carry any of these loads."""
    utilities = plant.loaded(loads[:-2])
    # Negative owners keep utilities apart from streams.
    utilities = attrs.evolve(utilities, owner=-1 - utilities.owner)
    return with_soft_heat(plant.streams, *loads[-2:]) + utilities[utilities.duty > 0]
