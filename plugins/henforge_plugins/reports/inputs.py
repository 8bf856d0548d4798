"""The case as tables, so that a report stands alone."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import attrs

from henforge import Case, Column, Config, Limits, Stream, Table, Utility
from henforge.plugin import in_period
from henforge.plugin.pages import Measures
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.schedules import PERIOD, Row

_FILM = (
    Column("h", "h", "kW/m²K", 3),
    Column("fouling", "Fouling", "m²K/kW", 3),
    Column("dt_contribution", "Part of dt_min", "K", 1),
)
_REMARK = Column("remark", "Remark")


def periods(case: Case) -> Table:
    columns = (
        PERIOD,
        Column("share", "Of the year", "%", 1),
        Column("throughput", "Throughput", "%", 1),
    )
    rows = tuple(
        (
            period.name,
            100 * weight,
            None if case.throughput == 1 else 100 * in_period(case.throughput, p),
        )
        for p, (period, weight) in enumerate(zip(case.periods, case.weights, strict=True))
    )
    return Table("Periods", columns, rows)


def streams(case: Case, flows: Sequence[Flow], shown: range) -> Table:
    """Each stream at each period's throughput, with a row for each of its segments."""
    columns = (
        *(Column("stream", "Stream"), Column("kind", "Kind"), PERIOD, *_ends(case)),
        *(Column("cp", "CP", "kW/K", 2), Column("duty", "Duty", "kW", 1), *_FILM, _REMARK),
    )
    rows = (
        row
        for flow in flows
        for row in _side(case, flow.stream, [list(_segments(case, flow, p)) for p in shown])
    )
    return Table("Streams", columns, tuple(rows))


def utilities(case: Case, shown: range) -> Table:
    columns = (
        *(Column("utility", "Utility"), Column("kind", "Kind"), PERIOD, *_ends(case)),
        Column("price", "Price", f"{case.currency or 'cost'}/kW·year", 2),
        Column("emission_factor", "CO₂", "t/kW·year", 2),
        *(Column("limit", "Limit", "kW", 1), *_FILM, _REMARK),
    )
    keys = (
        "supply",
        "target",
        "price",
        "emission_factor",
        "limit",
        "h",
        "fouling",
        "dt_contribution",
    )
    rows = (
        row
        for utility in case.utilities
        for row in _side(case, utility, [[_values(utility, keys, p)] for p in shown])
    )
    return Table("Utility prices", columns, tuple(rows))


def cost_laws(measures: Measures) -> Table:
    """Each law, with its coefficient for an area in the display unit."""
    case, area = measures.case, measures.unit("m²")
    columns = (
        Column("for", "For"),
        Column("fixed", "Fixed", case.currency, 0),
        Column("area_coefficient", "Coefficient", f"{case.currency or 'cost'}/({area})ⁿ", 2),
        Column("area_exponent", "Exponent n", "", 3),
        Column("annualisation", "Charged a year", "%", 2),
    )
    if (costs := case.costs) is None:
        return Table("Cost law", columns, ())
    laws = {"exchanger": costs.law(), "heater": costs.law("heater"), "cooler": costs.law("cooler")}
    laws |= {name: costs.law(unit_type=name) for name in costs.units if name not in laws}
    rows: list[Row] = [
        (
            *(name, law.fixed, law.area_coefficient / measures.value(1, "m²") ** law.area_exponent),
            *(law.area_exponent, 100 * law.annualisation),
        )
        for name, law in laws.items()
    ]
    for name, price in (("splitter", costs.splitter), ("bypass", costs.bypass)):
        rows.append((name, price, None, None, 100 * costs.annual_share))
    return Table("Cost law", columns, tuple(rows))


def limits(config: Config) -> Table:
    """dt_min, the case's limits, the config's constraints, and the rest of the basis."""
    rows = tuple(_rules(config, Measures(config.case)))
    return Table("Limits and basis", (Column("item", "Item"), Column("value", "Value")), rows)


