"""A front's folder of results: the designs first, then the tables that name them, then the page."""

from __future__ import annotations

import contextlib
import csv
import io
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from henforge._api import InputError
from henforge._applications.front.axes import AXES
from henforge._applications.front.result import DESIGNS, Front, files_of
from henforge.plugin.files import (
    FORMAT,
    already_exists,
    design_json,
    json_bytes,
    unstructure_config,
    write_atomically,
)

TABLE, RECORD, PAGE = "front.csv", "front.json", "report.html"


def check_folder(folder: Path, force: bool) -> None:
    """Refuse now what could not be saved after the search. Leaves nothing behind."""
    designs = folder / DESIGNS
    nearest = next(p for p in (designs, *designs.absolute().parents) if os.path.lexists(p))
    try:
        for place in (nearest, folder) if nearest == designs else (nearest,):
            tempfile.TemporaryFile(dir=place).close()
    except OSError as error:
        raise InputError(
            f"{place}: results cannot be written there: {error.strerror}. Choose another --out."
        ) from None
    taken = _results_in(folder)
    if folders := [path for path in taken if path.is_dir()]:
        raise InputError(*(f"{path}: is a folder. Choose another --out." for path in folders))
    if taken and not force:
        raise InputError(*map(already_exists, [p for p in taken if p.parent == folder] or taken))


def save_front(
    front: Front,
    folder: Path,
    force: bool,
    command: str | None = None,
    notify: Callable[[str], None] | None = None,
) -> Path:
    """Save a front, and say where: elsewhere, if its folder has become unusable since its check."""
    tell = notify or (lambda _: None)
    with _deaf_to_ctrl_c():
        try:
            _write_data(front, folder, force, command)
        except InputError as error:
            folder = Path(tempfile.mkdtemp(prefix="henforge-"))
            tell(f"{error} The front goes to {folder}.")
            _write_data(front, folder, force, command)
    try:
        from henforge._applications.front.page import front_page  # it loads the page toolkit

        write_atomically(folder / PAGE, front_page(front, command).encode(), force)
    except Exception as error:  # the designs are safe, and worth more than their page
        tell(f"{folder / PAGE} could not be made: {type(error).__name__}: {error}")
    return folder


def front_json(front: Front, command: str | None) -> bytes:
    """The content of front.json."""
    table = front.table()
    keys = [column.key for column in table.columns]
    return json_bytes(
        {
            "format": FORMAT,
            "against": front.against,
            "points": [dict(zip(keys, row, strict=True)) for row in table.rows],
            "command": command,
            "evaluations": front.evaluations,
            "seconds": front.seconds,
            "interrupted": front.interrupted,
            "notes": front.notes,
            "config": unstructure_config(front.config),
        }
    )


def _write_data(front: Front, folder: Path, force: bool, command: str | None) -> None:
    check_folder(folder, force)
    designs = zip(files_of(front), front.designs, strict=True)
    files = {folder / name: design_json(design) for name, design in designs}
    files |= {folder / TABLE: _csv(front), folder / RECORD: front_json(front, command)}
    outdated = [path for path in _results_in(folder) if force and path not in files]
    for path, content in files.items():
        write_atomically(path, content, force)
    for path in outdated:
        with contextlib.suppress(OSError):
            path.unlink()


def _csv(front: Front) -> bytes:
    """Numbers and our own file names only, so no cell can be taken for a formula."""
    table, text = front.table(), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([[column.key for column in table.columns], *table.rows])
    return text.getvalue().encode()


def _results_in(folder: Path) -> list[Path]:
    """The files of an earlier front, against any objective."""
    designs = [
        path
        for name in AXES
        for path in sorted((folder / DESIGNS).glob(f"{name}-*.json"))
        if path.stem.removeprefix(f"{name}-").isdecimal()
    ]
    named = [folder / name for name in (TABLE, RECORD, PAGE)]
    return [path for path in (*named, *designs) if os.path.lexists(path)]


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Writing the designs takes a moment, and half a front would be of no use."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
