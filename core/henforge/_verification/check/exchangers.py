"""Exchangers, heaters and coolers: their approach, area, F_T, shells and bypass."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from henforge._model.case import Case
from henforge._model.design import Violation
from henforge._model.equipment import Equipment
from henforge._verification.check import arrangements
from henforge._verification.check.basis import KELVIN, SHARE, Basis, ComponentFault, agree, at_unit
from henforge._verification.check.service import Service
from henforge._verification.check.zones import area_for_a_kilowatt

_BYPASS_SHARE = 1e-4
"""The tolerance on the duty that a bypassed unit passes. A little spare area needs no bypass."""

Cause = tuple[float, str]


def cannot_be_built(unit: Equipment, service: Service) -> bool:
    """Whether no area would pass a period's duty."""
    return service.works and (service.is_crossed or unit.correction[service.period] < 0)


def exchanger_faults(
    case: Case, basis: Basis, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    """All that is wrong with a standard unit."""
    working = [service for service in services if service.works]
    for service in working:
        for amount, cause in _approach_faults(basis, unit, service):
            yield at_unit(case, unit, service.period, amount, cause)
    yield from balance_faults(case, unit)
    if any(cannot_be_built(unit, service) for service in working):
        return
    for service in working:
        causes = [*area_faults(basis, unit, service)] or bypass_faults(basis, unit, service)
        for amount, cause in causes:
            yield at_unit(case, unit, service.period, amount, cause, ComponentFault)
    largest = basis.correction.options.get("max_shell_area") if basis.knows("correction") else None
    if unit.shells < 1 or unit.area > unit.shells * (largest or math.inf) * (1 + SHARE):
        cause = f"its {unit.area:,.6g} m² do not fit in {unit.shells} shells."
        yield at_unit(case, unit, None, unit.area, cause, ComponentFault)


def balance_faults(case: Case, unit: Equipment) -> Iterator[Violation]:
    """Each period in which a standard unit gives other than it takes."""
    for period, (taken, given) in enumerate(zip(unit.duty, unit.cold_duty, strict=True)):
        if not agree(taken, given):
            cause = f"it takes in {taken:,.6g} kW and gives {given:,.6g} kW."
            yield at_unit(case, unit, period, abs(taken - given), cause, ComponentFault)


def has_plain_flows(service: Service) -> bool:
    """Whether each side is a utility or has one CP, so that a bypass has a closed form."""
    return all(
        side.is_utility or (len(side.curve.h) == 1 and len(set(side.curve.temperature)) == 2)
        for side in (service.hot, service.cold)
    )


def _approach_faults(basis: Basis, unit: Equipment, service: Service) -> Iterator[Cause]:
    approach, needed = service.approach, service.needed
    if not approach >= needed - KELVIN:
        own = basis.installation and unit.name in basis.installation.approaches
        yield (
            needed - approach,
            f"its approach is {approach:.6g} K, which is {needed - approach:.6g} K less than "
            f"the {needed:g} K that {'it must keep' if own else 'dt_min demands'}.",
        )
    elif service.is_crossed:
        yield -approach, "its two sides meet at one temperature, so no area would do."
    elif unit.correction[service.period] < 0:
        yield 1.0, f"its temperatures cross further than a {basis.correction.use} exchanger allows."


def area_faults(basis: Basis, unit: Equipment, service: Service) -> Iterator[Cause]:
    """What is wrong with the F_T, the shells and the area that are given for a period."""
    factor, required = unit.correction[service.period], unit.required_area[service.period]
    share = SHARE + 1e-10 / service.approach  # the rounding of a temperature, against the gap
    arrangement = (basis.correction, service.ends, unit.shells, factor)
    if not 0 < factor <= 1 + SHARE or (
        basis.knows("correction") and not arrangements.confirms(*arrangement, share)
    ):
        yield factor, f"its F_T of {factor:.6g} is not that of a {basis.correction.use} exchanger."
        return
    chosen = basis.knows("correction") and not (basis.standing and basis.is_installed(unit))
    for cause in arrangements.shell_rules_broken(*arrangement) if chosen else ():
        yield 1.0, f"{cause}."
    needed = service.hot.load * area_for_a_kilowatt(service.zones, service.fouling) / factor
    if not (agree(required, needed, share) or (required > needed and not basis.knows("fittings"))):
        cause = f"its area is given as {required:,.9g} m², but its duty needs {needed:,.9g} m²."
        yield abs(required - needed), cause
    elif not unit.area >= needed * (1 - share):
        yield needed - unit.area, f"it has an area of {unit.area:,.6g} m², but needs {needed:,.6g}."


def bypass_faults(basis: Basis, unit: Equipment, service: Service) -> Iterator[Cause]:
    """What the installed area really passes between two streams, with the bypass as it is set."""
    hot, cold = service.inside(unit)
    known = basis.knows("correction") and basis.knows("fittings") and has_plain_flows(service)
    if not known or hot.is_utility or cold.is_utility or min(hot.share, cold.share) <= 0:
        return
    flows = [
        s.share * s.curve.duty / abs(s.curve.temperature[1] - s.curve.temperature[0])
        for s in (hot, cold)
    ]
    least, most = sorted(flows)
    ntu = unit.area / (service.zones[0].resistance + service.fouling) / least
    reached = arrangements.effectiveness(
        basis.correction, ntu, least / most, unit.shells, flows[0] == least
    )
    passed = reached * least * (hot.inlet - cold.inlet)
    if abs(passed - hot.load) > _BYPASS_SHARE * hot.load + 1e-9 * hot.curve.duty:
        setting = "with its bypass as set" if unit.bypass else "with no bypass"
        yield abs(passed - hot.load), f"{setting} it passes {passed:,.6g} kW, not {hot.load:,.6g}."
