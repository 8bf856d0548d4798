"""Table files to the tables of a case."""

from __future__ import annotations

import contextlib
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from henforge._api import InputError
from henforge._applications.importing import economics, units
from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell, first_of
from henforge._applications.importing.display import display_of
from henforge._applications.importing.durations import (
    labelled_hours,
    operating_hours,
    read_durations,
    weighted,
)
from henforge._applications.importing.entries import Entry, refuse_kindless
from henforge._applications.importing.exchangers.sheets import ExchangerSheet, take_exchangers
from henforge._applications.importing.finding import untitled_fault
from henforge._applications.importing.hints import HOURS_IN_A_LEAP_YEAR, IGNORE, Hints, read_hints
from henforge._applications.importing.layout import find_tables
from henforge._applications.importing.loading import load_grids
from henforge._applications.importing.meanings import COST_KEYS, LOADS, UNUSABLE
from henforge._applications.importing.numbers import decimal_mark
from henforge._applications.importing.periods import assign_periods, whole_streams, with_unlisted
from henforge._applications.importing.points import lists_states, merge_curves, read_points
from henforge._applications.importing.remarks import question_remarks
from henforge._applications.importing.rows import read_entries
from henforge._applications.importing.seasons import bare
from henforge._applications.importing.sense import question_streams
from henforge._applications.importing.settings import Setting, take_settings
from henforge._applications.importing.sides import join
from henforge._applications.importing.switches import is_read, without_hidden
from henforge._applications.importing.tables import Table
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import squash
from henforge.plugin import TableReader
from henforge.plugin.faults import MAX_PERIODS, MAX_STREAMS, MAX_UTILITIES
from henforge.plugin.files import table_readers

_CHOOSING_SHEETS = "To read only some sheets, name them: --set table.sheets=[FIRST,SECOND]."


@attrs.frozen
class Findings:
    """A raw case, and the sheets of exchangers, which can be read only once it is complete."""

    case: dict[str, Any]
    exchangers: list[ExchangerSheet]
    hints: Hints
    account: Account

    def leave_exchangers_out(self) -> None:
        for sheet in self.exchangers:
            self.account.note(
                f"{sheet.grid.place}: the exchangers are left out. "
                "`henforge import --network DESIGN` reads them."
            )


def read_tables(
    paths: Sequence[Path], case: Mapping[str, Any], origin: str, *, saved: bool = False
) -> Findings:
    """All that the files say. `case` holds the hints and the temperature unit."""
    readers = table_readers()
    options = {f.name for reader in readers for f in attrs.fields(type(reader)) if f.init}
    hints = read_hints(case, options, origin)
    account = Account(for_a_saved_case=saved)
    tables, settings, exchangers = _survey(paths, readers, hints, account)
    values = _values_for(tables, settings, hints, account)
    if case.get("temperature_unit") is not None:
        values.scale = case["temperature_unit"].upper()

    single = _single_values(settings, values)
    durations = read_durations(tables, values)
    values.hours = (
        hints.hours or labelled_hours(single, origin, account) or operating_hours(tables, durations)
    )
    entries = [
        entry
        for table in tables
        if table.has_streams
        for entry in (read_points if table.has_points else read_entries)(table, values)
    ]
    laws = economics.laws_on_rows(entries) + economics.law_in_settings(settings, single)
    for table in tables:
        if not table.has_streams and table.meanings & set(COST_KEYS):
            laws += economics.laws_in_table(table, values)
    costs = economics.costs_of(laws, values)
    several_sheets = len({table.grid.sheet.name for table in tables if table.has_streams}) > 1
    account.stop_if_faulty(*[_CHOOSING_SHEETS] * several_sheets)

    files = ", ".join(map(str, paths))
    if all(entry.is_utility for entry in entries):
        raise InputError(
            f"{files}: there are no process streams. Each needs a row below the header, with its "
            "temperatures and a CP or a duty."
        )
    entries = merge_curves(whole_streams(entries, account), values)
    refuse_kindless(entries, account)
    _refuse_unknown_utilities(entries, hints, account, files)
    account.stop_if_faulty()
    periods = assign_periods(entries, hints, account)
    timed = [bare(cell.text) for _, cell in durations.values()]
    periods = with_unlisted(periods, entries, timed, account)
    _refuse_too_many(entries, periods, files)
    if values.yearly and len(periods) > 1:
        account.fault(
            f"{values.yearly.cell.place}: a year's amount does not say what flows in each period. "
            "Divide each by the hours in which it flows, and give that rate, with its unit."
        )
    question_streams(entries, hints, account)
    question_remarks(tables, entries, hints, account)
    streams, utilities = join(entries, periods, account)
    found: dict[str, Any] = {
        "currency": _currency(values),
        "temperature_unit": values.scale,
        **{key: float(f"{single[key]:.12g}") for key in ("dt_min", "overall_u") if key in single},
        "costs": costs,
        "display": display_of(tables),
        "periods": weighted(periods, durations, account),
        "streams": streams,
        "utilities": utilities,
        "limits": _limits(entries, streams + utilities, account),
    }
    account.stop_if_faulty()
    found = {key: value for key, value in found.items() if value or value == 0}
    return Findings(found, exchangers, hints, account)


