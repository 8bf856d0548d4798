"""The plant and its economics, as the user wrote them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import attrs

from henforge._model.costs import Costs
from henforge._model.display import Display
from henforge._model.limits import ANY, Limits
from henforge._model.retrofit import Retrofit
from henforge._model.uncertainty import Spread, Uncertainty

PerPeriod = float | tuple[float, ...]
"""One number for all periods, or one for each."""

NO_KEY = {"key": False}
"""Marks a field that files neither give nor get."""

Kind = Literal["hot", "cold"]
TemperatureUnit = Literal["C", "K", "F"]


def _per_period(value: float | Iterable[float]) -> PerPeriod:
    return tuple(map(float, value)) if isinstance(value, Iterable) else float(value)


def _optional(value: float | Iterable[float] | None) -> PerPeriod | None:
    return None if value is None else _per_period(value)


def in_period(value: PerPeriod | None, period: int, default: float = float("nan")) -> float:
    """The value that holds in a period, or the default if there is none.

    >>> in_period((1.0, 2.0), 1), in_period(5.0, 1), in_period(None, 1, default=0.0)
    (2.0, 5.0, 0.0)
    """
    if value is None:
        return default
    return value[period] if isinstance(value, tuple) else value


@attrs.frozen
class Period:
    """An operating period. Durations are weights: only their ratios matter."""

    name: str
    duration: float = 1.0


@attrs.frozen
class Segment:
    """A stretch of a stream with one CP, or a phase change, which has a duty and no span.

    It starts where the one before it ends, so `supply` is optional.
    """

    target: PerPeriod = attrs.field(converter=_per_period)
    cp: PerPeriod | None = attrs.field(default=None, converter=_optional)
    duty: PerPeriod | None = attrs.field(default=None, converter=_optional)
    h: PerPeriod | None = attrs.field(default=None, converter=_optional)
    supply: PerPeriod | None = attrs.field(default=None, converter=_optional)


@attrs.frozen
class Stream:
    """A process stream, with one of `cp` (kW/K), `duty` (kW) and `segments`."""

    name: str
    supply: PerPeriod = attrs.field(converter=_per_period)
    target: PerPeriod = attrs.field(converter=_per_period)
    cp: PerPeriod | None = attrs.field(default=None, converter=_optional)
    duty: PerPeriod | None = attrs.field(default=None, converter=_optional)
    h: PerPeriod | None = attrs.field(default=None, converter=_optional)
    kind: Kind | None = None
    segments: tuple[Segment, ...] = attrs.field(default=(), converter=tuple[Segment, ...])
    soft: bool = False
    dt_contribution: PerPeriod | None = attrs.field(default=None, converter=_optional)
    material: str | None = None
    pressure: PerPeriod | None = attrs.field(default=None, converter=_optional)
    fouling: PerPeriod | None = attrs.field(default=None, converter=_optional)
    tags: tuple[str, ...] = attrs.field(default=(), converter=tuple[str, ...])
    extra: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    splits: bool = True
    max_temperature: float | None = None
    min_temperature: float | None = None
    flow_exponent: float = 0.0
    target_tolerance: Spread = attrs.Factory(Spread)

    @functools.cached_property
    def is_hot(self) -> bool:
        """Whether the stream gives heat."""
        if self.kind is not None:
            return self.kind == "hot"
        ends = (self.supply, self.target)
        count = max(len(end) if isinstance(end, tuple) else 1 for end in ends)
        return any(in_period(self.supply, p) > in_period(self.target, p) for p in range(count))


@attrs.frozen
class Utility:
    """A source or sink of heat. Its price and its emission factor (t CO2) are per kW and year."""

    name: str
    kind: Kind
    supply: PerPeriod = attrs.field(converter=_per_period)
    target: PerPeriod = attrs.field(converter=_per_period)
    price: PerPeriod | None = attrs.field(default=None, converter=_optional)
    h: PerPeriod | None = attrs.field(default=None, converter=_optional)
    limit: PerPeriod | None = attrs.field(default=None, converter=_optional)
    dt_contribution: PerPeriod | None = attrs.field(default=None, converter=_optional)
    emission_factor: PerPeriod | None = attrs.field(default=None, converter=_optional)
    material: str | None = None
    pressure: PerPeriod | None = attrs.field(default=None, converter=_optional)
    fouling: PerPeriod | None = attrs.field(default=None, converter=_optional)
    tags: tuple[str, ...] = attrs.field(default=(), converter=tuple[str, ...])
    extra: Mapping[str, Any] = attrs.field(factory=dict, hash=False)

    @property
    def is_hot(self) -> bool:
        """Whether the utility gives heat."""
        return self.kind == "hot"


@attrs.frozen
class Curve:
    """Temperature against heat for one stream in one period, from supply to target.

    `heat` (kW, rising from 0 to the duty) and `temperature` (K) list the breakpoints.
    `h` holds the film coefficient of each stretch between them, NaN where none is given.
    """

    heat: tuple[float, ...]
    temperature: tuple[float, ...]
    h: tuple[float, ...]

    @property
    def duty(self) -> float:
        """The heat between supply and target, in kW; zero if the stream is idle."""
        return self.heat[-1]


@attrs.frozen(kw_only=True)
class Case:
    """Streams, utilities, periods and costs.

    Temperatures are in `temperature_unit`; `dt_min` and its contributions are always in K.
    Pinch targets need only the streams and `dt_min`; a design needs the rest too.
    """

    name: str = ""
    source: str = ""
    currency: str = ""
    temperature_unit: TemperatureUnit = "C"
    dt_min: float
    overall_u: float | None = None
    costs: Costs | None = None
    periods: tuple[Period, ...] = attrs.field(
        default=(Period("all year"),), converter=tuple[Period, ...]
    )
    streams: tuple[Stream, ...] = attrs.field(converter=tuple[Stream, ...])
    utilities: tuple[Utility, ...] = attrs.field(default=(), converter=tuple[Utility, ...])
    limits: Limits = attrs.Factory(Limits)
    throughput: PerPeriod = attrs.field(default=1.0, converter=_per_period)
    retrofit: Retrofit = attrs.Factory(Retrofit)
    uncertainty: Mapping[str, Uncertainty] = attrs.field(factory=dict, hash=False)
    display: Display = attrs.Factory(Display)
    extra: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    origin: str = attrs.field(default="case", eq=False, repr=False, metadata=NO_KEY)
    """The file that messages name. It is not a key of the case."""
    notes: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False, metadata=NO_KEY)
    """What was assumed in reading its streams from another file. It is no key either."""

    @property
    def weights(self) -> tuple[float, ...]:
        """Each period's share of the year."""
        total = sum(period.duration for period in self.periods)
        return tuple(period.duration / total for period in self.periods)

    @property
    def degrees(self) -> str:
        """The symbol of its temperature unit."""
        return "K" if self.temperature_unit == "K" else f"°{self.temperature_unit}"

    def to_kelvin(self, temperature: float) -> float:
        """A temperature of this case, in K."""
        if self.temperature_unit == "F":
            return (temperature + 459.67) / 1.8
        return temperature + 273.15 if self.temperature_unit == "C" else temperature

    def from_kelvin(self, kelvin: float) -> float:
        """A temperature in K, in this case's unit."""
        if self.temperature_unit == "F":
            return kelvin * 1.8 - 459.67
        return kelvin - 273.15 if self.temperature_unit == "C" else kelvin

    def contribution(self, side: Stream | Utility, period: int) -> float:
        """A side's part of the least approach, in K. A match needs the sum of its two sides'."""
        return in_period(side.dt_contribution, period, default=self.dt_min / 2)

    def resistance(self, side: Stream | Utility, period: int, h: float | None = None) -> float:
        """A side's part of 1/U, in m²K/kW: its film and its fouling. NaN if no h is known.

        `h` is that of one stretch of a stream's curve, by default the side's own.
        """
        h = in_period(side.h, period) if h is None else h
        film = 1 / h if self.overall_u is None else 0.5 / self.overall_u
        if isinstance(side, Stream) and side.flow_exponent:
            film /= (in_period(self.throughput, period) or 1.0) ** side.flow_exponent
        return film + in_period(side.fouling, period, default=0.0)

    @property
    def uniform_u(self) -> float | None:
        """`overall_u`, unless fouling or a change of flow makes some matches differ from it."""
        sides: list[Stream | Utility] = [*self.streams, *self.utilities]
        differs = any(side.fouling for side in sides) or any(s.flow_exponent for s in self.streams)
        return None if differs else self.overall_u

    def side(self, name: str) -> Stream | Utility:
        """The stream or utility of a name."""
        return self._sides[name]

    @functools.cached_property
    def _sides(self) -> dict[str, Stream | Utility]:
        sides: list[Stream | Utility] = [*self.streams, *self.utilities]
        return {side.name: side for side in sides}

    def sides_named(self, word: str, *, hot: bool) -> list[str]:
        """The hot or the cold streams and utilities that a name, a tag or "*" stands for."""
        sides: list[Stream | Utility] = [*self.streams, *self.utilities]
        everyone = word == ANY and all(side.name != ANY for side in sides)
        named = (side for side in sides if everyone or word == side.name or word in side.tags)
        return [side.name for side in named if side.is_hot == hot]

    def matches_named(self, match: tuple[str, ...]) -> set[tuple[str, str]]:
        """Every pair of a hot name and a cold one that a match of `limits` stands for."""
        hot, cold = self.sides_named(match[0], hot=True), self.sides_named(match[1], hot=False)
        return {(first, second) for first in hot for second in cold}

    @functools.cached_property
    def forbidden_matches(self) -> frozenset[tuple[str, str]]:
        """Every pair of a hot name and a cold one that may not meet."""
        return frozenset().union(*map(self.matches_named, self.limits.forbidden))

    def price(self, utility: Utility, period: int) -> float:
        """A utility's cost per kW and year, its CO2 included."""
        co2_price = self.costs.co2_price if self.costs else 0.0
        emissions = in_period(utility.emission_factor, period, default=0.0)
        return in_period(utility.price, period) + co2_price * emissions

    def curve(self, stream: Stream, period: int) -> Curve:
        """A stream's breakpoints in one period. Stretches that carry no heat are left out."""
        if self._sides.get(stream.name) is not stream:
            return self._traced(stream, period)
        if (key := (stream.name, period)) not in self._curves:
            self._curves[key] = self._traced(stream, period)
        return self._curves[key]

    @functools.cached_property
    def _curves(self) -> dict[tuple[str, int], Curve]:
        """The search, the check, the targets and the reports all ask for the same ones."""
        return {}

    def _traced(self, stream: Stream, period: int) -> Curve:
        heat, temperature = [0.0], [self.to_kelvin(in_period(stream.supply, period))]
        film = []
        stream_h = in_period(stream.h, period)
        start, throughput = temperature[0], in_period(self.throughput, period)
        segments: Sequence[Segment | Stream] = stream.segments or [stream]
        for segment in segments:
            end = self.to_kelvin(in_period(segment.target, period))
            sensible = in_period(segment.cp, period) * abs(end - start)
            duty = in_period(segment.duty, period, default=sensible) * throughput
            start = end
            if duty > 0:
                heat.append(heat[-1] + duty)
                temperature.append(end)
                film.append(in_period(segment.h, period, default=stream_h))
        if not film:
            return Curve((0.0, 0.0), (temperature[0], temperature[0]), (stream_h,))
        return Curve(tuple(heat), tuple(temperature), tuple(film))
