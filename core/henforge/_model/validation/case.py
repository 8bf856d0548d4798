"""The faults of a case as a whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

import attrs

from henforge._model.case import Case, Stream, Utility
from henforge._model.costs import CostOverride, Costs
from henforge._model.validation.faults import Fault, Place, listing, refuse
from henforge._model.validation.limits import MAX_PERIODS, MAX_STREAMS, MAX_UTILITIES
from henforge._model.validation.numbers import Range, name_faults, number_faults
from henforge._model.validation.restrictions import limit_faults
from henforge._model.validation.streams import stream_faults, utility_faults
from henforge._model.validation.uncertainty import uncertainty_faults

_TOP = Place()
_MOST = {"streams": MAX_STREAMS, "utilities": MAX_UTILITIES, "periods": MAX_PERIODS}
_COST_RANGES: dict[str, Range] = {
    "fixed": "not negative",
    "area_coefficient": "not negative",
    "area_exponent": "positive",
    "annualisation": "not negative",
    "interest_rate": "not negative",
    "lifetime": "positive",
    "splitter": "not negative",
    "bypass": "not negative",
    "co2_price": "not negative",
}
_STEEPEST_EXPONENT = 5


def validate_case(case: Case, *, partial: bool = False) -> None:
    """Raise InputError with every fault. A partial case needs only streams and dt_min."""
    refuse(case.origin, case_faults(case, partial=partial))


def size_faults(counts: Mapping[str, int]) -> Iterator[Fault]:
    """Whether there are too many streams, utilities or periods."""
    for key, most in _MOST.items():
        if counts.get(key, 0) > most:
            yield _TOP.fault(f"there are {counts[key]:,} {key}, and the limit is {most:,}.", key)


def case_faults(case: Case, *, partial: bool = False) -> Iterator[Fault]:
    """Everything that is wrong with a case."""
    if too_large := list(size_faults({key: len(getattr(case, key)) for key in _MOST})):
        yield from too_large
        return
    if case.temperature_unit not in ("C", "K", "F"):
        yield _TOP.fault('temperature_unit must be "C", "K" or "F".', "temperature_unit")
    yield from number_faults(case, _TOP, "dt_min", case.dt_min, "not negative")
    yield from number_faults(case, _TOP, "overall_u", case.overall_u, "positive")
    if case.costs is not None:
        yield from _cost_faults(case, case.costs)
    yield from _retrofit_faults(case)
    if not case.periods:
        yield _TOP.fault("periods is empty. Leave it out to have one period.", "periods")
        return
    yield from _period_faults(case)
    flow_faults = list(number_faults(case, _TOP, "throughput", case.throughput, "not negative"))
    yield from flow_faults
    if not case.streams:
        yield _TOP.fault("there are no streams. Add a [[streams]] table for each.", "streams")
    faults = [fault for place, side in _sides(case) for fault in _side_faults(case, side, place)]
    yield from faults
    yield from _duplicate_faults(case)
    yield from limit_faults(case, sides_sound=not faults)
    yield from uncertainty_faults(case, sides_sound=not faults and not flow_faults)
    if not partial:
        yield from _gaps(case, sides_sound=not faults)


def _sides(case: Case) -> Iterator[tuple[Place, Stream | Utility]]:
    for key in ("streams", "utilities"):
        for index, side in enumerate(getattr(case, key)):
            yield _TOP.entry(key, index, side.name), side


def _side_faults(case: Case, side: Stream | Utility, place: Place) -> Iterator[Fault]:
    if side.kind not in ("hot", "cold", None):
        yield place.fault(f'kind is {side.kind!r}, but must be "hot" or "cold".', "kind")
    elif isinstance(side, Stream):
        yield from stream_faults(case, side, place)
    else:
        yield from utility_faults(case, side, place)


def _period_faults(case: Case) -> Iterator[Fault]:
    seen = set()
    for index, period in enumerate(case.periods):
        place = _TOP.entry("periods", index, period.name)
        yield from name_faults(place, period.name)
        yield from number_faults(case, place, "duration", period.duration, "not negative")
        if period.name in seen:
            yield place.fault("duplicate name: another period has it too. Rename one.", "name")
        seen.add(period.name)
    if all(period.duration == 0 for period in case.periods):
        yield _TOP.fault("every period's duration is 0. Make at least one positive.", "periods")


def _duplicate_faults(case: Case) -> Iterator[Fault]:
    seen: Counter[str] = Counter()
    for place, side in _sides(case):
        seen[side.name] += 1
        if seen[side.name] == 2:
            yield place.fault(
                "duplicate name: another stream or utility has it too. Rename one.", "name"
            )


def _cost_faults(case: Case, costs: Costs) -> Iterator[Fault]:
    place = _TOP.table("costs")
    laws: list[tuple[Place, Costs | CostOverride]] = [
        (place, costs),
        (place.table("heater"), costs.heater),
        (place.table("cooler"), costs.cooler),
        *((place.table("units").table(name), law) for name, law in costs.units.items()),
    ]
    for at, law in laws:
        for key, allowed in _COST_RANGES.items():
            yield from number_faults(case, at, key, getattr(law, key, None), allowed)
        if (law.area_exponent or 0) > _STEEPEST_EXPONENT:
            yield at.fault(
                f"area_exponent is {law.area_exponent:g}, but must be at most "
                f"{_STEEPEST_EXPONENT}. It is usually 0.6 to 1.",
                "area_exponent",
            )
    financing = [value is not None for value in (costs.interest_rate, costs.lifetime)]
    if costs.annualisation is not None and any(financing):
        yield place.fault(
            "give annualisation, or interest_rate and lifetime, but not both.", "annualisation"
        )
    elif costs.annualisation is None and not all(financing):
        yield place.fault(
            "annualisation is missing. Give it (1 if the costs are already a year's), "
            "or both interest_rate and lifetime.",
            "annualisation",
        )
    if (costs.interest_rate or 0) > 1:
        yield place.fault(
            f"interest_rate is {costs.interest_rate:g}, but is a fraction: write 0.1 for 10 %.",
            "interest_rate",
        )


def _retrofit_faults(case: Case) -> Iterator[Fault]:
    place, rules = _TOP.table("retrofit"), attrs.asdict(case.retrofit)
    del rules["locked"]
    for key, value in rules.pop("added_area").items():
        yield from number_faults(case, place.table("added_area"), key, value, _COST_RANGES[key])
    for key, value in rules.items():
        yield from number_faults(case, place, key, value, "not negative")


def _gaps(case: Case, sides_sound: bool) -> Iterator[Fault]:
    """What pinch targets can do without, but a design cannot."""
    if case.costs is None:
        yield _TOP.fault(
            "[costs] is missing. A design needs its annualisation, fixed, area_coefficient "
            "and area_exponent.",
            "costs",
        )
    if not case.utilities and not (sides_sound and _may_balance(case)):
        yield _TOP.fault(
            "utilities are missing. Add a [[utilities]] table for each, with name, kind, "
            "supply, target and price.",
            "utilities",
        )
    for place, side in _sides(case):
        if isinstance(side, Utility) and side.price is None:
            yield place.fault("price is missing. Give the cost of a kW for a year.", "price")
    bare = [side.name for _, side in _sides(case) if not _has_film_coefficient(side)]
    if case.overall_u is None and bare:
        yield _TOP.fault(
            f"h is missing for {listing(bare)}. Give each a film coefficient h, or the case "
            "one overall_u, in kW/m²K.",
            "overall_u",
        )


def _has_film_coefficient(side: Stream | Utility) -> bool:
    segments = side.segments if isinstance(side, Stream) else ()
    return side.h is not None or (bool(segments) and all(s.h is not None for s in segments))


def _may_balance(case: Case) -> bool:
    """Whether the streams' heat could add up in every period without a utility."""
    for period in range(len(case.periods)):
        duties = [(stream, case.curve(stream, period).duty) for stream in case.streams]
        for hot in (True, False):
            must_move = sum(duty for s, duty in duties if s.is_hot == hot and not s.soft)
            can_meet = sum(duty for s, duty in duties if s.is_hot != hot)
            if must_move > can_meet * (1 + 1e-9):
                return False
    return True
