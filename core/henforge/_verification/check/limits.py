"""Each breach of the case's own limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from henforge._model.case import Case, Stream, in_period
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._model.network import Splitter, walk
from henforge._model.validation.numbers import counted
from henforge._verification.check.basis import KELVIN, SHARE, Basis, at_unit
from henforge._verification.check.costs import splitter_count
from henforge._verification.check.service import Service


def limit_faults(
    design: Design, services: Mapping[str, Sequence[Service]], loads: Mapping[str, list[float]]
) -> Iterator[Violation]:
    """Those of the limits on how a plant is run."""
    case = design.case
    for utility in case.utilities:
        for period, load in enumerate(loads[utility.name]):
            limit = in_period(utility.limit, period, default=math.inf)
            if load > limit * (1 + SHARE) + 1e-9:
                name = case.periods[period].name
                cause = f"its load of {load:,.6g} kW is {load - limit:,.6g} kW over its limit."
                message = f"utility {utility.name}, period {name}: {cause}"
                yield Violation(utility.name, name, load - limit, message)
    for unit in design.equipment:
        yield from _temperature_faults(case, unit, services[unit.name])
    for stream in case.streams:
        yield from _swing_faults(design, stream)


def building_faults(design: Design, basis: Basis) -> tuple[list[Violation], list[Violation]]:
    """Those of the limits on what is built: by what is paid for, and by what stands already."""
    paid: list[Violation] = []
    standing: list[Violation] = []
    terms = basis.standing
    for unit in design.equipment:
        is_new = terms is None or terms.investment.get(unit.name)
        (paid if is_new else standing).extend(_unit_faults(design.case, unit))
    is_changed = terms is None or any(terms.investment.values())
    (paid if is_changed else standing).extend(_network_faults(design))
    for stream in design.case.streams:
        (paid if terms is None or terms.splitters else standing).extend(
            _split_faults(design, stream)
        )
    return paid, standing


def cap_faults(design: Design, basis: Basis) -> Iterator[Violation]:
    """Each cap of the config that a design is over, once the check has measured it."""
    for figure, most in basis.caps:
        if not (value := getattr(design, figure)) <= most + SHARE * abs(most) + 1e-6:
            cause = f"the design has {value:,.9g}, which is {value - most:,.6g} over {most:,.9g}."
            yield Violation(f"max-{figure}", None, value - most, f"max-{figure}: {cause}")


def _unit_faults(case: Case, unit: Equipment) -> Iterator[Violation]:
    most, least = case.limits.max_area, case.limits.min_area
    if (unit.hot, unit.cold) in case.forbidden_matches:
        cause = f"the case forbids a match of {unit.hot} and {unit.cold}."
        yield at_unit(case, unit, None, max(unit.duty), cause)
    if most is not None and unit.area > most * (1 + SHARE):
        cause = f"its {unit.area:,.6g} m² are {unit.area - most:,.6g} over max_area."
        yield at_unit(case, unit, None, unit.area - most, cause)
    if least is not None and not unit.is_custom and unit.area < least * (1 - SHARE):
        cause = (
            f"{unit.hot} to {unit.cold} needs {unit.area:,.4g} m², under min_area, {least:g} m²."
        )
        yield at_unit(case, unit, None, least - unit.area, cause)


def _temperature_faults(
    case: Case, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    for index, name in enumerate((unit.hot, unit.cold)):
        stream, key, sign = (
            case.side(name),
            *(("min_temperature", -1), ("max_temperature", 1))[index],
        )
        if not isinstance(stream, Stream) or (limit := getattr(stream, key)) is None:
            continue
        for service in (each for each in services if each.works):
            outlet = service.inside(unit)[index].outlet
            if (beyond := sign * (outlet - case.to_kelvin(limit))) > KELVIN:
                leaves = f"{name} leaves it at {case.from_kelvin(outlet):.6g} {case.degrees}"
                cause = f"{leaves}, which is {beyond:.6g} K beyond its {key}."
                yield at_unit(case, unit, service.period, beyond, cause)


def _network_faults(design: Design) -> Iterator[Violation]:
    case = design.case
    counts = {
        "max_units": (len(design.equipment), "unit"),
        "max_splitters": (splitter_count(design), "splitter"),
        "max_bypasses": (
            sum(unit.bypass is not None for unit in design.equipment),
            "bypassed unit",
        ),
    }
    for key, (count, noun) in counts.items():
        if (most := getattr(case.limits, key)) is not None and count > most:
            message = f"limits: the network has {counted(count, noun)}, and {key} is {most}."
            yield Violation("limits", None, count - most, message)
    made = {(unit.hot, unit.cold) for unit in design.equipment if max(unit.duty) > 0}
    for hot, cold in case.limits.required:
        if made.isdisjoint(case.matches_named((hot, cold))):
            message = f"limits: a match of {hot} and {cold} is required, and no unit makes it."
            yield Violation("limits", None, 1.0, message)


def _split_faults(design: Design, stream: Stream) -> Iterator[Violation]:
    limits, place = design.case.limits, f"stream {stream.name}"
    splitters = [s for s in walk(design.network.paths[stream.name]) if isinstance(s, Splitter)]
    if splitters and not (limits.splits and stream.splits):
        rule = "the case allows no splits" if stream.splits else "it has splits = false"
        yield Violation(stream.name, None, len(splitters), f"{place}: it is split, and {rule}.")


def _swing_faults(design: Design, stream: Stream) -> Iterator[Violation]:
    place = f"stream {stream.name}"
    splitters = [s for s in walk(design.network.paths[stream.name]) if isinstance(s, Splitter)]
    for splitter in splitters if design.case.limits.fixed_splits else ():
        low, high = min(splitter.split), max(splitter.split)
        if high - low > SHARE:
            cause = f"a split runs from {low:.6g} to {high:.6g}, and fixed_splits allows one value."
            yield Violation(stream.name, None, high - low, f"{place}: {cause}")
