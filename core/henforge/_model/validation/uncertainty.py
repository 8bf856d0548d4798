"""The faults of `[uncertainty]`: ranges of nothing, and ranges that no stream could have."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from henforge._model.case import Case, Stream, Utility, in_period
from henforge._model.drifts import Drift, drifts_of, room_to_drift
from henforge._model.validation.faults import Fault, Place, suggest
from henforge._model.validation.numbers import number_faults

_RANGES = Place().table("uncertainty")
_ENDS = ("supply", "target")


def uncertainty_faults(case: Case, sides_sound: bool) -> Iterator[Fault]:
    """Everything that is wrong with the ranges."""
    sides: list[Stream | Utility] = [*case.streams, *case.utilities]
    names = [side.name for side in sides]
    for name, ranges in case.uncertainty.items():
        if name not in names:
            cause = f"there is no stream or utility named {name!r}. {suggest(name, names)}"
            yield _RANGES.fault(cause, name)
            continue
        place = _RANGES.table(name)
        faults = [
            fault
            for key, spread in attrs.asdict(ranges).items()
            for way in (spread or {}).values()
            for fault in number_faults(case, place, key, way, "not negative")
        ]
        yield from faults
        if sides_sound and not faults:
            drifts = [drift for drift in drifts_of(case) if drift.side == name]
            yield from _side_faults(case, case.side(name), drifts, place)


def _side_faults(
    case: Case, side: Stream | Utility, drifts: list[Drift], place: Place
) -> Iterator[Fault]:
    for drift in drifts:
        if isinstance(side, Utility) and drift.key in ("cp", "duty"):
            cause = f"a utility has no {drift.key} to drift: it flows as it is needed."
            yield place.fault(f"{cause} Give a range to its supply, target or h.", drift.key)
        elif drift.key == "h" and case.overall_u is not None:
            cause = "h has no effect, since the case has an overall_u. Give fouling a range."
            yield place.fault(cause, "h")
    told = set()
    for number, period in enumerate(case.periods):
        for key, cause in _causes(case, side, drifts, number):
            if key not in told:
                told.add(key)
                at = place.during(period.name if len(case.periods) > 1 else None)
                yield at.fault(cause, key)


def _causes(
    case: Case, side: Stream | Utility, drifts: list[Drift], period: int
) -> Iterator[tuple[str, str]]:
    """What the ranges would do to a side, as far as a design must follow them."""
    reach = max(1.0, case.limits.flexibility or 0.0)
    within = "its range" if reach == 1 else f"{reach:g} times its range"
    least = {end: case.to_kelvin(in_period(getattr(side, end), period)) for end in _ENDS}
    if isinstance(side, Utility):
        least["h"] = in_period(side.h, period)
    else:
        curve, flow = case.curve(side, period), in_period(case.throughput, period)
        if curve.duty == 0:
            return
        ends = zip(
            curve.heat, curve.heat[1:], curve.temperature, curve.temperature[1:], strict=False
        )
        cps = [(more - less) / abs(t - u) / flow for less, more, t, u in ends if t != u]
        least |= {
            "h": min(curve.h),
            "duty": curve.duty / flow,
            "cp": min(cps, default=float("nan")),
        }
        if not cps and any(drift.key == "cp" for drift in drifts):
            yield "cp", "it only changes phase, so it has no cp. Its duty can have a range."
        if room_to_drift(case, period, drifts, side.name) <= reach:
            now, then = ("hot", "cold") if side.is_hot else ("cold", "hot")
            what = "a segment of this" if len(curve.h) > 1 else "this"
            key = next(drift.key for drift in drifts if drift.is_temperature)
            yield key, f"within {within}, {key} would turn {what} {now} stream {then}. Narrow it."
    for drift in drifts:
        if reach * drift.down >= least.get(drift.key, float("inf")):
            now = f"{least[drift.key]:g} {drift.unit}"
            yield drift.key, f"within {within}, {drift.key} would fall from {now} to 0. Narrow it."
