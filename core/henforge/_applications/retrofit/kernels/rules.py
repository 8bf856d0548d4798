"""The objective and the constraint of a retrofit."""

from __future__ import annotations

import math
from typing import Self

import attrs

from henforge._api import Case
from henforge._applications.retrofit.kernels.order import fresh_orders
from henforge._applications.retrofit.kernels.pricing import (
    UNSET,
    Bill,
    Pricing,
    bill_of,
    is_counted_on,
    price_of,
    repiped_sides,
)
from henforge.plugin import (
    Constraint,
    Layout,
    Objective,
    Plant,
    Slot,
    State,
    Table,
    record,
)
from henforge.plugin.standing import is_standing

_KEPT, _ONE_TOO_MANY, _PER_E_FOLD = -math.inf, 0.1, 0.1


def _own(pricing: Pricing) -> Pricing:
    return attrs.evolve(pricing, orders=fresh_orders(pricing.orders.origins), bill=record(Bill))


@attrs.frozen(kw_only=True)
class RetrofitCost(Objective):
    """The running cost, and the annual share of what is invested. What stands is free."""

    name = "retrofit"

    pricing: Pricing
    tie_break: float = attrs.field(default=0.0, init=False)

    def prepared(self, case: Case) -> Self:
        return attrs.evolve(self, pricing=_own(self.pricing))

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return unit.operating + self.pricing.annual_share * price_of(self.pricing, plant, unit)

    def of_network(self, plant: Plant, network: Layout) -> float:
        return self.pricing.annual_share * bill_of(self.pricing, plant, network).piping

    def level(self, plant: Plant, network: Layout) -> int:
        return bill_of(self.pricing, plant, network).changes


@attrs.frozen(kw_only=True)
class RetrofitRules(Constraint):
    """Only the changes that `[retrofit]` allows, within its limits."""

    name = "retrofit"

    pricing: Pricing
    max_added_area: float
    max_new_units: float
    max_changes: float
    max_investment: float
    max_payback: float
    running_today: float

    def prepared(self, case: Case) -> Self:
        return attrs.evolve(self, pricing=_own(self.pricing))

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        if not is_standing(plant, unit):
            return _KEPT
        hardware = plant.standing[unit.identity]
        origin = self.pricing.orders.origins.units[unit.identity]
        fixed = origin.locked or hardware.usable == math.inf or self.pricing.repipe == UNSET
        grown = origin.locked and unit.custom and unit.extra_capital > origin.extra_capital
        if grown or not origin.in_service or (fixed and repiped_sides(plant, unit) > 0):
            return _ONE_TOO_MANY
        if unit.area <= hardware.usable:
            # Past its own area lies a step in the price, which the polish must take for a limit.
            needed, most = states[0].area if len(states) == 1 else unit.area, hardware.usable
        elif origin.locked:
            needed, most = unit.area, hardware.usable
        elif self.max_added_area == math.inf:
            return _KEPT
        else:
            share = 1.0 + self.pricing.spare_area + self.max_added_area
            needed, most = unit.area, hardware.area * share
        if needed <= 0.0 or most == math.inf:
            return _KEPT
        return _PER_E_FOLD * math.log(needed / max(most, 1e-9))

    def excess(self, plant: Plant, network: Layout) -> float:
        bill = bill_of(self.pricing, plant, network)
        count = bill.barred + max(bill.changes - self.max_changes, 0.0)
        count += max(bill.new_units - self.max_new_units, 0.0)
        if self.max_investment == math.inf and self.max_payback == math.inf:
            return _ONE_TOO_MANY * count if count > 0.0 else _KEPT
        spending = _overspending(self, plant, network, bill.piping)
        return _ONE_TOO_MANY * count + max(spending, 0.0) if count > 0.0 else spending


def _overspending(rules: RetrofitRules, plant: Plant, network: Layout, piping: float) -> float:
    """How far the investment exceeds what is allowed, and what the saving pays back in time."""
    investment, saving = piping, rules.running_today
    for stream in range(plant.stream_count):
        for position in range(network.paths[stream].length):
            step = network.steps[stream, position]
            unit = network.units[step.unit]
            if is_counted_on(unit, step.mark, stream):
                investment += price_of(rules.pricing, plant, unit)
                saving -= unit.operating
    if investment <= 0.0:
        return _KEPT
    most = rules.max_investment
    if rules.max_payback < math.inf:
        most = min(most, rules.max_payback * saving)
    return (investment - most) / (investment + abs(most))
