"""Counter-current area where a side changes phase or CP inside the exchanger."""

import math

from henforge.plugin import Plant, Port, Slot, log_mean, own_fouling, temperature_at

TOUCHING = 1e-5
"""The least approach even where dt_min is zero, in K: closer would take an infinite area."""


def zoned_area(plant: Plant, unit: Slot, period: int, hot: Port, cold: Port) -> tuple[float, float]:
    """The area, added up zone by zone, and the least approach at a breakpoint inside.

    Zones are counted from the hot end, by the share of the duty passed so far.
    """
    area, inside = 0.0, math.inf
    along, difference = 0.0, hot.inlet - cold.outlet
    fouling = own_fouling(plant, unit, period)
    while along < 1.0:
        hot_until, hot_resistance = _stretch(plant, unit.hot, period, hot, along, 1)
        cold_until, cold_resistance = _stretch(plant, unit.cold, period, cold, along, -1)
        until = min(hot_until, cold_until)
        beyond = _temperature(plant, unit.hot, period, hot, until) - _temperature(
            plant, unit.cold, period, cold, 1.0 - until
        )
        mean = log_mean(max(difference, 0.5 * TOUCHING), max(beyond, 0.5 * TOUCHING))
        area += (until - along) * hot.load * (hot_resistance + cold_resistance + fouling) / mean
        if until < 1.0:
            inside = min(inside, beyond)
        along, difference = until, beyond
    return area, inside


def _temperature(plant: Plant, side: int, period: int, port: Port, along: float) -> float:
    """A side's temperature once it has exchanged this share of its load."""
    if side >= plant.stream_count or port.share <= 0.0:
        return port.inlet + along * (port.outlet - port.inlet)
    return temperature_at(plant, side, period, port.entry + along * port.load / port.share)


def _stretch(
    plant: Plant, side: int, period: int, port: Port, along: float, direction: int
) -> tuple[float, float]:
    """Where a side's next breakpoint lies, and its 1/h until there.

    Seen from the hot end, the hot side runs forwards along its curve, and the cold one backwards.
    """
    condition = plant.conditions[side, period]
    if side >= plant.stream_count:
        return 1.0, condition.resistance
    first, last = condition.first_point, condition.last_point
    for count in range(1, last - first):
        index = first + count if direction > 0 else last - count
        passed = (plant.points[index].heat - port.entry) * port.share / port.load
        until = passed if direction > 0 else 1.0 - passed
        if until > along + 1e-12:
            return min(until, 1.0), plant.points[index - 1 if direction > 0 else index].resistance
    return 1.0, plant.points[last - 1 if direction > 0 else first].resistance
