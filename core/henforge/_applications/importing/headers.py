"""What each column holds, from its title and the rows above and below the title."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.cells import Cell, Row
from henforge._applications.importing.hints import IGNORE, Hints
from henforge._applications.importing.units import Quantity, Unit
from henforge._applications.importing.vocabulary import LOADS, MEANINGS, meanings_of, squash

_BRACKETS = re.compile(r"\[([^\]]*)\]|\{([^}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_BEFORE_UNIT = re.compile(r" in | ?[,/] ?|[ _]|(?=[°º])")
_MULTIPLIER = re.compile(
    r"(?:\bx|[×*]) ?10|\b10 ?(?:\^|\*\*|[³⁶])|\b1,?000\b|\b1e\d", re.IGNORECASE
)
_NO_UNIT = ("", "unit", "units", "none", "na", "text", "1")
_BY_PERIOD = ("supply", "target", *LOADS, "specific_heat", "h", "price", "limit")
_MAX_TITLE = 120


@attrs.frozen
class Title:
    """A heading taken apart: "CP (summer) [kW/K]" has words, a remark and a unit."""

    words: str
    unit: Unit | None = None
    remark: str = ""


@attrs.define(eq=False)
class Column:
    """A column of a table. `group` tells apart columns of one meaning, such as two periods'."""

    index: int
    cell: Cell
    title: str
    options: tuple[str, ...] = ()
    meaning: str | None = None
    unit: Unit | None = None
    strange_unit: str = ""
    """What stands where a unit would, and is none."""

    group: str = ""
    chosen: bool = False
    """The user said what it means."""

    @property
    def key(self) -> str:
        """What `table.columns` and `table.units` call it."""
        return squash(self.title) or self.cell.reference.lower()

    @property
    def quantity(self) -> Quantity | None:
        return MEANINGS[self.meaning].quantity if self.meaning else None

    @property
    def could_be_per_mass(self) -> bool:
        """Whether this is a bare "Cp", which may be a CP or a specific heat."""
        return self.meaning == "cp" and "specific_heat" in self.options and self.unit is None

    def hint(self, hints: Mapping[str, str]) -> str | None:
        keys = (self.key, squash(split_title(self.title).words))
        return next((hints[key] for key in keys if key in hints), None)


@lru_cache(maxsize=4096)
def split_title(text: str) -> Title:
    """Part a heading's words from its unit.

    >>> [(t.words, t.unit.text) for t in map(split_title, ["CP (kW/K)", "T_in, °F", "duty_MW"])]
    [('CP', 'kW/K'), ('T_in', '°F'), ('duty', 'MW')]
    """
    text = unicodedata.normalize("NFKC", text[:_MAX_TITLE].replace("º", "°"))
    unit, remarks = None, []
    for bracket in _BRACKETS.finditer(text):
        inside = (bracket[1] or bracket[2] or bracket[3] or "").strip()
        if found := units.parse(inside.removeprefix("in ")):
            unit = found
        elif squash(inside) not in _NO_UNIT or inside == "1":
            remarks.append(inside)
    if unit is None and (trailing := _trailing_unit(text)):
        return trailing
    words = " ".join(_BRACKETS.sub(" ", text).split())
    return Title(words, unit, " ".join(remarks))


def _trailing_unit(text: str) -> Title | None:
    for gap in _BEFORE_UNIT.finditer(text):
        words, rest = text[: gap.start()], text[gap.end() :]
        if words and "_" in rest and "/" not in rest:  # cp_kW_K, price_usd_per_MWh
            rest = rest.replace("_per_", "_").replace("_", "/", 1)
        unit = units.parse(rest) if words else None
        if unit is None:
            continue
        # The "h" of "Film coefficient h" is no hour, nor the "C" of "CP case C" a degree.
        known = [MEANINGS[meaning].quantity for meaning in meanings_of(words)]
        if any(quantity and unit.measures(quantity) for quantity in known):
            return Title(words, unit)
        if not rest.isalnum() and not meanings_of(text) and re.search("[°/]", rest):
            return Title(words, unit)
    return None


