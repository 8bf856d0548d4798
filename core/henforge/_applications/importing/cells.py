"""Files to grids of cells that know where they stand."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import attrs

from henforge._api import HenforgeError, InputError
from henforge._applications.importing.account import Account
from henforge._applications.importing.hints import Hints
from henforge.plugin import Sheet, TableReader

MAX_FILE_BYTES = 20_000_000
MAX_CELLS = 600_000
MAX_COLUMNS = 2_000

_UNREAD_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")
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


@attrs.frozen(eq=False)
class Grid:
    """One sheet of one file. Empty rows are kept, as they part one table from the next."""

    path: Path
    sheet: Sheet
    place: str
    rows: list[Row]

    def transposed(self) -> Grid:
        """The grid with its columns as rows. The cells keep their true places."""
        width = max((max(row) + 1 for row in self.rows if row), default=0)
        columns: list[Row] = [{} for _ in range(width)]
        for number, row in enumerate(self.rows):
            for column, cell in row.items():
                columns[column][number] = cell
        return attrs.evolve(self, rows=columns)


def load_grids(
    paths: Sequence[Path], readers: Sequence[TableReader], hints: Hints, account: Account
) -> list[Grid]:
    """The sheets to be read, from all the files."""
    grids: list[Grid] = []
    names: list[str] = []
    wanted = [name.casefold() for name in hints.sheets]
    for path in paths:
        try:
            sheets = _read(path, readers, hints)
        except InputError as error:
            for fault in error.faults:
                account.fault(fault)
            continue
        for sheet in sheets:
            place = f"{path}, sheet {tidy(sheet.name)}" if sheet.name else str(path)
            names += [sheet.name] if sheet.name else []
            if sheet.name and wanted and sheet.name.casefold() not in wanted:
                account.note(f"{place}: left out, as table.sheets does not name it.")
            elif sheet.hidden and not wanted:
                account.note(f"{place}: left out, as it is hidden. table.sheets can name it.")
            else:
                grids.append(Grid(path, sheet, place, _cells(sheet, place)))
                for note in sheet.notes:
                    account.note(f"{place}: {note}.")
    account.stop_if_faulty()
    for name in hints.sheets:
        if name.casefold() not in map(str.casefold, names):
            known = ", ".join(names) or "none"
            account.fault(f"{paths[0]}: table.sheets: no sheet is called {name}. Sheets: {known}.")
    account.stop_if_faulty()
    return grids


def tidy(text: str) -> str:
    """Text on one line, without stray spaces or control codes.

    >>> tidy(" Raw\\n milk\\u00a0")
    'Raw milk'
    """
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text))).strip()


def _read(path: Path, readers: Sequence[TableReader], hints: Hints) -> Sequence[Sheet]:
    reader = _reader_for(path, readers)
    options = {field.name for field in attrs.fields(type(reader)) if field.init}
    try:
        given = {key: value for key, value in hints.reader_options.items() if key in options}
        reader = attrs.evolve(reader, **given)
    except (TypeError, ValueError) as error:
        raise InputError(f"{path}: table: {error}.") from error
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: is larger than {MAX_FILE_BYTES // 10**6} MB. Keep only the stream data."
        )
    try:
        return reader.read(content, str(path))
    except HenforgeError:
        raise
    except Exception as error:
        raise InputError(f"{path}: the table reader {reader.name} failed: {error!r}.") from error


def _reader_for(path: Path, readers: Sequence[TableReader]) -> TableReader:
    suffix = path.suffix.lower()
    able = [reader for reader in readers if suffix in reader.suffixes]
    if len(able) > 1:
        names = " and ".join(sorted(reader.name for reader in able))
        raise InputError(f"{path}: the table readers {names} all read {suffix}. Uninstall one.")
    if able:
        return able[0]
    known = ", ".join(sorted(suffix for reader in readers for suffix in reader.suffixes))
    if suffix in _UNREAD_WORKBOOKS:
        raise InputError(f"{path}: {suffix} workbooks are not read. Save it as .xlsx or as CSV.")
    raise InputError(f"{path}: no table reader knows this file's ending. Known: {known}.")


def _cells(sheet: Sheet, place: str) -> list[Row]:
    rows: list[Row] = []
    count = 0
    for number, values in enumerate(sheet.rows):
        row = {}
        for column, value in enumerate(values):
            content = tidy(value) if isinstance(value, str) and value else value
            if content is not None and content not in _NOTHING:
                row[column] = Cell(content, place, number, column)
            if count + len(row) > MAX_CELLS or (column >= MAX_COLUMNS and column in row):
                raise InputError(
                    f"{place}: has more than {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns. "
                    "Keep only the stream data."
                )
        count += len(row)
        rows.append(row)
    return rows
