"""Targets that no exchanger, heater or cooler can reach."""

from __future__ import annotations

from henforge._model.case import Case, Stream, Utility, in_period
from henforge._model.validation.faults import Place
from henforge._model.validation.numbers import degrees
from henforge._model.validation.streams import with_kind

_ROUNDING = 1e-9


def unreachable_targets(case: Case) -> list[str]:
    """A message for each stream whose target is beyond every utility and every other stream.

    The case must be valid. Heat is taken to flow downhill only, which a heat pump overcomes.
    """
    forbidden = {frozenset(pair) for pair in case.forbidden_matches}
    streams = [with_kind(stream) for stream in case.streams]
    messages: dict[str, str] = {}
    for period, named in enumerate(case.periods):
        running = [stream for stream in streams if case.curve(stream, period).duty > 0]
        everyone: list[Stream | Utility] = [*case.utilities, *running]
        sides = {hot: [side for side in everyone if side.is_hot == hot] for hot in (True, False)}
        for stream in running:
            if stream.soft or stream.name in messages:
                continue
            others = sides[not stream.is_hot]
            able = (other for other in others if _can_finish(case, stream, other, period))
            if all(frozenset((stream.name, other.name)) in forbidden for other in able):
                place = Place().entry("streams", 0, stream.name)
                place = place.during(named.name if len(case.periods) > 1 else None)
                fault = place.fault(_explain(case, stream, others, period))
                messages[stream.name] = f"{case.origin}: {fault.text}"
    return list(messages.values())


def _least_approach(case: Case, stream: Stream, other: Stream | Utility, period: int) -> float:
    return case.contribution(stream, period) + case.contribution(other, period)


def _margin(case: Case, stream: Stream, other: Stream | Utility, period: int) -> float:
    """How far the other side's supply is past what the stream's target needs, in K."""
    lead = case.to_kelvin(in_period(other.supply, period)) - case.to_kelvin(
        in_period(stream.target, period)
    )
    return (lead if other.is_hot else -lead) - _least_approach(case, stream, other, period)


def _can_finish(case: Case, stream: Stream, other: Stream | Utility, period: int) -> bool:
    if _margin(case, stream, other, period) < -_ROUNDING:
        return False
    if isinstance(other, Stream):
        return True
    # A utility always runs to its own target, so its outlet must clear the stream's inlet too.
    lead = case.to_kelvin(in_period(other.target, period)) - case.to_kelvin(
        in_period(stream.supply, period)
    )
    least = _least_approach(case, stream, other, period)
    return (lead if other.is_hot else -lead) >= least - _ROUNDING


def _explain(case: Case, stream: Stream, others: list[Stream | Utility], period: int) -> str:
    kind, best, beyond = (
        ("cold", "coldest", "below") if stream.is_hot else ("hot", "hottest", "above")
    )
    target = in_period(stream.target, period)
    fact = f"no {kind} utility or stream can reach its target of {degrees(case, target)}."
    if able := [other.name for other in others if _can_finish(case, stream, other, period)]:
        return f"{fact} [limits] forbids its match with {able[0]}, which could. Allow that match."
    closest = max(others, key=lambda other: _margin(case, stream, other, period), default=None)
    approach = case.contribution(stream, period) + case.dt_min / 2
    needed = case.from_kelvin(case.to_kelvin(target) + (-approach if stream.is_hot else approach))
    way_out = f"Add a {kind} utility {beyond} {degrees(case, round(needed, 6))}."
    if closest is None:
        return f"{fact} The case has none. {way_out}"
    least = _least_approach(case, stream, closest, period)
    rule = f"{'dt_min' if least == case.dt_min else 'their least approach'} is {least:g} K"
    if _margin(case, stream, closest, period) >= -_ROUNDING:
        leaves = degrees(case, in_period(closest.target, period))
        enters = degrees(case, in_period(stream.supply, period))
        return (
            f"{fact} {closest.name} leaves at {leaves}, {stream.name} enters at {enters} and "
            f"{rule}. Move the target of {closest.name} nearer to its supply."
        )
    supply = degrees(case, in_period(closest.supply, period))
    return f"{fact} The {best}, {closest.name}, is at {supply} and {rule}. {way_out}"
