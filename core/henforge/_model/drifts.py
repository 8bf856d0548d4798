"""A case under other conditions: a blend of its periods, or one of them with values that drift."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import attrs

from henforge._model.case import Case, Period, Segment, Stream, Utility, in_period

LARGEST_INDEX = 3.0
"""Where the search for a flexibility index stops."""

_UNITS = {"cp": "kW/K", "duty": "kW", "h": "kW/m²K", "fouling": "m²K/kW"}
_BY_PERIOD = (
    *("supply", "target", "cp", "duty", "h", "fouling", "dt_contribution", "pressure"),
    *("price", "limit", "emission_factor"),
)
_LEAST = 1e-4  # the share that is left of a flow, a span or an h that would drift through zero
_Part = TypeVar("_Part", Stream, Utility, Segment)


@attrs.frozen
class Drift:
    """One uncertain value: a `key` of a stream or utility, and its range below and above."""

    side: str
    key: str
    down: float
    up: float

    @property
    def name(self) -> str:
        """As `[uncertainty]` has it, such as "H1.supply"."""
        return f"{self.side}.{self.key}"

    @property
    def unit(self) -> str:
        """That of its range."""
        return _UNITS.get(self.key, "K")

    @property
    def is_temperature(self) -> bool:
        """Whether it is a supply or a target."""
        return self.key not in _UNITS

    def offset(self, share: float) -> float:
        """The change at a share of its range, which is -1 at the bottom and 1 at the top."""
        return float(share) * (self.up if share > 0 else self.down)


def drifts_of(case: Case) -> tuple[Drift, ...]:
    """Every value of a case that has a range."""
    return tuple(
        Drift(side, key, spread.down, spread.up)
        for side, ranges in case.uncertainty.items()
        for key, spread in attrs.asdict(ranges, recurse=False).items()
        if spread is not None and (spread.down or spread.up)
    )


def blended(case: Case, weights: Sequence[float]) -> Case:
    """The case with one weighted mean of its periods' values in all of them.

    A stream's temperatures are those of the periods in which it runs.
    """

    def mean(values: Any, weights: Sequence[float]) -> Any:
        if not isinstance(values, tuple):
            return values
        first = next(value for value, weight in zip(values, weights, strict=True) if weight)
        changes = (w * (value - first) for value, w in zip(values, weights, strict=True))
        return first + sum(changes) / sum(weights)

    def mixed(part: _Part, running: Sequence[float]) -> _Part:
        return _mapped(part, lambda key, v: mean(v, weights if key in ("cp", "duty") else running))

    def stream(each: Stream) -> Stream:
        running = [w and w * (case.curve(each, p).duty > 0) for p, w in enumerate(weights)]
        used = running if any(running) else weights
        segments = [mixed(segment, used) for segment in each.segments]
        kind: Any = "hot" if each.is_hot else "cold"
        return attrs.evolve(mixed(each, used), segments=segments, kind=kind)

    return attrs.evolve(
        case,
        streams=map(stream, case.streams),
        utilities=[mixed(utility, weights) for utility in case.utilities],
        throughput=mean(case.throughput, weights),
    )


def held_in(case: Case, period: int) -> Case:
    """The case with one period's values in all of them."""
    return blended(case, [float(p == period) for p in range(len(case.periods))])


def drifted(held: Case, drifts: Iterable[Drift], shares: Iterable[float]) -> Case:
    """A case whose periods are all alike, with each value at a share of its range."""
    offsets: dict[str, dict[str, float]] = {}
    for drift, share in zip(drifts, shares, strict=True):
        if share:
            offsets.setdefault(drift.side, {})[drift.key] = drift.offset(share)
    return attrs.evolve(
        held,
        streams=[
            _stream(held, s, offsets[s.name]) if s.name in offsets else s for s in held.streams
        ],
        utilities=[
            _utility(held, u, offsets[u.name]) if u.name in offsets else u for u in held.utilities
        ],
    )


def with_trials(case: Case, trials: Sequence[Case]) -> Case:
    """The case with a period of no duration for each trial, in which no least approach holds."""
    own = range(len(case.periods))

    def joined(part: _Part, others: Sequence[_Part]) -> _Part:
        def values(key: str, value: Any) -> Any:
            more: list[Any] = [getattr(other, key) for other in others]
            if value is None and all(each is None for each in more):
                return None
            return (*(in_period(value, p, 0.0) for p in own), *(each or 0.0 for each in more))

        return _mapped(part, values)

    def side(part: Any) -> Any:
        others: list[Any] = [trial.side(part.name) for trial in trials]
        approach = (*(case.contribution(part, p) for p in own), *[0.0] * len(trials))
        whole = attrs.evolve(joined(part, others), dt_contribution=approach)
        if isinstance(part, Utility):
            return whole
        stretches = enumerate(part.segments)
        segments = [joined(each, [o.segments[i] for o in others]) for i, each in stretches]
        return attrs.evolve(whole, segments=segments)

    taken = {period.name for period in case.periods}
    names = (f"worst point {n}" for n in range(1, len(taken) + len(trials) + 1))
    fresh = [name for name in names if name not in taken][: len(trials)]
    flows = [in_period(case.throughput, p) for p in own]
    return attrs.evolve(
        case,
        periods=[*case.periods, *(Period(name, 0.0) for name in fresh)],
        streams=map(side, case.streams),
        utilities=map(side, case.utilities),
        throughput=[*flows, *(in_period(trial.throughput, 0) for trial in trials)],
    )


