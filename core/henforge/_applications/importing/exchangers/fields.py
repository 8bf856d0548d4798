"""Settles what each column of an exchanger sheet holds, and which periods a row is for."""

from __future__ import annotations

import re
from collections.abc import Collection

from henforge._api import Case
from henforge._applications.importing.account import ColumnReading
from henforge._applications.importing.cells import Cell, Row
from henforge._applications.importing.exchangers import titles
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.sheets import ExchangerSheet, Field
from henforge._applications.importing.exchangers.titles import SIDES
from henforge._applications.importing.hints import IGNORE
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.switches import is_on
from henforge._applications.importing.values import Values
from henforge._applications.importing.vocabulary import squash
from henforge.plugin.faults import listing

_TELLING = re.compile(
    "(?i)out of (?:service|use)|by-?pass|parallel|branch|upstream|downstream|stand-?by|spare|"
    "isolated|idle"
)


def cell_of(sheet: ExchangerSheet, row: Row, meaning: str) -> Cell | None:
    return next((row.get(f.column.index) for f in sheet.fields if f.meaning == meaning), None)


def settle_fields(sheet: ExchangerSheet, plant: Plant, values: Values) -> None:
    """Now that the periods and the unit types are known, every column is read or asked about."""
    account, place = values.account, sheet.grid.place
    types = {cell.text for _, row in sheet.lines if (cell := cell_of(sheet, row, "type"))}
    variables = {squash(name): name for word in types for name in plant.variables_of(word) or ()}
    taken: dict[tuple[str, int | None], Field] = {}
    # A column that numbers the rows yields to one that names them.
    for field in sorted(sheet.fields, key=lambda field: titles.has_no_bearing(field.words)):
        column = field.column
        _take_period(field, plant.case)
        if not column.chosen:
            field.meaning = variables.get(squash(field.words), field.meaning)
        if field.meaning == "tag" and ("tag", None) in taken:
            field.meaning = None
        if field.meaning is None:
            _question(field, sheet, values)
        elif field.meaning == IGNORE:
            field.meaning = None
        elif (rival := taken.setdefault((field.meaning, field.period), field)) is not field:
            account.fault(
                f"{column.cell.place}: “{column.title}” and “{rival.column.title}” both give the "
                f"{field.meaning}. If they are periods, put the periods' names in their titles. "
                "Otherwise keep only the one that holds for the plant today."
            )
    for field in sheet.fields:
        column, unit = field.column, field.column.unit.text if field.column.unit else ""
        reading = ColumnReading(place, column.cell.reference, column.title, field.meaning, unit)
        account.columns.append(reading)
    for meaning in ("tag", *SIDES):
        if (meaning, None) not in taken:
            what = "tag" if meaning == "tag" else f"{meaning} stream"
            account.fault(
                f"{place}: no column gives each exchanger's {what}. Add one, or name it: "
                f"--set table.exchanger_columns.TITLE={meaning}."
            )


def _take_period(field: Field, case: Case) -> None:
    """Take apart a title such as "Duty summer"."""
    names = sorted(enumerate(case.periods), key=lambda at: -len(at[1].name))
    for number, period in names:
        rest, count = re.subn(_as_word(period.name), "", field.words)
        if count and not titles.meaning_of(field.words):
            field.words, field.period = rest, number
            if squash(field.column.strange_unit) == squash(period.name):
                field.column.strange_unit = ""
            field.meaning = field.meaning or titles.meaning_of(rest)
            return


def _question(field: Field, sheet: ExchangerSheet, values: Values) -> None:
    column = field.column
    for cell in (row[column.index] for _, row in sheet.lines if column.index in row):
        counts = is_number(cell) or is_on(cell.text) is not None or _TELLING.search(cell.text)
        if (counts or _TELLING.search(field.words)) and not titles.has_no_bearing(field.words):
            key = f"--set table.exchanger_columns.{column.key}"
            values.account.fault(
                f"{cell.place}: {cell.quoted} under “{column.title}” may change the network, and "
                f"is not understood. Say what the column holds: {key}=MEANING, from "
                f"{', '.join(titles.COLUMNS)}. Only if the other columns say it all: {key}=ignore."
            )
            return


def periods_of(
    sheet: ExchangerSheet, heading: str, row: Row, case: Case, values: Values
) -> Collection[int] | None:
    """The periods that a row is for; None if nothing says."""
    names = [period.name for period in case.periods]
    known = {squash(name): [number] for number, name in enumerate(names)}
    if cell := cell_of(sheet, row, "period"):
        if found := ({"all": list(range(len(names)))} | known).get(squash(cell.text)):
            return found
        raise values.refuse(
            f"{cell.place}: the streams have no period {cell.quoted}. They have {listing(names)}."
        )
    for label in (heading, sheet.grid.sheet.name, sheet.grid.path.stem):
        said = [n for n, name in enumerate(names) if re.search(_as_word(name), label)]
        if said:
            return [max(said, key=lambda number: len(names[number]))]
    return [0] if len(names) == 1 else None


def _as_word(name: str) -> str:
    return rf"(?i)(?<![^\W_]){re.escape(name)}(?![^\W_])"
