"""Where the tables are in a grid: their headers, their rows and the headings between them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.account import Account, ColumnReading
from henforge._applications.importing.cells import MAX_COLUMNS, Cell, Grid, Row
from henforge._applications.importing.headers import (
    Column,
    is_units_row,
    looks_like_unit,
    possible_meanings,
    read_columns,
    split_title,
)
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.vocabulary import (
    COST_KEYS,
    LOADS,
    MEANINGS,
    is_total,
    kind_of,
    meanings_of,
    name_rank,
    squash,
)
from henforge.plugin.faults import MAX_PERIODS

_MAX_HEADER_ROWS = 4
_MAX_TABLES = 1_000

View = dict[str, Column]
"""One column for each meaning. A table has several if periods, say, stand side by side."""


@attrs.frozen
class Line:
    """A row of data, with the last headings above it, such as "Winter" and "Cold streams"."""

    cells: Row
    heading: str
    kind_heading: str
    after_gap: bool


@attrs.frozen(eq=False)
class Table:
    """A header and the rows below it. `views` is keyed by the label of each group of columns."""

    grid: Grid
    titles: tuple[str, ...]
    views: dict[str, View]
    lines: list[Line]

    @property
    def title(self) -> str:
        """The nearest line above the header that says more than "Hot streams"."""
        return next((title for title in reversed(self.titles) if not kind_of(title)), "")

    @property
    def has_streams(self) -> bool:
        """Whether its rows are streams or utilities, and not costs or periods."""
        return not self.meanings.isdisjoint(("supply", "target"))

    @property
    def meanings(self) -> set[str]:
        return {meaning for view in self.views.values() for meaning in view}


def find_tables(grid: Grid, hints: Hints, account: Account) -> list[Table]:
    """The grid's tables. Streams may also run across it, with the titles down one side."""
    starts = _header_rows(grid, hints)
    if not starts and len(grid.rows) <= MAX_COLUMNS:
        grid = grid.transposed()
        has_numbers = any(is_number(cell) for row in grid.rows for cell in row.values())
        starts = _header_rows(grid, hints) if has_numbers else []
    if len(starts) > _MAX_TABLES:
        account.fault(f"{grid.place}: has more than {_MAX_TABLES:,} tables. Keep only the streams.")
        return []
    tables: list[Table] = []
    floor = 0
    for number, start in enumerate(starts):
        end = starts[number + 1] if number + 1 < len(starts) else len(grid.rows)
        table, floor = _table(grid, floor, start, end, hints, account)
        if tables and not table.title:  # "Winter" may stand over a hot and a cold table
            table = attrs.evolve(table, titles=(tables[-1].title, *table.titles))
        tables.append(table)
    return tables


def _header_rows(grid: Grid, hints: Hints) -> list[int]:
    starts: list[int] = []
    previous = -2
    for number, row in enumerate(grid.rows):
        if _is_header(row, hints):
            # A second header right below the first, often of symbols, belongs to it.
            if number > previous + 1:
                starts.append(number)
            previous = number
        elif starts and number == starts[-1] + 1 and is_units_row(row):
            previous = number if not any(map(is_number, row.values())) else previous
    return starts


def _is_header(row: Row, hints: Hints) -> bool:
    if len(row) < 2 or sum(map(is_number, row.values())) * 3 > len(row):
        return False
    found = set().union(*(possible_meanings(cell.text, hints) for cell in row.values()))
    return (
        {"supply", "target"} <= found
        or bool(found & {"supply", "target"} and found & {"cp", "price"})
        or {"period", "duration"} <= found
        or len(found & set(COST_KEYS)) >= 2
    )


def _table(
    grid: Grid, floor: int, start: int, end: int, hints: Hints, account: Account
) -> tuple[Table, int]:
    """The table whose header is row `start`, and the row after its last line."""
    rows = grid.rows
    first = start + 1
    while first < min(end, start + _MAX_HEADER_ROWS) and _continues(rows[start], rows[first]):
        first += 1
    above = rows[start - 1] if start > floor else {}
    columns = read_columns(above, rows[start], rows[start + 1 : first], hints)
    lines, after = _lines(grid, first, end, columns, account)
    _settle_by_content(columns, lines)
    views = _views(columns, account)
    _leave_out_strays(grid, rows[start], columns, lines, account)
    used = {column for view in views.values() for column in view.values()}
    for column in columns:
        unit = column.unit.text if column.unit and column in used else ""
        meaning = column.meaning if column in used else None
        label = next((label for label, view in views.items() if column in view.values()), "")
        shared = all(column in view.values() for view in views.values())
        title = column.title if shared or label in column.title else f"{column.title} {label}"
        reading = ColumnReading(grid.place, column.cell.reference, title.strip(), meaning, unit)
        account.columns.append(reading)
    titles = tuple(_first(row).text for row in rows[floor:start] if len(row) == 1)
    return Table(grid, titles, views, lines), after


