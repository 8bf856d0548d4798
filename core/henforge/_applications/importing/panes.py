"""What stands to the right of a table: more of its columns, another table, or calculations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from henforge._applications.importing.cells import Row
from henforge._applications.importing.columns import fitting, split_title
from henforge._applications.importing.headers import possible_meanings
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import LOADS
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.vocabulary import counts_copies, meanings_of

CALCULATED = re.compile(
    r"shift|interval|cascade|composite|problem table|\bgcc\b|\bT\w{0,4}\*", re.I
)
"""The words of pinch analysis's own working, which is made from the streams."""

_RESULT = re.compile(
    r"total|sum|net\b|check|balance|cumul|min|max|target|utilit|recover|saving|result|surplus|"
    r"deficit|\bq ?[hc]\b|^(?:hot|cold|heating|cooling)\b",
    re.I,
)
_ENDS = {"supply", "target"}


def edge_of(above: Row, rows: Sequence[Row], hints: Hints) -> int | None:
    """The first column that is no part of the table whose header is `rows[0]`, if there is one."""
    header = rows[0]
    meanings = {index: possible_meanings(cell.text, hints) for index, cell in header.items()}
    filled = sorted({index for row in rows for index in row})
    starts = {right for left, right in pairwise(filled) if right > left + 1}
    ends = [index for index, found in meanings.items() if found & _ENDS]
    if len(ends) < 2:
        return None
    starts |= {
        index for index in header if "name" in meanings[index] and ends[1] < index < ends[-1]
    }
    height = sum(is_number(row.get(ends[0])) for row in rows)
    for start, stop in pairwise([*sorted(starts), filled[-1] + 1]):
        left = set().union(*(found for index, found in meanings.items() if index < start))
        if not left >= _ENDS or left.isdisjoint((*LOADS, "price")):
            continue
        block = {index: found for index, found in meanings.items() if start <= index < stop}
        if not _belongs(block, left, start in above, rows, height):
            return start
    return None


def _belongs(
    block: dict[int, set[str]], left: set[str], is_headed: bool, rows: Sequence[Row], height: int
) -> bool:
    """Whether columns beyond a gap say more of the same rows."""
    found = set().union(*block.values())
    if any(CALCULATED.search(rows[0][index].text) for index in block):
        return False
    if "name" in found and found & {*_ENDS, "temperature"}:
        return False
    if found >= {"period", "duration"}:
        return False
    if found - left - {"name", "temperature", "latent_heat", *LOADS}:
        return True
    if any(_bears_on_loads(rows[0][index].text) for index in block) and _is_bare(block, rows):
        return True
    # "Ts winter" says which period it is for, and so may a label above or below a plain "Ts".
    plain = [i for i in block if block[i] & _ENDS and _is_plain(rows[0][i].text)]
    if plain and not is_headed and all(is_number(rows[1].get(i)) for i in plain if rows[1:]):
        return False
    loads = [index for index, meanings in block.items() if meanings & set(LOADS)]
    lengths = [sum(is_number(row.get(index)) for row in rows) for index in loads]
    return (is_headed and bool(found - {"name"})) or any(2 * count > height for count in lengths)


def _bears_on_loads(text: str) -> bool:
    """Whether a title gives the streams more heat, or counts them. A result does neither."""
    title = split_title(text)
    is_heat = title.unit and any(fitting(("duty", "cp", "latent_heat"), title.unit))
    is_more = is_heat and not meanings_of(title.words) and not _RESULT.search(title.words)
    return bool(is_more or "latent" in text.casefold() or counts_copies(text))


def _is_bare(block: dict[int, set[str]], rows: Sequence[Row]) -> bool:
    """Whether numbers have no labels of their own, and so belong to the rows on their left."""
    first = min(block)
    return all(is_number(row[first]) for row in rows[2:] if first in row)


def _is_plain(text: str) -> bool:
    title = split_title(text)
    return bool(meanings_of(title.words)) and not title.remark


def left_of(row: Row, edge: int) -> Row:
    return {index: cell for index, cell in row.items() if index < edge}


def right_of(row: Row, edge: int) -> Row:
    return {index: cell for index, cell in row.items() if index >= edge}
