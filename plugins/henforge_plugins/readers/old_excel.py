"""Excel 97-2003 workbooks."""

from __future__ import annotations

import io
from typing import Any

from henforge.plugin import Sheet
from henforge_plugins.readers.packages import MAX_GRID, OversizedError, count_sheets

SIGNATURES = (b"\xd0\xcf\x11\xe0", b"\x09\x00", b"\x09\x02", b"\x09\x04", b"\x09\x08")
"""A compound file, or the bare records that some programs still export."""


def old_sheets(content: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    count_sheets(book.nsheets)
    sheets, room = [], MAX_GRID
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        room -= sum(map(sheet.row_len, range(sheet.nrows)))
        if room < 0:
            raise OversizedError(f"it spans more than {MAX_GRID:,} cells")
        sheets.append(_sheet(book, sheet))
    return sheets


def _sheet(book: Any, sheet: Any) -> Sheet:
    rows = [[_value(book, cell) for cell in row] for row in sheet.get_rows()]
    codes = [book.format_map.get(style.format_key) for style in book.xf_list]
    formats = {
        (row, column): code.format_str
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
        if isinstance(value, float)
        and (code := codes[sheet.cell_xf_index(row, column)])
        and code.format_str not in (None, "General")
    }
    fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    strikes = [style.font_index in fonts for style in book.xf_list]
    struck = {
        (row, column)
        for row, values in enumerate(rows)
        for column, value in enumerate(values)
        if value is not None and strikes[sheet.cell_xf_index(row, column)]
    }
    return Sheet(
        sheet.name,
        rows,
        hidden=sheet.visibility != 0,
        formats=formats,
        merges=[(top, left, end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells],
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        struck=struck,
    )


def _value(book: Any, cell: Any) -> str | float | None:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        case xlrd.XL_CELL_TEXT:
            return str(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    return None
