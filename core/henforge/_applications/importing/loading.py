"""Files to grids, through the table readers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import attrs

from henforge._api import HenforgeError, InputError
from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Grid, rows_of, tidy
from henforge._applications.importing.hints import Hints
from henforge.plugin import Sheet, TableReader

MAX_FILE_BYTES = 20_000_000

_UNREAD_WORKBOOKS = (".xlsb", ".numbers")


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
                grids.append(Grid(path, sheet, place, rows_of(sheet, place)))
                for note in sheet.notes:
                    account.note(f"{place}: {note}.")
    account.stop_if_faulty()
    for name in hints.sheets:
        if name.casefold() not in map(str.casefold, names):
            known = ", ".join(names) or "none"
            account.fault(f"{paths[0]}: table.sheets: no sheet is called {name}. Sheets: {known}.")
    account.stop_if_faulty()
    return grids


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
    able = [reader for reader in able if suffix not in reader.yields] or able
    if len(able) > 1:
        names = " and ".join(sorted(reader.name for reader in able))
        raise InputError(f"{path}: the table readers {names} all read {suffix}. Uninstall one.")
    if able:
        return able[0]
    known = ", ".join(sorted(suffix for reader in readers for suffix in reader.suffixes))
    if suffix in _UNREAD_WORKBOOKS:
        raise InputError(f"{path}: {suffix} workbooks are not read. Save it as .xlsx or as CSV.")
    raise InputError(f"{path}: no table reader knows this file's ending. Known: {known}.")
