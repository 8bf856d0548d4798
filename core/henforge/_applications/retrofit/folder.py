"""A retrofit's folder of results: the designs first, then the table of them, then the page."""

from __future__ import annotations

import contextlib
import csv
import io
import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from henforge._api import Config, InputError, Selection
from henforge._applications.retrofit.page import retrofit_page
from henforge._applications.retrofit.plans import Plan, Plans
from henforge.plugin.commands import check_out
from henforge.plugin.files import (
    DESIGN_FILE,
    RUN_FILE,
    already_exists,
    design_json,
    json_bytes,
    run_json,
    write_atomically,
)

TABLE, PAGE, PLANS = "plans.csv", "report.html", "plans"


def check_folder(config: Config, folder: Path, force: bool) -> None:
    """Refuse now what could not be saved after the search. Leaves nothing behind."""
    check_out(attrs.evolve(config, reports=Selection(())), folder, force)
    if os.path.lexists(folder / PLANS) and not (folder / PLANS).is_dir():
        raise InputError(f"{folder / PLANS}: is not a folder. Choose another --out.")
    taken = _results_in(folder)
    if folders := [path for path in taken if path.is_dir()]:
        raise InputError(*(f"{path}: is a folder. Choose another --out." for path in folders))
    if taken and not force:
        raise InputError(*map(already_exists, taken))


def save_plans(
    found: Plans, folder: Path, force: bool, command: str, warn: Callable[[str], None]
) -> Path:
    """Save, and say where: elsewhere, if the folder has become unusable since it was checked."""
    try:
        _write_data(found, folder, force, command)
    except InputError as error:
        warn(str(error))
        folder = Path(tempfile.mkdtemp(prefix="henforge-"))
        _write_data(found, folder, force, command)
    try:
        write_atomically(folder / PAGE, retrofit_page(found, command).encode(), force)
    except Exception as error:  # the designs are safe, and worth more than their page
        warn(f"{folder / PAGE} could not be made: {type(error).__name__}: {error}")
    return folder


def summary_json(found: Plans) -> bytes:
    """The best plan as design.json has it, with the table of all plans and the plant today."""
    today = {
        "tac": found.today and found.today.tac,
        "served": found.served,
        "periods": [attrs.asdict(each) for each in found.diagnosis],
    }
    return json_bytes(_content(found.best) | {"plans": _rows(found), "today": today})


def _content(plan: Plan) -> dict[str, Any]:
    design: dict[str, Any] = json.loads(design_json(plan.design))
    figures = {key: getattr(plan, key) for key in ("changes", "saving", "payback")}
    return design | figures | {"work": [attrs.asdict(item) for item in plan.work]}


def _file_of(plan: Plan) -> str:
    return f"{PLANS}/changes-{plan.changes}.json"


def _rows(found: Plans) -> list[dict[str, Any]]:
    table = found.table()
    keys = [*(column.key for column in table.columns), "design"]
    rows = zip(table.rows, found.plans, strict=True)
    return [dict(zip(keys, (*row, _file_of(plan)), strict=True)) for row, plan in rows]


def _csv(found: Plans) -> bytes:
    """Numbers and our own file names only, so no cell can be taken for a formula."""
    rows, text = _rows(found), io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _write_data(found: Plans, folder: Path, force: bool, command: str) -> None:
    check_folder(found.best.design.config, folder, force)
    files = {DESIGN_FILE: json_bytes(_content(found.best)), RUN_FILE: run_json(found.run, command)}
    files |= {_file_of(plan): json_bytes(_content(plan)) for plan in found.plans}
    files[TABLE] = _csv(found)
    outdated = set(_results_in(folder)) - {folder / name for name in files}
    for name, content in files.items():
        write_atomically(folder / name, content, force)
    for path in outdated:
        with contextlib.suppress(OSError):
            path.unlink()


def _results_in(folder: Path) -> list[Path]:
    """The files of an earlier retrofit that a plain design's folder does not have."""
    plans = sorted((folder / PLANS).glob("changes-*.json"))
    ours = [path for path in plans if path.stem.removeprefix("changes-").isdecimal()]
    return [path for path in (folder / TABLE, folder / PAGE, *ours) if os.path.lexists(path)]
