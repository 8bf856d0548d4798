"""What each column holds, from its title and the rows above and below the title."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from henforge._applications.importing import spellings, units
from henforge._applications.importing.cells import Cell, Row
from henforge._applications.importing.columns import NO_UNIT, Column, fitting, split_title
from henforge._applications.importing.hints import IGNORE, Hints
from henforge._applications.importing.meanings import FLOWS, LOADS
from henforge._applications.importing.units import Unit
from henforge._applications.importing.vocabulary import meanings_of, squash

_MULTIPLIER = re.compile(
    r"(?:\bx|[×*]) ?10|\b10 ?(?:\^|\*\*|[³⁶])|\b1,?000\b|\b1e\d|thousand|million", re.IGNORECASE
)
_BY_PERIOD = ("supply", "target", *LOADS, "specific_heat", "h", "price", "limit", "fouling")
_TOLD_BY_UNIT = ("cp", *FLOWS, "specific_heat", "density", "fouling")
"""Nothing else in a stream table has the unit of one of these, whatever its title."""


def possible_meanings(text: str, hints: Hints) -> set[str]:
    """What a heading might mean, before its unit and its neighbours are known."""
    words, unit = split_title(text).words, split_title(text).unit
    chosen = hints.columns.get(squash(text)) or hints.columns.get(squash(words))
    if chosen and chosen != IGNORE:
        return {chosen}
    if unit and squash(words) == "h":
        return set(fitting(("h", "duty", "latent_heat"), unit))
    return set(meanings_of(words) or _qualified(words)[0])


@lru_cache(maxsize=4096)
def _qualified(words: str) -> tuple[tuple[str, ...], str]:
    """The meanings of a title such as "CP summer" or "P2 Ts", and what else it says."""
    parts = re.split(r"[\s_:,.-]+|(?<=[a-z]{2})(?=\d+$)", words, flags=re.IGNORECASE)[:10]
    for extra in range(1, min(len(parts), 5)):
        for core, rest in ((parts[:-extra], parts[-extra:]), (parts[extra:], parts[:extra])):
            found = tuple(m for m in meanings_of(" ".join(core)) if m in _BY_PERIOD)
            if found and len(squash("".join(core))) > 1 - (core[0] in ("h", "Q")):
                return found, " ".join(rest)
    return (), ""


def is_units_row(row: Row) -> bool:
    """Whether a row gives units, and not symbols, of which "f" and "h" look like units."""
    texts = [cell.text for cell in row.values()]
    if any({"supply", "target"} & set(meanings_of(text)) for text in texts):
        return False
    return any(units.parse(text) for text in texts)


def read_columns(
    above: Row, header: Row, below: Sequence[Row], carried: Mapping[int, Unit], hints: Hints
) -> list[Column]:
    """The columns under a header. Several may still have the same meaning.

    `carried` has the units that stand with the numbers themselves, by column.
    """
    unit_rows = [row for row in below if is_units_row(row)]
    word_rows = [row for row in below if not is_units_row(row)]
    columns, qualified = [], []
    for index in sorted({*header, *(i for row in below for i in row), *above}):
        under = [row[index] for row in word_rows if index in row]
        # A heading merged over several columns stands in the first of them.
        own = header.get(index) or (_leftwards(header, index) if under else None)
        over = _leftwards(above, index)
        stack = [cell for cell in (own, *under, above.get(index)) if cell]
        stated = [row[index] for row in unit_rows if index in row]
        if not stack or (len(above) == 1 and stack == [over] and not meanings_of(stack[0].text)):
            continue
        column = _column(index, stack, over)
        column.cell_unit = carried.get(index)
        for cell in stated:
            _apply_unit_cell(column, cell.text)
        if any(_has_stray_multiplier(cell.text) for cell in stack if cell != over):
            column.unit, column.strange_unit = None, column.title
        _apply_hints(column, hints)
        if not column.options and not column.chosen:
            _read_qualified(column)
            qualified.append(column)
        _choose_meaning(column, over)
        columns.append(column)
    _settle_qualified(columns, qualified)
    _settle_by_neighbours(columns)
    return columns


def _has_stray_multiplier(text: str) -> bool:
    """Whether a title has a power of ten that is no part of its unit."""
    unit = split_title(text).unit or units.parse(text)
    in_unit = len(_MULTIPLIER.findall(unit.text)) if unit else 0
    return len(_MULTIPLIER.findall(spellings.normalised(text))) > in_unit


def _leftwards(row: Row, index: int) -> Cell | None:
    return row.get(index) or next((row[i] for i in reversed(row) if i < index), None)


def _column(index: int, stack: list[Cell], over: Cell | None) -> Column:
    titles = [split_title(cell.text) for cell in stack]
    known = [at for at, title in enumerate(titles) if meanings_of(title.words)]
    # "Temperature" says less than the "In" below it.
    at = min(known, key=lambda at: meanings_of(titles[at].words) == ("temperature",), default=0)
    title = titles[at]
    cell = stack[at]
    column = Column(index, cell, cell.text)
    column.options = meanings_of(title.words)
    column.unit = title.unit or (units.parse(stack[0].text) if at else None)
    if column.unit is None:
        stated = (t.unit for t, c in zip(titles, stack, strict=True) if t.unit and c != over)
        column.unit = next(stated, None)
    others = [other.text for other in stack[at + 1 :] if other != over and other.text != cell.text]
    column.group = title.remark or next(iter(others), over.text if over else "")
    if title.remark and not column.unit and not meanings_of(title.remark):
        column.strange_unit = title.remark
    elif not column.unit:
        column.strange_unit = next(filter(looks_like_unit, others), "")
    return column


def looks_like_unit(text: str) -> bool:
    """Whether a text that is no known unit was probably meant as one."""
    return re.search(r"[^\W\d]/[^\W\d]|°", text) is not None


def _apply_unit_cell(column: Column, text: str) -> None:
    unit, titled = units.parse(text), column.unit
    if unit is None:
        if squash(text) not in NO_UNIT and text != column.title:
            column.strange_unit = text
    elif titled is None or titled.undecided or not titled.powers:
        column.unit, column.strange_unit = unit, ""
    elif unit.powers and not unit.equals(titled):
        column.unit, column.strange_unit = None, f"{text} below {titled.text}"


def _read_qualified(column: Column) -> None:
    """Take apart a title such as "Duty_MW_summer"."""
    column.options, group = _qualified(split_title(column.title).words)
    words = group.split()
    for word in words:
        unit = units.parse(word)
        if unit and len(words) > 1 and not column.unit and any(fitting(column.options, unit)):
            column.unit, group = unit, " ".join(other for other in words if other != word)
    column.group = group or column.group


def _apply_hints(column: Column, hints: Hints) -> None:
    if unit := column.hint(hints.units):
        column.unit, column.strange_unit, column.unit_chosen = units.parse(unit), "", True
    if meaning := column.hint(hints.columns):
        column.options, column.chosen = (() if meaning == IGNORE else (meaning,)), True


def _choose_meaning(column: Column, over: Cell | None) -> None:
    if not column.options:
        return
    if column.unit is None and over and not column.strange_unit:
        shared = split_title(over.text)  # "Temperature (°C)" over "In" and "Out"
        is_a_value = re.search(r"\d$", shared.words)  # "Ambient 77 °F"
        if shared.unit and not is_a_value and any(fitting(column.options, shared.unit)):
            column.unit = shared.unit
    column.meaning = column.options[0]
    if column.is_gravity and not (column.unit or column.cell_unit):
        column.unit, column.strange_unit = units.parse("kg/L"), ""
    unit = column.unit or column.cell_unit
    if unit and column.quantity:
        options = column.options
        if "mass_flow" in options:
            options += FLOWS
        if "density" in options:  # kg/Nm³
            options += ("molar_mass",)
        words = squash(split_title(column.title).words)
        if words in ("h", "flow", "flowrate") and not column.chosen:
            options += ("duty", "cp", "latent_heat")
        column.meaning = next(fitting(options, unit), column.meaning)


def _settle_qualified(columns: list[Column], qualified: list[Column]) -> None:
    """Keep "CP summer" beside "CP winter", and "Design duty (kW)", but not "Inlet pressure"."""
    plain = {column.meaning for column in columns if column not in qualified}
    rivals = defaultdict(list)
    for column in qualified:
        fits = column.meaning and (not column.unit or any(fitting([column.meaning], column.unit)))
        if fits and not column.strange_unit and column.meaning not in plain:
            rivals[column.meaning].append(column)
        else:
            column.meaning = None
    for first, *others in rivals.values():
        if not others and first.unit is None:
            first.meaning = None


def _settle_by_neighbours(columns: list[Column]) -> None:
    _settle_te(columns)
    present = {column.meaning for column in columns}
    for column in columns:
        unit = column.unit or column.cell_unit
        if column.meaning is None and unit and not column.chosen:
            told = next(fitting(_TOLD_BY_UNIT, unit), None)
            column.meaning = told if told not in present else None
            present.add(told)
    has_flow = any(column.meaning in FLOWS for column in columns)
    plain_cp = any(column.meaning == "cp" and not column.could_be_per_mass for column in columns)
    for column in columns:
        if column.could_be_per_mass and plain_cp and has_flow:
            column.meaning = "specific_heat"


def _settle_te(columns: list[Column]) -> None:
    """Te and Ts are entrée and sortie, but Ts and Te are start and end."""
    ends = [c for c in columns if squash(split_title(c.title).words) in ("te", "ts")]
    if len(ends) == 2 and not any(
        c.meaning == "target" or (c.chosen and c in ends) for c in columns
    ):
        ends[0].meaning, ends[1].meaning = "supply", "target"
