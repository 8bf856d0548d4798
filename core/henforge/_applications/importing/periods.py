"""Entries joined across periods, which come as files, sheets, tables, columns or rows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from henforge._api import InputError
from henforge._applications.importing.account import Account
from henforge._applications.importing.entries import Entry, Source
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.vocabulary import kind_of, squash
from henforge.plugin.faults import MAX_STREAMS

_EVERY_PERIOD = ("all", "allperiods", "every", "always")
_KEYS = ("supply", "target", "cp", "duty", "price", "h", "limit", "dt_contribution")

_Identity = tuple[str, str | None, bool]
"""What makes two rows the same stream: the name, in any letter case, and the kind."""


def assign_periods(entries: list[Entry], hints: Hints, account: Account) -> list[str]:
    """Set each entry's period, or none if it holds in all, and return the periods in order."""
    by_source: defaultdict[Source, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_source[entry.source].append(entry)
    for rows in by_source.values():
        _fill_down(rows, account)
        _name_the_unnamed(rows)
    sources = [
        source
        for source, rows in by_source.items()
        if any(not entry.is_utility for entry in rows) and not any(entry.period for entry in rows)
    ]
    if len(sources) > MAX_STREAMS:
        raise InputError(
            f"{entries[0].cell.table}: has more than {MAX_STREAMS:,} lists of streams."
        )
    labels: dict[Source, str] = {}
    if len(sources) > 1:
        lists = {s: {_identity(e) for e in by_source[s] if not e.is_utility} for s in sources}
        labels = _labels(lists)
        labels = labels if _are_periods(lists, labels, hints, account) else {}
    _label_entries(by_source, labels)
    spellings: dict[str, str] = {}
    for entry in sorted(entries, key=lambda entry: entry.is_utility):
        key = entry.period.casefold()
        if entry.is_utility and key and key not in spellings and spellings and "" not in spellings:
            account.fault(
                f"{entry.cell.place}: {entry.name} is given for {entry.period}, but the streams "
                f"are for {', '.join(spellings.values())}. Use the same names in both."
            )
        elif key or not entry.is_utility:
            entry.period = spellings.setdefault(key, entry.period)
    return [period for period in spellings.values() if period]


def _fill_down(rows: list[Entry], account: Account) -> None:
    """A period, or a stream's name, is often written only on the first of its rows."""
    streams = [entry for entry in rows if not entry.is_utility]
    written = Counter(entry.period for entry in streams if entry.period)
    if not written:
        return
    once_each = max(written.values()) == 1 and streams[0].period
    for before, entry in pairwise(streams):
        if not entry.period and once_each:
            entry.period = before.period
        elif not entry.period:
            account.note(f"{entry.cell.place}: has no period, so it runs in all of them.")
        if not entry.name and entry.period != before.period and entry.kind == before.kind:
            entry.name = before.name
    for entry in rows:
        entry.period = "" if squash(entry.period) in _EVERY_PERIOD else entry.period


def _name_the_unnamed(rows: list[Entry]) -> None:
    counts: Counter[tuple[str, str]] = Counter()
    for entry in rows:
        if not entry.name:
            prefix = ("H" if entry.kind == "hot" else "C") + "U" * entry.is_utility
            counts[prefix, entry.period] += 1
            entry.unnamed = True
            entry.name = f"{prefix}{counts[prefix, entry.period]}"


def _labels(lists: dict[Source, set[_Identity]]) -> dict[Source, str]:
    """Name the sources by the first thing that keeps apart those which list the same streams."""
    namings: list[Callable[[Source], str]] = [
        lambda source: source.table.grid.sheet.name,
        lambda source: source.table.grid.path.stem,
        lambda source: source.group,
        lambda source: source.heading or source.table.title,
        lambda source: source.table.grid.path.parent.name,
        lambda source: " ".join(naming(source) for naming in namings[:4] if naming(source)),
    ]
    for naming in namings:
        labels = {source: naming(source) for source in lists}
        listed = [(labels[s].casefold(), stream) for s in lists for stream in lists[s]]
        if (
            all(labels.values())
            and len(set(labels.values())) > 1
            and len(set(listed)) == len(listed)
        ):
            return labels
    return {source: f"table {number}" for number, source in enumerate(lists, start=1)}


def _are_periods(
    lists: dict[Source, set[_Identity]], labels: dict[Source, str], hints: Hints, account: Account
) -> bool:
    """Lists of mostly the same streams are periods; lists of different ones are one plant."""
    by_label: defaultdict[str, set[_Identity]] = defaultdict(set)
    for source, streams in lists.items():
        by_label[labels[source]] |= streams
    appearances = Counter(stream for streams in by_label.values() for stream in streams)
    recurring = [sum(appearances[s] > 1 for s in some) / len(some) for some in by_label.values()]
    # A workbook's other sheets often hold calculations, whose rows can look like streams.
    sheets = {(s.table.grid.path, s.table.grid.sheet.name) for s in lists}
    odd_sheets = len(sheets) > len({path for path, _ in sheets}) and not hints.sheets
    odd_sheets = odd_sheets and not all(kind_of(name) for _, name in sheets if name)
    names = ", ".join(by_label)
    answer = hints.periods
    if answer is None and min(recurring) <= 0.5 and (any(recurring) or odd_sheets):
        account.fault(
            f"{next(iter(lists)).table.grid.path}: {names} share "
            f"{'only some' if any(recurring) else 'none'} of their streams. If they are periods, "
            "use --set table.periods=true; if they are parts of one plant, "
            "--set table.periods=false"
            + "; to read only some sheets, --set table.sheets=[FIRST,SECOND]" * odd_sheets
            + "."
        )
    if answer is None:
        answer = any(recurring)
    if answer:
        account.note(f"{names}: read as periods. --set table.periods=false makes them one plant.")
    else:
        account.note(f"{names}: read as one plant. --set table.periods=true makes them periods.")
    return answer


def _identity(entry: Entry) -> _Identity:
    return entry.name.casefold(), entry.kind, entry.unnamed


def _label_entries(by_source: dict[Source, list[Entry]], labels: dict[Source, str]) -> None:
    """Utilities in a table of their own belong to the period of their columns, sheet or file."""
    known = {label.casefold() for label in labels.values()}
    for source, rows in by_source.items():
        grid = source.table.grid
        own = (source.heading, source.table.title)
        found = {labels[source]} if source in labels else set()
        if not found and all(entry.is_utility for entry in rows):
            views = source.table.views.values()
            by_columns = source.group and len({view.get("name") for view in views}) == 1
            found = (
                ({source.group} if by_columns else set())
                or {label for label in own if label.casefold() in known}
                or {label for other, label in labels.items() if other.table.grid is grid}
                or {label for other, label in labels.items() if other.table.grid.path == grid.path}
            )
        if len(found) == 1:
            for entry in rows:
                entry.period = entry.period or min(found)


def join(
    entries: list[Entry], periods: Sequence[str], account: Account
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The case's streams and its utilities, with a list where a number varies by period."""
    series: dict[tuple[object, ...], dict[str, Entry]] = defaultdict(dict)
    seen: Counter[tuple[object, ...]] = Counter()
    kinds = {entry.name.casefold(): entry.kind for entry in entries if entry.kind}
    for entry in sorted(entries, key=lambda entry: entry.is_utility):
        entry.kind = entry.kind or kinds.get(entry.name.casefold(), "hot")  # idle in this period
        key = (entry.is_utility, entry.name.casefold(), entry.kind)
        if entry.is_utility and _repeats(entry, series.get((*key, 1), {})):
            continue
        seen[*key, entry.period] += 1
        series[*key, seen[*key, entry.period]][entry.period] = entry
    taken = {entry.name for entry in entries}
    used: set[str] = set()
    streams: list[dict[str, Any]] = []
    utilities: list[dict[str, Any]] = []
    for by_period in series.values():
        first = next(iter(by_period.values()))
        name, number = first.name, 1
        while name in used or (number > 1 and name in taken):
            number += 1
            name = f"{first.name} ({number})"
        if number > 1:
            account.note(f"{first.cell.place}: the name is taken, so this one is {name}.")
        used.add(name)
        side = _side(name, by_period, periods or [""], account)
        (utilities if first.is_utility else streams).append(side)
    return streams, utilities


def _repeats(utility: Entry, earlier: dict[str, Entry]) -> bool:
    """Each part of a plant may list the same utility again."""
    other = earlier.get(utility.period)
    return other is not None and other.numbers == utility.numbers


def _side(
    name: str, by_period: dict[str, Entry], periods: Sequence[str], account: Account
) -> dict[str, Any]:
    first = next(iter(by_period.values()))
    columns = [_in_period(name, by_period, period, account) for period in periods]
    # A case takes one of cp and duty, the same in all periods.
    spare = "duty" if all("cp" in numbers for numbers in columns) else "cp"
    columns = [{key: numbers[key] for key in numbers if key != spare} for numbers in columns]
    side: dict[str, Any] = {"name": name}
    if first.is_utility or any(numbers["supply"] == numbers["target"] for numbers in columns):
        side["kind"] = first.kind
    for key in _KEYS:
        given = [float(f"{numbers[key]:.12g}") for numbers in columns if key in numbers]
        if len(set(given)) == 1:
            side[key] = given[0]
        elif len(given) == len(columns):
            side[key] = given
        if given and len(given) < len(columns):
            message = f"{first.cell.place}: {name} has its {key} in only some of the periods"
            if key in side and key != "limit":
                account.note(f"{message}, and keeps it in the others.")
            else:
                account.fault(f"{message}. Give it in all of them.")
    if any(entry.soft for entry in by_period.values()):
        side["soft"] = True
    return side


def _in_period(
    name: str, by_period: dict[str, Entry], period: str, account: Account
) -> dict[str, float]:
    if entry := by_period.get(period) or by_period.get(""):
        return entry.numbers
    first, *others = by_period.values()
    if not first.is_utility:
        account.note(f"{first.cell.place}: {name} is not listed for {period}, so it is idle then.")
        return {key: 0.0 if key in ("cp", "duty") else v for key, v in first.numbers.items()}
    if any(other.numbers != first.numbers for other in others):
        account.fault(f"{first.cell.place}: {name} varies, and has no row for {period}. Add one.")
    account.note(f"{first.cell.place}: {name} is taken to serve in every period.")
    return first.numbers
