"""The columns that a table is read by, once its cells have had their say."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from henforge._applications.importing.account import Account
from henforge._applications.importing.columns import Column, split_title
from henforge._applications.importing.headers import looks_like_unit
from henforge._applications.importing.meanings import FLOWS, HEAT, LOADS, MEANINGS, PER_AMOUNT
from henforge._applications.importing.numbers import is_number, numeral
from henforge._applications.importing.panes import CALCULATED
from henforge._applications.importing.switches import answer, is_on
from henforge._applications.importing.tables import Line, View, cells_under
from henforge._applications.importing.vocabulary import has_utility_name, kind_of, name_rank, squash
from henforge.plugin.faults import MAX_PERIODS

_ENDS = ("supply", "target")
_PARTS = re.compile(
    "sensible|latent|in|out|inlet|outlet|hot|cold|heating|cooling|liquid|vapou?r|gas|total"
)
"""Labels of columns side by side that are parts of one load, and no periods."""


def settle_by_content(columns: list[Column], lines: list[Line]) -> None:
    """A "Designation" may hold names or hot and cold, and a "Type" may hold neither."""
    of_costs = not any(column.meaning in ("supply", "temperature") for column in columns)
    has_one_temperature = any(column.meaning == "temperature" for column in columns)
    for column in columns:
        cells = cells_under(column, lines)
        if column.chosen:
            continue
        if column.meaning in _ENDS and has_one_temperature and not any(map(is_number, cells)):
            column.meaning = None  # "From" and "To" name the blocks of a flowsheet
        elif not cells and column.meaning not in (*_ENDS, *LOADS):
            column.meaning = None
        elif column.meaning in ("include", "exclude"):
            switches = sum(is_on(cell.text) is not None for cell in cells)
            column.meaning = column.meaning if 2 * switches >= len(cells) else None
        elif column.meaning == "name" and kind_of(column.title) == "utility":
            rivals = [c for c in columns if c.meaning == "name" and c.index < _last_end(columns)]
            outranked = any(name_rank(c.title) < name_rank(column.title) for c in rivals)
            outranked = outranked or (len(rivals) > 1 and _serves(column, columns, lines))
            is_flag = all(answer(cell.text) is not None for cell in cells)
            if is_flag or (outranked and sum(c.meaning == "supply" for c in columns) == 1):
                column.meaning = "utility"
        elif "kind" in column.options or (column.meaning is None and cells):
            kinds = sum(kind_of(cell.text) is not None for cell in cells)
            titled = "kind" in column.options
            if (titled and (kinds * 2 >= len(cells) or of_costs)) or kinds == len(cells) > 1:
                column.meaning = "kind"
            elif column.meaning == "kind" and not kinds:
                column.meaning = None
    _drop_the_needless(columns)


def _serves(column: Column, columns: list[Column], lines: list[Line]) -> bool:
    """Whether a column names the utility for each stream, as "CW" does beside one that cools."""
    ends = [next((c for c in columns if c.meaning == end), column) for end in _ENDS]
    for line in lines:
        name, *cells = (line.cells.get(each.index) for each in (column, *ends))
        found = [numeral(cell.value) for cell in cells if cell]
        supply, target, *_ = [*(max(n.readings.values()) for n in found if n), None, None]
        if name and supply is not None and target is not None and supply != target:
            return has_utility_name(name.text, "cold" if supply > target else "hot")
    return False


def _last_end(columns: list[Column]) -> int:
    return max((column.index for column in columns if column.quantity), default=0)


def _drop_the_needless(columns: list[Column]) -> None:
    """A flow is of no use without a heat per amount, nor that without a flow or a price."""
    present = {column.meaning for column in columns}
    needless: set[str | None] = set()
    if present.intersection(_ENDS):
        needless.add("temperature")
    elif "temperature" in present:
        return  # flows tell which of a flowsheet's streams are one
    per_amount = present & {"specific_heat", "latent_heat", "target_enthalpy"} or any(
        column.could_be_per_mass for column in columns
    )
    if not per_amount or present.isdisjoint((*FLOWS, "price")):
        needless.update(FLOWS, PER_AMOUNT)
    if not present >= {"supply_enthalpy", "target_enthalpy"}:
        needless.update(("supply_enthalpy", "target_enthalpy"))
    for column in columns:
        if column.meaning in needless:
            column.is_spare = column.meaning in (*FLOWS, "specific_heat", "density", "molar_mass")
            column.meaning = None


def views_of(columns: list[Column], is_across: bool, account: Account) -> dict[str, View]:
    """One view, or one for each label of columns that stand side by side."""
    by_meaning: defaultdict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if column.meaning:
            by_meaning[column.meaning].append(column)
    if stated := [column for column in by_meaning.get("density", ()) if not column.is_gravity]:
        for column in by_meaning["density"]:
            column.is_spare = column.is_gravity
        by_meaning["density"] = stated
    if is_across and "temperature" in by_meaning and len(by_meaning.get("name", ())) < 2:
        # A simulator gives the whole stream first, and then each phase under the same titles.
        return {"": {meaning: rivals[0] for meaning, rivals in by_meaning.items()}}
    side_by_side = any(len(by_meaning.get(end, ())) > 1 for end in ("supply", "temperature"))
    shared: View = {}
    repeated: list[list[Column]] = []
    for meaning, rivals in by_meaning.items():
        best = _best_of(meaning, rivals, side_by_side)
        for column in rivals:
            column.is_spare = column not in best
        rivals = best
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
    are_parts = not side_by_side and all(map(_PARTS.fullmatch, names))
    if not are_parts and all(sorted(labels(r)) == sorted(names) and all(names) for r in repeated):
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
        if first.meaning in HEAT:
            way_out = "put each row's number in one column, with a row for each part of a load"
        else:
            way_out = "keep one"
            if first.key != second.key:
                way_out += (
                    f": --set table.columns.TITLE={first.meaning}, where TITLE is {first.key} or "
                    f"{second.key}"
                )
        account.fault(
            f"{second.cell.place}: “{first.title}” and “{second.title}” both give the "
            f"{MEANINGS[str(first.meaning)].label}. Label each with its period, or {way_out}."
        )
    return {"": shared | {str(rivals[0].meaning): rivals[0] for rivals in repeated}}


def _best_of(meaning: str, rivals: list[Column], side_by_side: bool) -> list[Column]:
    """Drop the columns that only repeat another, in other units or as a lesser name."""
    rivals = [column for column in rivals if column.chosen] or rivals
    if MEANINGS[meaning].quantity is None:
        best = min(rivals, key=lambda c: (meaning not in c.options, name_rank(c.title)))
        same = [column for column in rivals if name_rank(column.title) == name_rank(best.title)]
        return same if side_by_side and meaning in ("name", "kind") else [best]
    rivals = [c for c in rivals if not CALCULATED.search(f"{c.title} {c.group}")] or rivals
    if len({column.quantity for column in rivals}) == len(rivals):  # per kg, and per kmol
        return rivals[:1]
    spellings = Counter((squash(split_title(c.title).words), c.group) for c in rivals)
    stated = {(column.unit.powers, column.unit.multiple) for column in rivals if column.unit}
    return rivals[:1] if len(spellings) == 1 and len(stated) == len(rivals) else rivals
