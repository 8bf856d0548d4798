"""Exchangers, heaters and coolers whose area is given.

They are judged by the duty that it can pass, and not by the area that a duty needs: one that is
much too large brings its two sides together, where the area no longer follows from temperatures.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from henforge._model.case import Case
from henforge._model.design import Violation
from henforge._model.equipment import Equipment
from henforge._verification.check import arrangements
from henforge._verification.check.basis import KELVIN, SHARE, Basis, ComponentFault, agree, at_unit
from henforge._verification.check.exchangers import Cause, area_faults, balance_faults
from henforge._verification.check.service import Service
from henforge._verification.check.tracing import Passage
from henforge._verification.check.zones import (
    area_for_a_kilowatt,
    counter_current,
    least_approach,
    log_mean,
)

_SPARE = 1e-4
"""The share by which an exchanger, with its bypass as set, may be able to exceed its duty."""

_ROUNDING = 1e-8  # of the smaller stream's duty


def installed_faults(
    case: Case, basis: Basis, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    """All that is wrong with a standard unit that is installed."""
    assert basis.installation is not None
    yield from balance_faults(case, unit)
    if not agree(unit.area, given := basis.installation.areas[unit.name]):
        cause = f"its area is given as {unit.area:,.9g} m², but {given:,.9g} m² are installed."
        yield at_unit(case, unit, None, abs(unit.area - given), cause, ComponentFault)
    for service in (each for each in services if each.works):
        if shortfall := _shortfall(basis, unit, service):
            yield at_unit(case, unit, service.period, *shortfall)
            continue
        for amount, cause in _misstatements(basis, unit, service):
            yield at_unit(case, unit, service.period, amount, cause, ComponentFault)


def _shortfall(basis: Basis, unit: Equipment, service: Service) -> Cause | None:
    approach, needed, duty = service.approach, service.needed, service.hot.load
    if not approach >= needed - KELVIN:
        cause = f"its approach is {approach:.6g} K, and it must keep {needed:g} K."
        return needed - approach, cause
    less = duty * (1 - 2 * SHARE) - _rounding(service)
    if less <= 0 or _can_pass(basis, unit, service, less):
        return None
    required = unit.required_area[service.period]
    cause = f"its {unit.area:,.6g} m² cannot pass {duty:,.6g} kW"
    if not unit.area < required < math.inf:
        return duty, f"{cause}, and at these temperatures no area could."
    return required - unit.area, f"{cause}, which needs {required:,.6g} m²."


def _misstatements(basis: Basis, unit: Equipment, service: Service) -> Iterator[Cause]:
    if unit.required_area[service.period] < unit.area and not service.is_crossed:
        yield from area_faults(basis, unit, service)
    throttled = service.hot.is_utility or service.cold.is_utility
    more = service.hot.load * (1 + _SPARE) + _rounding(service)
    if basis.knows("correction") and not throttled and _can_pass(basis, unit, service, more):
        setting = "with its bypass as set" if unit.bypass else "with no bypass"
        yield 0.0, f"{setting} it passes more than {service.hot.load:,.6g} kW."


def _rounding(service: Service) -> float:
    return _ROUNDING * min(s.curve.duty for s in (service.hot, service.cold) if not s.is_utility)


def _can_pass(basis: Basis, unit: Equipment, service: Service, duty: float) -> bool:
    """Whether the area would do for a duty, from the same inlets and with the bypass as set."""
    known = basis.knows("correction")
    sides = service.inside(unit) if known else (service.hot, service.cold)
    hot, cold = (side._replace(load=duty) for side in sides)
    zones = counter_current(hot.stretches(), cold.stretches())
    if not least_approach(zones) > 0 or _runs_out(hot) or _runs_out(cold):
        return False
    oversize = unit.area / (duty * area_for_a_kilowatt(zones, service.fouling))
    less, more = sorted((hot.inlet - hot.outlet, cold.outlet - cold.inlet))
    if not known:
        return oversize * unit.correction[service.period] >= 1
    if less <= 1e-9 or basis.correction.use == "counter-current" or oversize == 0:
        return oversize >= 1
    ntu = oversize * more / log_mean(hot.inlet - cold.outlet, hot.outlet - cold.inlet)
    hot_is_least = more == hot.inlet - hot.outlet
    reached = arrangements.effectiveness(
        basis.correction, ntu, less / more, unit.shells, hot_is_least
    )
    return reached >= more / (hot.inlet - cold.inlet)


def _runs_out(side: Passage) -> bool:
    return side.lacking > 0
