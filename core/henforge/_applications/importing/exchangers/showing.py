"""The adjustments and the units' performance as tables, in the units that the case displays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from henforge._applications.importing import units
from henforge._applications.importing.exchangers.results import Adjustment, Performance
from henforge._applications.importing.exchangers.titles import TEMPERATURES
from henforge._applications.importing.units import Quantity
from henforge.plugin.commands import printable, stdout


def show_measurements(
    adjustments: Sequence[Adjustment], performance: Sequence[Performance], case: Mapping[str, Any]
) -> None:
    display, scale = case.get("display", {}), case.get("temperature_unit", "C")
    heat, in_feet = display.get("heat", "kW"), display.get("area") == "ft2"
    u, fouling = ("Btu/h-ft²-°F", "h-ft²-°F/Btu") if in_feet else ("kW/m²K", "m²K/kW")
    kilowatts, has_periods = _size(heat, Quantity.POWER), len(case.get("periods", ())) > 1
    rows = []
    for each in adjustments:
        unit, size = (heat, kilowatts) if each.quantity.endswith("duty") else ("", 1.0)
        if each.quantity in TEMPERATURES:
            unit = "K" if scale == "K" else f"°{scale}"
        given, found = each.given / size, each.reconciled / size
        numbers = [f"{given:,.6g}", f"{found:,.6g}", f"{found - given:+,.3g}"]
        rows.append([each.name, each.period, each.quantity.replace("_", " "), *numbers, unit])
    titles = ["Name", "Period", "Quantity", "Given", "Reconciled", "Change", "Unit"]
    _show("Adjustments", titles, rows, has_periods)
    u_size, fouling_size = _size(u, Quantity.COEFFICIENT), _size(fouling, Quantity.FOULING)
    rows = [
        [
            unit.name,
            unit.period,
            f"{unit.duty / kilowatts:,.6g}",
            f"{unit.correction:.3f}",
            f"{unit.overall_u / u_size:.4g}",
            "" if unit.fouling is None else f"{round(unit.fouling, 4) / fouling_size + 0:.3g}",
        ]
        for unit in performance
    ]
    titles = ["Tag", "Period", f"Duty, {heat}", "F_T", f"U, {u}", f"Fouling, {fouling}"]
    _show("What the areas and the measurements imply", titles, rows, has_periods)


def _size(text: str, quantity: Quantity) -> float:
    unit = units.parse(text)
    return (unit.factor(quantity) if unit else None) or 1.0


def _show(heading: str, titles: list[str], rows: list[list[str]], has_periods: bool) -> None:
    if not rows:
        return
    kept = [number for number, title in enumerate(titles) if has_periods or title != "Period"]
    table = Table(*(titles[number] for number in kept), box=box.SIMPLE_HEAD, show_edge=False)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*(Text(printable(row[number])) for number in kept))
    stdout.print(Text(heading, style="bold"))
    stdout.print(table, "")
