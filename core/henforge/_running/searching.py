"""Runs the optimiser in a thread of its own, so that the caller's can show progress and stop it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import cast

import numpy as np

from henforge._model.design import Progress
from henforge._model.errors import HenforgeError
from henforge._model.network import Network
from henforge._running.blame import blame, blaming
from henforge._running.finishing import finish
from henforge._running.ledger import Ledger
from henforge._running.optimiser import Optimiser
from henforge._running.problem import Problem
from henforge._running.starting import hire_workers
from henforge._running.tight_limits import optimise_within_limits

POLISH_SHARE = 0.05
_REFRESH_SECONDS = 0.1
_GRACE_SECONDS = 10.0
"""How long an interrupted optimiser has to stop. A batch scheduler soon follows up with a kill."""


def prepare(
    ledger: Ledger,
    start: Network | None,
    announce: Callable[[str], None],
    on_plain_python: Callable[[str], None] | None = None,
) -> None:
    """Do what comes before the clock starts: check the start, compile, and hire the workers."""

    def warn(text: str) -> None:
        ledger.notes.append(text)
        (on_plain_python or announce)(text)

    with blaming(), np.errstate(all="ignore"):
        if start is not None:
            ledger.consider(start)
        if ledger.method.optimiser.compiled or ledger.method.optimiser.polish:
            hire_workers(ledger, start, announce, warn)


def supervise(ledger: Ledger, start: Network | None, progress: Callable[[Progress], None]) -> bool:
    """Search in another thread, so that this one can show progress and hear Ctrl-C."""
    from threadpoolctl import threadpool_limits

    failures: list[BaseException] = []
    done = threading.Event()

    def search() -> None:
        try:
            with np.errstate(all="ignore"):
                _search(ledger, start)
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    import scipy.linalg  # noqa: F401  its BLAS must be loaded for the limit to reach it

    clock, interrupted = ledger.clock, False
    with threadpool_limits(1):  # more BLAS threads only fight the workers, and vary the rounding
        clock.resume()
        try:
            threading.Thread(target=search, daemon=True).start()
            while not done.wait(_REFRESH_SECONDS):
                progress(ledger.now())
        except KeyboardInterrupt:
            interrupted = True
        finally:
            clock.halted.set()
            try:
                done.wait(_GRACE_SECONDS)
            except KeyboardInterrupt:  # a second Ctrl-C abandons an optimiser that does not stop
                interrupted = True
            clock.pause()
    for failure in failures:
        if isinstance(failure, KeyboardInterrupt):
            return True
        raise failure if isinstance(failure, HenforgeError) else blame(failure) from failure
    return interrupted


def _search(ledger: Ledger, start: Network | None) -> None:
    optimiser = cast("Optimiser", ledger.method.optimiser)

    def problem(start: Network | None) -> Problem:
        return Problem(ledger.config, ledger.method, start, ledger)

    share = 1 - POLISH_SHARE if optimiser.polish else 1.0
    optimise_within_limits(ledger, start, share, lambda at: optimiser.optimise(problem(at)))
    if optimiser.polish:
        ledger.open_budget(1.0)
        finish(ledger, problem(start))
