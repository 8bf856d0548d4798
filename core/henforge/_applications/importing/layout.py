"""Where the tables are in a grid: their headers, their rows and the headings between them."""

from __future__ import annotations

import attrs

from henforge._applications.importing import panes
from henforge._applications.importing.account import Account, ColumnReading
from henforge._applications.importing.cells import MAX_COLUMNS, Cell, Grid, first_of
from henforge._applications.importing.columns import Column
from henforge._applications.importing.finding import (
    continues,
    header_rows,
    lists_properties,
    with_units_first,
)
from henforge._applications.importing.headers import (
    read_columns,
)
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.lines import leave_out_strays, lines_of, with_units_beside
from henforge._applications.importing.meanings import LOADS
from henforge._applications.importing.numbers import is_number, unit_with
from henforge._applications.importing.tables import Line, Table, View, cells_under
from henforge._applications.importing.views import settle_by_content, views_of
from henforge._applications.importing.vocabulary import kind_of

_MAX_HEADER_ROWS = 4
_MAX_TABLES = 1_000
_MAX_PANES = 250


def find_tables(grid: Grid, hints: Hints, account: Account) -> list[Table]:
    """The grid's tables. Streams may also run across it, with the titles down one side."""
    starts = [] if lists_properties(grid) else header_rows(grid, hints)
    if not starts and len(grid.rows) <= MAX_COLUMNS:
        grid = with_units_first(grid.transposed())
        has_numbers = any(is_number(cell) for row in grid.rows for cell in row.values())
        starts = header_rows(grid, hints) if has_numbers else []
    if len(starts) > _MAX_TABLES:
        account.fault(f"{grid.place}: has more than {_MAX_TABLES:,} tables. Keep only the streams.")
        return []
    tables: list[Table] = []
    for table in _tables(grid, starts, hints, account):
        if _is_working(table, tables):
            account.note(f"{_corner(table).place}: this table is left out, as a calculation.")
        else:
            tables.append(table)
        _report_columns(table, table in tables, account)
    return tables


def _tables(
    grid: Grid, starts: list[int], hints: Hints, account: Account, depth: int = 0
) -> list[Table]:
    tables: list[Table] = []
    floor, title = 0, ""
    for start, end in zip(starts, [*starts[1:], len(grid.rows)], strict=False):
        rows, above = grid.rows, grid.rows[start - 1] if start > floor else {}
        edge = None if grid.is_across else panes.edge_of(above, rows[start:end], hints)
        own, beside = grid, []
        if edge is not None and depth < _MAX_PANES:
            left = [panes.left_of(row, edge) for row in rows[floor : end + 1]]
            own = attrs.evolve(grid, rows=[*rows[:floor], *left])
            right = [panes.right_of(row, edge) for row in rows[floor:end]]
            beside = _tables_beside(attrs.evolve(grid, rows=right), hints, account, depth + 1)
        table, floor = _table(own, floor, start, end, hints, account)
        if title and not table.title and not table.has_points:
            # "Winter" may stand over a hot and a cold table.
            table = attrs.evolve(table, titles=(title, *table.titles))
        title = table.title
        tables += [attrs.evolve(each, grid=grid) for each in (table, *beside)]
    return tables


def _tables_beside(pane: Grid, hints: Hints, account: Account, depth: int) -> list[Table]:
    """The tables right of another that can stand by themselves. The rest is calculation."""
    found = _tables(pane, header_rows(pane, hints), hints, account, depth)
    tables = [table for table in found if _stands_alone(table)]
    first = next((first_of(row) for row in pane.rows if row), None)
    if first and (not tables or len(tables) < len(found)):
        account.note(f"{first.place}: what stands beside the table is left out, as calculations.")
    return tables


def _stands_alone(table: Table) -> bool:
    if not table.has_streams or _lists_utilities(table):
        return True
    return "name" in table.meanings and not table.meanings.isdisjoint(LOADS)


def _lists_utilities(table: Table) -> bool:
    view = next(iter(table.views.values()))
    headings = [*table.titles[-1:], table.grid.sheet.name, table.grid.path.stem]
    headings += [view["name"].title] if "name" in view else []
    headings += [line.text(view, "kind") for line in table.lines]
    return "price" in view or any("utility" in (kind_of(text) or "") for text in headings)


