"""The faults of one stream or utility."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Iterator

import attrs

from henforge._model.case import Case, Segment, Stream, Utility, in_period
from henforge._model.validation.faults import Fault, Place
from henforge._model.validation.limits import MAX_SEGMENTS
from henforge._model.validation.numbers import Range, degrees, name_faults, number_faults

_AGREEMENT = 1e-3
"""How far a duty may differ from CP times the span, since tables round both."""

_RANGES: dict[str, Range] = {
    "supply": "temperature",
    "target": "temperature",
    "cp": "not negative",
    "duty": "not negative",
    "h": "positive",
    "price": "any",
    "limit": "not negative",
    "dt_contribution": "not negative",
    "emission_factor": "any",
    "pressure": "not negative",
    "fouling": "not negative",
    "max_temperature": "temperature",
    "min_temperature": "temperature",
    "flow_exponent": "fraction",
}


def stream_faults(case: Case, stream: Stream, place: Place) -> Iterator[Fault]:
    """A stream's numbers, each alone and then together."""
    yield from name_faults(place, stream.name)
    if len(stream.segments) > MAX_SEGMENTS:
        yield place.fault(f"has more than the limit of {MAX_SEGMENTS} segments. Merge some.")
        return
    faults = list(_range_faults(case, stream, place))
    for way, kelvin in attrs.asdict(stream.target_tolerance).items():
        faults += number_faults(case, place.table("target_tolerance"), way, kelvin, "not negative")
    for index, segment in enumerate(stream.segments):
        faults += _range_faults(case, segment, place.entry("segments", index))
    yield from faults
    unsound = {fault.keys[-1] for fault in faults}
    missing = list(_load_key_faults(stream, place))
    yield from missing
    if unsound & {"supply", "target"}:
        return
    loads_known = not missing and not unsound & {"cp", "duty"}
    wrong_way = list(_direction_faults(case, stream, place, loads_known))
    yield from wrong_way
    if loads_known and not wrong_way:
        causes = functools.partial(_curve_causes, case, with_kind(stream), _stretches(stream))
        yield from _by_period(case, place, causes)


def with_kind(stream: Stream) -> Stream:
    """The stream with its kind written out, which saves a look at every period on each use."""
    return attrs.evolve(stream, kind="hot" if stream.is_hot else "cold")


def utility_faults(case: Case, utility: Utility, place: Place) -> Iterator[Fault]:
    """A utility's numbers, and whether it runs the way that its kind says."""
    yield from name_faults(place, utility.name)
    faults = list(_range_faults(case, utility, place))
    yield from faults
    if not any(fault.keys[-1] in ("supply", "target") for fault in faults):
        yield from _by_period(case, place, lambda period: _against_kind(case, utility, period))


def _range_faults(case: Case, part: Stream | Segment | Utility, place: Place) -> Iterator[Fault]:
    for key, allowed in _RANGES.items():
        yield from number_faults(case, place, key, getattr(part, key, None), allowed)


def _by_period(case: Case, place: Place, causes: Callable[[int], Iterable[str]]) -> Iterator[Fault]:
    """Each period's faults. One that holds in every period is told once."""
    found = [list(causes(period)) for period in range(len(case.periods))]
    for period, in_this in zip(case.periods, found, strict=True):
        for cause in in_this:
            always = all(cause in others for others in found)
            yield place.during(None if always else period.name).fault(cause)


def _load_key_faults(stream: Stream, place: Place) -> Iterator[Fault]:
    has_load = stream.cp is not None or stream.duty is not None
    if not stream.segments and not has_load:
        yield place.fault("cp is missing. Give cp (kW/K), duty (kW) or segments.")
    if stream.segments and has_load:
        yield place.fault("has segments, and a cp or duty of its own. Keep one or the other.")
    for index, segment in enumerate(stream.segments):
        if segment.cp is None and segment.duty is None:
            yield place.entry("segments", index).fault(
                "cp is missing. Give cp (kW/K) or duty (kW)."
            )


def _drop(side: Stream | Utility, period: int) -> float:
    return in_period(side.supply, period) - in_period(side.target, period)