def _first(row: Row) -> Cell:
    return next(iter(row.values()))


def _continues(header: Row, row: Row) -> bool:
    """Whether a row below a header is more of it: units, symbols or the names of periods."""
    if any(is_number(cell) and not cell.text.startswith("1/") for cell in row.values()):
        return False
    if not row:
        return True
    if len(row) == 1:
        text = _first(row).text
        return min(row) > min(header) and (units.parse(text) is not None or looks_like_unit(text))
    texts = [cell.text for cell in row.values()]
    if any({"supply", "target"} & set(meanings_of(text)) for text in texts):
        return True
    named = any(
        index in row and row[index].text != cell.text and "name" in meanings_of(cell.text)
        for index, cell in header.items()
    )
    return not named or sum(units.parse(text) is not None for text in texts) >= 2


def _lines(
    grid: Grid, first: int, end: int, columns: list[Column], account: Account
) -> tuple[list[Line], int]:
    numeric = [column.index for column in columns if column.quantity]
    ends = [column.index for column in columns if column.meaning in ("supply", "target")]
    lines: list[Line] = []
    heading, kind_heading, after, gap = "", "", first, False
    skipped: list[tuple[int, Cell]] = []
    for number in range(first, end):
        row = grid.rows[number]
        if not row:
            gap = True
            continue
        values = [row[index] for index in numeric if index in row]
        # Words just above the next header belong to it; elsewhere they are faulty numbers.
        heads_next = number == end - 1 and end < len(grid.rows)
        has_data = any(map(is_number, values)) or (len(values) >= 2 and not heads_next)
        words = [cell for cell in row.values() if isinstance(cell.value, str)]
        total = next((cell for cell in words if is_total(cell.text)), None)
        if total and (total is words[0] or not all(is_number(row.get(i)) for i in ends)):
            account.note(f"{total.place}: the row {total.quoted} is left out, as a sum.")
        elif has_data:
            lines.append(Line(row, heading, kind_heading, gap))
            after, gap = number + 1, False
        elif len(row) == 1 and kind_of(_first(row).text):
            kind_heading = _first(row).text
        else:
            if len(row) == 1:
                heading, kind_heading = _first(row).text, ""
            skipped.append((number, _first(row)))
    for number, cell in skipped:
        introduces_next = number >= after and end < len(grid.rows)
        if not introduces_next:
            account.note(f"{cell.place}: the row {cell.quoted} has no numbers, and is no stream.")
    return lines, after


def _settle_by_content(columns: list[Column], lines: list[Line]) -> None:
    """A "Designation" may hold names or hot and cold, and a "Type" may hold neither."""
    of_costs = not any(column.meaning == "supply" for column in columns)
    for column in columns:
        cells = [line.cells[column.index] for line in lines if column.index in line.cells]
        if column.chosen:
            continue
        if not cells and column.meaning not in ("supply", "target", *LOADS):
            column.meaning = None
        elif "kind" in column.options or (column.meaning is None and cells):
            kinds = sum(kind_of(cell.text) is not None for cell in cells)
            titled = "kind" in column.options
            if (titled and (kinds * 2 >= len(cells) or of_costs)) or kinds == len(cells) > 1:
                column.meaning = "kind"
            elif column.meaning == "kind" and not kinds:
                column.meaning = None
    present = {column.meaning for column in columns}
    per_mass = present & {"specific_heat", "latent_heat"} or any(
        column.could_be_per_mass for column in columns
    )
    if "mass_flow" not in present or not per_mass:
        for column in columns:
            if column.meaning in ("mass_flow", "specific_heat", "latent_heat"):
                column.meaning = None


