"""The rows of the exchanger sheets, gathered by tag."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Sequence

import attrs

from henforge._api import Case, Utility
from henforge._applications.importing.cells import Cell, Row, first_of
from henforge._applications.importing.exchangers import titles
from henforge._applications.importing.exchangers.fields import cell_of, periods_of, settle_fields
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.sheets import ExchangerSheet, Field
from henforge._applications.importing.exchangers.titles import HARDWARE, QUANTITIES, SIDES, WORDS
from henforge._applications.importing.numbers import decimal_mark, is_number
from henforge._applications.importing.switches import is_on, is_read
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import plain, squash
from henforge.plugin.faults import listing, suggest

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
        settle_fields(sheet, plant, values)
    values.account.stop_if_faulty()
    for sheet in sheets:
        tag = None
        for heading, row in sheet.lines:
            if is_read(row.values(), values.hints, values.account):
                with contextlib.suppress(UnreadableError):
                    tag = cell_of(sheet, row, "tag") or (cell_of(sheet, row, "period") and tag)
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


def _read_row(
    record: Record, sheet: ExchangerSheet, heading: str, row: Row, case: Case, values: Values
) -> None:
    of_row = periods_of(sheet, heading, row, case, values)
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
    shell = cell_of(sheet, row, "hot")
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
        # A store needs its variables even while it takes nothing.
        if period not in record.stopped and (lacking := set(variables) - readings.keys()):
            cause = f"a {record.type} needs a column for {listing(sorted(lacking))}"
            raise values.refuse(f"{record.place}: {cause}, with a number for each period.")
