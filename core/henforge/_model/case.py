"""The plant and its economics, as the user wrote them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import attrs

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


def _pairs(pairs: Iterable[Iterable[str]]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(pair) for pair in pairs)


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

    @property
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

    @property
    def is_hot(self) -> bool:
        """Whether the utility gives heat."""
        return self.kind == "hot"


@attrs.frozen
class CostLaw:
    """A unit costs annualisation × (fixed + area_coefficient × area^area_exponent) a year."""

    annualisation: float
    fixed: float
    area_coefficient: float
    area_exponent: float


@attrs.frozen
class CostOverride:
    """The keys of the cost law that differ for heaters, or for coolers."""

    annualisation: float | None = None
    fixed: float | None = None
    area_coefficient: float | None = None
    area_exponent: float | None = None


@attrs.frozen
class Costs:
    """Capital costs, and the price of a tonne of CO2.

    Give `annualisation`, or `interest_rate` (0.1 for 10 %) and `lifetime` (years).
    `splitter` and `bypass` are capital charges for each one, annualised like the rest.
    """

    fixed: float
    area_coefficient: float
    area_exponent: float
    annualisation: float | None = None
    interest_rate: float | None = None
    lifetime: float | None = None
    splitter: float = 0.0
    bypass: float = 0.0
    co2_price: float = 0.0
    heater: CostOverride = CostOverride()
    cooler: CostOverride = CostOverride()

    @property
    def annual_share(self) -> float:
        """The share of capital charged each year: as given, or the capital recovery factor.

        >>> round(Costs(0, 1, 1, interest_rate=0.1, lifetime=5).annual_share, 4)
        0.2638
        """
        if self.annualisation is not None:
            return self.annualisation
        if self.interest_rate is None or self.lifetime is None:
            raise ValueError("costs need annualisation, or interest_rate and lifetime")
        if self.interest_rate == 0:
            return 1 / self.lifetime
        return float(self.interest_rate / (1 - (1 + self.interest_rate) ** -self.lifetime))

    def law(self, service: Literal["exchanger", "heater", "cooler"] = "exchanger") -> CostLaw:
        """The cost law of a process exchanger, a heater or a cooler."""
        law = CostLaw(self.annual_share, self.fixed, self.area_coefficient, self.area_exponent)
        if service == "exchanger":
            return law
        override = self.heater if service == "heater" else self.cooler
        return attrs.evolve(law, **attrs.asdict(override, filter=lambda _, v: v is not None))


@attrs.frozen
class Limits:
    """What the network may not do. `max_units` counts exchangers, heaters and coolers alike."""

    forbidden: tuple[tuple[str, ...], ...] = attrs.field(default=(), converter=_pairs)
    max_units: int | None = None
    max_area: float | None = None
    splits: bool = True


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
    limits: Limits = Limits()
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

    def price(self, utility: Utility, period: int) -> float:
        """A utility's cost per kW and year, its CO2 included."""
        co2_price = self.costs.co2_price if self.costs else 0.0
        emissions = in_period(utility.emission_factor, period, default=0.0)
        return in_period(utility.price, period) + co2_price * emissions

    def curve(self, stream: Stream, period: int) -> Curve:
        """A stream's breakpoints in one period. Stretches that carry no heat are left out."""
        heat, temperature = [0.0], [self.to_kelvin(in_period(stream.supply, period))]
        film = []
        stream_h = in_period(stream.h, period)
        start = temperature[0]
        for segment in stream.segments or [Segment(stream.target, stream.cp, stream.duty)]:
            end = self.to_kelvin(in_period(segment.target, period))
            sensible = in_period(segment.cp, period) * abs(end - start)
            duty = in_period(segment.duty, period, default=sensible)
            start = end
            if duty > 0:
                heat.append(heat[-1] + duty)
                temperature.append(end)
                film.append(in_period(segment.h, period, default=stream_h))
        if not film:
            return Curve((0.0, 0.0), (temperature[0], temperature[0]), (stream_h,))
        return Curve(tuple(heat), tuple(temperature), tuple(film))
