"""A folder of results: the design first, then how it was found, then its reports."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from henforge._composition.building import build_reports
from henforge._engine.components.documents import Report
from henforge._files.atomic import already_exists, holds, write_atomically
from henforge._files.design import design_json, run_json
from henforge._files.text import FilePath
from henforge._model.design import Design
from henforge._model.errors import HenforgeError, InputError, PluginError

DESIGN_FILE = "design.json"
"""The design's name in a folder of results."""
RUN_FILE = "run.json"
"""The name there of the search's record."""
FEWER_UNITS = "fewer-units"


def save(
    design: Design, directory: FilePath, *, force: bool = False, command: str | None = None
) -> None:
    """Write design.json, run.json if a search found the design, its `fewer_units`, and reports.

    `command` is the command line that repeats the run, for the reports to show.
    Without `force`, raises InputError before writing anything if one of the files exists.
    If reports fail, raises PluginError, naming them, after writing everything else.
    """
    folder = Path(directory)
    failures: list[str] = []
    try:
        reports = build_reports(design.config)
    except HenforgeError as error:
        reports, failures = (), [str(error)]
    check_destination(folder, reports, force=force)
    content = design_json(design)
    replaces_another = force and not holds(folder / DESIGN_FILE, content)
    outdated = [RUN_FILE, *_files_of(reports)] if replaces_another else []
    if replaces_another:
        outdated += [f"{FEWER_UNITS}/{path.name}" for path in _fewer_units_in(folder)]
    write_atomically(folder / DESIGN_FILE, content, force)
    for name in outdated:  # they describe the design that was here before
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    if design.run is not None:
        write_atomically(folder / RUN_FILE, run_json(design.run, command), force)
    for other in design.fewer_units:
        write_atomically(folder / fewer_units_file(other), design_json(other), force)
    for report in reports:
        try:
            _write_report(report, design, folder, force, command)
        except (Exception, SystemExit) as error:
            failures.append(f"the report {report.name} failed: {type(error).__name__}: {error}")
    if failures:
        raise PluginError("\n".join([*failures, f"The design is safe in {folder / DESIGN_FILE}."]))


def fewer_units_file(design: Design) -> str:
    """Where in a folder of results one of a design's `fewer_units` is saved."""
    return f"{FEWER_UNITS}/{len(design.equipment)}-units.json"


def _fewer_units_in(folder: Path) -> list[Path]:
    return sorted((folder / FEWER_UNITS).glob("[0-9]*-units.json"))


def check_destination(folder: Path, reports: Iterable[Report], *, force: bool) -> None:
    """Raise InputError unless results can be saved in a folder. Leaves nothing behind."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(
            f"{folder}: results cannot be written there: {error.strerror}. Choose another --out."
        ) from None
    paths = [folder / name for name in (DESIGN_FILE, RUN_FILE, *_files_of(reports))]
    paths += _fewer_units_in(folder)
    if folders := [path for path in paths if os.path.isdir(path)]:  # noqa: PTH112 (never raises)
        raise InputError(*(f"{path}: is a folder. Choose another --out." for path in folders))
    if not force and (taken := [path for path in paths if os.path.lexists(path)]):
        raise InputError(*map(already_exists, taken))


def fresh_folder(parent: Path, stem: str) -> Path:
    """Make the first of stem, stem-2, stem-3 ... that does not exist, even among parallel runs."""
    number = 1
    while True:
        folder = parent / (stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir(parents=True)
        except OSError as error:
            if not os.path.lexists(folder):
                raise InputError(
                    f"{folder}: cannot be made: {error.strerror}. Choose a folder with --out."
                ) from None
            number += 1
        else:
            return folder


def _files_of(reports: Iterable[Report]) -> list[str]:
    return [name for report in reports for name in getattr(report, "files", ())]


def _write_report(
    report: Report, design: Design, folder: Path, force: bool, command: str | None
) -> None:
    for name, content in report.render(design, command).items():
        if name in (DESIGN_FILE, RUN_FILE) or Path(name).is_absolute() or ".." in Path(name).parts:
            raise ValueError(f"it may not write {name}")
        write_atomically(folder / name, content, force)