def _is_working(table: Table, earlier: list[Table]) -> bool:
    """Whether a table is pinch analysis's own working: shifted streams, a cascade, a composite."""
    if not table.has_streams or not (earlier or table.has_points):
        return False
    view = next(iter(table.views.values()))
    words = [
        *table.titles[-1:],
        *(view[m].title for m in ("name", "supply", "temperature") if m in view),
    ]
    words += [table.grid.sheet.name] * table.has_points
    names = [line.text(view, "name") for line in table.lines]
    return any(map(panes.CALCULATED.search, words)) or (
        bool(names) and all(map(panes.CALCULATED.search, names))
    )


def _corner(table: Table) -> Cell:
    return next(iter(next(iter(table.views.values())).values())).cell


def _table(
    grid: Grid, floor: int, start: int, end: int, hints: Hints, account: Account
) -> tuple[Table, int]:
    """The table whose header is row `start`, and the row after its last line."""
    rows = grid.rows
    first = start + 1
    while first < min(end, start + _MAX_HEADER_ROWS) and continues(rows[start], rows[first]):
        first += 1
    above = rows[start - 1] if start > floor else {}
    data = with_units_beside(rows[start], rows[first:end], hints)
    carried = {i: u for row in data[::-1] for i, cell in row.items() if (u := unit_with(cell))}
    columns = read_columns(above, rows[start], rows[start + 1 : first], carried, hints)
    grid = attrs.evolve(grid, rows=[*rows[:first], *data, *rows[end : end + 1]])
    lines, after = lines_of(grid, first, end, columns, account)
    settle_by_content(columns, lines)
    _name_the_states(grid, columns, lines)
    views = views_of(columns, grid.is_across, account)
    leave_out_strays(grid, rows[start], columns, lines, account)
    used = {column for view in views.values() for column in view.values()}
    titles = tuple(first_of(row).text for row in rows[floor:start] if len(row) == 1)
    if grid.is_across:  # a title stands in the column of labels, with nothing beside it
        first_label = min((column.index for column in used), default=0)
        titles += tuple(
            c.title for c in columns if c.index < first_label and not cells_under(c, lines)
        )
    table = Table(grid, titles, views, lines, [column for column in columns if column not in used])
    for view in views.values() if table.has_points else ():
        if _keeps_temperature(table, view):
            view["supply"] = view["target"] = view.pop("temperature")
    return table, after


def _keeps_temperature(table: Table, view: View) -> bool:
    """Whether each row's one temperature is both its supply and its target."""
    names = [line.text(view, "name") for line in table.lines]
    each_its_own = "kind" in view and all(names) and len(set(names)) == len(names)
    return _lists_utilities(table) or each_its_own


def _name_the_states(grid: Grid, columns: list[Column], lines: list[Line]) -> None:
    """A simulator heads its columns with the streams' names, under any title or none."""
    meanings = {column.meaning for column in columns}
    if not grid.is_across or "temperature" not in meanings or "name" in meanings or not lines:
        return
    first = min(column.index for column in columns if column.meaning)
    above = [index for index in lines[-1].cells if index < first]
    names = {i: {line.cells[i].text for line in lines if i in line.cells} for i in above}
    index = next((index for index in above if len(names[index]) == len(lines)), None)
    column = next((column for column in columns if column.index == index), None)
    if column is None and index is not None:
        columns.insert(0, column := Column(index, lines[-1].cells[index], ""))
    if column:
        column.meaning = "name"


def _report_columns(table: Table, is_read: bool, account: Account) -> None:
    views = table.views
    used = {column for view in views.values() for column in view.values()}
    for column in sorted([*used, *table.unused], key=lambda column: column.index):
        counts = is_read and column in used
        unit = column.unit or column.cell_unit
        label = next((label for label, view in views.items() if column in view.values()), "")
        shared = all(column in view.values() for view in views.values())
        title = column.title if shared or label in column.title else f"{column.title} {label}"
        account.columns.append(
            ColumnReading(
                table.grid.place,
                column.cell.reference,
                title.strip(),
                column.meaning if counts else None,
                unit.text if unit and counts else "",
            )
        )
