"""What the search takes a plan's work to be, and to cost. The check has its own reckoning."""

from __future__ import annotations

import attrs

from henforge._api import Case
from henforge._applications.retrofit.kernels.order import Orders, fresh_orders, reordering
from henforge._applications.retrofit.kernels.origins import Origins
from henforge.plugin import PASS, SPLITTER, Layout, Plant, Record, Slot, investment_in, record
from henforge.plugin.standing import is_standing

UNSET = -1.0
"""The price of what is not allowed, and a key of the cost law that added area leaves alone."""


class Bill(Record):
    """The work on a whole network. `piping` is the price of its moves, splitters and removals.

    `barred` counts what has no price or disturbs a locked unit.
    """

    changes: int
    new_units: int
    barred: int
    piping: float


@attrs.frozen(kw_only=True, eq=False)
class Pricing:
    """The case's prices, with the memory in which one worker draws up a bill."""

    annual_share: float
    spare_area: float
    fixed: float
    area_coefficient: float
    area_exponent: float
    resequence: float
    repipe: float
    split: float
    remove: float
    in_service: int
    locked: int
    orders: Orders
    bill: Bill


def pricing_of(case: Case, origins: Origins, annual_share: float) -> Pricing:
    rules, law = case.retrofit, case.retrofit.added_area
    units = [origins.units[index] for index in range(len(origins.units))]

    def stated(value: float | None) -> float:
        return UNSET if value is None else float(value)

    return Pricing(
        annual_share=annual_share,
        spare_area=rules.spare_area,
        fixed=stated(law.fixed),
        area_coefficient=stated(law.area_coefficient),
        area_exponent=stated(law.area_exponent),
        resequence=stated(rules.resequence),
        repipe=stated(rules.repipe),
        split=stated(rules.split),
        remove=rules.remove,
        in_service=sum(unit.in_service for unit in units),
        locked=sum(unit.in_service and unit.locked for unit in units),
        orders=fresh_orders(origins),
        bill=record(Bill),
    )


def repiped_sides(plant: Plant, unit: Slot) -> int:
    """How many of an existing unit's sides are on another stream or utility."""
    hardware = plant.standing[unit.identity]
    return int(unit.hot != hardware.hot) + int(unit.cold != hardware.cold)


def price_of(pricing: Pricing, plant: Plant, unit: Slot) -> float:
    """The investment in a costed unit: all of a new one, or what is added and repiped."""
    if unit.role >= SPLITTER:
        return 0.0
    if not is_standing(plant, unit):
        return investment_in(plant, unit)
    hardware, law = plant.standing[unit.identity], plant.laws[unit.type]
    price = max(pricing.repipe, 0.0) * repiped_sides(plant, unit)
    if unit.area > hardware.usable:
        exponent = _or(pricing.area_exponent, law.area_exponent)
        added = unit.area - hardware.area * (1.0 + pricing.spare_area)
        scaled = added if exponent == 1.0 else added**exponent
        price += _or(pricing.fixed, law.fixed)
        price += _or(pricing.area_coefficient, law.area_coefficient) * scaled
    if unit.custom:
        owned = pricing.orders.origins.units[unit.identity].extra_capital
        price += max(unit.extra_capital - owned, 0.0)
    return price


def _or(stated: float, usual: float) -> float:
    return usual if stated == UNSET else stated


def bill_of(pricing: Pricing, plant: Plant, network: Layout) -> Bill:
    """Count a network's changes."""
    bill, origins = pricing.bill, pricing.orders.origins
    new = repiped = moves = splitters = barred = 0
    removed, locked_out = pricing.in_service, pricing.locked
    for stream in range(plant.stream_count):
        done = reordering(pricing.orders, plant, network, stream)
        moves, splitters = moves + done.moves, splitters + done.splitters
        barred += done.disturbed + (0 if origins.lines[stream].may_split else done.splitters)
        for position in range(network.paths[stream].length):
            step = network.steps[stream, position]
            unit = network.units[step.unit]
            if not is_counted_on(unit, step.mark, stream):
                continue
            if is_standing(plant, unit):
                removed, repiped = removed - 1, repiped + repiped_sides(plant, unit)
                locked_out -= origins.units[unit.identity].locked
            else:
                new += 1
    bill.changes, bill.new_units = new + repiped + moves + splitters, new
    bill.barred = barred + locked_out + (moves if pricing.resequence == UNSET else 0)
    bill.piping = max(pricing.resequence, 0.0) * moves + max(pricing.split, 0.0) * splitters
    bill.piping += pricing.remove * removed
    return bill


def is_counted_on(unit: Slot, mark: int, stream: int) -> bool:
    """True at one step of each working unit, so that a walk over the paths meets it once."""
    return (
        mark == PASS and unit.active and unit.role < SPLITTER and stream == min(unit.hot, unit.cold)
    )
