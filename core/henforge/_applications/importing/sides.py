"""The streams and utilities of a case, each from its entries in all the periods."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from henforge._applications.importing.account import Account
from henforge._applications.importing.entries import Entry, Numbers

_KEYS = (
    "supply",
    "target",
    "cp",
    "duty",
    "price",
    "h",
    "fouling",
    "limit",
    "dt_contribution",
    "emission_factor",
)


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
            account.note(
                f"{first.cell.place}: the name {first.name} is given twice, so this one is {name}."
            )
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
    spare_key = "duty" if all("cp" in numbers for numbers in columns) else "cp"
    segments = _segments(by_period, periods, columns)
    spare = ("cp", "duty") if segments else (spare_key,)
    columns = [{key: numbers[key] for key in numbers if key not in spare} for numbers in columns]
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
    if tags := list(dict.fromkeys(tag for entry in by_period.values() for tag in entry.tags)):
        side["tags"] = tags
    if segments:
        side["segments"] = segments
    return side


def _segments(
    by_period: dict[str, Entry], periods: Sequence[str], wholes: list[Numbers]
) -> list[dict[str, Any]]:
    """A stream has as many segments in every period, so some may carry no heat."""
    count = max(len(entry.segments) for entry in by_period.values())
    lists = []
    for period, whole in zip(periods, wholes, strict=True):
        entry = by_period.get(period) or by_period.get("")
        own = (entry.segments if entry else None) or [whole]
        end = {"supply": whole["target"], "target": whole["target"], "duty": 0.0}
        lists.append([*own, *[end] * (count - len(own))])
    segments = []
    for parts in list(zip(*lists, strict=True))[:count]:
        load = "cp" if all("cp" in part for part in parts) else "duty"
        segment = {key: _varying([part[key] for part in parts]) for key in ("target", load)}
        films = [part.get("h", whole.get("h")) for part, whole in zip(parts, wholes, strict=True)]
        if films != [whole.get("h") for whole in wholes] and all(films):
            segment["h"] = _varying([film for film in films if film])
        segments.append(segment)
    return segments


def _varying(numbers: list[float]) -> float | list[float]:
    rounded = [float(f"{number:.12g}") for number in numbers]
    return rounded[0] if len(set(rounded)) == 1 else rounded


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
