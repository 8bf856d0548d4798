"""Finds the tables of exchangers in a grid, and takes them out of it."""

from __future__ import annotations

from itertools import groupby, takewhile

import attrs

from henforge._api import InputError
from henforge._applications.importing import units
from henforge._applications.importing.cells import Cell, Grid, Row, first_of
from henforge._applications.importing.columns import NO_UNIT, Column, split_title
from henforge._applications.importing.exchangers.titles import (
    COLUMNS,
    NAMES_A_SIDE,
    SIDES,
    meaning_of,
)
from henforge._applications.importing.finding import header_rows
from henforge._applications.importing.hints import IGNORE, Hints
from henforge._applications.importing.numbers import is_number, unit_with
from henforge._applications.importing.vocabulary import is_total, meanings_of, plain, squash

_ONLY_OF_EXCHANGERS = {"area", "shell_area", "ua", "shells", "hot_position", "cold_position"}
_ONLY_OF_STREAMS = {"supply", "target", "cp", "mass_flow"}
_WIDEST_SIDEWAYS = 2_000


@attrs.define(eq=False)
class Field:
    """A column of an exchanger sheet. `words` are its title and the heading over that."""

    column: Column
    words: str
    meaning: str | None
    period: int | None = None


@attrs.frozen
class ExchangerSheet:
    """A header and its rows. Each row comes with the last heading above it."""

    grid: Grid
    fields: list[Field]
    lines: list[tuple[str, Row]]


def take_exchangers(grid: Grid, hints: Hints) -> list[ExchangerSheet]:
    """The grid's exchangers. Their cells are taken out of it, so that none is read as a stream."""
    for title, meaning in hints.exchanger_columns.items():
        if meaning not in (known := (*COLUMNS, IGNORE)):
            cause = f"{meaning!r} is not one of {', '.join(known)}."
            raise InputError(f"{grid.path}: table.exchanger_columns.{title}: {cause}")
    sheets = _take(grid, hints)
    if not sheets and len(grid.rows) <= _WIDEST_SIDEWAYS:
        sheets = _take(across := grid.transposed(), hints)
        if sheets:
            grid.rows[:] = across.transposed().rows
    return sheets


def _take(grid: Grid, hints: Hints) -> list[ExchangerSheet]:
    headers: dict[int, tuple[int, list[Field]]] = {}
    body = 0
    for top in range(len(grid.rows)):
        if top >= body and (found := _header_at(grid.rows, top, hints)):
            headers[top] = found
            body = found[0]
    starts = [*headers, *header_rows(grid, hints), len(grid.rows)] if headers else []
    sheets = []
    for top, (body, fields) in headers.items():
        span = range(fields[0].column.index, fields[-1].column.index + 1)
        ends = (n for n in starts if n >= body and (n == len(grid.rows) or _in(grid.rows[n], span)))
        above = next((row for row in reversed(grid.rows[:top]) if row), {})
        heading = first_of(above).text if len(above) == 1 else ""
        lines = []
        for number in range(top, min(ends)):
            row = _in(grid.rows[number], span)
            if number >= body and len(row) == 1:
                heading = first_of(row).text
                continue
            if number >= body and row and not is_total(first_of(row).text):
                lines.append((heading, row))
            for index in row:
                del grid.rows[number][index]
        for column in (field.column for field in fields):
            cells = (row[column.index] for _, row in lines if column.index in row)
            column.cell_unit = next(filter(None, map(unit_with, cells)), None)
        sheets.append(ExchangerSheet(grid, fields, lines))
    return sheets


def _in(row: Row, span: range) -> Row:
    return {index: cell for index, cell in row.items() if index in span}


def _header_at(rows: list[Row], top: int, hints: Hints) -> tuple[int, list[Field]] | None:
    """The first row below an exchangers' header that starts here, and its columns."""
    upper, lower = rows[top], rows[top + 1] if top + 1 < len(rows) else {}
    texts = [cell.value for cell in (*upper.values(), *lower.values())]
    if len(upper) < 2 or not (hints.exchanger_columns or any(map(_names_a_side, texts))):
        return None
    fields, body = [_field(i, None, cell, hints) for i, cell in upper.items()], top + 1
    if lower and not any(map(is_number, lower.values())):
        stacked = [_stacked(index, upper, lower, hints) for index in sorted({*upper, *lower})]
        if len(_meanings(stacked)) > len(_meanings(fields)):
            fields, body = stacked, top + 2
    fields = _without_neighbours(fields)
    if not _is_of_exchangers(fields) or _heads_sideways_streams(fields, rows[body : body + 50]):
        return None
    if body < len(rows) and _gives_units(rows[body], fields):
        for column in (field.column for field in fields if field.column.index in rows[body]):
            _state_unit(column, rows[body][column.index].text)
        body += 1
    for column in (field.column for field in fields):
        if unit := column.hint(hints.exchanger_units):
            column.unit, column.strange_unit, column.unit_chosen = units.parse(unit), "", True
    return body, fields


