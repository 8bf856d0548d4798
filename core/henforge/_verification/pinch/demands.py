"""Required matches and least areas that the streams' own temperatures rule out."""

from __future__ import annotations

from collections.abc import Iterator

from henforge._model.case import Case, Stream, Utility, in_period

_ROUNDING = 1e-6
_LEAST_FACTOR = 0.5  # an F_T lower than that of any exchanger that is built


def impossible_demands(case: Case) -> Iterator[str]:
    """A message for each. The case is complete, and has only the standard unit types."""
    for match in case.limits.required:
        pairs = case.matches_named(match) - case.forbidden_matches
        if not any(_can_meet(case, *map(case.side, pair)) for pair in pairs):
            yield (
                f"limits.required: {match[0]} cannot heat {match[1]}: in no period do both run "
                "with the first hotter by dt_min. Drop that match, or lower dt_min."
            )
    most, required = case.limits.max_units, set(case.limits.required)
    by_name = [m for m in required if case.matches_named(m) == {m}]
    if most is not None and most < len(by_name):
        yield f"limits.max_units: {len(by_name)} matches are required, but the limit is {most}."
    for stream in case.streams if case.limits.min_area else ():
        largest = _largest_unit(case, stream)
        if not stream.soft and 0 < largest < (case.limits.min_area or 0) * _LEAST_FACTOR:
            yield (
                f"limits.min_area: stream {stream.name} is too small for a unit of "
                f"{case.limits.min_area:g} m². Even at dt_min throughout, its whole duty needs "
                f"only {largest:.3g} m². Lower the limit, or leave the stream out."
            )


def _runs(case: Case, side: Stream | Utility, period: int) -> bool:
    return isinstance(side, Utility) or case.curve(side, period).duty > 0


def _can_meet(case: Case, hot: Stream | Utility, cold: Stream | Utility) -> bool:
    return any(
        case.to_kelvin(in_period(hot.supply, period))
        - case.to_kelvin(in_period(cold.supply, period))
        >= case.contribution(hot, period) + case.contribution(cold, period) - _ROUNDING
        for period in range(len(case.periods))
        if _runs(case, hot, period) and _runs(case, cold, period)
    )


def _largest_unit(case: Case, stream: Stream) -> float:
    """A bound on the counter-current area of any unit on a stream, or infinity."""
    sides: list[Stream | Utility] = [*case.streams, *case.utilities]
    partners = [side for side in sides if side.is_hot != stream.is_hot]
    areas = [0.0]
    for period in range(len(case.periods)):
        duty, own = case.curve(stream, period).duty, _worst_resistance(case, stream, period)
        for partner in partners if duty else ():
            approach = case.contribution(stream, period) + case.contribution(partner, period)
            resistance = own + _worst_resistance(case, partner, period)
            areas.append(duty * resistance / approach if approach else float("inf"))
    return max(areas)


def _worst_resistance(case: Case, side: Stream | Utility, period: int) -> float:
    films = case.curve(side, period).h if isinstance(side, Stream) else (None,)
    return max(case.resistance(side, period, h) for h in films)