def _survey(
    paths: Sequence[Path], readers: Sequence[TableReader], hints: Hints, account: Account
) -> tuple[list[Table], list[Setting], list[ExchangerSheet]]:
    """The tables, the settings and the exchangers in the files. Every file must hold some."""
    grids = load_grids(paths, readers, hints, account)
    tables: list[Table] = []
    settings: list[Setting] = []
    exchangers: list[ExchangerSheet] = []
    fruitful = set()
    for grid in grids:
        in_grid = (
            take_settings(grid),
            take_exchangers(grid, hints),
            find_tables(grid, hints, account),
        )
        settings += [s for s in in_grid[0] if is_read([s.value], hints, account)]
        tables += [without_hidden(table, hints, account) for table in in_grid[2]]
        exchangers += in_grid[1]
        if any(in_grid):
            fruitful.add(grid.path)
        else:
            account.note(f"{grid.place}: left out, as it has no streams, utilities or costs.")
    if not hints.pairs:
        tables = _without_flowsheets(tables, account)
    has_streams = any(table.has_streams for table in tables)
    for path in paths:
        if not has_streams and any(sheet.grid.path == path for sheet in exchangers):
            account.fault(f"{path}: lists exchangers. Name the table of their streams too.")
        elif path not in fruitful or not has_streams:
            advice = untitled_fault([grid for grid in grids if grid.path == path], hints)
            hidden = " Hidden sheets are read only if table.sheets names them."
            skipped = any("hidden" in note for note in account.notes)
            account.fault(f"{path}: {advice}{hidden * skipped}")
    if has_streams:
        _refuse_unused_hints(hints, settings, account, paths[0])
    account.stop_if_faulty()
    return tables, settings, exchangers


def _without_flowsheets(tables: list[Table], account: Account) -> list[Table]:
    """A workbook often keeps the simulator's table, or the steam table, behind its streams."""
    extracted = {t.grid.path for t in tables if "supply" in t.meanings and t.meanings & set(LOADS)}
    kept = []
    for table in tables:
        is_background = table.has_points and table.grid.path in extracted
        if is_background and table.meanings.isdisjoint(LOADS):
            account.note(f"{table.grid.place}: a table of properties is left out: it has no flow.")
        elif is_background and lists_states(table):
            account.note(
                f"{table.grid.place}: the list of single states is left out, as the file has a "
                "table of streams. table.pairs can take more streams from it."
            )
        else:
            kept.append(table)
    return kept


def _refuse_unknown_utilities(
    entries: list[Entry], hints: Hints, account: Account, files: str
) -> None:
    known = {squash(entry.name) for entry in entries}
    for name in hints.utilities or ():
        if squash(name) not in known:
            account.fault(f"{files}: table.utilities: no row is called {name}.")


def _refuse_unused_hints(
    hints: Hints, settings: list[Setting], account: Account, path: Path
) -> None:
    titles = [column.title for column in account.columns] + [s.label.title for s in settings]
    for group, keys in (("columns", hints.columns), ("units", hints.units)):
        for key in keys:
            if not any(squash(title).startswith(key) for title in titles):
                known = ", ".join(dict.fromkeys(map(squash, titles)))
                account.fault(f"{path}: table.{group}.{key}: no such column. There are: {known}.")


