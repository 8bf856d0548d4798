"""Rows that are switched off: by a column of yes and no, or by being hidden or struck out."""

from __future__ import annotations

import re
from collections.abc import Iterable

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.tables import Line, Table, View, cells_under
from henforge._applications.importing.vocabulary import plain

_TICKS = ("x", "X", "✓", "✔", "☑", "√")
_YES = re.compile("y|yes|true|1|ja?|wahr|oui|vrai|si|sim|verdade(?:ro|iro)|是")
_NO = re.compile("no?|false|0|nein|falsch|non|faux|nao|falso|否")
_ON = re.compile("on|active|aktiv|included?|used?|inuse|enabled|inservice|running|online|启用")
_OFF = re.compile(
    "off|inactive|inaktiv|excluded?|unused|not(?:used|inuse|included|inservice)|disabled|"
    "outofservice|offline|skip|ignored?|停用"
)


def answer(text: str) -> bool | None:
    """The yes or no that a cell gives."""
    word = plain(text)
    if text in _TICKS or _YES.fullmatch(word):
        return True
    return False if text in ("✗", "✘", "☐") or _NO.fullmatch(word) else None


def is_on(text: str, meaning: str = "include") -> bool | None:
    """Whether a cell of an "include" or an "exclude" column leaves its row in."""
    if (said := answer(text)) is not None:
        return said == (meaning == "include")
    word = plain(text)
    return True if _ON.fullmatch(word) else False if _OFF.fullmatch(word) else None


def is_read(cells: Iterable[Cell], hints: Hints, account: Account) -> bool:
    """Whether a row counts. Only the user knows if one that is hidden or struck out is gone."""
    own = [cell for cell in cells if not cell.merged] or list(cells)
    return _passes_hiding(own, hints, account) and _passes_striking(own, hints, account)


def _passes_striking(cells: list[Cell], hints: Hints, account: Account) -> bool:
    struck = [cell for cell in cells if cell.struck]
    if not struck:
        return True
    subject = f"{struck[0].place}: {struck[0].quoted} is struck out"
    if hints.struck == "read":
        account.note(f"{subject}, and is read.", topic="struck")
        return True
    if not cells[0].struck and 2 * len(struck) <= len(cells):
        # It may be an old value of a live stream, so leaving the row out is not offered.
        account.fault(
            f"{subject}, but the rest of its entry is not. Correct the cell, or strike out the "
            "whole entry. If all that is struck out still holds, use --set table.struck=read."
        )
        return True
    if hints.struck is None:
        account.fault(
            f"{subject}. If what is struck out is part of the plant, use --set table.struck=read; "
            "if not, --set table.struck=skip.",
            topic=f"struck in {struck[0].table}",
        )
    account.note(f"{subject}, and is left out.", topic="struck")
    return False


def _passes_hiding(cells: list[Cell], hints: Hints, account: Account) -> bool:
    first, *others = cells
    if not first.hidden or not all(cell.hidden for cell in others):
        return True
    if hints.hidden is None:
        account.fault(
            f"{first.place}: {first.quoted} is hidden or filtered out. If what is hidden is part "
            "of the plant, use --set table.hidden=read; if not, --set table.hidden=skip.",
            topic=f"hidden in {first.table}",
        )
    done = "read" if hints.hidden == "read" else "left out"
    account.note(f"{first.place}: {first.quoted} is hidden, and is {done}.", topic="hidden")
    return hints.hidden == "read"


def switched_on(table: Table, view: View, account: Account) -> list[Line]:
    """The lines that no column switches off."""
    lines = table.lines
    for meaning in ("include", "exclude"):
        if column := view.get(meaning):
            cells = cells_under(column, table.lines)
            empty: bool | None = None
            if meaning == "exclude" or not any(is_on(cell.text) for cell in cells):
                empty = True
            elif all(cell.text in _TICKS for cell in cells):
                empty = False
            lines = _switch(lines, view, meaning, empty, account)
    return lines


def _switch(
    lines: list[Line], view: View, meaning: str, empty: bool | None, account: Account
) -> list[Line]:
    kept, title = [], view[meaning].title
    on: bool | None = None
    for line in lines:
        cell, name = line.cell(view, meaning), line.cell(view, "name")
        continues = cell is None and name is None and "name" in view and on is not None
        if not continues:
            on = is_on(cell.text, meaning) if cell else empty
        anchor = name or next(iter(line.cells.values()))
        if on is None and (line.cell(view, "supply") or line.cell(view, "temperature")):
            account.fault(
                f"{(cell or anchor).place}: “{title}” does not say whether {anchor.quoted} counts. "
                "Write yes or no."
            )
        elif on is False:
            account.note(f"{anchor.place}: {anchor.quoted} is left out, as “{title}” says.")
        else:
            kept.append(line)
    return kept


def without_hidden(table: Table, hints: Hints, account: Account) -> Table:
    """The table with the lines that count."""
    for view in table.views.values():
        for column in view.values():
            if column.cell.hidden:
                account.note(f"{column.cell.place}: “{column.title}” is hidden, and is read.")
    lines = [line for line in table.lines if is_read(line.cells.values(), hints, account)]
    return attrs.evolve(table, lines=lines)
