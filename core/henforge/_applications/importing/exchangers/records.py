"""The rows of the exchanger sheets, gathered by tag."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Collection, Sequence

import attrs

from henforge._api import Case, Utility
from henforge._applications.importing.account import ColumnReading
from henforge._applications.importing.cells import Cell, Row, first_of
from henforge._applications.importing.exchangers import titles
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.sheets import ExchangerSheet, Field
from henforge._applications.importing.exchangers.titles import HARDWARE, QUANTITIES, SIDES, WORDS
from henforge._applications.importing.hints import IGNORE
from henforge._applications.importing.numbers import decimal_mark, is_number
from henforge._applications.importing.switches import is_on, is_read
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import plain, squash
from henforge.plugin.faults import listing, suggest

_TELLING = re.compile(
    "(?i)out of (?:service|use)|by-?pass|parallel|branch|upstream|downstream|stand-?by|spare|"
    "isolated|idle"
)
_NOT_MEASURED = ("na", "nm", "nd", "unknown", "")


@attrs.define(eq=False)
class Record:
    """All that the sheets say of one unit. `readings` has its measurements in each period."""

    tag: str
    cell: Cell
    readings: list[dict[str, float]]
    words: dict[str, str] = attrs.field(factory=dict)
    hardware: dict[str, float] = attrs.field(factory=dict)
    stopped: set[int] = attrs.field(factory=set)
    bypassed: bool = False
    type: str | None = None
    """That of a plugin."""

    variables: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"{self.cell.place}: {self.tag}"

    @property
    def is_measured(self) -> bool:
        return any(
            "duty" in readings or not readings.keys().isdisjoint(titles.TEMPERATURES)
            for readings in self.readings
        )

    def is_on_utility(self, case: Case) -> bool:
        return any(isinstance(case.side(self.words[side]), Utility) for side in SIDES)


def read_records(sheets: Sequence[ExchangerSheet], plant: Plant, values: Values) -> list[Record]:
    """Every unit, in the order of the sheets."""
    records: dict[str, Record] = {}
    for sheet in sheets:
        cells = [cell for _, row in sheet.lines for cell in row.values()]
        values.decimals[sheet.grid.place] = decimal_mark(cells)
        values.remarks[sheet.grid.place] = [first_of(r) for r in sheet.grid.rows if len(r) == 1]
        if sheet.grid.sheet.separator == ",":
            values.comma_separated.add(sheet.grid.place)
        values.us_units |= any(f.column.unit and f.column.unit.scale == "F" for f in sheet.fields)
        _settle_fields(sheet, plant, values)
    values.account.stop_if_faulty()
    for sheet in sheets:
        tag = None
        for heading, row in sheet.lines:
            if is_read(row.values(), values.hints, values.account):
                with contextlib.suppress(UnreadableError):
                    tag = _cell(sheet, row, "tag") or (_cell(sheet, row, "period") and tag)
                    if not tag:
                        raise values.refuse(f"{first_of(row).place}: this row has no tag. Add one.")
                    blank = Record(tag.text, tag, [{} for _ in plant.case.periods])
                    record = records.setdefault(tag.text, blank)
                    _read_row(record, sheet, heading, row, plant.case, values)
    values.account.stop_if_faulty()
    for record in records.values():
        with contextlib.suppress(UnreadableError):
            _complete(record, plant, values)
    values.account.stop_if_faulty()
    return list(records.values())


def _cell(sheet: ExchangerSheet, row: Row, meaning: str) -> Cell | None:
    return next((row.get(f.column.index) for f in sheet.fields if f.meaning == meaning), None)


def _settle_fields(sheet: ExchangerSheet, plant: Plant, values: Values) -> None:
    """Now that the periods and the unit types are known, every column is read or asked about."""
    account, place = values.account, sheet.grid.place
    types = {cell.text for _, row in sheet.lines if (cell := _cell(sheet, row, "type"))}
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


def _periods_of(
    sheet: ExchangerSheet, heading: str, row: Row, case: Case, values: Values
) -> Collection[int] | None:
    """The periods that a row is for; None if nothing says."""
    names = [period.name for period in case.periods]
    known = {squash(name): [number] for number, name in enumerate(names)}
    if cell := _cell(sheet, row, "period"):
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


def _read_row(
    record: Record, sheet: ExchangerSheet, heading: str, row: Row, case: Case, values: Values
) -> None:
    of_row = _periods_of(sheet, heading, row, case, values)
    swapped = _is_swapped(record, sheet, row, case)
    for field in sheet.fields:
        cell, meaning = row.get(field.column.index), field.meaning
        if cell is None or meaning is None or meaning in ("tag", "period"):
            continue
        if swapped and titles.is_by_construction(field.words):
            meaning = re.sub("^hot|^cold", lambda side: SIDES[side[0] == "hot"], meaning)
        periods = of_row if field.period is None else [field.period]
        with contextlib.suppress(UnreadableError):
            if meaning in WORDS:
                text = _side(cell, meaning, record, case, values) if meaning in SIDES else cell.text
                if record.words.setdefault(meaning, text) != text:
                    raise _twice(record, cell, field, values)
            elif meaning == "in_service":
                if not _answer(cell, field, values):
                    record.stopped.update(periods or range(len(case.periods)))
            elif meaning == "bypass":
                record.bypassed |= bool(re.search("[1-9]", cell.text)) or (
                    not is_number(cell) and _answer(cell, field, values)
                )
            elif plain(cell.text) not in _NOT_MEASURED:
                value = _number(cell, field, meaning, record, values)
                if meaning not in HARDWARE and periods is None:
                    raise values.refuse(
                        f"{cell.place}: the streams have several periods, and nothing says which "
                        "this measurement is for. Add a Period column, with a name or all.",
                        topic=f"periods of {cell.table}",
                    )
                holders = [record.readings[period] for period in periods or ()]
                for holder in [record.hardware] if meaning in HARDWARE else holders:
                    if not math.isclose(holder.setdefault(meaning, value), value):
                        raise _twice(record, cell, field, values)


def _is_swapped(record: Record, sheet: ExchangerSheet, row: Row, case: Case) -> bool:
    """Whether the shell side, whose columns were taken as the hot one's, is cold in this row."""
    shell = _cell(sheet, row, "hot")
    if shell:
        hot = [squash(name) for name in case.sides_named("*", hot=True)]
        record.words["shell"] = SIDES[squash(shell.text) not in hot]
    return record.words.get("shell") == "cold"


