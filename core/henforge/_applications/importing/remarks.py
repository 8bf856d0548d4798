"""Words in and around a table that take a stream out of service, or change its load."""

from __future__ import annotations

import re
from collections.abc import Iterator

from henforge._applications.importing import units
from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell, Grid, Row
from henforge._applications.importing.entries import Entry
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import HEAT
from henforge._applications.importing.numbers import is_number, unit_with
from henforge._applications.importing.tables import Table, View
from henforge._applications.importing.units import Quantity, Unit
from henforge._applications.importing.vocabulary import squash

_MAX_LENGTH = 600
_WHEN = r"(?:the )?(?:summer|winter|spring|autumn|start-?up|night|weekends?|regeneration)"
_IS_OFF = re.compile(
    r"(?:not|no longer) (?:yet )?(?:in (?:use|service|operation|scope)|used|included|running|"
    r"operating|built|installed)|out of (?:service|use|operation|scope)|exclud|\bignore|"
    r"do not (?:use|include)|decommission|mothball|dismantled|demolished|\bdisused|"
    r"\b(?:is|are|was|were|be|been|on|normally) (?:shut|stand-?by|idle|off(?:line)?(?![\w-]))|"
    rf"{_WHEN} only|only (?:\w+ )?(?:in|during|at) {_WHEN}|intermittent|"
    rf"\b(?:shut ?down|off|idle|stop\w*|not|closed) (?:in|during|at|over) {_WHEN}|"
    r"au(?:ß|ss)er betrieb|stillgelegt|hors service|fuera de servicio|fora de serviço|停用",
    re.IGNORECASE,
)
_LABELS_OFF = re.compile(
    r"(?:spares?|stand[- ]?by|back-?up|shut ?down|deleted|removed|retired|obsolete|future|planned|"
    r"proposed|cancell?ed|idle|inactive|unused|off|offline|old|optional|reserve|geplant|备用)"
    r"(?: (?:hot|cold|process|streams?|units?|equipment|items?|projects?|expansion|only|in|\d+))*",
    re.IGNORECASE,
)
"""These say so only when they stand alone: a "spare pump" describes."""

_PARTS = re.compile(r"[()\[\],;:/*]| [-–—] ")
_SEVERAL = r"(?:[2-9]|1\d|two|three|four|five|six|eight|twin|both)"
_COPY = r"(?:train|line|unit|shell|bank|bay|cell|pass|reactor|furnace|exchanger|machine|batch)"
_SCALES = re.compile(
    rf"(?<!as )\b(?:per|for (?:each|one|a single)) {_COPY}\b(?! (?:area|of))|"
    rf"\b{_SEVERAL} (?:identical|parallel|trains\b|off\b|(?:\w+ )?in parallel)|"
    rf"\b(?:one|1) of {_SEVERAL}\b|(?:^|[ (])(?:[x×] ?[2-9]|[2-9] ?[x×])(?:$|[ ),;])|"
    r"\bmultipl(?:y|ied)|\bdivided? by|\b(?:doubled|halved)\b|\bin (?:thousands|millions)|"
    r"\b(?!100)\d+ ?% (?:of )?(?:the )?(?:load|duty|flow|capacity|design|time|margin)|"
    r"\b(?:half|part) (?:load|flow|rate)|\d ?(?:h|hours) ?(?:/|a|per) ?d(?:ay)?\b|"
    r"\b(?:without|plus|add|not includ\w+) (?:the )?latent|latent heat (?:is )?not|"
    r"sensible (?:heat )?only|"
    r"\b(?:pro|je) (?:strang|linie)|par (?:train|ligne)|por (?:tren|línea|linha)",
    re.IGNORECASE,
)
_NAMES_UNIT = re.compile(r"(?:^|\b(?:in|en|em|is|are) |[(\[:=] ?)(?=((?:MM |10\S+ )?[^\s,;)\]]+))")
_OF_STREAMS = re.compile(r"^[*†]|\b(?:streams?|rows?|dut(?:y|ies)|loads?|latent)\b", re.IGNORECASE)

IF_OFF = "If a stream does not always run, delete its row, or add an Include or a Period column"
IF_SCALED = "Give each stream its whole load, in the unit of its column"


def switches_off(text: str) -> bool:
    """Whether a remark says that something does not always run.

    >>> switches_off("H3 (standby)"), switches_off("Has a standby pump")
    (True, False)
    """
    text = text[:_MAX_LENGTH]
    parts = (part.strip(" .") for part in _PARTS.split(text))
    return bool(_IS_OFF.search(text)) or any(map(_LABELS_OFF.fullmatch, parts))