def _mapped(part: _Part, change: Callable[[str, Any], Any]) -> _Part:
    keys = (key for key in _BY_PERIOD if hasattr(part, key))
    return attrs.evolve(part, **{key: change(key, getattr(part, key)) for key in keys})


def _shifted(value: Any, offset: float) -> Any:
    return value and max(value + offset, _LEAST * value)


def _surface(side: Stream | Utility, offsets: dict[str, float]) -> dict[str, Any]:
    fouling = max(0.0, in_period(side.fouling, 0, 0.0) + offsets.get("fouling", 0.0))
    return {"h": _shifted(side.h, offsets.get("h", 0.0)), "fouling": fouling or None}


def _moved(case: Case, points: Sequence[float], offsets: dict[str, float]) -> list[float]:
    """Temperatures from supply to target. A phase change moves whole, and none passes another."""
    degree = 1.8 if case.temperature_unit == "F" else 1.0
    supply, target = (degree * offsets.get(key, 0.0) for key in ("supply", "target"))
    wanted = [t + supply * (t == points[0]) + target * (t == points[-1]) for t in points]
    moved = wanted[:1]
    for before, after, aim in zip(points, points[1:], wanted[1:], strict=False):
        nearest = moved[-1] + _LEAST * (after - before)
        moved.append(nearest if after == before else (max if after > before else min)(aim, nearest))
    return moved


def _utility(case: Case, utility: Utility, offsets: dict[str, float]) -> Utility:
    ends = [in_period(utility.supply, 0), in_period(utility.target, 0)]
    supply, target = _moved(case, ends, offsets)
    return attrs.evolve(utility, supply=supply, target=target, **_surface(utility, offsets))


def _stream(case: Case, stream: Stream, offsets: dict[str, float]) -> Stream:
    """Temperatures drift with the CP held, and a duty by the flow. An idle stream stays idle."""
    if (heat := case.curve(stream, 0).duty) == 0:
        return stream
    stretches = stream.segments or (Segment(stream.target, stream.cp, stream.duty),)
    points = [in_period(t, 0) for t in (stream.supply, *(each.target for each in stretches))]
    moved, degree = _moved(case, points, offsets), 1.8 if case.temperature_unit == "F" else 1.0
    flow = _shifted(1.0, offsets.get("duty", 0.0) * in_period(case.throughput, 0) / heat)
    segments = []
    for index, each in enumerate(stretches):
        span, new_span = (abs(t[index + 1] - t[index]) / degree for t in (points, moved))
        duty = in_period(each.duty, 0, in_period(each.cp, 0) * span)
        cp = _shifted(duty / span, offsets.get("cp", 0.0)) * flow if span else 0.0
        segments.append(
            Segment(
                target=moved[index + 1],
                cp=None if each.cp is None else cp,
                duty=None if each.duty is None else cp * new_span if span else duty * flow,
                h=_shifted(each.h, offsets.get("h", 0.0)),
                supply=None if each.supply is None else moved[index],
            )
        )
    only = segments[0]
    loads: Any = {"segments": segments} if stream.segments else {"cp": only.cp, "duty": only.duty}
    surface = _surface(stream, offsets)
    return attrs.evolve(stream, supply=moved[0], target=moved[-1], **loads, **surface)


def room_to_drift(case: Case, period: int, drifts: Iterable[Drift], side: str) -> float:
    """The multiple of their ranges at which a side's temperatures would first meet, if ever."""
    part = case.side(side)
    stretches = part.segments if isinstance(part, Stream) and part.segments else (part,)
    ends = (part.supply, *(each.target for each in stretches))
    points = list(dict.fromkeys(case.to_kelvin(in_period(end, period)) for end in ends))
    if len(points) == 1:
        return float("inf")
    own = {drift.key: drift for drift in drifts if drift.side == side}
    supply, target = (own.get(key, Drift(side, key, 0.0, 0.0)) for key in ("supply", "target"))
    first, last = (supply.down, target.up) if part.is_hot else (supply.up, target.down)
    if len(points) == 2:
        first = last = first + last
    spans = ((abs(points[1] - points[0]), first), (abs(points[-1] - points[-2]), last))
    return min((span / closing for span, closing in spans if closing), default=float("inf"))
