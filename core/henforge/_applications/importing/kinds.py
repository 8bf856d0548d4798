"""Whether a row is a stream or a utility, and hot or cold."""

from __future__ import annotations

import re

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.entries import Entry, Numbers, Source, direction
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import LOADS
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.switches import answer
from henforge._applications.importing.tables import Line, Table, View, cells_under
from henforge._applications.importing.vocabulary import has_utility_name, kind_of, squash

_SIDES = ("hot", "cold")


@attrs.frozen
class Clues:
    """What a row's cells, and the headings over it, say that it is."""

    view: View
    line: Line
    source: Source

    @property
    def name(self) -> str:
        return self._text("utility" if self._names_utility else "name")

    @property
    def own(self) -> str | None:
        """What its Type cell says, which may be "Steam" too."""
        text = self._text("kind")
        named = (f"{side} utility" for side in _SIDES if has_utility_name(text, side))
        return kind_of(text) or next(named, None)

    @property
    def said(self) -> str | None:
        """A kind in words, such as "hot", "cold utility" or "both"."""
        own = self.own
        if own in ("power", "both", "process"):
            return own
        table = self.source.table
        name = self.view["name"].title if "name" in self.view else ""
        headings = [self.line.kind_heading, self.source.group, name, *table.titles[-1:]]
        headings += [table.grid.sheet.name, table.grid.path.stem]
        headings += [self._text("utility")] * self._names_utility
        if self._text("supply") != self._text("target"):
            # A bare "Cold" may be the weather, and the temperatures tell the kind anyway.
            headings = [text for text in headings if squash(text) not in ("hot", "cold")]
        around = [kind_of(text) for text in headings if len(text) > 1]
        kinds = [kind for kind in (own, *around) if kind and kind not in ("process", "power")]
        side = next((kind.split()[0] for kind in kinds if kind.startswith(("hot", "cold"))), "")
        utility = "utility" if any(kind.endswith("utility") for kind in kinds) else ""
        return f"{side} {utility}".strip() or None

    @property
    def says_process(self) -> bool:
        return self.own == "process" or answer(self._text("utility")) is False

    @property
    def mentions_utility(self) -> bool:
        """Whether a column that is left out has the word."""
        cells = (self.line.cells.get(c.index) for c in self.source.table.unused if not c.chosen)
        words = (cell.text for cell in cells if cell and len(cell.text) > 2)
        return any("utility" in (kind_of(word) or "") for word in words)

    def is_utility(self, numbers: Numbers, hints: Hints) -> bool:
        """Whether it is one by what it says, or by having no load."""
        said, flag = self.said or "", self._text("utility")
        if said == "both" or said.endswith("utility") or answer(flag) or self._names_utility:
            return True
        if squash(self.name) in map(squash, hints.utilities or ()):
            return True
        if self.says_process:
            return False
        runs = direction(numbers) if {"supply", "target"} <= numbers.keys() else None
        if runs and (kind_of(flag) or "").startswith(runs):
            return True
        if any(numbers.get(load) for load in LOADS):
            return False
        if not self.view.keys() & set(LOADS):
            return "price" in self.view or "utilit" in squash(self.source.table.grid.path.stem)
        has_no_load = not any(self.line.cell(self.view, load) for load in LOADS)
        named = any(has_utility_name(self.name, kind) for kind in ([runs] if runs else _SIDES))
        return self.is_priced or (has_no_load and named)

    @property
    def is_priced(self) -> bool:
        return _is_price(self.line.cell(self.view, "price"))

    @property
    def _names_utility(self) -> bool:
        """A Utility column names the row if nothing else does. Else it names what serves it."""
        text = self._text("utility")
        is_named = bool(self._text("name"))
        return bool(text) and answer(text) is None and not is_named

    def _text(self, meaning: str) -> str:
        return self.line.text(self.view, meaning)


def _is_price(cell: Cell | None) -> bool:
    return cell is not None and is_number(cell) and re.search("[1-9]", cell.text) is not None


def prices_mark_utilities(table: Table, view: View) -> bool:
    """Whether only some rows have a price, so that those are utilities even with a load."""
    prices = cells_under(view["price"], table.lines) if "price" in view else []
    return sum(map(_is_price, prices)) < len(table.lines)


def kind_from_name(name: str) -> str | None:
    """The side of a utility that keeps its temperature."""
    if re.search("steam", name, re.I) and not re.search("rais|gen", name, re.I):
        return "hot"
    return next((kind for kind in _SIDES if has_utility_name(name, kind)), None)


def settle_signs(entries: list[Entry], account: Account) -> None:
    """Signed duties must keep to one convention, which then tells condensing from boiling."""
    signed = [entry for entry in entries if entry.signed_duty]
    if len({entry.signed_duty > 0 for entry in signed}) == 2:
        votes = [(e, (e.signed_duty > 0) == (e.kind == "hot")) for e in signed if e.kind]
        hot_is_positive = 2 * sum(vote for _, vote in votes) > len(votes)
        for entry, vote in votes:
            if vote != hot_is_positive:
                account.fault(
                    f"{entry.cell.place}: {entry.cell.quoted} is {entry.kind}, but its duty has "
                    "the sign that other rows use for the opposite. Check its sign and its "
                    "temperatures."
                )
        for entry in signed if votes else ():
            entry.kind = entry.kind or (
                "hot" if (entry.signed_duty > 0) == hot_is_positive else "cold"
            )
