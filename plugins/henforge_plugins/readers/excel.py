"""Excel workbooks."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from henforge.plugin import Sheet, TableReader
from henforge_plugins.readers.old_excel import SIGNATURES, old_sheets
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

_LAST_EXCEL_ROW = 1_048_576
_LAST_EXCEL_COLUMN = 16_384
_ELEMENT = re.compile(rb"<(?:\w{1,9}:)?(?:c|si|row|xf)[ >/]")
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >]")
_MERGED = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_HIDDEN = re.compile(rb"<(?:\w{1,9}:)?(row|col)( [^<>]*?\bhidden=[\"'](?:1|true)[^<>]*)")
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")

_Formats = dict[tuple[int, int], str]


@attrs.frozen
class Excel(TableReader):
    """Excel workbooks. Formulas are read as the values that Excel last stored for them."""

    name = "excel"
    suffixes = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls")
    yields = (".xls",)

    def read(self, content: bytes, file_name: str) -> Sequence[Sheet]:
        with refusing_damage(file_name, "Excel"), warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving.
            warnings.simplefilter("ignore")
            if content.startswith(SIGNATURES):
                return old_sheets(content)
            parts = unpack(content)
            count_sheets(sum("worksheets/sheet" in name for name in parts))
            if sum(len(_ELEMENT.findall(part)) for part in parts.values()) > MAX_CELLS:
                raise OversizedError(f"it has more than {MAX_CELLS:,} cells")
            return _sheets(parts)


def _transitional(part: bytes) -> bytes:
    """Strict Open XML differs, for a reader of cells, only in the names of its namespaces."""
    return _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part)


def _sheets(parts: dict[str, bytes]) -> list[Sheet]:
    from openpyxl import load_workbook

    measured = io.BytesIO()
    with zipfile.ZipFile(measured, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, _transitional(part))
    values = load_workbook(measured, read_only=True, data_only=True, keep_links=False)
    formulas = None
    sheets = []
    room = MAX_GRID
    for worksheet in values.worksheets:
        xml = parts[worksheet._worksheet_path]
        rows, formats, struck = _rows(worksheet, room)
        if _FORMULA.search(xml):
            formulas = formulas or load_workbook(measured, read_only=True, keep_links=False)
            rows = _with_uncalculated(rows, _rows(formulas[worksheet.title], room)[0])
        room -= sum(map(len, rows))
        sheets.append(
            Sheet(
                worksheet.title,
                rows,
                hidden=worksheet.sheet_state != "visible",
                formats=formats,
                merges=list(_merges(xml)),
                hidden_rows=_hidden(xml, b"row"),
                hidden_columns=_hidden(xml, b"col"),
                struck=struck,
            )
        )
    return sheets


def _rows(worksheet: Any, room: int) -> tuple[Rows, _Formats, set[tuple[int, int]]]:
    worksheet.reset_dimensions()  # the declared size is often wrong, and may be the whole grid
    rows: Rows = []
    formats: _Formats = {}
    struck = set()
    for number, cells in enumerate(worksheet.iter_rows(), start=1):
        room -= len(cells)
        if room < 0 or number > _LAST_EXCEL_ROW:
            raise OversizedError(f"sheet {worksheet.title} spans more than {MAX_GRID:,} cells")
        row = [_value(cell) for cell in cells]
        if any(value is not None for value in row):
            if number > MAX_ROWS:
                raise OversizedError(f"sheet {worksheet.title} has more than {MAX_ROWS:,} rows")
            rows.extend([] for _ in range(number - 1 - len(rows)))
            rows.append(row)
            for column, cell in enumerate(cells):
                if isinstance(row[column], float) and cell.number_format != "General":
                    formats[number - 1, column] = cell.number_format
                if row[column] is not None and _is_struck(cell):
                    struck.add((number - 1, column))
    return rows, formats, struck


def _is_struck(cell: Any) -> bool:
    try:
        return bool(cell.font.strike)
    except IndexError:  # some programs export a workbook without its fonts
        return False


def _value(cell: Any) -> str | float | None:
    value = cell.value
    if value is None:
        # A formula whose result is empty text was calculated; one with no result was not.
        return "" if cell.data_type in ("s", "str") else None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = str(getattr(value, "text", value))  # an array formula keeps its text apart
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)


def _with_uncalculated(values: Rows, formulas: Rows) -> Rows:
    """Show a formula that has no stored value as its text, so that it is not taken for empty."""
    for written, stored in zip(formulas, values, strict=False):
        for column, value in enumerate(stored):
            if value is not None:
                written[column] = value
    return formulas


def _merges(xml: bytes) -> Iterator[tuple[int, int, int, int]]:
    from openpyxl.utils import range_boundaries

    for reference in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        yield top - 1, left - 1, bottom - 1, right - 1


def _hidden(xml: bytes, tag: bytes) -> set[int]:
    """The hidden rows or columns, which openpyxl does not give when it streams a sheet."""
    hidden: set[int] = set()
    for found, attributes in _HIDDEN.findall(xml):
        ends = [int(n) for n in re.findall(rb" (?:r|min|max)=[\"'](\d+)", attributes)]
        if found == tag and ends:
            hidden.update(range(min(ends) - 1, min(max(ends), min(ends) + _LAST_EXCEL_COLUMN)))
    return hidden
