"""The tables of a study file, and what can be wrong within them."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from henforge._api import Case, Config, Search
from henforge._applications.compare.watchdog import Patience
from henforge.plugin.faults import Fault, Place, keys_of, search_faults
from henforge.plugin.files import settings_of

MAX_RUNS = 100_000
MAX_LABEL_LENGTH = 80

_RESERVED = {
    "search": "the study gives every contender the same seeds and budget",
    "plugins": "list local plugin files under a contender's `plugins`",
    "case": "name the case with `file`",
}


@attrs.frozen(kw_only=True)
class CaseTable:
    """One of the `[[cases]]`."""

    file: str
    label: str = attrs.Factory(
        lambda self: Path(self.file.replace("\\", "/")).stem, takes_self=True
    )
    set: Mapping[str, Any] = attrs.Factory(dict)
    best_known: float | None = None
    target: float | None = None
    seconds: float | None = None
    evaluations: int | None = None


@attrs.frozen(kw_only=True)
class ContenderTable:
    """One of the `[[contenders]]`."""

    label: str
    set: Mapping[str, Any] = attrs.Factory(dict)
    plugins: tuple[str, ...] = ()


@attrs.frozen(kw_only=True)
class StudyTable:
    """The whole file."""

    name: str = ""
    seeds: int | tuple[int, ...]
    seconds: float | None = None
    evaluations: int | None = None
    workers: int = 1
    target_gap: float = 0.01
    overrun: float = Patience().overrun
    stall_seconds: float = Patience().stall_seconds
    cases: tuple[CaseTable, ...]
    contenders: tuple[ContenderTable, ...]

    @property
    def every_seed(self) -> Sequence[int]:
        """The seeds, whether the file lists or counts them."""
        return range(1, self.seeds + 1) if isinstance(self.seeds, int) else self.seeds


def stray_overrides(tables: Mapping[str, Any]) -> Iterator[Fault]:
    """Take out the overrides that were written without `set`, and say where they belong."""
    overridable = {*keys_of(Config), *keys_of(Case)}
    for key, cls in (("cases", CaseTable), ("contenders", ContenderTable)):
        entries = tables[key] if isinstance(tables.get(key), list) else []
        for index, entry in enumerate(entries):
            strays = overridable - {*keys_of(cls), "name", "case", "plugins"}
            for stray in sorted(strays & entry.keys()) if isinstance(entry, dict) else ():
                del entry[stray]
                place = Place().entry(key, index, entry.get("label"))
                yield place.fault(f"{stray} is an override. Write it as set.{stray}.", stray)


def study_faults(study: StudyTable) -> Iterator[Fault]:
    """Everything that is wrong with the study file itself."""
    top = Place()
    yield from _seed_faults(study)
    yield from _budget_faults(study, top)
    yield from _search_faults(Search(workers=study.workers), top)
    if not all(map(_has_budget, [study] if _has_budget(study) else study.cases)):
        yield top.fault("the budget is missing. Give seconds or evaluations.", "seconds")
    if not 0 <= study.target_gap < 1:
        cause = f"target_gap is {study.target_gap:g}, but must be a share: 0.01 for 1 %."
        yield top.fault(cause, "target_gap")
    if not study.overrun >= 1:
        cause = f"overrun is {study.overrun:g}, but must be a multiple of the budget: 1 or more."
        yield top.fault(cause, "overrun")
    if not study.stall_seconds > 0:
        cause = f"stall_seconds is {study.stall_seconds:g}, but must be above 0."
        yield top.fault(cause, "stall_seconds")
    yield from _entry_faults("cases", study.cases)
    yield from _entry_faults("contenders", study.contenders)
    for index, case in enumerate(study.cases):
        place = top.entry("cases", index, case.label)
        if not case.file:
            yield place.fault("file is empty. Name a case or a run config.", "file")
        yield from _budget_faults(case, place)
        for key, cost in (("best_known", case.best_known), ("target", case.target)):
            if cost is not None and not math.isfinite(cost):
                yield place.fault(f"{key} is {cost}, but must be a cost.", key)


def _has_budget(table: StudyTable | CaseTable) -> bool:
    return table.seconds is not None or table.evaluations is not None


def _budget_faults(table: StudyTable | CaseTable, place: Place) -> Iterator[Fault]:
    if table.seconds is not None and table.evaluations is not None:
        yield place.fault("seconds and evaluations are both given. Keep one.", "seconds")
    yield from _search_faults(Search(seconds=table.seconds, evaluations=table.evaluations), place)


def _search_faults(search: Search, place: Place) -> Iterator[Fault]:
    for fault in search_faults(search):
        yield place.fault(fault.text.removeprefix("[search]: "), str(fault.keys[-1]))


def _seed_faults(study: StudyTable) -> Iterator[Fault]:
    top = Place()
    count = study.seeds if isinstance(study.seeds, int) else len(study.seeds)
    if count < 1:
        yield top.fault("there are no seeds. Give a count, or a list.", "seeds")
    elif (runs := count * max(1, len(study.cases) * len(study.contenders))) > MAX_RUNS:
        yield top.fault(f"it has {runs:,} runs, and the limit is {MAX_RUNS:,}. Split it.", "seeds")
    else:
        for seed, times in Counter(study.every_seed).items():
            yield from _search_faults(Search(seed=seed), top)
            if times > 1:
                yield top.fault(f"seed {seed} is listed {times} times. Keep one.", "seeds")


def _entry_faults(key: str, entries: Sequence[CaseTable | ContenderTable]) -> Iterator[Fault]:
    if not entries:
        yield Place().fault(f"there are no {key}. Add a [[{key}]] table.", key)
    seen = set()
    for index, entry in enumerate(entries):
        place = Place().entry(key, index, entry.label)
        if (label := entry.label.strip()) in seen and label:
            yield place.fault(f"another of the {key} has this label. Give each its own.", "label")
        seen.add(label)
        if not _is_one_line(label) and not (isinstance(entry, CaseTable) and not entry.file):
            cause = f"label must be one line of 1 to {MAX_LABEL_LENGTH} characters."
            yield place.fault(cause, "label")
        for keys, _ in settings_of(entry.set):
            if is_reserved(keys):
                yield place.fault(f"{'.'.join(keys)} cannot be set: {_RESERVED[keys[0]]}.", "set")


def is_reserved(keys: tuple[str, ...]) -> bool:
    """Whether a key of the config is the study's own to set."""
    if keys[0] == "search":
        return keys[1:] != ("workers",)
    return keys[0] == "plugins" or keys == ("case",)


def _is_one_line(label: str) -> bool:
    breaks = any(unicodedata.category(letter) in ("Cc", "Zl", "Zp") for letter in label)
    return 0 < len(label) <= MAX_LABEL_LENGTH and not breaks
