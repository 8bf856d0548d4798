"""Whether what was read makes sense as a plant."""

from __future__ import annotations

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator

from henforge._applications.importing.account import Account
from henforge._applications.importing.entries import Entry, Numbers, Source
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.vocabulary import has_utility_name, plain
from henforge.plugin.faults import listing

_BALANCED = 0.002
"""The share of the streams' heat below which heating and cooling count as zero."""

_FEWEST_BALANCED = 4
_OUTLIER = 1000
_GAS = re.compile(r"gas\b(?! ?oil)|\b(?:air|vapou?r|flue|exhaust|steam|hydrogen|nitrogen)\b", re.I)
_USUAL = {"h": (0.002, 100.0, "kW/m²K"), "fouling": (0.001, 20.0, "m²K/kW")}
"""Wide of any real film or deposit, yet narrow enough to catch a slip of a thousand."""


def question_streams(entries: list[Entry], hints: Hints, account: Account) -> None:
    """Ask about what is probably misread, and note what is only odd."""
    streams = [entry for entry in entries if not entry.is_utility and entry.numbers.get("duty")]
    if hints.utilities is None:
        _question_utilities(streams, entries, account)
    if hints.periods is None:
        _question_repeats(streams, account)
    usual = statistics.median_low([entry.numbers["duty"] for entry in streams] or [0.0])
    for entry in entries:
        duty = entry.numbers.get("duty", 0.0)
        if duty > _OUTLIER * usual:
            account.note(
                f"{entry.cell.place}: check {entry.name}: its {duty:.6g} kW is over {_OUTLIER:,} "
                "times the load of most streams."
            )
        _question_resistances(entry, account)
        _question_gravity(entry, account)


def _question_gravity(entry: Entry, account: Account) -> None:
    column = entry.view.get("density")
    if (
        not column
        or not column.is_gravity
        or column.unit_chosen
        or "volume_flow" not in entry.flows
    ):
        return
    account.note(f"{column.cell.place}: “{column.title}” is taken against water, at 1000 kg/m³.")
    if _GAS.search(entry.name):
        account.fault(
            f"{entry.cell.place}: {entry.name} may be a gas, whose “{column.title}” is against "
            "air. If so, give densities, with their unit, in place of that column. If all are "
            f"against water, use --set table.units.{column.key}=kg/L."
        )


def _question_resistances(entry: Entry, account: Account) -> None:
    for key, (low, high, unit) in _USUAL.items():
        given = (part.get(key) for part in (entry.numbers, *entry.segments))
        odd = next((value for value in given if value and not low <= value <= high), None)
        column = entry.view.get(key)
        if odd is None or column is None:
            continue
        fact = (
            f"{column.cell.place}: check the unit of {key}: “{column.title}” gives {entry.name} "
            f"{odd:g} {unit}, and the usual range is {low:g} to {high:g}."
        )
        if column.unit_chosen or (key == "h" and account.for_a_saved_case):
            account.note(fact, topic=f"odd {key}")
        else:
            account.fault(
                f"{fact} Correct the number, or name the unit that the column is truly in: "
                f"--set table.units.{column.key}=UNIT. A multiplier goes before the unit, as "
                "10^-4 does for ten-thousandths.",
                topic=f"odd {column.cell.place}",
            )


