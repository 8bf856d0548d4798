"""Each entry's period. Periods come as files, sheets, tables, columns or rows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import pairwise

from henforge._api import InputError
from henforge._applications.importing.account import Account
from henforge._applications.importing.entries import Entry, Source
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.seasons import REST, is_every, question_labels, spread
from henforge._applications.importing.segments import join_segments, meets
from henforge._applications.importing.vocabulary import kind_of, squash
from henforge.plugin.faults import MAX_STREAMS

_Identity = tuple[str, str | None, bool]
"""What makes two rows the same stream: the name, in any letter case, and the kind."""


def whole_streams(entries: list[Entry], account: Account) -> list[Entry]:
    """The entries with what each leaves to the row above it, and with their segments joined."""
    whole = []
    for rows in _by_source(entries).values():
        _fill_down(rows, account)
        whole += join_segments(rows, account)
    whole = spread(whole, account)
    for rows in _by_source(whole).values():
        _name_the_unnamed(rows, account)
    return whole


def _by_source(entries: list[Entry]) -> dict[Source, list[Entry]]:
    by_source: defaultdict[Source, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_source[entry.source].append(entry)
    return by_source


def assign_periods(entries: list[Entry], hints: Hints, account: Account) -> list[str]:
    """Set each entry's period, or none if it holds in all, and return the periods in order."""
    by_source = _by_source(entries)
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
    if hints.periods is None:
        question_labels(entries, account)
    return [period for period in spellings.values() if period]


def with_unlisted(
    periods: list[str], entries: list[Entry], timed: list[str], account: Account
) -> list[str]:
    """The periods, and those in which only the streams of every period run.

    `timed` has the periods that are given a duration.
    """
    always = [entry for entry in entries if not entry.period and not entry.is_utility]
    if not always or not periods:
        return periods
    listed = set(map(squash, periods))
    unlisted = [name for name in timed if squash(name) not in listed and not is_every(name)]
    if unlisted and listed <= set(map(squash, timed)):
        return [*periods, *unlisted]
    if len(periods) > 1 or periods == [REST]:
        return periods
    account.note(
        f"{always[0].cell.table}: some streams run only in {periods[0]}, so the others also make "
        f"a period “{REST}”."
    )
    return [*periods, REST]


def _fill_down(rows: list[Entry], account: Account) -> None:
    """A period, or a stream's name, is often written only on the first of its rows."""
    streams = [entry for entry in rows if not entry.is_utility]
    written = Counter(entry.period for entry in streams if entry.period)
    if not written:
        return
    once_each = max(written.values()) == 1 and streams[0].period
    name = streams[0].name
    for before, entry in pairwise(streams):
        if not entry.period and (once_each or _continues(before, entry)):
            entry.period = before.period
        elif not entry.period:
            account.note(f"{entry.cell.place}: has no period, so it runs in all of them.")
        if not entry.name and entry.period != before.period and entry.kind == before.kind:
            entry.name = name
        name = entry.name or name


def _continues(before: Entry, entry: Entry) -> bool:
    return entry.name in ("", before.name) and meets(before.numbers, entry.numbers)


def _name_the_unnamed(rows: list[Entry], account: Account) -> None:
    others_have_names = any(entry.name for entry in rows)
    counts: Counter[tuple[str, str]] = Counter()
    for entry in sorted(rows, key=lambda entry: bool(entry.period)):
        if not entry.name:
            prefix = ("H" if entry.kind == "hot" else "C") + "U" * entry.is_utility
            counts[prefix, entry.period] += 1
            entry.unnamed = True
            in_all = counts[prefix, ""] if entry.period else 0
            entry.name = f"{prefix}{in_all + counts[prefix, entry.period]}"
            if others_have_names:
                account.note(
                    f"{entry.cell.place}: this row has no name, and does not continue the one "
                    f"above. It is read as {entry.name}."
                )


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
    odd_sheets = odd_sheets and not all(source.table.has_points for source in lists)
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
