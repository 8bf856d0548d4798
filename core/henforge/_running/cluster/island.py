"""One search among several: a long Dask task, which the client visits while it runs.

It runs in the Dask worker's own process, where compiled code stays loaded. A front makes dozens of
short searches, and a fresh process for each would take longer to start than to search.
"""

from __future__ import annotations

import contextlib
import logging
import pickle
import threading
import time
from collections.abc import Callable

import attrs

from henforge._model.design import Progress
from henforge._model.errors import HenforgeError, InfeasibleError, InputError, PluginError
from henforge._running.blame import blaming
from henforge._running.cluster.harbour import Harbour
from henforge._running.cluster.messages import BROKE_OFF, Job, Orders, Report, Stage
from henforge._running.cluster.plugin_code import PluginCode
from henforge._running.ledger import Ledger
from henforge._running.searching import prepare, supervise

ABANDONED_SECONDS = 30.0
"""An island that has no visit for this long ends, since its client must have been killed."""
_FAREWELL_SECONDS = 5.0

_islands: dict[str, Island] = {}
_code = PluginCode()  # once, as a process imports its plugins once


def run_island(key: str, job: bytes) -> None:
    """The Dask task."""
    import distributed

    worker = distributed.get_worker()
    logging.getLogger("distributed.worker").addFilter(_is_no_visit)
    _islands[key] = island = Island(
        _code, lambda: worker.status.name in ("closing", "closed", "failed")
    )
    try:
        island.run(job)
    finally:
        del _islands[key]


def visit_island(key: str, orders: bytes) -> bytes | None:
    """Give orders and take the report, or None if there is no such island. It never waits."""
    island = _islands.get(key)
    return pickle.dumps(island.visit(pickle.loads(orders))) if island else None


def _is_no_visit(record: logging.LogRecord) -> bool:
    """Dask would log ten visits a second."""
    return record.levelno > logging.INFO or record.args != (visit_island.__name__,)


class Island:
    """`run` has a thread to itself, and `visit` is called from another.

    `is_closing` says whether its Dask worker is being shut down, which waits for it. An island on
    the client has none, and cannot be abandoned.
    """

    def __init__(self, code: PluginCode, is_closing: Callable[[], bool] | None = None) -> None:
        self._code, self._is_closing = code, is_closing
        self._state = Report(stage=Stage.PREPARING)
        self._search: tuple[Ledger, Harbour] | None = None
        self._notices: list[str] = []
        self._go, self._stop, self._fetched = (threading.Event() for _ in range(3))
        self._visited = time.monotonic()

    def run(self, job: bytes) -> None:
        """Search, and stay until the last report has been fetched."""
        self._state = self._outcome(job)
        if self._go.is_set() or not self._stop.is_set():
            patience = _FAREWELL_SECONDS if self._stop.is_set() else ABANDONED_SECONDS
            while not self._fetched.wait(0.1) and not self._is_alone(patience):
                pass

    def visit(self, orders: Orders) -> Report:
        self._visited = time.monotonic()
        report = attrs.evolve(self._state, notices=tuple(self._notices))
        is_last = report.stage in (Stage.DONE, Stage.LOST)
        if orders.stop:
            self._stop.set()
        elif orders.go:
            self._go.set()
        if self._search:
            ledger, harbour = self._search
            harbour.deliver(orders.arrivals)
            report = attrs.evolve(
                report,
                finds=harbour.departures(everything=is_last),
                seconds=ledger.clock.elapsed,
                evaluations=int(ledger.evaluations),
                cost_weight=ledger.cost_weight,
                notes=tuple(ledger.notes),
            )
        if is_last:
            self._fetched.set()
        return report

    def _outcome(self, packed: bytes) -> Report:
        try:
            job: Job = pickle.loads(packed)
            ledger = Ledger(*job.unpacked(self._code))
        except Exception as error:
            told = str(error) if isinstance(error, HenforgeError) else repr(error)
            return Report(stage=Stage.LOST, cause=f"cannot run this search ({told.rstrip('.')})")
        try:
            with blaming():
                return self._searched(ledger, job)
        except HenforgeError as error:
            return Report(stage=Stage.DONE, failure=_portable(error))

    def _searched(self, ledger: Ledger, job: Job) -> Report:
        ledger.exchange = harbour = Harbour(ledger)
        prepare(ledger, job.start, self._notices.append)
        self._search, self._state = (ledger, harbour), Report(stage=Stage.READY)
        interrupted = True
        with contextlib.suppress(KeyboardInterrupt):
            while not self._go.wait(0.01):
                self._heed()
            self._state = Report(stage=Stage.SEARCHING)
            interrupted = supervise(ledger, job.start, self._heed)
        for worker in ledger.workers:
            harbour.collect(worker)
        if interrupted and not self._stop.is_set():
            return Report(stage=Stage.LOST, cause=BROKE_OFF)
        return Report(stage=Stage.DONE, nearest=None if ledger.leader() else ledger.nearest())

    def _heed(self, _: Progress | None = None) -> None:
        """End the search as Ctrl-C would, if the client says so or has gone."""
        if self._stop.is_set() or self._is_alone(ABANDONED_SECONDS):
            raise KeyboardInterrupt

    def _is_alone(self, patience: float) -> bool:
        if self._is_closing is None:
            return False
        return self._is_closing() or time.monotonic() - self._visited > patience


def _portable(error: HenforgeError) -> HenforgeError:
    """The same error in one of henforge's own classes, which the client is sure to have."""
    if isinstance(error, InputError):
        return InputError(*error.faults)
    return (InfeasibleError if isinstance(error, InfeasibleError) else PluginError)(str(error))