def _twice(record: Record, cell: Cell, field: Field, values: Values) -> UnreadableError:
    return values.refuse(
        f"{cell.place}: {record.tag} has another “{field.column.title}” in an earlier row. "
        "Correct one, or give each unit a tag of its own."
    )


def _answer(cell: Cell, field: Field, values: Values) -> bool:
    said = {"open": True, "shut": False, "closed": False}.get(plain(cell.text), is_on(cell.text))
    if said is None:
        cause = f"{cell.quoted} under “{field.column.title}” is not clear. Write yes or no."
        raise values.refuse(f"{cell.place}: {cause}")
    return said


def _side(cell: Cell, side: str, record: Record, case: Case, values: Values) -> str:
    names = case.sides_named("*", hot=side == "hot")
    alike = [name for name in names if squash(name) == squash(cell.text)]
    if cell.text in names or len(alike) == 1:
        return cell.text if cell.text in names else alike[0]
    if squash(cell.text) in map(squash, case.sides_named("*", hot=side != "hot")):
        cause = f"is not {side} in the stream table. Correct the row, or the stream."
    else:
        cause = f"is no {side} stream or utility in the tables. {suggest(cell.text, names)}"
    raise values.refuse(f"{cell.place}: {record.tag}: {cell.quoted} {cause}")


def _number(cell: Cell, field: Field, meaning: str, record: Record, values: Values) -> float:
    quantity = QUANTITIES.get(meaning, Quantity.NUMBER)
    column = field.column
    if meaning not in QUANTITIES:  # a plugin's variable is in the plugin's own unit
        if column.unit and column.unit.text not in ("K", "kW"):
            cause = f"“{column.title}” is not converted. Give it in its plugin's unit, with none"
            raise values.refuse(f"{column.cell.place}: {cause} in the title.")
        column = attrs.evolve(column, unit=None)
    value = values.read(cell, column, quantity) or 0.0
    if meaning == "shells" and (value < 1 or value % 1):
        rule = "a whole number, from 1"
    elif meaning.endswith("_share") and not 0 <= value <= 1:
        rule = "from 0 to 1, or have a % sign"
    elif meaning == "fouling" and value < 0:
        rule = "0 or more"
    elif meaning in HARDWARE and meaning != "fouling" and value <= 0:
        rule = "above 0, or left empty"
    else:
        return value
    cause = f"“{column.title}” is {cell.text}, but must be {rule}."
    raise values.refuse(f"{cell.place}: {record.tag}: {cause}")


def _complete(record: Record, plant: Plant, values: Values) -> None:
    case, hardware = plant.case, record.hardware
    for side in SIDES:
        if side not in record.words:
            raise values.refuse(f"{record.place}: its {side} stream or utility is missing.")
    if all(isinstance(case.side(record.words[side]), Utility) for side in SIDES):
        raise values.refuse(f"{record.place}: both sides are utilities. One must be a stream.")
    word = record.words.get("type", "exchanger")
    if (variables := plant.variables_of(word)) is None:
        raise values.refuse(
            f"{record.place}: no plugin gives the type “{word}”. Install it, or name its file in "
            "table.plugins. If it only passes heat from its hot side to its cold one, use "
            f"--set table.types.{squash(word)}=exchanger.",
            topic=f"type {word}",
        )
    record.type, record.variables = plant.type_of(word), variables
    if "shell_area" in hardware:
        whole = hardware["shell_area"] * hardware.get("shells", math.nan)
        if not math.isclose(hardware.setdefault("area", whole), whole, rel_tol=0.01):
            cause = "its area for each shell needs a number of shells that gives its whole area."
            raise values.refuse(f"{record.place}: {cause}")
    for period, readings in enumerate(record.readings):
        if readings.get("duty", 0) < 0:
            if not record.is_on_utility(case):
                raise values.refuse(f"{record.place}: its duty is negative. Correct it.")
            values.account.note(f"{record.place}: a duty's sign is left out.", topic="sign")
            readings["duty"] *= -1
        if period in record.stopped and readings.get("duty"):
            raise values.refuse(f"{record.place}: it is out of service, but has a duty.")
        if readings.get("duty") != 0 and (lacking := set(variables) - readings.keys()):
            cause = f"a {record.type} needs a column for {listing(sorted(lacking))}"
            raise values.refuse(f"{record.place}: {cause}, with a number for each period.")
