"""A table, laid out for the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import rich.box
import rich.table
from rich.cells import cell_len
from rich.text import Text

from henforge._model.table import Cell, Column, Table
from henforge._terminal.common import printable, stdout

_MANY_ROWS = 100
"""Rich measures and wraps every cell, which takes seconds for a large design."""


def print_grid(
    table: Table, hidden: Iterable[str] = (), total: tuple[Cell, ...] | None = None
) -> None:
    """Print a table without the `hidden` columns, by key, and with a last row of totals."""
    shown = [(i, column) for i, column in enumerate(table.columns) if column.key not in hidden]
    columns = [column for _, column in shown]
    rows = [[printable(column.show(row[i])) for i, column in shown] for row in table.rows]
    if len(rows) > _MANY_ROWS and total is None and (lines := _padded(columns, rows)):
        stdout.out("\n".join(lines))
        return
    footer = None if total is None else [column.show(total[i]) for i, column in shown]
    stdout.print(_grid(columns, rows, footer))


def _heading(column: Column) -> list[str]:
    words = [column.heading] if column.decimals is None else column.heading.split(" ")
    return [printable(line) for line in (*words, column.unit) if line]


def _grid(
    columns: Sequence[Column], rows: Iterable[Sequence[str]], footer: Sequence[str] | None
) -> rich.table.Table:
    grid = rich.table.Table(
        box=rich.box.SIMPLE, show_footer=footer is not None, pad_edge=False, collapse_padding=True
    )
    for index, column in enumerate(columns):
        grid.add_column(
            Text("\n".join(_heading(column))),
            Text(footer[index]) if footer else "",
            justify="left" if column.decimals is None else "right",
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


def _padded(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> list[str] | None:
    """The lines that Rich would give, or None if a cell may need its wrapping or its widths."""
    if not all(cell.isascii() and cell.isprintable() for row in rows for cell in row):
        return None
    # One row of each column's widest cell gives the heading and the rule their true widths.
    widest = [max(cells, key=len) for cells in zip(*rows, strict=True)]
    rendered = stdout.render_lines(_grid(columns, [widest], None), pad=False)
    *top, sample, bottom = ("".join(part.text for part in line) for line in rendered)
    widths = [
        max([len(cell), *map(cell_len, _heading(column))])
        for cell, column in zip(widest, columns, strict=True)
    ]

    def line(row: Sequence[str]) -> str:
        cells = (
            cell.ljust(width) if column.decimals is None else cell.rjust(width)
            for cell, width, column in zip(row, widths, columns, strict=True)
        )
        return f" {'  '.join(cells)} "

    return [*top, *map(line, rows), bottom] if line(widest) == sample else None
