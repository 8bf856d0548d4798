"""What holds for a unit of any type, whatever goes on inside it: the first law and the second."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from henforge._model.case import Case
from henforge._model.design import Violation
from henforge._model.equipment import Equipment
from henforge._verification.check.basis import KELVIN, SHARE, Basis, ComponentFault, at_unit
from henforge._verification.check.service import Service
from henforge._verification.check.tracing import Passage, Trace
from henforge._verification.check.zones import composite_approach, entropy_flow

Cycle = list[tuple[float, Service]]
"""The periods over which a unit must balance, each with its weight."""


def cycles(case: Case, unit: Equipment, services: Sequence[Service]) -> Iterator[Cycle]:
    """Each period alone, or for a store all together. One of no duration can store nothing."""
    weighted = list(zip(case.weights, services, strict=True))
    if unit.stores:
        yield [(weight, service) for weight, service in weighted if weight > 0]
    yield from ([(1.0, service)] for weight, service in weighted if weight == 0 or not unit.stores)


def approach_over(cycle: Cycle) -> float:
    """The least difference between where a unit takes its heat and where it gives it."""
    return composite_approach(
        [(weight * service.hot.load, service.hot.stretches()) for weight, service in cycle],
        [(weight * service.cold.load, service.cold.stretches()) for weight, service in cycle],
    )


def goes_uphill(unit: Equipment, cycle: Cycle) -> bool:
    """Whether a unit gives heat above where it took it, with no work and no third utility."""
    driven = any(_of(unit.power, s) or _third_load(unit, s) for _, s in cycle)
    return not driven and any(s.works for _, s in cycle) and approach_over(cycle) < -KELVIN


def custom_faults(
    case: Case, basis: Basis, trace: Trace, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    """All that is impossible in a custom unit."""
    if unit.utility is not None and unit.utility not in (each.name for each in case.utilities):
        cause = f"it buys {unit.utility}, which is no utility."
        yield at_unit(case, unit, None, 0.0, cause, ComponentFault)
        return
    for cycle in cycles(case, unit, services):
        period = cycle[0][1].period if len(cycle) == 1 else None
        over = "" if len(cycle) == 1 else "over all periods, "
        if found := _impossibility(case, trace, unit, cycle):
            yield at_unit(case, unit, period, found[0], over + found[1], ComponentFault)
    if not any(service.works for service in services):
        return
    if not all(area >= 0 for area in unit.required_area):
        yield at_unit(
            case, unit, None, 0.0, "an area that it needs is negative or NaN.", ComponentFault
        )
    elif not unit.area >= (needed := max(unit.required_area)) * (1 - SHARE):
        cause = f"it has an area of {unit.area:,.6g} m², but needs {needed:,.6g}."
        if basis.is_installed(unit):
            yield at_unit(case, unit, None, needed - unit.area, cause)
        else:
            cause += " Set unit.area."
            yield at_unit(case, unit, None, needed - unit.area, cause, ComponentFault)
    elif not (unit.area > 0 or unit.extra_capital > 0):
        cause = "it passes heat, but has neither an area nor a capital cost of its own."
        yield at_unit(case, unit, None, max(unit.duty), cause, ComponentFault)


def _impossibility(
    case: Case, trace: Trace, unit: Equipment, cycle: Cycle
) -> tuple[float, str] | None:
    taken = given = entropy = turnover = 0.0
    for weight, service in cycle:
        if not (service.cold.load >= -1e-9 and _of(unit.loss, service) >= 0):
            return 0.0, "the heat that it gives, or its loss, is negative or NaN."
        taken += weight * _of(unit.power, service)
        for load, flow in _heat_taken_in(case, trace, unit, service):
            taken, given = taken + weight * max(load, 0.0), given + weight * max(-load, 0.0)
            entropy, turnover = entropy - weight * flow, turnover + weight * abs(flow)
    if not math.isclose(taken, given, rel_tol=SHARE, abs_tol=1e-9):
        return abs(taken - given), f"it takes in {taken:,.6g} kW and gives {given:,.6g} kW."
    if goes_uphill(unit, cycle):
        rise = -approach_over(cycle)
        return rise, f"it moves heat {rise:.6g} K uphill, and no work pays for that."
    if entropy < -2 * SHARE * turnover and any(service.works for _, service in cycle):
        cause = f"it makes {-entropy:.3g} kW/K of negative entropy"
        return -entropy, f"{cause}: it moves heat further uphill than its work can pay for."
    return None


def _heat_taken_in(
    case: Case, trace: Trace, unit: Equipment, service: Service
) -> Iterator[tuple[float, float]]:
    """Each flow of heat into a unit, negative if out of it, with the entropy that it carries."""
    flows = [(service.hot.load, service.hot), (-service.cold.load, service.cold)]
    if unit.utility is not None and (load := _third_load(unit, service)):
        third = Passage(trace.curves[unit.utility][service.period], 0.0, 1.0, load, True)
        flows.append((load if case.side(unit.utility).is_hot else -load, third))
    for load, passage in flows:
        yield load, entropy_flow(load, passage.stretches())
    if loss := _of(unit.loss, service):
        # The surroundings are taken to be as cold as anything in the case, which favours the unit.
        coldest = min(min(curves[service.period].temperature) for curves in trace.curves.values())
        yield -loss, -loss / max(coldest, 1.0)


def _third_load(unit: Equipment, service: Service) -> float:
    return 0.0 if unit.utility in (None, unit.hot, unit.cold) else _of(unit.utility_load, service)


def _of(values: Sequence[float], service: Service) -> float:
    return values[service.period] if values else 0.0
