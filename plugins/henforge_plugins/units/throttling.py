"""The bypass fraction at which an exchanger needs all of its area for one period's duty.

With a fraction X led round, what still passes through changes by 1 / (1 − X) times as much: its
`stretch`. That uses up driving force, so the area needed rises with it, and without bound as the
outlet nears the other side's inlet.
"""

import math
from typing import NamedTuple

from henforge.plugin import Plant, Slot, State, log_mean, own_fouling, port_on, temperature_at
from henforge_plugins.units.zones import zoned_area

_DEEPEST = 25.0  # e-folds of the way to the limit; beyond them, duty no longer depends on area
_PRECISION = 1e-9
_ITERATIONS = 100


class Service(NamedTuple):
    """An exchanger in one period, in plain numbers, which Python reads faster than records.

    `effort` is Q / U, and `limit` the stretch at which the bypassed `side` can go no further.
    """

    side: int
    on_hot: bool
    curved: bool
    period: int
    shells: int
    hot_in: float
    hot_out: float
    cold_in: float
    cold_out: float
    effort: float
    limit: float


def throttle(
    plant: Plant, unit: Slot, state: State, period: int, side: int, oversized: bool
) -> tuple[float, float, bool]:
    """The fraction to lead round a side, the least approach left inside, and whether area rules.

    It does not where all that passes condenses or boils first: then the flow sets the duty.
    """
    hot, cold = state.hot, state.cold
    on_hot = bool(side == unit.hot)
    port, facing = (hot, cold) if on_hot else (cold, hot)
    heat, runs_out = _heat_until(plant, side, period, float(facing.inlet))
    resistance = plant.conditions[unit.hot, period].resistance
    resistance += plant.conditions[unit.cold, period].resistance + own_fouling(plant, unit, period)
    service = Service(
        side,
        on_hot,
        bool(plant.sides[unit.hot].curved or plant.sides[unit.cold].curved),
        period,
        int(unit.shells),
        float(hot.inlet),
        float(hot.outlet),
        float(cold.inlet),
        float(cold.outlet),
        float(state.duty * resistance),
        float((heat - port.entry) * port.share / state.duty),
    )
    if not service.limit > 1.0:
        inside = _needs(plant, unit, state, service, 0.0)[1]
        return 0.0, inside, not (oversized and runs_out)
    depth = _solve(plant, unit, state, service) if oversized else 0.0
    inside = _needs(plant, unit, state, service, depth)[1]
    return 1.0 - 1.0 / _stretch(service, depth), inside, depth < _DEEPEST or not runs_out


def _heat_until(plant: Plant, stream: int, period: int, temperature: float) -> tuple[float, bool]:
    """Where on its curve a stream reaches a temperature, or else ends its last phase change."""
    condition = plant.conditions[stream, period]
    if not plant.sides[stream].curved:
        return (temperature - condition.supply) / condition.slope, False
    sign = -1.0 if plant.sides[stream].is_hot else 1.0
    index = condition.first_point + 1
    while index < condition.last_point:
        if sign * (plant.points[index].temperature - temperature) >= 0.0:
            break
        index += 1
    start, end = plant.points[index - 1], plant.points[index]
    if start.temperature == end.temperature:
        return end.heat, True
    along = (temperature - start.temperature) / (end.temperature - start.temperature)
    return start.heat + along * (end.heat - start.heat), False


def _stretch(service: Service, depth: float) -> float:
    """Area is nearly linear in `depth`, the e-folds by which the gap to the limit has closed."""
    return 1.0 - (service.limit - 1.0) * math.expm1(-depth)


def _solve(plant: Plant, unit: Slot, state: State, service: Service) -> float:
    """The depth that needs the installed area: secant steps, kept within a bracket."""
    installed = float(unit.area)
    low, high = 0.0, math.inf
    last, last_excess = 0.0, float(state.area) / installed - 1.0
    depth = min(-2.0 * last_excess, _DEEPEST)
    for _ in range(_ITERATIONS):
        excess = _needs(plant, unit, state, service, depth)[0] / installed - 1.0
        if abs(excess) < _PRECISION or (excess < 0.0 and depth == _DEEPEST):
            return depth
        if excess < 0.0:
            low = depth
        else:
            high = depth
        if high - low < _PRECISION:
            break
        guess = math.inf
        if excess < math.inf and excess != last_excess:
            guess = depth - excess * (depth - last) / (excess - last_excess)
            last, last_excess = depth, excess
        depth = min(guess if low < guess < high else 0.5 * (low + high), _DEEPEST)
    return low


def _needs(
    plant: Plant, unit: Slot, state: State, service: Service, depth: float
) -> tuple[float, float]:
    """The area needed at this depth, infinite if none would do, and the least approach inside."""
    hot_in, hot_out = service.hot_in, service.hot_out
    cold_in, cold_out = service.cold_in, service.cold_out
    area, least = 0.0, math.inf
    if service.curved:
        port = port_on(unit, state, service.side)
        share, outlet = port.share, port.outlet
        port.share = share / _stretch(service, depth)
        heat = port.entry + port.load / port.share
        port.outlet = temperature_at(plant, service.side, service.period, heat)
        hot_out, cold_out = float(state.hot.outlet), float(state.cold.outlet)
        area, least = zoned_area(plant, unit, service.period, state.hot, state.cold)
        port.share, port.outlet = share, outlet
    elif service.on_hot:
        hot_out = cold_in + (hot_out - cold_in) * math.exp(-depth)
    else:
        cold_out = hot_in - (hot_in - cold_out) * math.exp(-depth)
    least = min(least, hot_in - cold_out, hot_out - cold_in)
    if not least > 0.0:
        return math.inf, least
    if not service.curved:
        area = service.effort / log_mean(hot_in - cold_out, hot_out - cold_in)
    factor = plant.correction(hot_in, hot_out, cold_in, cold_out, service.shells)
    return area / factor if factor > 0.0 else math.inf, least
