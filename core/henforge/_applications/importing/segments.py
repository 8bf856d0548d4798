"""Consecutive rows of one stream, joined as its segments."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.entries import Entry, Numbers, direction
from henforge._applications.importing.loads import AGREEMENT
from henforge._applications.importing.meanings import LOADS

_OF_A_SEGMENT = ("supply", "target", "cp", "duty", "h")
_OF_A_STREAM = ("dt_contribution", "fouling")
_LONGEST_RUN = 250
"""More segments than a case takes, so that the case's own check speaks."""


def join_segments(rows: list[Entry], account: Account) -> list[Entry]:
    """One source's rows, with each run that continues one stream made into one entry."""
    by_period: defaultdict[str, list[Entry]] = defaultdict(list)
    for row in rows:
        by_period[row.period].append(row)
    order = {row: number for number, row in enumerate(rows)}
    joined: dict[Entry, Entry] = {}
    for in_period in by_period.values():
        runs = list(_runs(in_period))
        _share_merged_duties(runs, account)
        for run in runs:
            first = min(run, key=order.__getitem__)
            joined[first] = _as_one(first, run, account)
    return [joined[row] for row in rows if row in joined]


def meets(before: Numbers, after: Numbers) -> bool:
    """Whether one stretch starts where another ends."""
    return math.isclose(before["target"], after["supply"], rel_tol=0, abs_tol=1e-6)


def carry_on(before: Entry, numbers: Numbers) -> None:
    """A stream's next segment need not repeat where it starts, nor its flow."""
    onward = {"supply": before.numbers["target"]} | numbers
    if "target" not in numbers or {before.kind, direction(onward)} == {"hot", "cold"}:
        return
    numbers |= onward
    if meets(before.numbers, numbers) and numbers.keys().isdisjoint(LOADS):
        numbers |= before.flows


def _runs(rows: list[Entry]) -> Iterator[list[Entry]]:
    """The rows of each stream, from its supply to its target. They may be listed either way."""
    first, run = rows[0], rows[:1]
    for row in rows[1:]:
        may_join = _may_join(first, run, row)
        if may_join and meets(run[-1].numbers, row.numbers):
            run.append(row)
        elif may_join and meets(row.numbers, run[0].numbers):
            run.insert(0, row)
        else:
            yield run
            first, run = row, [row]
    yield run


def _may_join(first: Entry, run: list[Entry], row: Entry) -> bool:
    parts = [*run, row]
    return (
        bool(first.name)
        and len(run) < _LONGEST_RUN
        and row.name.casefold() in ("", first.name.casefold())
        and not any(part.is_utility or part.segments for part in parts)
        and len({part.kind for part in parts} - {None}) <= 1
        and any(direction(part.numbers) for part in parts)
        and all(len({p.numbers[k] for p in parts if k in p.numbers}) <= 1 for k in _OF_A_STREAM)
        and (row.soft == first.soft or not (row.name or row.soft))
    )


def _share_merged_duties(runs: list[list[Entry]], account: Account) -> None:
    """A duty that is merged over several rows is their sum."""
    sharing: defaultdict[Cell, list[Entry]] = defaultdict(list)
    for run in runs:
        for row in run:
            if row.merged_duty:
                sharing[row.merged_duty].append(row)
    for cell, rows in sharing.items():
        total = abs(rows[0].signed_duty)
        bare = [row for row in rows if "duty" not in row.numbers]
        rest = total - sum(row.numbers.get("duty", 0.0) for row in rows)
        spans = [abs(row.numbers["supply"] - row.numbers["target"]) for row in bare]
        one_stream = any(all(row in run for row in rows) for run in runs)
        if not bare and abs(rest) <= AGREEMENT * total:
            continue
        if len(bare) == 1 and rest >= 0:
            bare[0].numbers["duty"] = rest
        elif bare and one_stream and all(spans) and rest >= 0:
            for row, span in zip(bare, spans, strict=True):
                row.numbers["duty"] = rest * span / sum(spans)
            account.note(f"{cell.place}: this merged duty is shared among its rows at one CP.")
        else:
            cause = "how they share it is not known" if bare else "their own loads differ from it"
            account.fault(
                f"{cell.place}: this duty is merged over {len(rows)} rows, and {cause}. "
                "Give each row its own duty."
            )


def _as_one(first: Entry, run: list[Entry], account: Account) -> Entry:
    if len(run) == 1:
        return first
    account.note(f"{first.cell.place}: {first.name} has {len(run)} rows, read as its segments.")
    numbers = {key: value for row in [*run, first] for key, value in row.numbers.items()}
    segments = [{k: row.numbers[k] for k in _OF_A_SEGMENT if k in row.numbers} for row in run]
    return attrs.evolve(
        first,
        kind=next(row.kind for row in run if row.kind),
        numbers=numbers_of_whole(numbers, segments),
        segments=segments,
        matches=tuple(match for row in run for match in row.matches),
        tags=tuple(dict.fromkeys(tag for row in run for tag in row.tags)),
    )


def numbers_of_whole(numbers: Numbers, segments: list[Numbers]) -> Numbers:
    """A stream's own numbers, with the ends and the duty of its segments."""
    return {key: value for key, value in numbers.items() if key != "cp"} | {
        "supply": segments[0]["supply"],
        "target": segments[-1]["target"],
        "duty": sum(segment.get("duty", 0.0) for segment in segments),
    }


def straightened(points: list[tuple[float, float]], error: float) -> tuple[list[Numbers], float]:
    """Segments through some of a curve's (heat, temperature), and the most that they miss by.

    Each stretch is cut at its worst point until none is further than `error` from it.

    >>> segments, missed = straightened([(0, 20), (50, 30.1), (100, 40), (300, 40)], 0.2)
    >>> [(s["target"], s["duty"]) for s in segments], round(missed, 6)
    ([(40, 100), (40, 200)], 0.1)
    """
    kept, missed = {0, len(points) - 1}, 0.0
    stretches = [(0, len(points) - 1)]
    while stretches:
        first, last = stretches.pop()
        (start, supply), (end, target) = points[first], points[last]
        slope = (target - supply) / (end - start)
        misses = (
            (abs(supply + slope * (points[at][0] - start) - points[at][1]), at)
            for at in range(first + 1, last)
        )
        miss, worst = max(misses, default=(0.0, first))
        if miss > error + 1e-9:
            kept.add(worst)
            stretches += [(first, worst), (worst, last)]
        else:
            missed = max(missed, miss)
    corners = pairwise(points[at] for at in sorted(kept))
    return [{"supply": a[1], "target": b[1], "duty": abs(b[0] - a[0])} for a, b in corners], missed