def _views(columns: list[Column], account: Account) -> dict[str, View]:
    by_meaning: defaultdict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if column.meaning:
            by_meaning[column.meaning].append(column)
    side_by_side = len(by_meaning.get("supply", ())) > 1
    shared: View = {}
    repeated: list[list[Column]] = []
    for meaning, rivals in by_meaning.items():
        rivals = _best_of(meaning, rivals, side_by_side)
        if len(rivals) == 1:
            shared[meaning] = rivals[0]
        else:
            repeated.append(rivals)
    if not repeated:
        return {"": shared}
    if max(map(len, repeated)) > MAX_PERIODS:
        account.fault(f"{columns[0].cell.table}: has columns for over {MAX_PERIODS} periods.")
        return {"": shared}

    def labels(rivals: list[Column]) -> list[str]:
        return [squash(column.group) for column in rivals]

    # Whole tables side by side need no labels: their order pairs their columns.
    in_order = side_by_side and len({len(rivals) for rivals in repeated}) == 1
    names = {key: c.group for r in repeated for key, c in zip(labels(r), r, strict=True)}
    if all(sorted(labels(rivals)) == sorted(names) and all(names) for rivals in repeated):
        views = {name: dict(shared) for name in names.values()}
        for column in (column for rivals in repeated for column in rivals):
            views[names[squash(column.group)]][str(column.meaning)] = column
            if column.strange_unit == column.group and not looks_like_unit(column.group):
                column.strange_unit = ""
        return views
    if in_order and any(rivals[0].meaning == "name" for rivals in repeated):
        return {
            f"table {number}": shared | {str(column.meaning): column for column in group}
            for number, group in enumerate(zip(*repeated, strict=True), start=1)
        }
    for first, second, *_ in repeated:
        account.fault(
            f"{second.cell.place}: “{first.title}” and “{second.title}” both give the "
            f"{MEANINGS[str(first.meaning)].label}. Label each with its period, or leave one out"
            + (f": --set table.columns.{second.key}=ignore." if first.key != second.key else ".")
        )
    return {"": shared | {str(rivals[0].meaning): rivals[0] for rivals in repeated}}


def _best_of(meaning: str, rivals: list[Column], side_by_side: bool) -> list[Column]:
    """Drop the columns that only repeat another, in other units or as a lesser name."""
    rivals = [column for column in rivals if column.chosen] or rivals
    if MEANINGS[meaning].quantity is None:
        best = min(rivals, key=lambda c: (meaning not in c.options, name_rank(c.title)))
        same = [column for column in rivals if name_rank(column.title) == name_rank(best.title)]
        return same if side_by_side and meaning in ("name", "kind") else [best]
    spellings = Counter((squash(split_title(c.title).words), c.group) for c in rivals)
    stated = {column.unit.powers for column in rivals if column.unit}
    return rivals[:1] if len(spellings) == 1 and len(stated) == len(rivals) else rivals


def _leave_out_strays(
    grid: Grid, header: Row, columns: list[Column], lines: list[Line], account: Account
) -> None:
    """Cells under no title. In a comma-separated file they betray unquoted decimal commas."""
    titled = {column.index for column in columns}
    width = len(grid.sheet.rows[_first(header).row])
    for cell in _strays(lines, titled):
        if grid.sheet.separator == "," and cell.column >= width and is_number(cell):
            account.fault(
                f"{cell.place}: the row has more cells than the header. If commas stand in its "
                "numbers or names, put those in quotes or save the file with semicolons."
            )
        else:
            account.note(f"{cell.place}: this column has no title, and is left out.")


def _strays(lines: list[Line], titled: set[int]) -> Iterator[Cell]:
    seen = set(titled)
    for line in lines:
        yield from (cell for index, cell in line.cells.items() if index not in seen)
        seen.update(line.cells)


def untitled_fault(grids: list[Grid], hints: Hints) -> str:
    """Why no stream table was found, pointing at the row that looks most like a header."""
    candidates = [
        (sum(bool(possible_meanings(cell.text, hints)) for cell in row.values()), row)
        for grid in grids
        for row in grid.rows[:100]
        if len(row) >= 3 and not any(map(is_number, row.values()))
    ]
    if not candidates:
        return (
            "no stream table found. It needs a header row with titles such as "
            "Name, Supply temp, Target temp and CP or Duty, and a row for each stream."
        )
    row = max(candidates, key=lambda candidate: candidate[0])[1]
    keys = ", ".join(squash(cell.text)[:40] for cell in list(row.values())[:20])
    return (
        f"no columns of supply and target temperatures found. Row {_first(row).row + 1} of "
        f"{_first(row).table} has the titles {keys}. Say what they mean, as in "
        "--set table.columns.TITLE=supply; the others are target, name, cp, duty and h."
    )
