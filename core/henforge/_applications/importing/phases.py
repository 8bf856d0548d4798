"""Streams that boil or condense by a column that is left out, and have only sensible heat."""

from __future__ import annotations

import re
from collections import Counter

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import Column, split_title
from henforge._applications.importing.entries import Entry
from henforge._applications.importing.numbers import numeral
from henforge._applications.importing.tables import Line, Table
from henforge._applications.importing.values import Values
from henforge._applications.importing.vocabulary import plain

_TITLE = re.compile(
    "(?:vapou?r|vap|gas|liquid|liq)(?:mass|mole|molar)?frac|quality|dryness|dampf(?:anteil|gehalt)|"
    "phase|fase|state|zustand|相态|气相分率|^(?:in|out|inlet|outlet)?(?:vf|x|vapou?r)(?:in|out|inlet|outlet)?$"
)
_STATE = r"(vap(?:ou?r)?|gas|steam|liq(?:uid)?|[vgl]|[01](?:[.,]\d+)?)"
_FROM_TO = re.compile(rf"{_STATE} ?(?:to|-+>?|→|[/>+]) ?{_STATE}", re.IGNORECASE)
_CHANGES = re.compile(
    r"(?<!non-)(?<!non)(?<!no )(?<!not )\b(?:(?:condens|evaporat|vapou?ri[sz])(?:ing|es|ation|ion)|"
    r"(?:re)?boil(?:ing(?! point| range)|s)|(?:two|2|mixed)[- ]?phase|phase change|"
    r"kondensier|verdampf)|^mixed$|冷凝$|蒸发$",
    re.IGNORECASE,
)
_WITH_LATENT = ("duty", "latent_heat", "target_enthalpy")


def question_phases(table: Table, read: list[tuple[Line, Entry]], values: Values) -> None:
    """Put a fault on the account where a change of phase is stated and its heat is not."""
    columns = [column for column in table.unused if not column.chosen]
    of_phase = [c for c in columns if _TITLE.search(plain(split_title(c.title).words))]
    rows = Counter((entry.name, entry.period) for _, entry in read)
    for line, entry in read:
        given = {meaning for meaning in entry.view if line.text(entry.view, meaning).strip("0.,")}
        if entry.is_utility or not entry.numbers.get("duty") or not given.isdisjoint(_WITH_LATENT):
            continue
        # A CP that is given outright for one segment of a stream is the slope of its curve.
        if "cp" in given and (not entry.name or rows[entry.name, entry.period] > 1):
            continue
        if said := _changing(line, of_phase if "cp" in given else columns, of_phase):
            settings = " ".join(f"--set table.columns.{column.key}=ignore" for column in said)
            cell = line.cells[said[0].index]
            values.account.fault(
                f"{cell.place}: by “{said[0].title}”, {entry.cell.quoted} changes phase, but its "
                "load has no latent heat. Give it a duty that includes it, in place of its heat "
                "capacity, or give the phase change a row of its own. Once the loads hold all "
                f"the latent heat, use {settings}."
            )


def _changing(line: Line, columns: list[Column], of_phase: list[Column]) -> list[Column]:
    """The columns which say that a row changes phase."""
    for column in columns:
        text = line.cells[column.index].text if column.index in line.cells else ""
        ends = _FROM_TO.fullmatch(text) if column in of_phase else None
        if _CHANGES.search(text) or (ends and _vapour_in(ends[1]) != _vapour_in(ends[2])):
            return [column]
    states = {c: _state(line.cells[c.index]) for c in of_phase if c.index in line.cells}
    # A liquid fraction is compared with the other liquid fraction, and not with the vapour's.
    for is_liquid in (False, True):
        alike = {
            column: state
            for column, state in states.items()
            if state is not None and ("liq" in plain(column.title)) == is_liquid
        }
        if len(set(alike.values())) > 1:
            return list(alike)
    return []


def _state(cell: Cell) -> float | None:
    return (
        _vapour_in(cell.text)
        if numeral(cell.value) or re.fullmatch(_STATE, cell.text, re.I)
        else None
    )


def _vapour_in(text: str) -> float:
    if found := numeral(text):
        return min(found.readings.values())
    return 0.0 if text.casefold().startswith("l") else 1.0
