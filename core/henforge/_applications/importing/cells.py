"""Grids of cells that know where they stand."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path

import attrs

from henforge._api import InputError
from henforge._applications.importing.formats import Shown, shown
from henforge.plugin import Sheet

MAX_CELLS = 600_000
MAX_COLUMNS = 2_000

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\ufeff\u200b\ud800-\udfff]")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_NOTHING = ("", "-", "–", "—", "--")


@attrs.frozen
class Cell:
    """A cell that is not empty. `row` and `column` count from zero."""

    value: str | float
    table: str
    row: int
    column: int
    shown: Shown | None = None
    """The number with the unit that its format, or a cell beside it, gives it."""

    merged: bool = False
    """It is merged over several rows, and stands in each of them."""

    hidden: bool = False
    struck: bool = False

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else f"{self.value:.15g}"

    @property
    def reference(self) -> str:
        """As a spreadsheet calls it.

        >>> Cell(1.0, "plant.csv", row=4, column=27).reference
        'AB5'
        """
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"

    @property
    def place(self) -> str:
        return f"{self.table}, cell {self.reference}"

    @property
    def quoted(self) -> str:
        return f"“{self.text[:60]}{'…' * (len(self.text) > 60)}”"


Row = dict[int, Cell]
"""The cells of a row, from the left, by column."""


def first_of(row: Row) -> Cell:
    return next(iter(row.values()))


@attrs.frozen(eq=False)
class Grid:
    """One sheet of one file. Empty rows are kept, as they part one table from the next."""

    path: Path
    sheet: Sheet
    place: str
    rows: list[Row]
    is_across: bool = False
    """It is transposed: the sheet has its titles down the side."""

    def transposed(self) -> Grid:
        """The grid with its columns as rows. The cells keep their true places."""
        width = max((max(row) + 1 for row in self.rows if row), default=0)
        columns: list[Row] = [{} for _ in range(width)]
        for number, row in enumerate(self.rows):
            for column, cell in row.items():
                columns[column][number] = cell
        return attrs.evolve(self, rows=columns, is_across=True)


def tidy(text: str) -> str:
    """Text on one line, without stray spaces or control codes.

    >>> tidy(" Raw\\n milk\\u00a0")
    'Raw milk'
    """
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text))).strip()


def rows_of(sheet: Sheet, place: str) -> list[Row]:
    """The cells of a sheet that are not empty."""
    hidden_rows, hidden_columns = set(sheet.hidden_rows), set(sheet.hidden_columns)
    struck_cells = set(sheet.struck)
    rows: list[Row] = []
    count = 0
    for number, values in enumerate(sheet.rows):
        row = {}
        for column, value in enumerate(values):
            content = tidy(value) if isinstance(value, str) and value else value
            if content is not None and content not in _NOTHING:
                code = sheet.formats.get((number, column))
                as_shown = shown(content, code) if code and not isinstance(content, str) else None
                hidden = number in hidden_rows or column in hidden_columns
                struck = (number, column) in struck_cells
                row[column] = Cell(
                    content, place, number, column, as_shown, hidden=hidden, struck=struck
                )
            if count + len(row) > MAX_CELLS or (column >= MAX_COLUMNS and column in row):
                raise _too_large(place)
        count += len(row)
        rows.append(row)
    for top, column, bottom, _ in sheet.merges:
        if 0 <= top < min(bottom, len(rows)) and column in rows[top]:
            count += min(bottom, len(rows)) - top
            if count > 2 * MAX_CELLS:
                raise _too_large(place)
            _spread(rows, rows[top][column], bottom)
    return rows


def _spread(rows: list[Row], cell: Cell, bottom: int) -> None:
    """Repeat a merged cell in each of its rows that has anything else. It keeps its place."""
    filled = [number for number in range(cell.row, min(bottom + 1, len(rows))) if rows[number]]
    merged = attrs.evolve(cell, merged=len(filled) > 1)
    for number in filled:
        rows[number] = dict(sorted((rows[number] | {cell.column: merged}).items()))


def _too_large(place: str) -> InputError:
    return InputError(
        f"{place}: has more than {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns. "
        "Keep only the stream data."
    )