def _values_for(
    tables: list[Table], settings: list[Setting], hints: Hints, account: Account
) -> Values:
    """A reader of numbers that knows the decimal mark of each file."""
    values = Values(hints, account, hints.temperature_unit, hints.hours)
    numbers: defaultdict[Path, list[Cell]] = defaultdict(list)
    for table in tables:
        supplies = [view["supply"] for view in table.views.values() if "supply" in view]
        scales = [(c.unit and c.unit.scale) or hints.temperature_unit for c in supplies]
        values.us_units |= "F" in scales
        numeric = {c.index for view in table.views.values() for c in view.values() if c.quantity}
        cells = (cell for line in table.lines for i, cell in line.cells.items() if i in numeric)
        numbers[table.grid.path] += cells
    marks = {path: decimal_mark(cells) for path, cells in numbers.items()}
    for grid in {table.grid for table in tables}:
        values.remarks[grid.place] = [first_of(row) for row in grid.rows if len(row) == 1][:50]
        values.decimals[grid.place] = marks[grid.path]
        if grid.sheet.separator == ",":
            values.comma_separated.add(grid.place)
    return values


def _single_values(settings: list[Setting], values: Values) -> dict[str, float]:
    found: dict[str, float] = {}
    for setting in settings:
        key, label, cell = setting.key, setting.label, setting.value
        if label.hint(values.hints.columns) == IGNORE:
            continue
        if key == UNUSABLE:
            values.account.fault(
                f"{cell.place}: “{label.title}” may change the answer, but does not say what it "
                "applies to. Put it into the streams' own rows. If it is in them already, or has "
                f"no bearing, use --set table.columns.{label.key}=ignore."
            )
            continue
        if unit := label.hint(values.hints.units):
            label.unit, label.unit_chosen = units.parse(unit), True
        with contextlib.suppress(UnreadableError):
            value = economics.read_number(key, cell, label, values) or 0.0
            # A coefficient may yet be converted with its exponent, which has a note of its own.
            told = f" = {value:g}" * (key != "area_coefficient")
            values.account.note(f"{cell.place}: “{label.title}” is read as {key}{told}.")
            way_out = f"Correct it, or use --set table.columns.{label.key}=ignore."
            if not math.isclose(found.setdefault(key, value), value):
                raise values.refuse(
                    f"{cell.place}: {key} is also given as {found[key]:g}. {way_out}"
                )
            if key == "hours" and not 0 < value <= HOURS_IN_A_LEAP_YEAR:
                raise values.refuse(f"{cell.place}: no year has {value:g} hours. {way_out}")
    return found


def _refuse_too_many(entries: list[Entry], periods: list[str], files: str) -> None:
    """Joining takes time for each stream in each period, so the limits come first."""
    count = len({(entry.name, entry.kind) for entry in entries})
    count = max(count, *Counter(entry.period for entry in entries).values())
    if len(periods) > MAX_PERIODS or count > MAX_STREAMS + MAX_UTILITIES:
        raise InputError(
            f"{files}: there are {count:,} streams in {max(len(periods), 1):,} periods, and the "
            f"limits are {MAX_STREAMS:,} streams and {MAX_PERIODS:,} periods."
        )


def _currency(values: Values) -> str:
    symbols = {"USD": "$", "US$": "$", "EUR": "€", "EURO": "€", "GBP": "£"}
    distinct = {symbols.get(name, name): (name, cell) for name, cell in values.currencies.items()}
    if len(distinct) > 1:
        (first, _), (second, cell), *_ = distinct.values()
        values.account.fault(
            f"{cell.place}: is in {second}, but other costs are in {first}. Use one currency."
        )
    return next(iter(values.currencies), "")


def _limits(entries: list[Entry], sides: list[dict[str, Any]], account: Account) -> dict[str, Any]:
    names = {side["name"] for side in sides}
    kinds = {tag: "tag" for entry in entries for tag in entry.tags} | {
        entry.name: entry.kind for entry in entries
    }
    limits: dict[str, list[list[str]]] = {}
    for entry in entries:
        for rule, other in entry.matches:
            if f"{entry.name} (2)" in names or f"{other} (2)" in names:
                cause = f"a {rule} match needs names that are not repeated. Rename the streams"
            elif kinds.get(other, entry.kind) == entry.kind:
                cause = f"its {rule} match “{other}” is no stream of the other kind. Correct it"
            else:
                pair = [entry.name, other] if entry.kind == "hot" else [other, entry.name]
                if pair not in limits.setdefault(rule, []):
                    limits[rule].append(pair)
                continue
            account.fault(f"{entry.cell.place}: {entry.name}: {cause}.")
    return limits
