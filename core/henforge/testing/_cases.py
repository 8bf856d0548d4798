"""Strategies for cases, and for the temperatures at an exchanger's ends."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import attrs
from hypothesis import strategies as st

from henforge._model.case import Case, Kind, Period, Segment, Stream, TemperatureUnit, Utility
from henforge._model.costs import CostOverride, Costs
from henforge._model.limits import Limits

_UNITS: tuple[TemperatureUnit, ...] = ("C", "K", "F")
_KINDS: tuple[Kind, ...] = ("hot", "cold")
_FILMS = st.sampled_from([0.5, 0.1, 2.0])


@attrs.frozen
class _Setting:
    """What a case's streams share. Temperatures are drawn in °C, and written in its unit."""

    periods: int
    scale: float
    written: Callable[[float], float]
    plain: bool


@st.composite
def cases(
    draw: st.DrawFn,
    *,
    max_streams: int = 6,
    max_periods: int = 3,
    plain: bool = False,
    limits: bool = True,
) -> Case:
    """Valid cases with hot and cold streams, and with utilities that can reach every target.

    Streams may be idle in a period. Unless `plain`, they may also be soft, condense, boil, or have
    segments or a dt_contribution; there may be four utilities, one with a negative price; and
    splitters and bypasses may be charged. With `limits`, a case may have limits of every kind,
    which perhaps no network can meet.
    """
    periods = [Period(f"P{n + 1}", draw(st.integers(1, 4))) for n in range(max_periods)]
    frame = Case(
        temperature_unit=draw(st.sampled_from(_UNITS)),
        dt_min=draw(st.sampled_from([10.0, 1.0, 25.0])),
        overall_u=draw(st.none() | _FILMS),
        periods=tuple(periods[: draw(st.integers(1, max_periods))]),
        streams=(),
    )
    setting = _Setting(
        len(frame.periods),
        draw(st.sampled_from([1.0, 1e-4, 1e2])),
        lambda celsius: round(frame.from_kelvin(celsius + 273.15), 9),
        plain,
    )
    kinds = [*_KINDS, *draw(st.lists(st.sampled_from(_KINDS), max_size=max_streams - 2))]
    case = attrs.evolve(
        frame,
        costs=draw(_costs(plain)),
        streams=tuple(
            draw(_streams(f"{kind[0].upper()}{kinds[: index + 1].count(kind)}", kind, setting))
            for index, kind in enumerate(kinds)
        ),
        utilities=tuple(draw(_utilities(setting))),
    )
    return draw(_limited(case, setting)) if limits and draw(st.booleans()) else case


@st.composite
def _streams(draw: st.DrawFn, name: str, kind: Kind, setting: _Setting) -> Stream:
    def each_period(values: st.SearchStrategy[int]) -> list[int]:
        return [draw(values) for _ in range(setting.periods)]

    shape = "sensible" if setting.plain else draw(st.sampled_from(_SHAPES))
    spans = [0 if latent else 5 * draw(st.integers(2, 20)) for latent in _STRETCHES[shape]]
    coldest = 5 * draw(st.integers(0, 40)) + (20 if kind == "hot" else -20)
    ends = list(itertools.accumulate(spans, initial=coldest))[:: -1 if kind == "hot" else 1]
    drifts, flows = each_period(st.integers(0, 10)), each_period(st.integers(1, 40))
    if setting.periods > 1 and draw(st.integers(0, 4)) == 4:
        flows[draw(st.integers(0, setting.periods - 1))] = 0

    def at(celsius: float) -> list[float]:
        return [setting.written(celsius + drift) for drift in drifts]

    segments = []
    for start, end in itertools.pairwise(ends):
        load = setting.scale * draw(st.integers(1, 3))
        if start == end:
            segment = Segment(at(end), duty=[50 * load * flow for flow in flows])
        else:
            segment = Segment(at(end), cp=[load * flow for flow in flows])
        segments.append(segment)
    stream = Stream(name, at(ends[0]), at(ends[-1]), h=draw(_FILMS), kind=kind)
    if len(segments) == 1:
        stream = attrs.evolve(stream, cp=segments[0].cp, duty=segments[0].duty)
    else:
        films = [attrs.evolve(segment, h=draw(st.none() | _FILMS)) for segment in segments]
        stream = attrs.evolve(stream, segments=tuple(films))
    if setting.plain:
        return stream
    return attrs.evolve(
        stream,
        soft=draw(st.integers(0, 5)) == 5,
        dt_contribution=draw(st.sampled_from([None, None, 2.0, 15.0])),
    )


