"""The program of a child process: trials come in on standard input, and outcomes go out."""

from __future__ import annotations

import hashlib
import os
import pickle
import queue
import sys
import threading
import traceback
from importlib import metadata
from pathlib import Path
from typing import BinaryIO

import attrs
import platformdirs

from henforge._api import Config, HenforgeError, InfeasibleError, InputError, Progress
from henforge._api import design as find_design
from henforge._applications.compare.model import Outcome, Result, Trial
from henforge.plugin.files import (
    DESIGN_FILE,
    RUN_FILE,
    compose,
    design_json,
    run_json,
    write_atomically,
)


def execute(trial: Trial) -> Outcome:
    """Make a run. Whatever goes wrong with it is part of its outcome."""
    try:
        plugins = tuple(map(_plugin_here, trial.config.plugins, trial.plugin_sources))
        config = attrs.evolve(trial.config, plugins=plugins)
        compose(config)  # a plugin that this machine lacks is a failure, not an infeasible case
        return _design(trial, config)
    except Exception as error:
        told = str(error) if isinstance(error, HenforgeError) else repr(error)
        return Outcome.failure(trial.key, told, traceback.format_exc())


def _design(trial: Trial, config: Config) -> Outcome:
    result = Result(
        **trial.key._asdict(), status="infeasible", version=metadata.version("henforge")
    )
    notices: list[str] = []
    spent = Progress(0.0, 0, None)

    def watch(progress: Progress) -> None:
        nonlocal spent
        spent = _plain(progress)

    try:
        design = find_design(config, progress=watch, notify=notices.append)
    except (InputError, InfeasibleError) as error:
        message = str(error).replace(f"{config.case.origin}: ", "")
        result = attrs.evolve(result, seconds=spent.seconds, evaluations=spent.evaluations)
        return Outcome(attrs.evolve(result, message=message), notices=tuple(notices))
    if design.run is None or not design.feasible:
        raise HenforgeError(" ".join(violation.message for violation in design.violations))
    run = attrs.evolve(
        design.run, config=attrs.evolve(design.run.config, plugins=trial.config.plugins)
    )
    result = attrs.evolve(
        result,
        status="feasible",
        tac=float(design.tac),
        units=len(design.equipment),
        evaluations=int(run.evaluations),
        seconds=run.seconds,
        setup_seconds=run.setup_seconds,
        message=" ".join(run.notes),
        history=tuple(map(_plain, run.history)),
    )
    files = {DESIGN_FILE: design_json(design), RUN_FILE: run_json(run)}
    return Outcome(result, files, tuple(notices))


def _plain(point: Progress) -> Progress:
    """Without NumPy's numbers, in which an optimiser may count and which JSON refuses."""
    best = None if point.best is None else float(point.best)
    return Progress(float(point.seconds), int(point.evaluations), best)


def _plugin_here(path: Path, source: bytes) -> Path:
    """The plugin's own file if it is here and unedited, or else a copy of what was sent.

    A copy is named by its content, so that its compiled kernels are found again.
    """
    digest = hashlib.sha256(source).hexdigest()[:16]
    cache = Path(os.environ.get("HENFORGE_CACHE") or platformdirs.user_cache_path("henforge"))
    copy = cache / "plugins" / digest / path.name
    for candidate in (path, copy):
        try:
            if candidate.read_bytes() == source:
                return candidate
        except OSError:
            continue
    write_atomically(copy, source, force=True)
    return copy


def serve() -> None:
    """Answer trials for as long as the parent lives."""
    # The pipes move to descriptors of their own, out of reach of a plugin that prints or reads.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    trials = queue.SimpleQueue[Trial]()
    threading.Thread(target=_listen, args=(requests, trials), daemon=True).start()
    while True:
        answers.write(pickle.dumps(execute(trials.get())))
        answers.flush()


def _listen(requests: BinaryIO, trials: queue.SimpleQueue[Trial]) -> None:
    """Pass trials on. The pipe closes when the parent dies, and that ends this process at once."""
    try:
        while True:
            trials.put(pickle.load(requests))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


if __name__ == "__main__":
    try:
        serve()
    except BaseException:  # such as a plugin's sys.exit(): its threads must not keep us alive
        traceback.print_exc()
        os._exit(1)
