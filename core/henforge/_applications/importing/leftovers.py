"""Columns that were not understood. Only one that cannot change the answer is just left out."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import Column, split_title
from henforge._applications.importing.entries import Entry
from henforge._applications.importing.loads import AGREEMENT
from henforge._applications.importing.meanings import HEAT, MEANINGS
from henforge._applications.importing.numbers import is_number, numeral
from henforge._applications.importing.panes import CALCULATED
from henforge._applications.importing.remarks import IF_OFF, IF_SCALED, changes_load, switches_off
from henforge._applications.importing.seasons import SEASON, bare, is_every
from henforge._applications.importing.segments import meets
from henforge._applications.importing.switches import is_on
from henforge._applications.importing.tables import Line, Table, cells_under
from henforge._applications.importing.units import Quantity, Unit
from henforge._applications.importing.values import Values
from henforge._applications.importing.vocabulary import NUMBERING, counts_copies, name_rank, plain

_DESCRIBES = re.compile(
    "pres|druck|压|壓|viscos|viskos|conductiv|leitfahig|veloc|quality|entrop|exerg|composition|"
    "(?:vapou?r|vap|phase|liquid|solid|mole|mass)frac|material|zone|area|section|seg|plant|site|"
    "system|location|note|comment|remark|bemerk|备注|descri|source|sheet|page|drawing|pfd|date|"
    "order|index|check|cumul|corrosi|toxic|hazard|flammab|measured|verified|"
    "zfactor|tension|watson|heatingvalue|cpcv|"
    "^(?:(?:d|delta)?p(?:in|out)?|vf|ref(?:erence)?|rev(?:ision)?|row|unit|part|year)$"
)
"""Titles of what pinch analysis and the sizing of exchangers do not use."""

_MECHANICAL = re.compile(r"\b(?:m?bar[ag]?|[kM]?Pa|psi[ag]?|atm|cP|cSt|mm|inch|rpm)\b")
_BEARING = {
    Quantity.POWER: "duty",
    Quantity.CAPACITY_FLOW: "cp",
    Quantity.SPECIFIC_ENTHALPY: "latent_heat",
    Quantity.MOLAR_ENTHALPY: "latent_heat",
    Quantity.COEFFICIENT: "h",
    Quantity.FOULING: "fouling",
}

Read = list[tuple[Line, Entry]]


def question_leftovers(table: Table, read: Read, values: Values) -> None:
    """Put a fault on the account for each unused column that may matter."""
    lines = list({id(line): line for line, _ in read}.values())
    for column in table.unused:
        cells = cells_under(column, lines)
        if column.chosen or not cells:
            continue
        if _sorts_into_periods(column, read):
            if values.hints.periods is not False:
                values.account.fault(
                    f"{column.cell.place}: “{column.title}” sorts the streams into groups. If "
                    f"those are operating periods, use --set table.columns.{column.key}=period; "
                    "if they all run at once, --set table.periods=false."
                )
            continue
        doubt = _as_remark(column, read) or _as_switch(column, cells, len(lines))
        if not doubt and not column.is_spare and 2 * sum(map(is_number, cells)) > len(cells):
            doubt = _as_numbers(column, read, values)
        if doubt:
            values.account.fault(
                f"{column.cell.place}: “{column.title}” {doubt}.", topic=f"column {column.key}"
            )


def _describes(column: Column) -> bool:
    words = plain(split_title(column.title).words)
    by_title = _DESCRIBES.search(words) or _MECHANICAL.search(column.title + column.strange_unit)
    if re.search("flow|duty|load", words) and not re.search("sheet|cumul|check|exerg", words):
        return False
    return bool(by_title or CALCULATED.search(column.title))


def _either(column: Column, what: str, meaning: str, otherwise: str) -> str:
    setting = f"--set table.columns.{column.key}"
    return f"If {what}, use {setting}={meaning}; if {otherwise}, {setting}=ignore"


def _sorts_into_periods(column: Column, read: Read) -> bool:
    """Periods show as groups of rows that list the same streams again."""
    rows = [(line, entry) for line, entry in read if not entry.is_utility]
    if _describes(column) or any(entry.period for _, entry in rows):
        return False
    if len({entry.source for _, entry in rows}) > 1 or column.unit:
        return False
    groups: defaultdict[str, set[tuple[str, str | None]]] = defaultdict(set)
    label, before = "", None
    for line, entry in rows:
        label = line.cells[column.index].text if column.index in line.cells else label
        if before is None or before.name != entry.name or not meets(before.numbers, entry.numbers):
            groups[label].add((entry.name.casefold(), entry.kind))
        before = entry
    listed = Counter(stream for streams in groups.values() for stream in streams if stream[0])
    recurring = sum(count > 1 for count in listed.values())
    is_grouped = 2 * len(groups) <= len(rows) and 3 * recurring >= max(len(listed), 1)
    are_seasons = all(SEASON.fullmatch(plain(bare(g))) or is_every(g) for g in groups)
    return len(groups) > 1 and (is_grouped or are_seasons)


def _as_remark(column: Column, read: Read) -> str:
    is_switch = _is_switch(column, read)  # which has better advice
    for line, entry in read:
        cell = line.cells.get(column.index)
        if cell is None or is_number(cell):
            continue
        if switches_off(cell.text) and not is_switch:
            advice = IF_OFF
        elif not entry.is_utility and changes_load(cell.text, [entry.view], line.cells):
            advice = IF_SCALED
        else:
            continue
        return (
            f"says {cell.quoted} in cell {cell.reference}. {advice}. Once the table allows for "
            f"every remark in this column, use --set table.columns.{column.key}=ignore"
        )
    return ""


def _is_switch(column: Column, read: Read) -> bool:
    said = {is_on(cell.text) for cell in cells_under(column, [line for line, _ in read])}
    return said == {True, False} and not _describes(column)


def _as_switch(column: Column, cells: list[Cell], rows: int) -> str:
    said = {is_on(cell.text) for cell in cells}
    marks_some = len(cells) < rows and not any(map(is_number, cells))
    if None in said or not (len(said) == 2 or marks_some) or column.unit or _describes(column):
        return ""
    return "marks some rows and not others. " + _either(
        column, "it says which rows count", "include", "all rows do"
    )


def _as_numbers(column: Column, read: Read, values: Values) -> str:
    found = [
        (number, entry)
        for line, entry in read
        if column.index in line.cells and (number := _number(line.cells[column.index], values))
    ]
    unit = column.unit or column.cell_unit
    numbers = [number for number, _ in found]
    if not found or CALCULATED.search(column.title) or _restates(found, unit, values):
        return ""
    bearing = next((m for q, m in _BEARING.items() if unit and unit.measures(q)), None)
    if bearing == "latent_heat" and not any("cp" in entry.numbers for _, entry in found):
        return ""  # a duty is given, and includes it
    if bearing in HEAT and not re.search("cumul|exerg|check", plain(column.title)):
        return (
            f"holds heat, in {unit.text if unit else ''}, that the streams' loads do not account "
            "for. If the streams carry it, give it rows of their own, with a duty. If they do "
            "not, delete the column"
        )
    if bearing in ("h", "fouling"):
        what = f"it is each stream's own {MEANINGS[bearing].label}"
        return "is not understood. " + _either(column, what, bearing, "it has no bearing")
    numbering = numbers == [numbers[0] + step for step in range(len(numbers))] and len(numbers) > 2
    if unit is None and set(numbers) == {1.0}:
        return ""
    if unit is None and counts_copies(column.title):
        return (
            "may count copies of each stream. If a load is that of one copy, multiply it in. Once "
            f"the loads are those of all the copies, use --set table.columns.{column.key}=ignore"
        )
    if _describes(column) or (unit is None and numbering and _may_number(column, found[0][1])):
        return ""
    if unit and any(
        unit.measures(MEANINGS[meaning].quantity or Quantity.POWER) for meaning in HEAT
    ):
        return ""  # a flow or a property beside a load that is given outright
    return (
        "holds numbers that are not understood, and may change the answer. Say what they are with "
        f"--set table.columns.{column.key}=MEANING, such as duty, cp, mass_flow, h or period. If "
        "they scale the loads, multiply them in. If they have no bearing, the MEANING is ignore"
    )


def _may_number(column: Column, entry: Entry) -> bool:
    """Rows are numbered before their data, or under a title that says so."""
    leads = all(column.index < other.index for other in entry.view.values() if other.quantity)
    return leads or "name" in column.options or name_rank(column.title) >= NUMBERING


def _number(cell: Cell, values: Values) -> float | None:
    found = numeral(cell.value)
    return (found.value(values.decimal_of(cell)) or found.value(".")) if found else None


def _restates(found: list[tuple[float, Entry]], unit: Unit | None, values: Values) -> bool:
    """Whether a column was calculated from the others: a duty, a span, a shifted temperature."""
    degrees = 1.8 if values.scale == "F" else 1.0
    factors = (
        [unit.factor(q) or 0.0 for q in (Quantity.POWER, Quantity.CAPACITY_FLOW)] if unit else []
    )
    factor = max(factors, default=1.0) or 1.0
    streams = [(number, entry.numbers) for number, entry in found if not entry.is_utility]
    matched: list[set[object]] = []
    for number, row in streams:
        span, duty = abs(row["supply"] - row["target"]), row.get("duty", 0.0)
        derived = {"duty": duty, "MW": duty / 1e3, "span": span, "K": span / degrees}
        derived |= {"cp": duty * degrees / (span or 1), "mean": (row["supply"] + row["target"]) / 2}
        value = abs(number) * factor
        same = {
            name for name, x in derived.items() if math.isclose(value, abs(x), rel_tol=AGREEMENT)
        }
        shifts = {(end, round(abs(number - row[end]), 3)) for end in ("supply", "target")}
        matched.append({*same, *(shifts if len(streams) > 1 else ())})
    if matched:
        return bool(set.intersection(*matched))
    return unit is not None and unit.measures(Quantity.POWER)  # the loads of utilities
