"""A card for each unit: what to order, and the conditions that it must meet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from henforge import Column, Equipment, Table
from henforge.plugin.pages import Html, Measures, note, table_html, tag
from henforge_plugins.reports import schedules, text
from henforge_plugins.reports.schedules import Cell

MOST_PERIODS = 4
"""With more, a card has its sizing period alone."""


def card(unit: Equipment, measures: Measures) -> Html:
    case = measures.case
    few = len(case.periods) <= MOST_PERIODS
    periods = range(len(case.periods)) if few else [unit.sizing_period]
    rows = []
    for line, values in _lines(unit, periods, case.degrees):
        shown = measures.column(line)
        if any(value is not None for value in values):
            cells = (measures.value(v, line.unit) if isinstance(v, float) else v for v in values)
            rows.append(
                (f"{shown.heading}, {shown.unit}".removesuffix(", "), *map(shown.show, cells))
            )
    headings = (
        Column("", case.periods[p].name, "sizing" if p == unit.sizing_period else "", 0)
        for p in periods
    )
    return tag(
        "div",
        tag("h3", f"{unit.name}: {unit.hot} to {unit.cold}"),
        note(_specification(unit, measures)),
        table_html(Table(unit.name, (Column("", ""), *headings), tuple(rows))),
    )


def _specification(unit: Equipment, measures: Measures) -> str:
    words = [unit.type if unit.is_custom else unit.type.title()]
    if math.isfinite(unit.area):
        shells = f" in {text.counted(unit.shells, 'shell')}" if not unit.is_custom else ""
        words.append(measures.show(unit.area, "m²") + shells)
        words.append(
            f"investment {text.quantity(unit.investment)} {measures.case.currency}".strip()
        )
    if unit.bypass:
        words.append(f"bypass on the {unit.bypass.side} side")
    if unit.fouling is not None:
        words.append(f"fouling {measures.show(unit.fouling, 'm²K/kW', 3)}")
    return f"{'; '.join(words)}. {schedules.remark(unit) or ''}".strip()


def _lines(
    unit: Equipment, periods: Sequence[int], degrees: str
) -> Iterator[tuple[Column, list[Cell]]]:
    def line(
        heading: str,
        symbol: str,
        decimals: int,
        values: Sequence[float],
        load: Sequence[float] = (),
    ) -> tuple[Column, list[Cell]]:
        """The values in the periods that have this load, or by default in which the unit works."""
        cells: list[Cell] = [
            float(values[p]) if values and (load[p] if load else unit.works(p)) else None
            for p in periods
        ]
        return Column("", heading, symbol, decimals), cells

    always = [1.0] * len(unit.duty)
    yield line("Heat taken" if unit.is_custom else "Duty", "kW", 1, unit.duty, always)
    if unit.is_custom:
        yield line("Heat given", "kW", 1, unit.cold_duty, always)
    yield line("Power", "kW", 1, unit.power, unit.power)
    yield line("Loss", "kW", 1, unit.loss)
    yield line(unit.utility or "", "kW", 1, unit.utility_load)
    yield line("Turndown", "%", 0, [100 * share for share in unit.turndown], always)
    for heading, inlet, outlet, load in (
        ("Hot", unit.hot_in, unit.hot_out, unit.duty),
        ("Cold", unit.cold_in, unit.cold_out, unit.cold_duty),
    ):
        yield line(f"{heading} in", degrees, 1, inlet, load)
        yield line(f"{heading} out", degrees, 1, outlet, load)
    yield line("Approach", "K", 1, unit.approach)
    means = (Column("", "U", "kW/m²K", 3), Column("", "LMTD", "K", 1), Column("", "F_T", "", 3))
    for index, column in enumerate(means):
        yield column, [schedules.transfer(unit, p)[index] for p in periods]
    yield line("Area needed", "m²", 1, unit.required_area)
    if bypass := unit.bypass:
        yield line("Bypass", "%", 1, [100 * share for share in bypass.fraction], always)
        yield line(f"{bypass.side.title()} out inside", degrees, 1, bypass.outlet)
        yield line("Approach inside", "K", 1, bypass.approach)
    for name, values in unit.variables.items():
        yield line(name, "", 4, values, always)