def possible_meanings(text: str, hints: Hints) -> set[str]:
    """What a heading might mean, before its unit and its neighbours are known."""
    words = split_title(text).words
    chosen = hints.columns.get(squash(text)) or hints.columns.get(squash(words))
    if chosen and chosen != IGNORE:
        return {chosen}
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


def read_columns(above: Row, header: Row, below: Sequence[Row], hints: Hints) -> list[Column]:
    """The columns under a header. Several may still have the same meaning."""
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
        for cell in stated:
            _apply_unit_cell(column, cell.text)
        if _MULTIPLIER.search(column.title):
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


def _leftwards(row: Row, index: int) -> Cell | None:
    return row.get(index) or next((row[i] for i in reversed(row) if i < index), None)


def _column(index: int, stack: list[Cell], over: Cell | None) -> Column:
    titles = [split_title(cell.text) for cell in stack]
    at = next((at for at, title in enumerate(titles) if meanings_of(title.words)), 0)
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
        if squash(text) not in _NO_UNIT and text != column.title:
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
        if unit and len(words) > 1 and not column.unit and any(_fitting(column.options, unit)):
            column.unit, group = unit, " ".join(other for other in words if other != word)
    column.group = group or column.group


def _apply_hints(column: Column, hints: Hints) -> None:
    if unit := column.hint(hints.units):
        column.unit, column.strange_unit = units.parse(unit), ""
    if meaning := column.hint(hints.columns):
        column.options, column.chosen = (() if meaning == IGNORE else (meaning,)), True


def _fitting(options: Sequence[str], unit: Unit) -> Iterator[str]:
    for meaning in options:
        quantity = MEANINGS[meaning].quantity
        if quantity and unit.measures(quantity):
            yield meaning


def _choose_meaning(column: Column, over: Cell | None) -> None:
    if not column.options:
        return
    if column.unit is None and over and not column.strange_unit:
        shared = split_title(over.text)  # "Temperature (°C)" over "In" and "Out"
        is_a_value = re.search(r"\d$", shared.words)  # "Ambient 77 °F"
        if shared.unit and not is_a_value and any(_fitting(column.options, shared.unit)):
            column.unit = shared.unit
    column.meaning = column.options[0]
    if column.unit and column.quantity:
        options = column.options
        if squash(split_title(column.title).words) in ("h", "flow", "flowrate"):
            options += () if column.chosen else ("duty", "cp")
        column.meaning = next(_fitting(options, column.unit), column.meaning)


def _settle_qualified(columns: list[Column], qualified: list[Column]) -> None:
    """Keep "CP summer" beside "CP winter", and "Design duty (kW)", but not "Inlet pressure"."""
    plain = {column.meaning for column in columns if column not in qualified}
    rivals = defaultdict(list)
    for column in qualified:
        fits = column.meaning and (not column.unit or any(_fitting([column.meaning], column.unit)))
        if fits and not column.strange_unit and column.meaning not in plain:
            rivals[column.meaning].append(column)
        else:
            column.meaning = None
    for first, *others in rivals.values():
        if not others and first.unit is None:
            first.meaning = None


def _settle_by_neighbours(columns: list[Column]) -> None:
    present = {column.meaning for column in columns}
    plain_cp = any(column.meaning == "cp" and not column.could_be_per_mass for column in columns)
    for column in columns:
        if column.chosen:
            continue
        if column.meaning is None and column.unit and "cp" not in present:
            # Nothing else in a stream table is measured in kW/K.
            column.meaning = "cp" if column.unit.measures(Quantity.CAPACITY_FLOW) else None
        elif column.could_be_per_mass and plain_cp and "mass_flow" in present:
            column.meaning = "specific_heat"
