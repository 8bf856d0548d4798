"""The rows of a stream table as streams and utilities, each in one period."""

from __future__ import annotations

import re
from collections.abc import Iterator

import attrs

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.entries import Entry, Numbers, Source, direction
from henforge._applications.importing.kinds import (
    Clues,
    kind_from_name,
    prices_mark_utilities,
    settle_signs,
)
from henforge._applications.importing.leftovers import Read, question_leftovers
from henforge._applications.importing.loads import Heat, LoadError
from henforge._applications.importing.meanings import COST_KEYS, FLOWS, HEAT, LOADS, MEANINGS
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.phases import question_phases
from henforge._applications.importing.segments import carry_on
from henforge._applications.importing.switches import answer, switched_on
from henforge._applications.importing.tables import Line, Table, View
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import squash

_NOT_GIVEN = ("na", "none", "nan", "null")


def read_entries(table: Table, values: Values) -> list[Entry]:
    """Every stream and utility in a table. Faults go on the account."""
    read: Read = []
    is_sound = True
    for group, view in table.views.items():
        shared = [m for m, c in view.items() if all(c in v.values() for v in table.views.values())]
        own = [view[m].index for m in ("supply", "target") if m in view and m not in shared]
        if not _is_clear(view, values):
            return []
        before, prices_mark = None, prices_mark_utilities(table, view)
        for line in switched_on(table, view, values.account):
            if own and not any(index in line.cells for index in own):
                continue  # the tables side by side differ in length, or the stream is idle here
            if read and _is_merged_with(read[-1][0], line, view):
                continue
            row = _Row(view, line, Source(table, line.heading, group), values, before, prices_mark)
            try:
                for before in row.entries():
                    read.append((line, before))
            except UnreadableError:
                before, is_sound = None, False
    if is_sound:
        question_leftovers(table, read, values)
        question_phases(table, read, values)
    entries = [entry for _, entry in read]
    settle_signs(entries, values.account)
    return entries


def _is_merged_with(above: Line, line: Line, view: View) -> bool:
    """Whether a line is only the lower part of a tall row, made for a remark's sake."""
    return line is not above and all(line.cell(view, m) is above.cell(view, m) for m in view)


def _is_clear(view: View, values: Values) -> bool:
    cp, flow = view.get("cp"), next((view[flow] for flow in FLOWS if flow in view), None)
    if cp and cp.could_be_per_mass and flow and "specific_heat" not in view:
        values.account.fault(
            f"{cp.cell.place}: beside the flow “{flow.title}”, “{cp.title}” may be a specific heat "
            f"or the whole stream's CP. Name its unit: --set table.units.{cp.key}=UNIT, such as "
            "kJ/kgK for a specific heat or kW/K for a CP."
        )
        return False
    return True