def _stacked(index: int, upper: Row, lower: Row, hints: Hints) -> Field:
    """A heading that is merged over several columns stands in the first of them."""
    if index not in lower:
        return _field(index, None, upper[index], hints)
    if index in upper and units.parse(lower[index].text) and len(lower[index].text) > 1:
        field = _field(index, None, upper[index], hints)
        _state_unit(field.column, lower[index].text)
        return field
    over = next((upper[i] for i in reversed(upper) if i <= index), None)
    return _field(index, over, lower[index], hints)


def _field(index: int, over: Cell | None, cell: Cell, hints: Hints) -> Field:
    title, heading = split_title(cell.text), split_title(over.text if over else "")
    column = Column(index, cell, f"{heading.words} {cell.text}".strip())
    words = " ".join(filter(None, [heading.words, title.words, title.remark]))
    column.unit, meaning = title.unit, meaning_of(words)
    if meaning:
        column.unit = title.unit or heading.unit
    else:
        column.strange_unit = title.remark
        meaning = meaning_of(f"{heading.words} {title.words}") or meaning_of(title.words)
    if meaning is None and not column.unit:  # "Area m2", "hot_in_C"
        for at in (at for at, letter in enumerate(cell.text[:60]) if letter in " _"):
            unit = units.parse(cell.text[at + 1 :].replace("_per_", "/").replace("_", "/", 1))
            if unit and (meaning := meaning_of(f"{heading.words} {cell.text[:at]}")):
                column.unit = unit
                break
    if chosen := column.hint(hints.exchanger_columns):
        meaning, column.chosen = chosen, True
    return Field(column, words, meaning)


def _meanings(fields: list[Field]) -> set[str]:
    return {field.meaning for field in fields if field.meaning}


def _without_neighbours(fields: list[Field]) -> list[Field]:
    """Another table may stand beside this one, beyond an empty column."""
    runs = [
        [field for _, field in run]
        for _, run in groupby(enumerate(fields), lambda at: at[1].column.index - at[0])
    ]
    own = [n for n, run in enumerate(runs) if _meanings(run) and not _has_streams(run)]
    if len(runs) == 1 or not own:
        return fields
    return [field for run in runs[own[0] : own[-1] + 1] for field in run]


def _has_streams(fields: list[Field]) -> bool:
    others = {m for field in fields if not field.meaning for m in meanings_of(field.words)}
    return bool(others & _ONLY_OF_STREAMS) and not _meanings(fields) & _ONLY_OF_EXCHANGERS


def _is_of_exchangers(fields: list[Field]) -> bool:
    """Hot and cold streams that are only listed side by side have no tag or area in common."""
    found = _meanings(fields)
    if not all(any(meaning.startswith(side) for meaning in found) for side in SIDES):
        return False
    if found & _ONLY_OF_EXCHANGERS:
        return True
    titles = (split_title(field.column.cell.text).words for field in fields)
    if _has_streams(fields) or any({"cp", "mass_flow"} & set(meanings_of(t)) for t in titles):
        return False
    duties = [field.words for field in fields if field.meaning == "duty"]
    has_two_loads = len(set(duties)) < len(duties) or any(map(_names_a_side, duties))
    return found >= {"tag", *SIDES} and not has_two_loads


def _heads_sideways_streams(fields: list[Field], below: list[Row]) -> bool:
    """Whether "Name, Hot, Cold" are streams, with their titles under "Name"."""
    for index in (field.column.index for field in fields):
        texts = (row[index].text for row in takewhile(bool, below) if index in row)
        if {"supply", "target"} <= {m for t in texts for m in meanings_of(split_title(t).words)}:
            return True
    return False


def _names_a_side(text: object) -> bool:
    return isinstance(text, str) and NAMES_A_SIDE.search(plain(text)) is not None


def _gives_units(row: Row, fields: list[Field]) -> bool:
    names = (row.get(f.column.index) for f in fields if f.meaning in ("tag", *SIDES))
    return all(cell is None or squash(cell.text) in NO_UNIT[:-1] for cell in names)


def _state_unit(column: Column, text: str) -> None:
    unit = units.parse(text)
    if unit and (column.unit is None or unit.equals(column.unit)):
        column.unit, column.strange_unit = unit, ""
    elif squash(text) not in NO_UNIT:
        column.unit, column.strange_unit = None, text