def written(options: Mapping[str, Any]) -> str:
    """A component's options, as a config would have them."""
    return ", ".join(
        f"{key} = {json.dumps(value, default=str, ensure_ascii=False)}"
        for key, value in options.items()
        if value is not None
    )


def _rules(config: Config, measures: Measures) -> Iterator[Row]:
    case = config.case
    yield "dt_min", measures.show(case.dt_min, "K")
    if case.overall_u is not None:
        yield "U of every clean unit", measures.show(case.overall_u, "kW/m²K", 3)
    for field in attrs.fields(Limits):
        if (value := getattr(case.limits, field.name)) == field.default:
            continue
        if isinstance(value, tuple):
            value = "; ".join(" with ".join(match) for match in value)
        elif field.name.endswith("_area"):
            value = measures.show(value, "m²")
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        yield f"Limit: {field.name.replace('_', ' ')}", str(value)
    for name in dict.fromkeys([*(config.constraints.use or ()), *config.constraints.options]):
        yield f"Constraint: {name}", written(config.constraints.options.get(name, {})) or "in force"
    if case.costs and case.costs.interest_rate is not None:
        yield "Interest", f"{100 * case.costs.interest_rate:g} % over {case.costs.lifetime:g} years"
    if case.costs and case.costs.co2_price:
        yield "Price of CO₂", f"{case.costs.co2_price:,g} {case.currency}".strip() + " a tonne"
    yield "Minimised", config.objective.use
    if case.extra:
        yield "Extra data", written(case.extra)


def _ends(case: Case) -> tuple[Column, Column]:
    return Column("supply", "Supply", case.degrees, 1), Column("target", "Target", case.degrees, 1)


def _values(side: Stream | Utility, keys: Iterable[str], period: int) -> Row:
    values = (getattr(side, key) for key in keys)
    return tuple(None if value is None else in_period(value, period) for value in values)


def _segments(case: Case, flow: Flow, period: int) -> Iterator[Row]:
    curve, film = flow.curves[period], _values(flow.stream, ("fouling", "dt_contribution"), period)
    if flow.is_idle(period):
        yield (*_values(flow.stream, ("supply", "target"), period), 0.0, 0.0, None, None, None)
        return
    for (before, after), (start, end), h in zip(
        pairwise(curve.heat), pairwise(curve.temperature), curve.h, strict=True
    ):
        cp = (after - before) / abs(end - start) if end != start else "latent"
        ends = round(case.from_kelvin(start), 10), round(case.from_kelvin(end), 10)
        yield (*ends, cp, after - before, h if h > 0 else None, *film)


def _side(case: Case, side: Stream | Utility, by_period: Sequence[list[Row]]) -> Iterator[Row]:
    """A stream's or a utility's rows: once if all periods agree, and else for each."""
    kind, remark = "hot" if side.is_hot else "cold", "; ".join(_remarks(case, side)) or None
    constant = len(by_period) == len(case.periods) and all(r == by_period[0] for r in by_period)
    for period, rows in zip(case.periods, by_period[:1] if constant else by_period, strict=False):
        name = period.name if not constant else "all" if len(by_period) > 1 else None
        for row in rows:
            yield (side.name, kind, name, *row, remark)
            remark = None


def _remarks(case: Case, side: Stream | Utility) -> Iterator[str]:
    if isinstance(side, Stream):
        yield from ["soft"] * side.soft + ["not to be split"] * (not side.splits)
        for words, limit in (("at most", side.max_temperature), ("at least", side.min_temperature)):
            if limit is not None:
                yield f"{words} {limit:g} {case.degrees}"
        if side.flow_exponent:
            yield f"h goes with throughput to the power {side.flow_exponent:g}"
    if side.tags:
        yield f"tags: {', '.join(side.tags)}"
    if others := written({"material": side.material, "pressure": side.pressure, **side.extra}):
        yield others