@attrs.frozen
class _Row:
    view: View
    line: Line
    source: Source
    values: Values
    before: Entry | None
    prices_mark_utilities: bool

    def entries(self) -> Iterator[Entry]:
        clues = Clues(self.view, self.line, self.source)
        said, name = clues.said, clues.name
        if (cell := self._cell("kind")) and clues.own is None:
            words = "hot, cold, hot utility, cold utility or both"
            raise self._fault("kind", f"{cell.quoted} is no kind of stream. Write {words}")
        if said == "power":
            self._note(f"{name or 'this row'} is left out: it gives power, not heat")
            return
        if not self._cell("supply") and not self._cell("target") and self._is_no_stream():
            self._note(f"the row {self.anchor.quoted} has no temperatures, and is left out")
            return
        numbers = self._numbers()
        is_utility = clues.is_utility(numbers, self.values.hints) or self._is_priced_alone(clues)
        if self.before and not is_utility and self._may_follow(self.before):
            carry_on(self.before, numbers)
        if is_utility and "target" not in numbers and "supply" in numbers:
            self._note(f"{name} has no target, and is taken to stay at its supply temperature")
            numbers["target"] = numbers["supply"]
        for end in ("supply", "target"):
            if end not in numbers:
                raise self._missing(end)
        entry = Entry(name, is_utility, None, numbers, self.anchor, self.source)
        entry.period = self._text("period")
        entry.tags = self._list("tags")
        entry.matches = tuple((r, n) for r in ("forbidden", "required") for n in self._list(r))
        if is_utility:
            self._set_price(entry)
        else:
            self._set_load(entry)
            entry.soft = self._is_soft()
            entry.said_process, entry.said_utility = clues.says_process, clues.mentions_utility
        self._drop_what_does_not_apply(entry)
        if said == "both":
            yield from self._both_ways(entry)
        else:
            entry.kind = self._kind(entry, said)
            yield entry

    @property
    def anchor(self) -> Cell:
        """The cell that messages about the whole row point at."""
        return self._cell("name") or self._cell("supply") or next(iter(self.line.cells.values()))

    def _cell(self, meaning: str) -> Cell | None:
        return self.line.cell(self.view, meaning)

    def _text(self, meaning: str) -> str:
        return self.line.text(self.view, meaning)

    def _list(self, meaning: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, re.split("[,;]", self._text(meaning)))))

    def _note(self, text: str) -> None:
        self.values.account.note(f"{self.anchor.place}: {text}.")

    def _fault(self, meaning: str, text: str) -> UnreadableError:
        name = self._text("name")[:60]
        cell = self._cell(meaning) or self.anchor
        return self.values.refuse(f"{cell.place}: {f'{name}: ' if name else ''}{text}.")

    def _missing(self, *meanings: str) -> UnreadableError:
        labels = " or ".join(MEANINGS[meaning].label for meaning in meanings)
        is_load = meanings[0] == "cp"
        column = next((self.view[meaning] for meaning in meanings if meaning in self.view), None)
        if column is None:
            header = next(iter(self.view.values())).cell
            return self.values.refuse(
                f"{header.table}, row {header.row + 1}: no column gives the {labels}. If one does, "
                f"name it: --set table.columns.TITLE=MEANING, which is {' or '.join(meanings)}."
                + " A utility needs instead a price, or a Type such as “hot utility”."
                * is_load
            )
        empty = attrs.evolve(self.anchor, column=column.cell.column)
        if column.cell.column != column.index:  # the streams run across the sheet
            empty = attrs.evolve(self.anchor, row=column.cell.row)
        advice = "; 0 makes a stream idle, and a utility needs a price" * is_load
        return self.values.refuse(
            f"{empty.place}: {self.anchor.quoted} has no {labels}. Fill it in{advice}."
        )

    def _may_follow(self, before: Entry) -> bool:
        return (
            "name" in self.view
            and not self.line.after_gap
            and self.source == before.source
            and self._text("name") in ("", before.name)
            and self._text("period") in ("", before.period)
        )

    def _is_no_stream(self) -> bool:
        """A row without temperatures may be a sum, a result, or a stream that is idle."""
        loads = [self._text(meaning) for meaning in LOADS]
        return (
            self.line.after_gap
            or not self._cell("name")
            or not any(load.strip("0.,") for load in loads)
        )

    def _numbers(self) -> Numbers:
        numbers, faulty = {}, False
        for meaning, column in self.view.items():
            cell, quantity = self._cell(meaning), column.quantity
            if cell is None or quantity is None:
                continue
            optional = meaning not in ("supply", "target")
            if optional and not is_number(cell) and squash(cell.text) in _NOT_GIVEN:
                self.values.account.note(f"{cell.place}: {cell.quoted} is taken as not given.")
                continue
            if meaning == "price":
                continue  # it is read for utilities only, and may need their other numbers
            try:
                if (value := self.values.read(cell, column, quantity)) is not None:
                    numbers[meaning] = value
            except UnreadableError:
                faulty = True
        if faulty:
            raise UnreadableError
        return numbers

    def _is_priced_alone(self, clues: Clues) -> bool:
        """Among streams that cost nothing, a row with a price is a utility even with a load."""
        is_open = not clues.says_process and self.values.hints.utilities is None
        if is_priced := is_open and self.prices_mark_utilities and clues.is_priced:
            self._note(f"{clues.name or 'this row'} has a price, so it is taken as a utility")
        return is_priced

    def _heat(self, entry: Entry) -> tuple[Heat, float]:
        """What bears on the row's load, taken out of its numbers, and its span in K."""
        given = {key: entry.numbers.pop(key) for key in HEAT if key in entry.numbers}
        span = abs(entry.numbers["supply"] - entry.numbers["target"])
        return Heat(given, self.view), span / (1.8 if self.values.scale == "F" else 1.0)

    def _set_load(self, entry: Entry) -> None:
        heat, span = self._heat(entry)
        entry.flows = {key: heat.given[key] for key in FLOWS if key in heat.given}
        entry.signed_duty = heat.given.get("duty", 0.0)
        if (cell := self._cell("duty")) and cell.merged and "duty" in heat.given:
            entry.merged_duty = cell
            del heat.given["duty"]
        try:
            load = heat.load(span, self.values.hints.prefer)
        except LoadError as error:
            if entry.merged_duty and error.meaning == "target":
                return
            raise self._fault(error.meaning, str(error)) from None
        if not load and not entry.merged_duty:
            if entry.flows:
                raise self._missing("specific_heat", "latent_heat")
            raise self._missing("cp", "duty", *(flow for flow in FLOWS if flow in self.view))
        entry.numbers |= load
        if change := heat.change():
            entry.kind = "cold" if change > 0 else "hot"

    def _set_price(self, entry: Entry) -> None:
        heat, span = self._heat(entry)
        if any(heat.given.get(load) for load in LOADS):
            self.values.account.note(
                f"{self.anchor.table}: the loads of utilities are left out, since a design finds "
                "them. If one is the most that can be had, set utilities.NAME.limit."
            )
        cell = self._cell("price")
        if cell and (is_number(cell) or squash(cell.text) not in _NOT_GIVEN):
            price = self.values.read(cell, self.view["price"], Quantity.PRICE, heat.content(span))
            entry.numbers |= {} if price is None else {"price": price}

    def _is_soft(self) -> bool:
        text = self._text("soft")
        said = {"": False, "soft": True, "hard": False}.get(squash(text), answer(text))
        if said is None:
            raise self._fault("soft", "soft must be yes or no")
        return said

    def _drop_what_does_not_apply(self, entry: Entry) -> None:
        for key in () if entry.is_utility else ("price", "limit", "emission_factor"):
            entry.numbers.pop(key, None)
            if self._text(key).strip("0.,"):
                title = self.view[key].title
                self.values.account.note(f"{self.anchor.table}: “{title}” is left out for streams.")
        for key in ("h", *(COST_KEYS if not entry.numbers.get("area_coefficient") else ())):
            if entry.numbers.get(key) == 0:
                del entry.numbers[key]
                self._note(f"a {MEANINGS[key].label} of 0 is taken as not given")
        for key in ("h", "dt_contribution", "limit", "fouling"):
            if entry.numbers.get(key, 0) < 0:
                raise self._fault(key, f"the {MEANINGS[key].label} is negative. Correct it")

    def _kind(self, entry: Entry, said: str | None) -> str | None:
        supply, target = entry.numbers["supply"], entry.numbers["target"]
        runs = direction(entry.numbers)
        side = said.split()[0] if said and said.startswith(("hot", "cold")) else None
        if side and runs and side != runs:
            raise self._fault(
                "kind",
                f"is marked {side}, but goes from {supply:g} to {target:g}. "
                "Swap its temperatures, or change its kind",
            )
        if not side and not runs and entry.is_utility and (named := kind_from_name(entry.name)):
            self._note(f"{entry.name} is taken as a {named} utility, from its name")
            return named
        return side or runs or entry.kind

    def _both_ways(self, entry: Entry) -> Iterator[Entry]:
        low, high = sorted((entry.numbers["supply"], entry.numbers["target"]))
        self._note(
            f"{entry.name} is both hot and cold, so it becomes two utilities at one price. "
            "If raising it earns a credit, make the cold one's price negative"
        )
        for kind, supply, target in (("hot", high, low), ("cold", low, high)):
            numbers = entry.numbers | {"supply": supply, "target": target}
            yield attrs.evolve(entry, name=f"{entry.name} ({kind})", kind=kind, numbers=numbers)
