"""A column of a table, and its title taken apart."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import attrs

from henforge._applications.importing import spellings, units
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.meanings import GRAVITY, MEANINGS
from henforge._applications.importing.units import Quantity, Unit
from henforge._applications.importing.vocabulary import meanings_of, squash

NO_UNIT = ("", "unit", "units", "none", "na", "text", "1")

_BRACKETS = re.compile(r"\[([^\]]*)\]|\{([^}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_BEFORE_UNIT = re.compile(r" in | ?[,/] ?|[ _]|(?=[°º])")
_TIMES_TEN = re.compile(r"(?:\bx|[×*]) ?10[-+^*\d,]*")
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

    unit_chosen: bool = False
    cell_unit: Unit | None = None
    """The first unit that stands with one of its numbers."""

    is_spare: bool = False
    """It is understood and not needed, as a flow beside a CP is."""

    @property
    def key(self) -> str:
        """What `table.columns` and `table.units` call it."""
        return squash(self.title) or self.cell.reference.lower()

    @property
    def quantity(self) -> Quantity | None:
        if self.meaning is None:
            return None
        meaning, unit = MEANINGS[self.meaning], self.unit or self.cell_unit
        return next((q for q in meaning.also if unit and unit.measures(q)), meaning.quantity)

    @property
    def could_be_per_mass(self) -> bool:
        """Whether this is a bare "Cp", which may be a CP or a specific heat."""
        is_bare = self.unit is None and self.cell_unit is None
        return self.meaning == "cp" and "specific_heat" in self.options and is_bare

    @property
    def is_gravity(self) -> bool:
        """Whether this is a density relative to water's."""
        words = squash(split_title(self.title).words)
        return self.meaning == "density" and re.search(GRAVITY, words) is not None

    def hint(self, hints: Mapping[str, str]) -> str | None:
        keys = (self.key, squash(split_title(self.title).words))
        return next((hints[key] for key in keys if key in hints), None)


@lru_cache(maxsize=4096)
def split_title(text: str) -> Title:
    """Part a heading's words from its unit.

    >>> [(t.words, t.unit.text) for t in map(split_title, ["CP (kW/K)", "T_in, °F", "duty_MW"])]
    [('CP', 'kW/K'), ('T_in', '°F'), ('duty', 'MW')]
    """
    text = spellings.normalised(text[:_MAX_TITLE]).replace("【", "[").replace("】", "]")
    unit, remarks = None, []
    for bracket in _BRACKETS.finditer(text):
        inside = (bracket[1] or bracket[2] or bracket[3] or "").strip()
        if found := units.parse(inside.removeprefix("in ")):
            unit = found
        elif squash(inside) not in NO_UNIT or inside == "1":
            remarks.append(inside)
    if unit is None and (trailing := _trailing_unit(text)):
        return trailing
    words = " ".join(_TIMES_TEN.sub(" ", _BRACKETS.sub(" ", text)).split())
    for remark in remarks if unit else ():  # "Duty (x1000) [kW]"
        if unit and not spellings.take_multiplier(remark)[1]:
            return Title(words, units.parse(f"{remark} {unit.text}"), remark)
    return Title(words, unit, " ".join(remarks))


def fitting(options: Iterable[str], unit: Unit) -> Iterator[str]:
    """Those meanings that a unit suits."""
    for name in options:
        meaning = MEANINGS[name]
        if any(
            quantity and unit.measures(quantity) for quantity in (meaning.quantity, *meaning.also)
        ):
            yield name


def _trailing_unit(text: str) -> Title | None:
    for gap in _BEFORE_UNIT.finditer(text):
        words, rest = text[: gap.start()], text[gap.end() :]
        if words and "_" in rest and "/" not in rest:  # cp_kW_K, price_usd_per_MWh
            rest = rest.replace("_per_", "_").replace("_", "/", 1)
        unit = units.parse(rest) if words else None
        if unit is None:
            continue
        # The "h" of "Film coefficient h" is no hour, nor the "C" of "CP case C" a degree.
        if any(fitting(meanings_of(words), unit)):
            return Title(words, unit)
        if not rest.isalnum() and not meanings_of(text) and re.search("[°/]", rest):
            return Title(words, unit)
    return None
