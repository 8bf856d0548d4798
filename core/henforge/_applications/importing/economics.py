"""Cost laws, from a table of their own, the utilities' rows, or single labelled values."""

from __future__ import annotations

import contextlib
import re
from typing import Any

import attrs

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import Column
from henforge._applications.importing.entries import Entry
from henforge._applications.importing.meanings import COST_KEYS, COST_LAW, SETTINGS
from henforge._applications.importing.numbers import numeral, unit_with
from henforge._applications.importing.settings import Setting
from henforge._applications.importing.tables import Table
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import squash

_HOURS_IN_A_YEAR = 8766.0
_LOWEST_INTEREST = 0.005
_SERVICES = {
    "heater": "heater|heating|hotutilit|furnace|^hu$",
    "cooler": "cooler|cooling|coldutilit|^cu$",
    "exchanger": "exchange|process|recovery|default|match|^all$|^he?x$",
}


@attrs.frozen
class Law:
    """What one row, or all the labelled values, say of a service's cost."""

    service: str
    numbers: dict[str, float]
    columns: dict[str, Column]
    cell: Cell


def read_number(key: str, cell: Cell, column: Column, values: Values) -> float | None:
    """A setting or a cost in the units of a case."""
    value = values.read(cell, column, SETTINGS[key].quantity or Quantity.NUMBER)
    unit = unit_with(cell) or column.unit
    if value is not None and key == "lifetime" and unit:
        return value / _HOURS_IN_A_YEAR
    if value and key == "interest_rate" and not column.unit_chosen:
        return _plausible_interest(value, unit is not None, cell, column, values)
    return value


def _plausible_interest(
    rate: float, has_unit: bool, cell: Cell, column: Column, values: Values
) -> float:
    if rate > 1 and not has_unit:
        values.account.note(f"{cell.place}: an interest rate of {rate:g} is taken as {rate:g} %.")
        return rate / 100
    if 0 < rate < _LOWEST_INTEREST and has_unit and unit_with(cell) is None:
        setting = f"--set table.units.{column.key}"
        raise values.refuse(
            f"{cell.place}: an interest rate of {100 * rate:g} % is unlikely. If {cell.quoted} "
            f"means {1e4 * rate:g} %, use {setting}=fraction; if the rate is that low, set that "
            "key to %."
        )
    if 0 < rate < _LOWEST_INTEREST:
        values.account.note(f"{cell.place}: check the interest rate: it is only {100 * rate:g} %.")
    return rate


def laws_in_table(table: Table, values: Values) -> list[Law]:
    """A law for each row of a cost table. The row's words say what it is for."""
    laws = []
    for view in table.views.values():
        columns = {key: view[key] for key in COST_KEYS if key in view}
        for line in table.lines:
            cells = {k: line.cells[c.index] for k, c in columns.items() if c.index in line.cells}
            words = [squash(cell.text) for cell in line.cells.values() if not numeral(cell.value)]
            named = (s for s, mark in _SERVICES.items() if any(re.search(mark, w) for w in words))
            with contextlib.suppress(UnreadableError):
                read = {k: read_number(k, cell, columns[k], values) for k, cell in cells.items()}
                numbers = {key: value for key, value in read.items() if value is not None}
                first = next(iter(line.cells.values()))
                laws.append(Law(next(named, "exchanger"), numbers, columns, first))
    return laws


def laws_on_rows(entries: list[Entry]) -> list[Law]:
    """The laws that stand beside streams and utilities."""
    laws = []
    for entry in entries:
        view = entry.source.table.views[entry.source.group]
        numbers = {key: entry.numbers[key] for key in COST_KEYS if key in entry.numbers}
        service = (
            ("heater" if entry.kind == "hot" else "cooler") if entry.is_utility else "exchanger"
        )
        laws.append(Law(service, numbers, {key: view[key] for key in numbers}, entry.cell))
    return laws


