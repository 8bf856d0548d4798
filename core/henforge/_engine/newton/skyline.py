"""A symmetric system whose rows begin at different columns, solved by Cholesky's method.

The periods are tied only by the installed areas. With those last, the work grows only in
proportion to the periods.
"""

from __future__ import annotations

import math

import attrs

from henforge._compiler.records import Record, Table, record, table
from henforge._engine.draft import Count


class Cell(Record):
    value: float


class Row(Record):
    """An equation. Its entry in column j, from `first` to the diagonal, is cell `origin + j`."""

    first: int
    origin: int
    right: float
    solution: float


@attrs.frozen(eq=False)
class Skyline:
    """The lower triangle of a matrix, and room for its factor."""

    count: Count
    rows: Table[Row]
    cells: Table[Cell]
    factor: Table[Cell]


def empty_skyline(rows: int, cells: int) -> Skyline:
    return Skyline(record(Count), table(Row, rows), table(Cell, cells), table(Cell, cells))


def add_row(system: Skyline, first: int, diagonal: float, right: float) -> None:
    """Add an equation that has room for entries from the column `first` on."""
    index, start = system.count.size, 0
    if index > 0:
        start = system.rows[index - 1].origin + index
    row = system.rows[index]
    row.first, row.origin, row.right = first, start - first, right
    for column in range(first, index):
        system.cells[row.origin + column].value = 0.0
    system.cells[row.origin + index].value = diagonal
    system.count.size += 1


def solve(system: Skyline, damping: float) -> bool:
    """Solve with `damping` added to the diagonal. False unless that is positive definite."""
    rows, factor = system.rows, system.factor
    for index in range(system.count.size):
        row = rows[index]
        pivot, left = system.cells[row.origin + index].value + damping, row.right
        for column in range(row.first, index):
            above, entry = rows[column], system.cells[row.origin + column].value
            for inner in range(row.first if row.first > above.first else above.first, column):
                entry -= factor[row.origin + inner].value * factor[above.origin + inner].value
            entry *= factor[above.origin + column].value
            factor[row.origin + column].value = entry
            pivot -= entry * entry
            left -= entry * above.solution
        if not pivot > 0.0:
            return False
        factor[row.origin + index].value = 1.0 / math.sqrt(pivot)  # kept as its reciprocal
        row.solution = left * factor[row.origin + index].value
    for index in range(system.count.size - 1, -1, -1):
        row = rows[index]
        row.solution *= factor[row.origin + index].value
        for column in range(row.first, index):
            rows[column].solution -= factor[row.origin + column].value * row.solution
    return True