def changes_load(text: str, views: list[View], row: Row) -> bool:
    """Whether a remark scales the numbers, or gives them another unit than they are read in."""
    text = text[:_MAX_LENGTH]
    words = (word.rstrip(".") for word in _NAMES_UNIT.findall(text))
    named = filter(None, (units.parse(word) for word in words if len(word) > 1))
    return bool(_SCALES.search(text)) or any(_is_other(unit, views, row) for unit in named)


def _is_other(unit: Unit, views: list[View], row: Row) -> bool:
    if unit.text.isalpha() and unit.text.islower() and unit.scale and len(unit.text) < 3:
        return False  # "of" spells °F
    agrees = []
    for view in views:
        for meaning in view.keys() & {*HEAT, "supply", "target", "h"}:
            column = view[meaning]
            quantity, cell = column.quantity or Quantity.NUMBER, row.get(column.index)
            own = (unit_with(cell) if cell else None) or column.unit or column.cell_unit
            if own and unit.measures(quantity):
                agrees.append(unit.equals(own) or (column.unit_chosen and not row))
            elif row and quantity is not Quantity.TEMPERATURE and unit.measures(quantity):
                agrees.append(round(unit.factor(quantity) or 0.0, 9) == 1)
    return bool(agrees) and not any(agrees)


def question_remarks(
    tables: list[Table], entries: list[Entry], hints: Hints, account: Account
) -> None:
    """Ask about names, headings and footnotes. A column of remarks is asked about as a column."""
    for cell, advice in (*_in_names(entries), *_around(tables, entries)):
        if squash(cell.reference) in hints.remarks:
            account.note(f"{cell.place}: {cell.quoted} is taken to have no bearing, as set.")
        else:
            account.fault(
                f"{cell.place}: {cell.quoted} may change the answer. {advice}. Once the table "
                f"allows for it, or if it has no bearing, use "
                f"--set table.remarks.{cell.reference}=ignore."
            )


def _is_switched(entry: Entry) -> bool:
    return not entry.view.keys().isdisjoint(("include", "exclude"))


def _in_names(entries: list[Entry]) -> Iterator[tuple[Cell, str]]:
    for entry in entries:
        if switches_off(entry.name) and not _is_switched(entry) and not entry.period:
            yield entry.cell, IF_OFF
        elif _SCALES.search(entry.name[:_MAX_LENGTH]) and not entry.is_utility:
            yield entry.cell, IF_SCALED


def _around(tables: list[Table], entries: list[Entry]) -> Iterator[tuple[Cell, str]]:
    periods = {entry.period.casefold() for entry in entries}
    names = {entry.name.casefold() for entry in entries if not entry.is_utility}
    headed = {text for entry in entries for text in _headings(entry)}
    # A title over all the streams names the case, and an Include column has the last word.
    streams = [entry for entry in entries if not entry.is_utility]
    over_all = set.intersection(*(set(_headings(entry)) for entry in streams))
    over_some = {text for e in entries if not _is_switched(e) for text in _headings(e)} - over_all
    for grid in dict.fromkeys(entry.source.table.grid for entry in entries):
        own = [table for table in tables if table.grid is grid]
        views = [view for table in own if table.has_streams for view in table.views.values()]
        rows = {
            _spot(cell): line.cells for t in own for line in t.lines for cell in line.cells.values()
        }
        for cell in _loose_cells(grid, own):
            text, row = cell.text, rows.get(_spot(cell), {})
            if text.casefold() in periods:
                continue
            is_footnote = text not in headed and _OF_STREAMS.search(text)
            if switches_off(text) and (
                row or text in over_some or is_footnote or _mentions(text, names)
            ):
                yield cell, IF_OFF
            # A unit alone is part of a header, unless it stands in a stream's row.
            elif (row or units.parse(text) is None) and changes_load(text, views, row):
                yield cell, IF_SCALED


def _spot(cell: Cell) -> tuple[int, int]:
    return cell.row, cell.column


def _headings(entry: Entry) -> tuple[str, ...]:
    return entry.source.heading, *entry.source.table.titles


def _mentions(text: str, names: set[str]) -> bool:
    text = text[:_MAX_LENGTH].casefold()
    return any(
        name in text and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text)
        for name in names
        if len(name) > 1
    )


def _loose_cells(grid: Grid, tables: list[Table]) -> Iterator[Cell]:
    """The words that stand under no title, and label no number or column of numbers."""
    taken = set()
    for table in tables:
        columns = [*table.unused, *(c for view in table.views.values() for c in view.values())]
        cells = [line.cells.get(column.index) for line in table.lines for column in columns]
        taken |= {_spot(c) for c in (*cells, *(c.cell for c in columns)) if c}
    for row, below in zip(grid.rows, [*grid.rows[1:], {}], strict=True):
        for index, cell in row.items():
            heads = len(row) > 1 and is_number(below.get(index))
            is_label = heads or is_number(row.get(index + 1)) or is_number(cell)
            if not (is_label or cell.hidden or _spot(cell) in taken):
                yield cell