def law_in_settings(settings: list[Setting], numbers: dict[str, float]) -> list[Law]:
    given = [s for s in settings if s.key in COST_KEYS and s.key in numbers]
    if not given:
        return []
    labels = {setting.key: setting.label for setting in given}
    return [Law("exchanger", {key: numbers[key] for key in labels}, labels, given[0].value)]


def costs_of(laws: list[Law], values: Values) -> dict[str, Any]:
    """The case's [costs], as far as the laws go."""
    services: dict[str, dict[str, float]] = {service: {} for service in _SERVICES}
    for law in laws:
        for key, value in _per_square_metre(law, values).items():
            service = law.service if key in (*COST_LAW, "annualisation") else "exchanger"
            value = float(f"{value:.12g}")
            if services[service].setdefault(key, value) != value:
                values.account.fault(
                    f"{law.cell.place}: gives a second {key} for {service}s, {value:g} after "
                    f"{services[service][key]:g}. A case has one cost law each for exchangers, "
                    "heaters and coolers. Keep one.",
                    topic=f"{service} {key}",
                )
    costs: dict[str, Any] = services.pop("exchanger")
    stated = [law for law in services.values() if law]
    if stated and not costs.keys() & set(COST_LAW) and all(law == stated[0] for law in stated):
        values.account.note("Process exchangers have no cost law, and take that of the utilities.")
        costs |= stated[0]
    _annualise(costs, laws, values)
    for service, numbers in services.items():
        if own := {key: value for key, value in numbers.items() if costs.get(key) != value}:
            costs[service] = own
    return costs


def _per_square_metre(law: Law, values: Values) -> dict[str, float]:
    """A coefficient per ft² was converted as if the exponent were 1."""
    column = law.columns.get("area_coefficient")
    unit = (column.cell_unit or column.unit) if column else None
    if column is None or unit is None or "area_coefficient" not in law.numbers:
        return law.numbers
    factor = (unit.factor(Quantity.AREA_PRICE) or unit.multiple) / unit.multiple
    if factor == 1:
        return law.numbers
    if "area_exponent" not in law.numbers:
        values.account.fault(
            f"{law.cell.place}: a cost in {unit.text} cannot be converted without its "
            "area exponent. Give the exponent beside it."
        )
    exponent = min(max(law.numbers.get("area_exponent", 1.0), 0.0), 10.0)
    coefficient = law.numbers["area_coefficient"] * factor ** (exponent - 1)
    values.account.note(
        f"{column.cell.place}: “{column.title}”, in {unit.text}, is converted to m² at the "
        f"exponent {exponent:g}: area_coefficient = {coefficient:.12g}."
    )
    return law.numbers | {"area_coefficient": coefficient}


def _annualise(costs: dict[str, Any], laws: list[Law], values: Values) -> None:
    """Costs per year need no annualising. Those in plain money are capital, and leave a gap."""
    money = [law.columns[key] for law in laws for key in COST_LAW[:2] if key in law.numbers]
    if not money:
        return
    yearly = {unit.per_year for column in money if (unit := column.cell_unit or column.unit)}
    if len(yearly) > 1:
        values.account.fault(
            f"{money[0].cell.place}: some costs are per year and some are not. Put all on one "
            "basis."
        )
    financing = [key for key in ("annualisation", "interest_rate", "lifetime") if key in costs]
    if yearly == {True}:
        for key in financing:
            values.account.note(f"The costs are per year already, so {key} is left out.")
            del costs[key]
        costs["annualisation"] = 1.0
    elif "annualisation" in costs:
        for key in financing[1:]:
            values.account.note(f"The annualisation factor is given, so {key} is left out.")
            del costs[key]
    elif not yearly and not financing:
        values.account.note(
            f"{money[0].cell.table}: the cost law has no units, and is taken as a year's cost. "
            "If it is capital, give its yearly share as in --set costs.annualisation=0.2."
        )
        costs["annualisation"] = 1.0
