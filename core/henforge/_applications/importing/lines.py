"""The rows below a header: data, headings, sums, and cells under no title."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell, Grid, Row, first_of
from henforge._applications.importing.columns import Column, fitting
from henforge._applications.importing.formats import Shown
from henforge._applications.importing.headers import possible_meanings
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import FLOWS
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.tables import Line
from henforge._applications.importing.vocabulary import is_total, kind_of, squash

_TEMPERATURES = ("supply", "target", "temperature")
_UNIT_TITLES = (
    "unit",
    "units",
    "uom",
    "priceunit",
    "einheit",
    "unité",
    "unidad",
    "unidade",
    "单位",
)


def with_units_beside(header: Row, rows: Sequence[Row], hints: Hints) -> list[Row]:
    """The rows, with what a "Unit" column says put with the numbers to its left."""
    rows = [dict(row) for row in rows]
    for index in [i for i, cell in header.items() if squash(cell.text) in _UNIT_TITLES]:
        stated = [(row, units.parse(row[index].text)) for row in rows if index in row]
        for left in range(index - 1, -1, -1):
            options = possible_meanings(header[left].text, hints) if left in header else set()
            options |= set(FLOWS) if "mass_flow" in options else set()
            suited = sum(1 for _, unit in stated if unit and any(fitting(options, unit)))
            if 2 * suited < len(stated) or not suited:
                break
            for row, _ in stated:
                if left in row:
                    own = row[left].shown
                    scaled = own.value if own and not own.unit else None
                    row[left] = attrs.evolve(row[left], shown=Shown(scaled, row[index].text))
    return rows


def lines_of(
    grid: Grid, first: int, end: int, columns: list[Column], account: Account
) -> tuple[list[Line], int]:
    numeric = [column.index for column in columns if column.quantity]
    ends = [column.index for column in columns if column.meaning in _TEMPERATURES]
    lines: list[Line] = []
    heading, kind_heading, after, gap = "", "", first, False
    skipped: list[tuple[int, Cell]] = []
    for number in range(first, end):
        row = grid.rows[number]
        if not row:
            gap = True
            continue
        values = [row[index] for index in numeric if index in row]
        # Words just above the next header belong to it; elsewhere they are faulty numbers.
        heads_next = number == end - 1 and end < len(grid.rows)
        has_data = any(map(is_number, values)) or (len(values) >= 2 and not heads_next)
        words = [cell for cell in row.values() if isinstance(cell.value, str)]
        total = next((cell for cell in words if is_total(cell.text)), None)
        if total and (total is words[0] or not all(is_number(row.get(i)) for i in ends)):
            account.note(f"{total.place}: the row {total.quoted} is left out, as a sum.")
        elif has_data:
            lines.append(Line(row, heading, kind_heading, gap))
            after, gap = number + 1, False
        elif len(row) == 1 and kind_of(first_of(row).text):
            kind_heading = first_of(row).text
        else:
            if len(row) == 1:
                heading, kind_heading = first_of(row).text, ""
            skipped.append((number, first_of(row)))
    for number, cell in skipped:
        introduces_next = number >= after and end < len(grid.rows)
        if not introduces_next:
            account.note(f"{cell.place}: the row {cell.quoted} has no numbers, and is no stream.")
    return lines, after


def leave_out_strays(
    grid: Grid, header: Row, columns: list[Column], lines: list[Line], account: Account
) -> None:
    """Cells under no title. In a comma-separated file they betray unquoted decimal commas."""
    titled = {column.index for column in columns}
    width = len(grid.sheet.rows[first_of(header).row])
    for cell in _strays(lines, titled):
        if grid.sheet.separator == "," and cell.column >= width and is_number(cell):
            account.fault(
                f"{cell.place}: the row has more cells than the header. If commas stand in its "
                "numbers or names, put those in quotes or save the file with semicolons."
            )
        else:
            account.note(f"{cell.place}: this column has no title, and is left out.")


def _strays(lines: list[Line], titled: set[int]) -> Iterator[Cell]:
    seen = set(titled)
    for line in lines:
        yield from (cell for index, cell in line.cells.items() if index not in seen)
        seen.update(line.cells)
