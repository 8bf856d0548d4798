"""A design's tables as an Excel workbook. Numbers are unrounded, and text is never a formula."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator

import attrs
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from henforge import Column, Design, Table
from henforge_plugins.reports import headline, inputs, schedules
from henforge_plugins.reports.review import Review
from henforge_plugins.reports.text import printable

HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": "#1f2933", "text_wrap": True}
WIDEST_COLUMN, ROWS_MEASURED = 90, 200
FORMULA_SIGNS = ("=", "+", "-", "@")


def workbook(design: Design, command: str | None) -> bytes:
    """The file's content, in the case's display units."""
    review, content = Review.of(design), io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for table in _tables(review, command):
            _add_sheet(book, review.measures.table(table))
    return content.getvalue()


def _tables(review: Review, command: str | None) -> Iterator[Table]:
    design, case, tables = review.design, review.design.case, review.design.tables()
    periods, costs = range(len(case.periods)), tables["costs"]
    summary = tuple(row for row in _summary(review, command) if row[1] not in ("", None))
    yield Table("Summary", (Column("item", "Item"), Column("value", "Value")), summary)
    yield schedules.equipment(design, tables["equipment"])
    yield schedules.operation(design, tables["operation"])
    yield tables["splits"]
    yield tables["utilities"]
    yield attrs.evolve(costs, rows=(*costs.rows, ("Total", None, design.tac)))
    further = (
        headline.fewer_units(design),
        schedules.sizing(design),
        schedules.bypasses(design),
        schedules.variables(design),
        schedules.stream_temperatures(review.analysis, periods),
        inputs.streams(case, review.analysis.flows, periods),
        inputs.utilities(case, periods),
        inputs.periods(case),
        inputs.cost_laws(review.measures),
        inputs.limits(design.config),
    )
    yield from (table for table in further if table.rows)


def _summary(review: Review, command: str | None) -> Iterator[schedules.Row]:
    design, saving = review.design, review.saving
    yield "Case", design.case.name
    yield "Source", design.case.source
    yield "To build", headline.what_to_build(review)
    yield "Currency", design.case.currency
    yield "Investment", design.investment
    yield "Total annual cost", design.tac
    if saving:
        yield "Saving a year in running costs", saving.running
    if saving and headline.has_payback(design):
        yield "Extra investment", saving.investment
        yield "Payback, years", "never" if saving.payback is None else saving.payback
    if design.feasible:
        yield "Basis", headline.basis(review)
    if headline.has_emissions(design):
        yield "Emissions, t CO₂/year", design.emissions
        yield "Emissions with no heat recovery", saving.plain.emissions if saving else None
    yield "Check", "passed" if design.feasible else "FAILED"
    yield "Verdict", design.verdict
    yield from (("Violation", review.in_words(fault)) for fault in design.violations)
    yield from (("Warning", review.in_words(fault)) for fault in design.warnings)
    yield from (("Checked", words) for words in design.checked)
    yield from (("Not checked", words) for words in design.unchecked)
    yield "To repeat it", headline.to_repeat(design, command)
    yield "Command", command


def _add_sheet(book: Workbook, table: Table) -> None:
    sheet = book.add_worksheet(table.title)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 32)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    # The prefix keeps a name such as =1+1 as text even when someone edits its cell.
    quoted = book.add_format({"quote_prefix": True})
    for index, column in enumerate(table.columns):
        cells = [row[index] for row in table.rows]
        shown = [column.heading, column.unit, *map(column.show, cells[:ROWS_MEASURED])]
        width = max(map(len, shown)) + 3
        prose = book.add_format({"text_wrap": True}) if width > WIDEST_COLUMN else None
        sheet.set_column(index, index, min(width, WIDEST_COLUMN), prose)
        aligned = {"align": "left" if column.decimals is None else "right", "valign": "top"}
        heading = f"{column.heading}\n({column.unit})" if column.unit else column.heading
        _write_text(sheet, 0, index, heading, book.add_format(HEADING | aligned))
        decimals = 2 if column.decimals is None else column.decimals
        number = book.add_format(aligned | {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")})
        for row, cell in enumerate(cells, start=1):
            if isinstance(cell, str):
                _write_text(
                    sheet, row, index, cell, quoted if cell.startswith(FORMULA_SIGNS) else None
                )
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(row, index, cell, number)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format | None) -> None:
    text = printable(text)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich text, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
