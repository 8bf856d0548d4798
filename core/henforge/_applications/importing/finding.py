"""Which rows of a grid are headers, and what to say if none is."""

from __future__ import annotations

from itertools import takewhile

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.cells import Grid, Row, first_of
from henforge._applications.importing.columns import split_title
from henforge._applications.importing.headers import (
    is_units_row,
    looks_like_unit,
    possible_meanings,
)
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import COST_KEYS, HEAT
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.vocabulary import kind_of, meanings_of, squash

_ENDS = {"supply", "target"}


def header_rows(grid: Grid, hints: Hints) -> list[int]:
    """The first row of each table's header."""
    starts: list[int] = []
    previous = -2
    titles = [_titles(row, hints) for row in grid.rows] + [set()]
    for number, row in enumerate(grid.rows):
        # "Temperature" may be only the heading over a header's "In" and "Out".
        by_one = _heads_one_temperature(row, titles[number]) and not titles[number + 1] >= _ENDS
        if by_one or _is_header(titles[number]):
            # A second header right below the first, often of symbols, belongs to it.
            if number > previous + 1:
                starts.append(number)
            previous = number
        elif starts and number == starts[-1] + 1 and is_units_row(row):
            previous = number if not any(map(is_number, row.values())) else previous
    return starts


def _titles(row: Row, hints: Hints) -> set[str]:
    """What a row's cells could mean as titles. What stands beyond a gap may be no part of it."""
    cells = list(row.values())
    start = min(row, default=0)
    first = [row[i] for _, i in takewhile(lambda at: at[0] == at[1], enumerate(row, start))]
    if sum(map(is_number, cells)) * 3 > len(cells):
        cells = first
    if len(cells) < 2 or sum(map(is_number, first)) * 3 > len(first):
        return set()
    return set().union(*(possible_meanings(cell.text, hints) for cell in cells))


def _is_header(found: set[str]) -> bool:
    return (
        found >= _ENDS
        or bool(found & _ENDS and found & {"cp", "price"})
        or {"period", "duration"} <= found
        or len(found & set(COST_KEYS)) >= 2
    )


def _heads_one_temperature(row: Row, found: set[str]) -> bool:
    if "temperature" not in found:
        return False
    of_utilities = any("utility" in (kind_of(cell.text) or "") for cell in row.values())
    of_heat = found & {"duty", "latent_heat", "price"} or (
        "name" in found and found & {"kind", *HEAT}
    )
    return of_utilities or bool(of_heat) or found >= {"mass_flow", "specific_heat"}


def lists_properties(grid: Grid) -> bool:
    """Whether "Temperature" labels a row of numbers, as in a simulator's table of streams."""
    for row in grid.rows:
        rest = list(row.values())[1:]
        if sum(map(is_number, rest)) >= max(2, len(rest) - 2):
            title = split_title(first_of(row).text)
            if meanings_of(title.words) == ("temperature",) and (
                title.unit or len(title.words) > 1
            ):
                return not any(map(_heads_streams, grid.rows))
    return False


def _heads_streams(row: Row) -> bool:
    titles = {m for cell in row.values() for m in meanings_of(split_title(cell.text).words)}
    return titles >= _ENDS and not titles.isdisjoint(HEAT)


def with_units_first(grid: Grid) -> Grid:
    """A transposed grid, with a last column of units moved next to the titles."""
    filled = [number for number, row in enumerate(grid.rows) if row]
    last = grid.rows[filled[-1]] if len(filled) > 2 else {}
    if any(map(is_number, last.values())) or not is_units_row(last):
        return grid
    rows = grid.rows[: filled[-1]]
    return attrs.evolve(grid, rows=[*rows[: filled[0] + 1], last, *rows[filled[0] + 1 :]])


def continues(header: Row, row: Row) -> bool:
    """Whether a row below a header is more of it: units, symbols or the names of periods."""
    # "1/y" and "1000 kW" are units, in a row that has others.
    has_units = any(units.parse(cell.text) and not is_number(cell) for cell in row.values())
    for cell in filter(is_number, row.values()):
        if not (cell.text.startswith("1/") or (has_units and units.parse(cell.text))):
            return False
    if not row:
        return True
    if len(row) == 1:
        text = next(iter(row.values())).text
        return min(row) > min(header) and (units.parse(text) is not None or looks_like_unit(text))
    texts = [cell.text for cell in row.values()]
    if any({"supply", "target"} & set(meanings_of(text)) for text in texts):
        return True
    named = any(
        index in row and row[index].text != cell.text and "name" in meanings_of(cell.text)
        for index, cell in header.items()
    )
    return not named or sum(units.parse(text) is not None for text in texts) >= 2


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
    first = next(iter(row.values()))
    keys = ", ".join(squash(cell.text)[:40] for cell in list(row.values())[:20])
    return (
        f"no columns of supply and target temperatures found. Row {first.row + 1} of "
        f"{first.table} has the titles {keys}. Say what each means: "
        "--set table.columns.TITLE=MEANING, such as supply, target, name, cp, duty or h."
    )
