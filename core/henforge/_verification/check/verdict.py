"""Runs every part of the check, and adds what it has measured to the design."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import attrs

from henforge._model.case import Case
from henforge._model.design import Design, Violation
from henforge._model.equipment import Bypass, Equipment
from henforge._verification.check import costs, custom, scope
from henforge._verification.check.basis import Basis
from henforge._verification.check.exchangers import cannot_be_built, exchanger_faults
from henforge._verification.check.installed import installed_faults
from henforge._verification.check.limits import building_faults, cap_faults, limit_faults
from henforge._verification.check.queries import queries
from henforge._verification.check.service import Service
from henforge._verification.check.streams import flow_faults, stream_faults
from henforge._verification.check.tracing import Trace
from henforge._verification.check.zones import area_for_a_kilowatt, counter_current, least_approach


def check(design: Design, basis: Basis) -> Design:
    """A design as its components made it, with all that is wrong in it, and all that was checked.

    Its `violations` are what the components themselves objected to. Those stay, unless the check
    has found the same standard unit wanting in the same period.
    """
    case, trace, loads = design.case, Trace(design), costs.utility_loads(design)
    services = {
        unit.name: [Service.of(case, basis, trace, unit, p) for p in range(len(case.periods))]
        for unit in design.equipment
    }
    found = [*stream_faults(design, basis, trace)]
    for unit in design.equipment:
        found += _unit_faults(case, basis, trace, unit, services[unit.name])
    standard = {unit.name for unit in design.equipment if not unit.is_custom}
    told = {(fault.subject, fault.period) for fault in found if fault.subject in standard}
    found += [claim for claim in design.violations if (claim.subject, claim.period) not in told]
    built, standing = building_faults(design, basis)
    found += [*limit_faults(design, services, loads), *built]
    found += costs.cost_faults(design, basis, loads)

    equipment = tuple(
        _measured(case, basis, unit, services[unit.name]) for unit in design.equipment
    )
    splitters = costs.splitter_investment(design, basis)
    design = attrs.evolve(
        design,
        equipment=equipment,
        violations=tuple(found),
        emissions=costs.emissions(case, loads),
        investment=sum(unit.investment for unit in equipment) + splitters,
    )
    return attrs.evolve(
        design,
        violations=(*found, *cap_faults(design, basis)),
        warnings=(*standing, *queries(design, basis, services)),
        checked=tuple(scope.checked(design, basis)),
        unchecked=tuple(scope.unchecked(design, basis, services)),
    )


def _unit_faults(
    case: Case, basis: Basis, trace: Trace, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    yield from flow_faults(case, unit, services)
    if any(side.load > 0 >= side.share for s in services if s.works for side in (s.hot, s.cold)):
        return  # without a flow, its temperatures mean nothing
    if unit.is_custom:
        yield from custom.custom_faults(case, basis, trace, unit, services)
    elif basis.is_installed(unit):
        yield from installed_faults(case, basis, unit, services)
    else:
        yield from exchanger_faults(case, basis, unit, services)


def _measured(case: Case, basis: Basis, unit: Equipment, services: Sequence[Service]) -> Equipment:
    """A unit with the figures that only the check gives, and with no area where none would do."""
    approach = [service.approach for service in services]
    installed = basis.is_installed(unit)
    sized = not (unit.is_custom or installed)
    impossible = [sized and cannot_be_built(unit, service) for service in services]
    for cycle in custom.cycles(case, unit, services) if unit.is_custom else ():
        uphill, across = custom.goes_uphill(unit, cycle), custom.approach_over(cycle)
        for _, service in cycle:
            impossible[service.period] = uphill and service.works
            if unit.stores and math.isfinite(across):
                approach[service.period] = across
    required = tuple(
        math.inf if no else a for no, a in zip(impossible, unit.required_area, strict=True)
    )
    means = [] if unit.is_custom else [_means(service) for service in services]
    return attrs.evolve(
        unit,
        approach=tuple(approach),
        area=math.inf if any(impossible) and not installed else unit.area,
        required_area=required,
        overall_u=tuple(u for u, _ in means),
        lmtd=tuple(difference for _, difference in means),
        investment=costs.investment(case, basis, unit),
        bypass=_inside_bypass(case, unit, services),
    )


def _means(service: Service) -> tuple[float, float]:
    """U, weighted by area, and the mean difference that goes with it; 0 where it is not defined."""
    if not service.works or service.is_crossed:
        return 1 / (service.zones[0].resistance + service.fouling), 0.0
    per_kelvin = area_for_a_kilowatt(zone._replace(resistance=1.0) for zone in service.zones)
    return per_kelvin / area_for_a_kilowatt(service.zones, service.fouling), 1 / per_kelvin


def _inside_bypass(case: Case, unit: Equipment, services: Sequence[Service]) -> Bypass | None:
    if unit.bypass is None:
        return None
    outlets, approaches = [], []
    for service in services:
        hot, cold = service.inside(unit)
        outlets.append(
            round(case.from_kelvin((hot if unit.bypass.side == "hot" else cold).outlet), 10)
        )
        approaches.append(least_approach(counter_current(hot.stretches(), cold.stretches())))
    return attrs.evolve(unit.bypass, outlet=tuple(outlets), approach=tuple(approaches))
