"""The rows of a stream table as streams and utilities, each in one period."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator

import attrs

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.layout import Line, Table, View
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import COST_KEYS, LOADS, MEANINGS, kind_of, squash

_AGREEMENT = 0.01
"""How far two statements of one duty may differ, since tables round their numbers."""

_HEAT = (*LOADS, "specific_heat", "latent_heat")
_YES = ("yes", "y", "true", "x", "1", "soft")
_NO = ("no", "n", "false", "0", "hard")
_NOT_GIVEN = ("na", "none", "nan", "null")


@attrs.frozen
class Source:
    """A run of rows that may be one period: a file, a sheet, a table or a part of one."""

    table: Table
    heading: str
    group: str


@attrs.define
class Entry:
    """A stream or utility in one period. `numbers` has the keys and units of a case."""

    name: str
    is_utility: bool
    kind: str | None
    numbers: dict[str, float]
    cell: Cell
    source: Source
    period: str = ""
    signed_duty: float = 0.0
    soft: bool = False
    unnamed: bool = False
    """The row has no name, and is known by its order alone."""
    forbidden: tuple[str, ...] = ()


def read_entries(table: Table, values: Values) -> list[Entry]:
    """Every stream and utility in a table. Faults go on the account."""
    entries: list[Entry] = []
    for group, view in table.views.items():
        shared = [m for m, c in view.items() if all(c in v.values() for v in table.views.values())]
        own = [view[m].index for m in ("supply", "target") if m in view and m not in shared]
        if not _is_clear(view, values):
            continue
        for line in table.lines:
            if own and not any(index in line.cells for index in own):
                continue  # the tables side by side differ in length, or the stream is idle here
            row = _Row(view, line, Source(table, line.heading, group), values)
            with contextlib.suppress(UnreadableError):
                entries += row.entries()
    _settle_signs(entries, values)
    return entries


def _is_clear(view: View, values: Values) -> bool:
    cp = view.get("cp")
    if cp and cp.could_be_per_mass and "mass_flow" in view and "specific_heat" not in view:
        values.account.fault(
            f"{cp.cell.place}: beside a mass flow, “{cp.title}” may be a CP or a specific heat. "
            f"Give its unit: --set table.units.{cp.key}=kW/K or --set table.units.{cp.key}=kJ/kgK."
        )
        return False
    return True


@attrs.frozen
class _Row:
    view: View
    line: Line
    source: Source
    values: Values

    def entries(self) -> Iterator[Entry]:
        said = self._said_kind()
        name = self._text("name")
        if said == "power":
            self._note(f"{name or 'this row'} is left out: it gives power, not heat")
            return
        if not self._cell("supply") and not self._cell("target") and self._is_no_stream():
            self._note(f"the row {self.anchor.quoted} has no temperatures, and is left out")
            return
        numbers = self._numbers()
        is_utility = self._is_utility(said, numbers)
        if is_utility and "target" not in numbers and "supply" in numbers:
            self._note(f"{name} has no target, and is taken to stay at its supply temperature")
            numbers["target"] = numbers["supply"]
        for end in ("supply", "target"):
            if end not in numbers:
                raise self._missing(end)
        entry = Entry(name, is_utility, None, numbers, self.anchor, self.source)
        entry.period = self._text("period")
        entry.forbidden = tuple(
            filter(None, map(str.strip, re.split("[,;]", self._text("forbidden"))))
        )
        if not is_utility:
            self._set_load(entry)
            entry.soft = self._is_soft()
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
        return self.line.cells.get(self.view[meaning].index) if meaning in self.view else None

    def _text(self, meaning: str) -> str:
        cell = self._cell(meaning)
        return cell.text if cell else ""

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
                f"name it: --set table.columns.TITLE={meanings[0]}."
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

    def _is_no_stream(self) -> bool:
        """A row without temperatures may be a sum, a result, or a stream that is idle."""
        loads = [self._text(meaning) for meaning in LOADS]
        return (
            self.line.after_gap
            or not self._cell("name")
            or not any(load.strip("0.,") for load in loads)
        )

    def _said_kind(self) -> str | None:
        """What the row's own cell, and the headings over it, say that it is."""
        table = self.source.table
        name = self.view["name"].title if "name" in self.view else ""
        headings = [self.line.kind_heading, self.source.group, name, *table.titles[-1:]]
        headings += [table.grid.sheet.name, table.grid.path.stem]
        if self._text("supply") != self._text("target"):
            # A bare "Cold" may be the weather, and the temperatures tell the kind anyway.
            headings = [text for text in headings if squash(text) not in ("hot", "cold")]
        around = [kind_of(text) for text in headings if len(text) > 1]
        own = kind_of(self._text("kind"))
        if own is None and (cell := self._cell("kind")):
            raise self._fault(
                "kind",
                f"{cell.quoted} is no kind of stream. Write hot, cold, hot utility, cold utility "
                f"or both, or use --set table.columns.{self.view['kind'].key}=ignore",
            )
        if own in ("power", "both", "process"):
            return own
        kinds = [kind for kind in (own, *around) if kind and kind not in ("process", "power")]
        side = next((kind.split()[0] for kind in kinds if kind.startswith(("hot", "cold"))), "")
        utility = "utility" if any(kind.endswith("utility") for kind in kinds) else ""
        return f"{side} {utility}".strip() or None

    def _numbers(self) -> dict[str, float]:
        numbers, faulty = {}, False
        for meaning, column in self.view.items():
            cell, quantity = self._cell(meaning), column.quantity
            if cell is None or quantity is None:
                continue
            optional = meaning not in ("supply", "target")
            if optional and not is_number(cell) and squash(cell.text) in _NOT_GIVEN:
                self.values.account.note(f"{cell.place}: {cell.quoted} is taken as not given.")
                continue
            try:
                if (value := self.values.read(cell, column, quantity)) is not None:
                    numbers[meaning] = value
            except UnreadableError:
                faulty = True
        if faulty:
            raise UnreadableError
        return numbers

    def _is_utility(self, said: str | None, numbers: dict[str, float]) -> bool:
        if said and (said == "both" or said.endswith("utility")):
            return True
        if said == "process" or any(numbers.get(load) for load in LOADS):
            return False
        if not self.view.keys() & set(LOADS):
            return "price" in self.view or "utilit" in squash(self.source.table.grid.path.stem)
        return self._cell("price") is not None and numbers.get("price") != 0

    def _set_load(self, entry: Entry) -> None:
        """Set the duty, and the CP if there is one, once all that the row says of them agrees."""
        heat = {key: entry.numbers.pop(key) for key in _HEAT if key in entry.numbers}
        for key in heat.keys() - {"duty", "latent_heat"}:
            if heat[key] < 0:
                raise self._fault(key, f"the {MEANINGS[key].label} is negative. Drop the sign")
        span = abs(entry.numbers["supply"] - entry.numbers["target"])
        span /= 1.8 if self.values.scale == "F" else 1.0
        entry.signed_duty = heat.get("duty", 0.0)
        cps = {"cp": heat["cp"]} if "cp" in heat else {}
        if "mass_flow" in heat and "specific_heat" in heat:
            cps["specific_heat"] = heat["mass_flow"] * heat["specific_heat"]
        duties = {key: cp * span for key, cp in cps.items() if span}
        if "duty" in heat:
            duties["duty"] = abs(heat["duty"])
        if "mass_flow" in heat and heat.get("latent_heat"):
            if span and "specific_heat" in cps:
                cause = "has a latent heat and a change of temperature. Give each its own row"
                raise self._fault("latent_heat", cause)
            duties["latent_heat"] = heat["mass_flow"] * abs(heat["latent_heat"])
        # Sheets fill the cell that does not apply with a zero.
        duties = {key: duty for key, duty in duties.items() if duty or key != "cp"} or duties
        if not duties:
            if any(cps.values()):
                cause = "supply equals target, so a CP gives no heat. Give its duty instead"
                raise self._fault("target", cause)
            if not cps:
                raise self._missing("cp", "duty")
            duties = {"duty": 0.0}
        (first, duty), *others = duties.items()
        for other, claimed in others:
            if not math.isclose(duty, claimed, rel_tol=_AGREEMENT):
                raise self._fault(
                    other,
                    f"“{self.view[first].title}” makes the duty {duty:.6g} kW over {span:.6g} K, "
                    f"which contradicts the {claimed:.6g} kW from “{self.view[other].title}”. "
                    f"Correct one, or use --set table.columns.{self.view[other].key}=ignore",
                )
        entry.numbers |= {"duty": duty} | ({"cp": cps[first]} if first in cps else {})

    def _is_soft(self) -> bool:
        answer = squash(self._text("soft"))
        if answer and answer not in (*_YES, *_NO):
            raise self._fault("soft", "soft must be yes or no")
        return answer in _YES

    def _drop_what_does_not_apply(self, entry: Entry) -> None:
        foreign, owners = (
            (_HEAT, "utilities") if entry.is_utility else (("price", "limit"), "streams")
        )
        for key in foreign:
            if entry.numbers.pop(key, None):
                title = self.view[key].title
                self.values.account.note(
                    f"{self.anchor.table}: “{title}” is left out for {owners}."
                )
        for key in ("h", *(COST_KEYS if not entry.numbers.get("area_coefficient") else ())):
            if entry.numbers.get(key) == 0:
                del entry.numbers[key]
                self._note(f"a {MEANINGS[key].label} of 0 is taken as not given")
        for key in ("h", "dt_contribution", "limit"):
            if entry.numbers.get(key, 0) < 0:
                raise self._fault(key, f"the {MEANINGS[key].label} is negative. Correct it")

    def _kind(self, entry: Entry, said: str | None) -> str | None:
        supply, target = entry.numbers["supply"], entry.numbers["target"]
        runs = None if supply == target else "hot" if supply > target else "cold"
        side = said.split()[0] if said and said.startswith(("hot", "cold")) else None
        if side and runs and side != runs:
            raise self._fault(
                "kind",
                f"is marked {side}, but goes from {supply:g} to {target:g}. "
                "Swap its temperatures, or change its kind",
            )
        steam = re.search("steam", entry.name, re.I) and not re.search("rais|gen", entry.name, re.I)
        if not side and not runs and entry.is_utility and steam:
            self._note(f"{entry.name} is taken as a hot utility, from its name")
            return "hot"
        return side or runs

    def _both_ways(self, entry: Entry) -> Iterator[Entry]:
        low, high = sorted((entry.numbers["supply"], entry.numbers["target"]))
        self._note(
            f"{entry.name} is both hot and cold, so it becomes two utilities at one price. "
            "If raising it earns a credit, make the cold one's price negative"
        )
        for kind, supply, target in (("hot", high, low), ("cold", low, high)):
            numbers = entry.numbers | {"supply": supply, "target": target}
            yield attrs.evolve(entry, name=f"{entry.name} ({kind})", kind=kind, numbers=numbers)


def _settle_signs(entries: list[Entry], values: Values) -> None:
    """Signed duties must keep to one convention, which then tells condensing from boiling."""
    signed = [entry for entry in entries if entry.signed_duty]
    if len({entry.signed_duty > 0 for entry in signed}) == 2:
        votes = [(e, (e.signed_duty > 0) == (e.kind == "hot")) for e in signed if e.kind]
        hot_is_positive = 2 * sum(vote for _, vote in votes) > len(votes)
        for entry, vote in votes:
            if vote != hot_is_positive:
                values.account.fault(
                    f"{entry.cell.place}: {entry.cell.quoted} is {entry.kind}, but its duty has "
                    "the sign that other rows use for the opposite. Check its sign and its "
                    "temperatures."
                )
        for entry in signed if votes else ():
            entry.kind = entry.kind or (
                "hot" if (entry.signed_duty > 0) == hot_is_positive else "cold"
            )
    for entry in entries:
        if entry.kind is None and (entry.is_utility or entry.numbers.get("duty")):
            values.account.fault(
                f"{entry.cell.place}: {entry.cell.quoted} keeps its temperature, so it could be "
                "hot or cold. Add a Type column that says which."
            )
