"""What the check has confirmed, and what it has not, in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from henforge._model.design import Design
from henforge._model.validation.faults import listing
from henforge._verification.check.basis import Basis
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
    yield "dt_min across each exchanger, heater and cooler, with any bypass remixed."
    if basis.knows("correction"):
        yield "Their areas, F_T and shells, by formulas other than the search's."
    else:
        yield "Their areas, for the F_T that is given."
    if any(unit.is_custom for unit in design.equipment):
        yield "That each custom unit obeys the second law, and has an area or a cost of its own."
    yield "That every kW of utility is charged at its price, and that the costs add up."
    if basis.knows("cost"):
        yield "Each unit's capital, by the cost law."
    yield "The limits of the case."


def unchecked(
    design: Design, basis: Basis, services: Mapping[str, Sequence[Service]]
) -> Iterator[str]:
    for kind, name in basis.outsiders:
        yield _TAKEN_ON_TRUST[kind].format(name)
    if custom := [unit.name for unit in design.equipment if unit.is_custom]:
        yield f"The inside of {listing(custom)}: its type gives its area, margins and costs."
    if any(any(unit.power) for unit in design.equipment):
        yield "The emissions of power that is bought: only the utilities' are counted."
    if zoned := [
        unit.name
        for unit in design.equipment
        if unit.bypass
        and not (
            unit.type == "exchanger"
            and all(has_plain_flows(s) for s in services[unit.name] if s.works)
        )
    ]:
        yield f"The bypass fractions of {listing(zoned)}. Rating the design confirms them."
    if crossed := [unit.name for unit in design.equipment if math.isinf(unit.area)]:
        yield f"The cost of {listing(crossed)}, which no area would serve. It is only a stand-in."
    yield "Pressure drop, piping, mechanical design, and control between the periods."
