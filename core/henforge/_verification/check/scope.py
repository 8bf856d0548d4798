"""What the check has confirmed, and what it has not, in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from henforge._model.design import Design
from henforge._model.uncertainty import Spread
from henforge._model.validation.faults import listing
from henforge._verification.check.basis import SHARE, Basis, Installation
from henforge._verification.check.exchangers import has_plain_flows
from henforge._verification.check.service import Service

_TAKEN_ON_TRUST = {
    "correction": "F_T, the shells and the bypass fractions, which are as the correction {} gives.",
    "cost": "The capital cost of each unit, which is as the cost model {} gives.",
    "fittings": "What the fitting {} adds to areas and costs, and the bypass fractions.",
    "constraints": "The constraint {}, except by asking it again about the finished design.",
    "objective": "The value of the objective {}, except by asking it again.",
}


def checked(design: Design, basis: Basis) -> Iterator[str]:
    yield "Each stream's temperatures and its target, and each unit's energy balance."
    if basis.installation is None:
        yield "dt_min across each exchanger, heater and cooler, with any bypass remixed."
    else:
        yield from _on_installed(design, basis.installation)
    if basis.knows("correction"):
        yield "Their areas, F_T and shells, by formulas other than the search's."
    else:
        yield "Their areas, for the F_T that is given."
    if any(unit.is_custom for unit in design.equipment):
        yield "That each custom unit obeys the second law, and has an area or a cost of its own."
    yield "That every kW of utility is charged at its price, and that the costs add up."
    if basis.standing:
        yield "The limits of the case. What already stands is not held to those on building."
        return
    if basis.knows("cost"):
        yield "Each unit's capital, by the cost law."
    yield "The limits of the case."


def _on_installed(design: Design, terms: Installation) -> Iterator[str]:
    if any(stream.target_tolerance != Spread() for stream in design.case.streams):
        yield "A target counts as met within its target_tolerance."
    if terms.leeway > SHARE:
        yield f"A target counts as met within {100 * terms.leeway:g} % of its stream's duty."
    names = [unit.name for unit in design.equipment if not unit.is_custom]
    if terms.areas:
        yield "That each installed area passes its duty, with its bypass as set."
    if sized := [n for n in names if n not in terms.areas and n not in terms.approaches]:
        yield f"dt_min across {listing(sized)}, for which no area is given."
    if terms.approaches:
        yield f"The least approach that is stated for {listing(list(terms.approaches))}."


def unchecked(
    design: Design, basis: Basis, services: Mapping[str, Sequence[Service]]
) -> Iterator[str]:
    for kind, name in basis.outsiders:
        yield _TAKEN_ON_TRUST[kind].format(name)
    if basis.installation and basis.installation.areas.keys() - basis.installation.approaches:
        yield "dt_min across installed units, which are limited by their areas alone."
    if basis.standing:
        paid = basis.standing.splitters or any(basis.standing.investment.values())
        yield "The investment, which is as stated." if paid else "Capital: what stands is free."
    if custom := [unit.name for unit in design.equipment if unit.is_custom]:
        yield f"The inside of {listing(custom)}: its type gives its area, margins and costs."
    if any(any(unit.power) for unit in design.equipment):
        yield "The emissions of power that is bought: only the utilities' are counted."
    if zoned := [
        unit.name
        for unit in design.equipment
        if unit.bypass
        and not basis.is_installed(unit)
        and not (
            unit.type == "exchanger"
            and all(has_plain_flows(s) for s in services[unit.name] if s.works)
        )
    ]:
        yield f"The bypass fractions of {listing(zoned)}. Rating the design confirms them."
    if crossed := [unit.name for unit in design.equipment if math.isinf(unit.area)]:
        yield f"The cost of {listing(crossed)}, which no area would serve. It is only a stand-in."
    yield "Pressure drop, piping, mechanical design, and control between the periods."