def _question_utilities(streams: list[Entry], entries: list[Entry], account: Account) -> None:
    doubtful = [entry for entry in streams if not entry.said_process]
    named = [e for e in doubtful if e.said_utility or has_utility_name(e.name, e.kind)]
    listed = {plain(entry.name) for entry in entries if entry.is_utility}
    balanced = list(_balanced(streams))
    if listed and not balanced:  # the table has another way to give its utilities
        for entry in named:
            account.note(
                f"{entry.cell.place}: check {entry.name}: it is named like a utility, but is read "
                f"as a process stream of {entry.numbers['duty']:.6g} kW."
            )
        named = [entry for entry in named if entry.said_utility or plain(entry.name) in listed]
    both_zero = "Heating and cooling would both be zero" if balanced else ""
    way_out = "If every row with a load is a process stream, use --set table.utilities=[]."
    # A balance has a utility on each side, so one name would be only half of the answer.
    if named and (not balanced or len({entry.kind for entry in named}) == 2):
        names = list(dict.fromkeys(entry.name for entry in named))
        account.fault(
            f"{named[0].cell.place}: a row with a load is read as a process stream, but "
            f"{listing(names)} may be {'utilities' if names[1:] else 'a utility'}. "
            f"{both_zero + '. ' * bool(balanced)}If so, "
            f'use --set "table.utilities=[{",".join(map(_listable, names))}]", with any others '
            "among the rows. If not, give an empty list, []."
        )
    elif balanced and (named or (len(balanced[0]) >= _FEWEST_BALANCED and doubtful)):
        account.fault(
            f"{balanced[0][0].cell.table}: {both_zero.lower()}, as when utilities are listed with "
            f"their loads{f', as {named[0].name} may be' if named else ''}. Name all that are: "
            f"--set table.utilities=[NAME,NAME]. {way_out}"
        )
    elif balanced:
        account.note(f"{balanced[0][0].cell.table}: check the streams: {both_zero.lower()}.")


def _listable(name: str) -> str:
    """A name as a shell and --set both leave it. The match ignores what is dropped here."""
    return re.sub(r"[^\w -]", "", name)


def _balanced(streams: list[Entry]) -> Iterator[list[Entry]]:
    """The streams of each period in which they could meet each other's needs entirely."""
    for period in dict.fromkeys(entry.period for entry in streams):
        running = [entry for entry in streams if entry.period in (period, "")]
        heat = {"hot": 0.0, "cold": 0.0}
        for entry in running:
            heat[entry.kind or "hot"] += entry.numbers["duty"]
        slack = _BALANCED * heat["hot"]
        if abs(heat["hot"] - heat["cold"]) <= slack and _least_heating(running) <= slack:
            yield running


def _least_heating(streams: list[Entry]) -> float:
    """The largest deficit above any temperature, with no approach."""
    parts = [(e.kind == "hot", part) for e in streams for part in e.segments or [e.numbers]]

    def above(part: Numbers, is_hot: bool, level: float) -> float:
        low, high = sorted((part["supply"], part["target"]))
        if low == high:
            return part["duty"] * (low > level or (low == level and is_hot))
        return part["duty"] * min(max((high - level) / (high - low), 0.0), 1.0)

    levels = {part[end] for _, part in parts for end in ("supply", "target")}
    return max(
        sum(above(part, is_hot, level) * (-1 if is_hot else 1) for is_hot, part in parts)
        for level in levels
    )


def _question_repeats(streams: list[Entry], account: Account) -> None:
    """One list that names most of its streams again is probably several periods."""
    lists: defaultdict[tuple[Source, str], list[Entry]] = defaultdict(list)
    for entry in streams:
        lists[entry.source, entry.period].append(entry)
    for rows in lists.values():
        counts = Counter((entry.name, entry.kind) for entry in rows)
        names = [name for (name, _), count in counts.items() if count > 1]
        places = [number for number, entry in enumerate(rows) if entry.name in names[:1]]
        is_pieces = places and places[-1] - places[0] < len(places) and _apart(rows, names[0])
        if len(names) > 1 and 2 * len(names) > len(counts) and not is_pieces:
            account.fault(
                f"{rows[0].cell.table}: {listing(names)} are each listed more than once. If the "
                "rows are for different periods, add a Period column. If they all run at once, "
                "use --set table.periods=false."
            )


def _apart(rows: list[Entry], name: str) -> bool:
    """Whether the rows of one name cover different temperatures, as a stream's pieces do."""
    ends = (sorted((e.numbers["supply"], e.numbers["target"])) for e in rows if e.name == name)
    first, second, *_ = sorted(ends)
    return first[1] <= second[0]
