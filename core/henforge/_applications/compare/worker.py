"""The program of a child process: trials come in, and their progress and outcomes go out."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from importlib import metadata
from typing import BinaryIO

import attrs

from henforge._api import Config, HenforgeError, InfeasibleError, InputError, Progress
from henforge._api import design as find_design
from henforge._applications.compare.model import Outcome, Result, Trial
from henforge.plugin.cluster import PluginCode, received
from henforge.plugin.files import (
    DESIGN_FILE,
    RUN_FILE,
    design_json,
    run_json,
)

HEARTBEAT_SECONDS = 0.2


def execute(
    trial: Trial,
    report: Callable[[Progress], None] = lambda _: None,
    code: PluginCode | None = None,
) -> Outcome:
    """Make a run. Whatever goes wrong with it is part of its outcome."""
    try:
        # This composes too: a plugin that this machine lacks is a failure, not an infeasible case.
        config = received(
            trial.config, trial.plugin_sources, trial.plugin_code, code or PluginCode(), "the study"
        )
        return _design(trial, config, report)
    except Exception as error:
        told = str(error) if isinstance(error, HenforgeError) else repr(error)
        return Outcome.failure(trial.key, told, traceback.format_exc())


def _design(trial: Trial, config: Config, report: Callable[[Progress], None]) -> Outcome:
    result = Result(
        **trial.key._asdict(), status="infeasible", version=metadata.version("henforge")
    )
    notices: list[str] = []
    spent = Progress(0.0, 0, None)

    def watch(progress: Progress) -> None:
        nonlocal spent
        spent = _plain(progress)
        report(spent)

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


def serve() -> None:
    """Answer trials for as long as the parent lives."""
    # The pipes move to descriptors of their own, out of reach of a plugin that prints or reads.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    trials = queue.SimpleQueue[Trial]()
    threading.Thread(target=_listen, args=(requests, trials), daemon=True).start()
    if sys.platform != "win32":  # the parent's way to end a run, and learn where it hung
        faulthandler.register(signal.SIGUSR1, chain=True)
    code = PluginCode()  # once, as the plugins are imported once
    while True:
        trial = trials.get()
        with _heartbeat(answers) as report:
            outcome = execute(trial, report, code)
        _send(outcome, answers)


@contextlib.contextmanager
def _heartbeat(answers: BinaryIO) -> Iterator[Callable[[Progress], None]]:
    """Keep sending the latest progress, even while compiling, so that silence means a hang."""
    latest, over = deque([Progress(0.0, 0, None)], maxlen=1), threading.Event()

    def beat() -> None:
        while not over.wait(HEARTBEAT_SECONDS):
            _send(latest[0], answers)

    _send(latest[0], answers)
    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield latest.append
    finally:
        over.set()
        heart.join()


def _send(message: Progress | Outcome, answers: BinaryIO) -> None:
    answers.write(pickle.dumps(message))
    answers.flush()


def _listen(requests: BinaryIO, trials: queue.SimpleQueue[Trial]) -> None:
    """Pass trials on. The pipe closes when the parent dies, and that ends this process at once."""
    try:
        while True:
            trials.put(pickle.load(requests))
    except Exception:
        traceback.print_exc()
    finally:
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # with whatever a plugin has started
        os._exit(1)


if __name__ == "__main__":
    try:
        serve()
    except BaseException:  # such as a plugin's sys.exit(): its threads must not keep us alive
        traceback.print_exc()
        os._exit(1)