_STRETCHES = {  # for each stretch, whether it is a change of phase
    "sensible": [False],
    "latent": [True],
    "bent": [False, False],
    "through a phase change": [False, True, False],
    "up to a phase change": [False, True],
}
_SHAPES = ["sensible", *_STRETCHES]


@st.composite
def _utilities(draw: st.DrawFn, setting: _Setting) -> list[Utility]:
    at = setting.written
    utilities = [
        Utility("furnace", "hot", at(550), at(500), draw(st.integers(80, 200)), draw(_FILMS)),
        Utility("brine", "cold", at(-40), at(-30), draw(st.integers(5, 30)), draw(_FILMS)),
    ]
    if not setting.plain and draw(st.booleans()):
        utilities += [
            Utility("steam", "hot", at(200), at(200), 60, 5.0, emission_factor=1.5),
            Utility("boiler", "cold", at(120), at(120), -20, 5.0, dt_contribution=3.0),
        ]
    return utilities


@st.composite
def _costs(draw: st.DrawFn, plain: bool) -> Costs:
    costs = Costs(
        fixed=draw(st.sampled_from([1000.0, 0.0, 8000.0])),
        area_coefficient=draw(st.integers(50, 800)),
        area_exponent=draw(st.sampled_from([1.0, 0.8, 0.6])),
        annualisation=draw(st.sampled_from([1.0, 0.2])),
    )
    if plain:
        return costs
    return attrs.evolve(
        costs,
        splitter=draw(st.sampled_from([0.0, 500.0])),
        bypass=draw(st.sampled_from([0.0, 300.0])),
        co2_price=draw(st.sampled_from([0.0, 20.0])),
        heater=CostOverride(area_coefficient=draw(st.sampled_from([None, 1200.0]))),
    )


@st.composite
def _limited(draw: st.DrawFn, case: Case, setting: _Setting) -> Case:
    hot, cold = ([s.name for s in case.streams if s.kind == kind] for kind in _KINDS)
    pairs = [*itertools.product(hot, cold), ("furnace", cold[0]), (hot[0], "brine")]
    loads = st.none() | st.integers(1, 20).map(lambda size: 1000.0 * size * setting.scale)
    return attrs.evolve(
        case,
        utilities=tuple(attrs.evolve(utility, limit=draw(loads)) for utility in case.utilities),
        limits=Limits(
            forbidden=draw(st.lists(st.sampled_from(pairs), max_size=2, unique=True)),
            max_units=draw(st.none() | st.integers(len(case.streams), 3 * len(case.streams))),
            max_area=draw(st.sampled_from([None, 2000.0 * setting.scale, 200.0 * setting.scale])),
            splits=not draw(st.booleans()),
        ),
    )


@st.composite
def exchanger_temperatures(draw: st.DrawFn) -> tuple[float, float, float, float]:
    """Hot in, hot out, cold in and cold out, in K, that counter-current flow can reach.

    They include deep temperature crosses, isothermal sides, and heat capacity flows that are
    equal, or equal only to rounding.
    """
    cold_in, gap = draw(st.floats(200.0, 600.0)), draw(st.floats(1.0, 300.0))
    effectiveness = st.floats(0.001, 0.999)
    fall = gap * draw(effectiveness)
    rise = draw(
        effectiveness.map(lambda share: gap * share)
        | st.sampled_from([1.0, 1 + 1e-15, 1 - 1e-12, 1 + 1e-8, 0.0]).map(lambda r: fall * r)
    )
    if draw(st.booleans()):
        fall, rise = rise, fall
    return cold_in + gap, cold_in + gap - fall, cold_in, cold_in + rise
