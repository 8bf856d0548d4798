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
from henforge._applications.importing.cells import Cell, load_grids
from henforge._applications.importing.entries import Entry, read_entries
from henforge._applications.importing.hints import HOURS_IN_A_LEAP_YEAR, IGNORE, Hints, read_hints
from henforge._applications.importing.layout import Table, find_tables, untitled_fault
from henforge._applications.importing.numbers import decimal_mark
from henforge._applications.importing.periods import assign_periods, join
from henforge._applications.importing.settings import Setting, take_settings
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import COST_KEYS, squash
from henforge.plugin import TableReader
from henforge.plugin.faults import MAX_PERIODS, MAX_STREAMS, MAX_UTILITIES
from henforge.plugin.files import table_readers

_CHOOSING_SHEETS = "To read only some sheets, name them: --set table.sheets=[FIRST,SECOND]."


def read_tables(
    paths: Sequence[Path], case: Mapping[str, Any], origin: str
) -> tuple[dict[str, Any], Account]:
    """All that the files say, as a raw case. `case` holds the hints and the temperature unit."""
    readers = table_readers()
    options = {f.name for reader in readers for f in attrs.fields(type(reader)) if f.init}
    hints = read_hints(case, options, origin)
    account = Account()
    tables, settings = _survey(paths, readers, hints, account)
    values = _values_for(tables, settings, hints, account)
    if case.get("temperature_unit") is not None:
        values.scale = case["temperature_unit"]

    single = _single_values(settings, values)
    durations = _durations(tables, values)
    values.hours = hints.hours or single.get("hours") or _operating_hours(tables, durations)
    entries = [e for t in tables if t.has_streams for e in read_entries(t, values)]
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
    periods = assign_periods(entries, hints, account)
    _refuse_too_many(entries, periods, files)
    streams, utilities = join(entries, periods, account)
    found: dict[str, Any] = {
        "currency": _currency(values),
        "temperature_unit": values.scale,
        **{key: float(f"{single[key]:.12g}") for key in ("dt_min", "overall_u") if key in single},
        "costs": costs,
        "periods": _weighted(periods, durations, account),
        "streams": streams,
        "utilities": utilities,
        "limits": _limits(entries, streams + utilities, account),
    }
    account.stop_if_faulty()
    return {key: value for key, value in found.items() if value or value == 0}, account


def _survey(
    paths: Sequence[Path], readers: Sequence[TableReader], hints: Hints, account: Account
) -> tuple[list[Table], list[Setting]]:
    """The tables and the settings in the files. Every file must hold some."""
    grids = load_grids(paths, readers, hints, account)
    tables: list[Table] = []
    settings: list[Setting] = []
    fruitful = set()
    for grid in grids:
        in_grid = take_settings(grid), find_tables(grid, hints, account)
        settings += in_grid[0]
        tables += in_grid[1]
        if any(in_grid):
            fruitful.add(grid.path)
        else:
            account.note(f"{grid.place}: left out, as it has no streams, utilities or costs.")
    has_streams = any(table.has_streams for table in tables)
    for path in paths:
        if path not in fruitful or not has_streams:
            advice = untitled_fault([grid for grid in grids if grid.path == path], hints)
            hidden = " Hidden sheets are read only if table.sheets names them."
            skipped = any("hidden" in note for note in account.notes)
            account.fault(f"{path}: {advice}{hidden * skipped}")
    if has_streams:
        _refuse_unused_hints(hints, settings, account, paths[0])
    account.stop_if_faulty()
    return tables, settings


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
    for grid in (table.grid for table in tables):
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
        if unit := label.hint(values.hints.units):
            label.unit = units.parse(unit)
        with contextlib.suppress(UnreadableError):
            value = economics.read_number(key, cell, label, values) or 0.0
            values.account.note(f"{cell.place}: “{label.title}” is read as {key} = {value:g}.")
            way_out = f"Correct it, or use --set table.columns.{label.key}=ignore."
            if not math.isclose(found.setdefault(key, value), value):
                raise values.refuse(
                    f"{cell.place}: {key} is also given as {found[key]:g}. {way_out}"
                )
            if key == "hours" and not 0 < value <= HOURS_IN_A_LEAP_YEAR:
                raise values.refuse(f"{cell.place}: no year has {value:g} hours. {way_out}")
    return found


def _durations(tables: list[Table], values: Values) -> dict[str, tuple[float, Cell]]:
    """Each period's duration by its squashed name, from a table of periods or the streams' rows."""
    durations: dict[str, tuple[float, Cell]] = {}
    for table in tables:
        view = next(iter(table.views.values()))
        if "duration" not in view:
            continue
        if "period" not in view:
            values.account.note(
                f"{view['duration'].cell.place}: durations are left out: no column names periods."
            )
            continue
        for line in table.lines:
            name, cell = (line.cells.get(view[key].index) for key in ("period", "duration"))
            if name is None or cell is None:
                continue
            with contextlib.suppress(UnreadableError):
                duration = values.read(cell, view["duration"], Quantity.TIME) or 0.0
                earlier, _ = durations.setdefault(squash(name.text), (duration, name))
                if earlier != duration:
                    raise values.refuse(
                        f"{cell.place}: period {name.text} already lasts {earlier:g}. "
                        "Give each period one duration."
                    )
    return durations


def _operating_hours(tables: list[Table], durations: dict[str, tuple[float, Cell]]) -> float | None:
    """The sum of the durations, if they are stated as hours a year."""
    columns = [view["duration"] for t in tables for view in t.views.values() if "duration" in view]
    yearly = all(c.unit and c.unit.per_year and c.unit.powers == (("hour", 1),) for c in columns)
    total = sum(duration for duration, _ in durations.values())
    return total if yearly and 0 < total <= HOURS_IN_A_LEAP_YEAR else None


def _weighted(
    periods: list[str], durations: dict[str, tuple[float, Cell]], account: Account
) -> list[dict[str, Any]]:
    if not durations or not periods:
        if len(periods) > 1:
            account.note(
                "The periods have no durations, and count equally. "
                "Weight them with --set periods.NAME.duration=HOURS."
            )
        return [{"name": name} for name in periods]
    if durations.keys() != set(map(squash, periods)):
        names = [cell for _, cell in durations.values()]
        account.fault(
            f"{names[0].place}: the durations are for {', '.join(cell.text for cell in names)}, "
            f"but the streams are for {', '.join(periods)}. Use the same names in both."
        )
        return []
    return [{"name": name, "duration": durations[squash(name)][0]} for name in periods]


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
    names = [side["name"] for side in sides]
    kinds = {entry.name: entry.kind for entry in entries}
    pairs: dict[tuple[str, str], None] = {}
    for entry in entries:
        for other in entry.forbidden:
            if f"{entry.name} (2)" in names or f"{other} (2)" in names:
                cause = "a forbidden match needs names that are not repeated. Rename the streams"
            elif kinds.get(other, entry.kind) == entry.kind:
                cause = f"its forbidden match “{other}” is no stream of the other kind. Correct it"
            else:
                pairs[(entry.name, other) if entry.kind == "hot" else (other, entry.name)] = None
                continue
            account.fault(f"{entry.cell.place}: {entry.name}: {cause}.")
    return {"forbidden": [list(pair) for pair in pairs]} if pairs else {}