def _against_kind(case: Case, side: Stream | Utility, period: int) -> Iterator[str]:
    if _drop(side, period) * (1 if side.is_hot else -1) < 0:
        supply, target = (degrees(case, in_period(t, period)) for t in (side.supply, side.target))
        yield (
            f"kind is {side.kind!r}, but it {'warms' if side.is_hot else 'cools'} from {supply} "
            f"to {target}. Swap supply and target, or change the kind."
        )


def _direction_faults(
    case: Case, stream: Stream, place: Place, loads_known: bool
) -> Iterator[Fault]:
    if stream.kind is not None:
        stretches = _stretches(stream)

        def causes(period: int) -> Iterable[str]:
            idle = loads_known and _is_idle(stretches, period)
            return () if idle else _against_kind(case, stream, period)

        yield from _by_period(case, place, causes)
        return
    drops = [(period.name, _drop(stream, index)) for index, period in enumerate(case.periods)]
    hot = [name for name, drop in drops if drop > 0]
    cold = [name for name, drop in drops if drop < 0]
    if hot and cold:
        yield place.fault(
            f"is hot in period {hot[0]} and cold in period {cold[0]}. Make it two streams, "
            "each with cp = 0 where the other runs."
        )
    elif not hot and not cold:
        yield place.fault(
            'supply equals target, so it needs a duty and a kind: "hot" if it condenses, '
            '"cold" if it boils.'
        )


def _stretches(stream: Stream) -> tuple[Segment, ...]:
    return stream.segments or (Segment(stream.target, stream.cp, stream.duty),)


def _has_load(segment: Segment, period: int) -> bool:
    return in_period(segment.cp, period, 0.0) > 0 or in_period(segment.duty, period, 0.0) > 0


def _is_idle(stretches: Iterable[Segment], period: int) -> bool:
    return not any(_has_load(segment, period) for segment in stretches)


def _curve_causes(
    case: Case, stream: Stream, stretches: tuple[Segment, ...], period: int
) -> Iterator[str]:
    """Why the stream's stretches do not make one curve from supply to target."""
    if _is_idle(stretches, period):
        return
    start = in_period(stream.supply, period)
    for index, segment in enumerate(stretches):
        label = f"segment no. {index + 1}: " if stream.segments else ""
        for cause in _stretch_causes(case, stream, segment, start, period):
            yield label + cause
        start = in_period(segment.target, period)
    if not _same(start, target := in_period(stream.target, period)):
        yield (
            f"the last segment ends at {degrees(case, start)}, but the stream's target is "
            f"{degrees(case, target)}. Make them equal, or leave the stream's target out."
        )


def _stretch_causes(
    case: Case, stream: Stream, segment: Segment, start: float, period: int
) -> Iterator[str]:
    end = in_period(segment.target, period)
    span = abs(case.to_kelvin(end) - case.to_kelvin(start))
    cp, duty = in_period(segment.cp, period), in_period(segment.duty, period)
    if not _same(supply := in_period(segment.supply, period, default=start), start):
        yield (
            f"supply is {degrees(case, supply)}, but the stream is at {degrees(case, start)} "
            "there. Segments must join, in order from supply to target."
        )
    elif (end > start) if stream.is_hot else (end < start):
        yield (
            f"runs from {degrees(case, start)} to {degrees(case, end)}, against the rest of this "
            f"{'hot' if stream.is_hot else 'cold'} stream. List segments from supply to target."
        )
    elif span > 0 and not _has_load(segment, period):
        yield "changes temperature without heat. Give it a cp, or make every segment idle."
    elif segment.duty is None:
        # A stream whose span closes in some periods only is idle in those.
        if span == 0 and _never_spans(case, stream, segment):
            yield "the temperature does not change, so cp gives no heat. Give duty (kW) instead."
    elif segment.cp is not None and not math.isclose(cp * span, duty, rel_tol=_AGREEMENT):
        yield (
            f"cp = {cp:g} kW/K over {span:g} K makes {cp * span:g} kW, but duty is {duty:g} kW. "
            "Keep the one that is right."
        )


def _never_spans(case: Case, stream: Stream, segment: Segment) -> bool:
    stretches = _stretches(stream)
    index = next((i for i, other in enumerate(stretches) if other is segment), 0)
    start = stretches[index - 1].target if index else stream.supply
    periods = range(len(case.periods))
    return all(in_period(start, p) == in_period(segment.target, p) for p in periods)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=0, abs_tol=1e-9)
