"""A study's folder: a journal of finished runs, and each run's own files.

A run's files are written first and its line in the journal last, so whenever the process dies,
a run is either wholly there or still to do.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from henforge._api import InputError, Progress
from henforge._applications.compare.fingerprint import Fingerprint, differences
from henforge._applications.compare.model import ERROR_FILE, Outcome, Result, RunKey
from henforge.plugin.faults import listing
from henforge.plugin.files import (
    DESIGN_FILE,
    FORMAT,
    RUN_FILE,
    already_exists,
    check_format,
    write_atomically,
)

JOURNAL = "journal.jsonl"
OUTPUTS = ("runs.csv", "histories.csv", "summary.csv", "tests.csv", "report.html")


def run_directory(key: RunKey) -> str:
    """Where a run's files lie within the folder. Any labels give a safe path of their own.

    >>> run_directory(RunKey("aromatics-9", "../Tabu", 3))
    'runs/aromatics-9/tabu_7e917532/seed-3'
    """

    def safe(label: str) -> str:
        plain = "-".join(re.findall("[a-z0-9]+", label.lower()))[:40]
        digest = hashlib.sha256(label.encode()).hexdigest()[:8]
        return plain if plain == label else f"{plain}_{digest}"

    return f"runs/{safe(key.case)}/{safe(key.contender)}/seed-{key.seed}"


@contextlib.contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Keep other processes out of a folder. The lock ends with this process, however that ends."""
    import filelock

    lock = filelock.FileLock(directory / ".lock", blocking=False)
    try:
        directory.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{directory}: another `henforge compare` is at work there. "
            "Wait for it, or choose another --out."
        ) from None
    except OSError as error:
        raise InputError(
            f"{directory}: results cannot be written there: {error.strerror}. Choose another --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


class Journal:
    """The finished runs of a folder. Those that the study no longer lists are left as they are."""

    def __init__(self, directory: Path, plan: Mapping[RunKey, Fingerprint]) -> None:
        self._directory = directory
        self._path = directory / JOURNAL
        self._plan = plan
        self._entries: dict[RunKey, tuple[Result, Fingerprint]] = {}

    @property
    def results(self) -> dict[RunKey, Result]:
        """The finished runs of the plan."""
        return {key: result for key, (result, _) in self._entries.items() if key in self._plan}

    def resume(self, *, force: bool, retry_failed: bool, notify: Callable[[str], None]) -> None:
        """Take up the runs that still hold. Without `force`, refuse to drop changed ones."""
        if self._path.exists():
            self._read(notify)
        elif not force:
            paths = [self._directory / name for name in (*OUTPUTS, "runs")]
            if taken := [path for path in paths if os.path.lexists(path)]:
                raise InputError(*map(already_exists, taken))
        changes = {key: differences(self._entries[key][1], self._plan[key]) for key in self.results}
        if any(changes.values()) and not force:
            raise InputError(*self._told(changes))
        for key, result in self.results.items():
            design = self._directory / run_directory(key) / DESIGN_FILE
            if changes[key] or (retry_failed and result.status == "failed"):
                del self._entries[key]
            elif result.status == "feasible" and not design.exists():
                notify(f"{design} is gone, so that run is made again.")
                del self._entries[key]
            else:  # where the plugins' code was not recorded, it is watched from now on
                self._entries[key] = (result, self._plan[key])
        lines = [_line({"format": FORMAT}), *(_entry(*entry) for entry in self._entries.values())]
        write_atomically(self._path, b"".join(lines), force=True)

    def record(self, outcome: Outcome) -> None:
        """Keep a finished run, on disk before this returns."""
        key = outcome.result.key
        directory = self._directory / run_directory(key)
        for name, content in outcome.files.items():
            write_atomically(directory / name, content, force=True)
        try:
            for name in {DESIGN_FILE, RUN_FILE, ERROR_FILE} - outcome.files.keys():
                (directory / name).unlink(missing_ok=True)  # left by an earlier attempt
            with self._path.open("ab") as file:
                file.write(_entry(outcome.result, self._plan[key]))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror}.") from None
        self._entries[key] = (outcome.result, self._plan[key])

    def _read(self, notify: Callable[[str], None]) -> None:
        try:
            header, *lines = self._path.read_bytes().splitlines()
            version = json.loads(header)["format"]
        except (OSError, ValueError, LookupError, TypeError):
            raise InputError(
                f"{self._path}: cannot be read as a study's journal. Choose another --out, "
                "or remove the file and start afresh with --force."
            ) from None
        check_format(version, str(self._path))
        for number, line in enumerate(lines, start=2):
            try:
                result, digests = _parsed(line)
                self._entries[result.key] = (result, digests)
            except (ValueError, LookupError, TypeError):
                notify(f"{self._path}: line {number} is incomplete, so that run is made again.")

    def _told(self, changes: Mapping[RunKey, list[str]]) -> Iterator[str]:
        runs_by_change = defaultdict[str, list[RunKey]](list)
        for key, parts in changes.items():
            if parts:
                runs_by_change[listing(parts)].append(key)
        for change, keys in runs_by_change.items():
            cases = listing(list(dict.fromkeys(key.case for key in keys)))
            contenders = listing(list(dict.fromkeys(key.contender for key in keys)))
            yield (
                f"{self._directory}: {change} changed since {contenders} ran on {cases}. "
                f"Choose another --out, or replace those runs ({len(keys)}) with --force."
            )


def _entry(result: Result, digests: Fingerprint) -> bytes:
    history = [(point.seconds, point.evaluations, point.best) for point in result.history]
    entry = attrs.asdict(result, recurse=False) | attrs.asdict(digests)
    return _line({**entry, "history": history})


def _line(content: Mapping[str, Any]) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"


def _parsed(line: bytes) -> tuple[Result, Fingerprint]:
    entry = json.loads(line)
    entry["history"] = tuple(Progress(*point) for point in entry["history"])
    fields = {name: entry[name] for name in attrs.fields_dict(Result) if name in entry}
    code = entry.get("code")
    digests = Fingerprint(dict(entry["inputs"]), None if code is None else dict(code))
    return Result(**fields), digests
