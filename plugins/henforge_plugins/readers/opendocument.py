"""OpenDocument workbooks, as LibreOffice saves them.

The XML is walked here because a repeated empty row, which ends most sheets, must cost nothing,
and because number formats and hidden rows bear on what a table says.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, fromstring

import attrs

from henforge.plugin import Sheet, TableReader
from henforge_plugins.readers.packages import (
    MAX_CELLS,
    MAX_GRID,
    MAX_ROWS,
    OversizedError,
    Rows,
    count_sheets,
    refusing_damage,
    unpack,
)

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_MAX_COLUMNS = 16_384


@attrs.frozen
class OpenDocument(TableReader):
    """LibreOffice workbooks. Formulas are read as the values last stored for them."""

    name = "opendocument"
    suffixes = yields = (".ods", ".ots")

    def read(self, content: bytes, file_name: str) -> Sequence[Sheet]:
        with refusing_damage(file_name, "OpenDocument"):
            parts = unpack(content)
            if parts["content.xml"].count(b"<table:table-cell") > MAX_CELLS:
                raise OversizedError(f"it has more than {MAX_CELLS:,} cells")
            body = fromstring(parts["content.xml"])
            roots = [fromstring(parts.get("styles.xml", b"<none/>")), body]
            styles = {s.get(f"{_STYLE}name"): s for r in roots for s in r.iter(f"{_STYLE}style")}
            book = _Book(_formats(roots, styles), styles)
            tables = body.findall(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
            count_sheets(len(tables))
            return [book.sheet(table) for table in tables]


@attrs.define
class _Book:
    formats: dict[str | None, str]
    styles: dict[str | None, Element]
    room: int = MAX_GRID
    filled: int = 0

    def sheet(self, table: Element) -> Sheet:
        name = table.get(f"{_TABLE}name", "")
        columns = [
            column
            for _, repeats, column in _placed(table.iter(f"{_TABLE}table-column"), "columns")
            for _ in range(self._spend(min(repeats, _MAX_COLUMNS), share=100))
        ]
        defaults = dict(enumerate(c.get(f"{_TABLE}default-cell-style-name") for c in columns))
        rows: Rows = []
        formats, merges, hidden_rows, struck = {}, [], set(), set()
        for first, repeats, row in _placed(table.iter(f"{_TABLE}table-row"), "rows"):
            cells = list(self._cells(row))
            self.filled += len(cells) * repeats
            if self.filled > MAX_CELLS:
                raise OversizedError(f"it has more than {MAX_CELLS:,} cells")
            if cells and first + repeats > MAX_ROWS:
                raise OversizedError(f"sheet {name} has more than {MAX_ROWS:,} rows")
            for number in range(first, first + repeats) if cells else ():
                rows.extend([] for _ in range(number - len(rows)))
                rows.append([None] * self._spend(cells[-1][0] + 1))
                if _is_hidden(row):
                    hidden_rows.add(number)
                for column, value, cell in cells:
                    rows[number][column] = value
                    if code := self._format(cell, defaults.get(column)):
                        formats[number, column] = code
                    if self._is_struck(cell, defaults.get(column)):
                        struck.add((number, column))
                    down, across = (_count(cell, f"{way}-spanned") for way in ("rows", "columns"))
                    if down * across > 1:
                        merges.append((number, column, number + down - 1, column + across - 1))
        style = self.styles.get(table.get(f"{_TABLE}style-name", ""), ())
        return Sheet(
            name,
            rows,
            hidden=any(part.get(f"{_TABLE}display") == "false" for part in style),
            formats=formats,
            merges=merges,
            hidden_rows=hidden_rows,
            hidden_columns={index for index, column in enumerate(columns) if _is_hidden(column)},
            struck=struck,
        )

    def _spend(self, cells: int, share: int = 1) -> int:
        self.room -= cells // share
        if self.room < 0:
            raise OversizedError(f"it spans more than {MAX_GRID:,} cells")
        return cells

    def _cells(self, row: Element) -> Iterator[tuple[int, str | float, Element]]:
        for first, repeats, cell in _placed(iter(row), "columns"):
            # A cell that a merge covers may still hold what was in it before.
            if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
                columns = range(first, min(first + repeats, _MAX_COLUMNS))
                yield from ((column, value, cell) for column in columns)

    def _is_struck(self, cell: Element, default_style: str | None) -> bool:
        style = self.styles.get(cell.get(f"{_TABLE}style-name", default_style), ())
        return any(part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in style)

    def _format(self, cell: Element, default_style: str | None) -> str | None:
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            return "0%"
        return self.formats.get(cell.get(f"{_TABLE}style-name", default_style))


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _placed(elements: Iterator[Element], way: str) -> Iterator[tuple[int, int, Element]]:
    """Each row or cell with its first index, and how often it is repeated."""
    index = 0
    for element in elements:
        repeats = _count(element, f"{way}-repeated")
        yield index, repeats, element
        index += repeats


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _value(cell: Element) -> str | float:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if kind in ("float", "percentage", "currency") and not text.startswith(("Err:", "#")):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", text)
    if kind is None and not paragraphs:  # a formula that was never calculated is not empty
        return cell.get(f"{_TABLE}formula", "").removeprefix("of:")
    return text


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _formats(roots: list[Element], styles: dict[str | None, Element]) -> dict[str | None, str]:
    """The number format of each cell style, written as Excel would."""
    codes = {
        style.get(f"{_STYLE}name"): "".join(map(_code, style))
        for root in roots
        for tag in ("number-style", "currency-style")
        for style in root.iter(_NUMBER + tag)
    }
    formats = {}
    for name, style in styles.items():
        parent = styles.get(style.get(f"{_STYLE}parent-style-name", ""), style)
        key = f"{_STYLE}data-style-name"
        if code := codes.get(style.get(key) or parent.get(key, "")):
            formats[name] = code
    return formats


def _code(part: Element) -> str:
    if part.tag in (f"{_NUMBER}text", f"{_NUMBER}currency-symbol"):
        return '"' + (part.text or "").replace('"', "") + '"'
    if part.tag in (f"{_NUMBER}number", f"{_NUMBER}scientific-number"):
        return "0" + "," * (part.get(f"{_NUMBER}display-factor", "").count("0") // 3)
    return ""
