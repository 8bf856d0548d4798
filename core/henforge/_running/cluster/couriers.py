"""The client's line to each island. Each has a thread, so that a silent one holds up no other."""

from __future__ import annotations

import contextlib
import pickle
import queue
import threading
import uuid
from importlib import metadata
from typing import Any

from henforge._model.errors import HenforgeError
from henforge._model.network import Network
from henforge._running.cluster.connection import Cluster
from henforge._running.cluster.island import Island, run_island, visit_island
from henforge._running.cluster.messages import BROKE_OFF, GONE, Arrivals, Job, Orders, Report, Stage
from henforge._running.cluster.plugin_code import PluginCode

SILENCE_SECONDS = 60.0
"""A worker that takes longer than this to answer is given up."""
_EAGER_SECONDS = 0.04

Post = queue.SimpleQueue[tuple[int, Report]]
"""Reports, each with the number of its island."""


class Courier:
    """Starts an island on this machine, visits it every `interval`, and posts what it reports."""

    def __init__(self, number: int, job: Job, post: Post, interval: float) -> None:
        self.number, self.job = number, job
        self._post, self._interval = post, interval
        self._go = self._stop = False
        self._arrivals = queue.SimpleQueue[Arrivals]()
        self._wake = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._serve, daemon=True).start()

    def go(self) -> None:
        self._go = True
        self._wake.set()

    def stop(self) -> None:
        self._stop = True
        self._wake.set()

    def send(self, arrivals: Arrivals) -> None:
        self._arrivals.put(arrivals)

    def _launch(self) -> None:
        self._island = Island(PluginCode())
        job = pickle.dumps(self.job)
        threading.Thread(target=self._island.run, args=(job,), daemon=True).start()

    def _visit(self, orders: Orders) -> Report:
        return self._island.visit(orders)

    def _leave(self) -> None:
        pass

    def _serve(self) -> None:
        try:
            self._launch()
            while self._call():
                pass
        except Exception as error:
            told = str(error) if isinstance(error, HenforgeError) else f"failed ({error!r})"
            cause = GONE if isinstance(error, OSError) else told
            self._post.put((self.number, Report(stage=Stage.LOST, cause=cause)))
        finally:
            self._leave()

    def _call(self) -> bool:
        """Make a visit, and wait for the next. False after the last."""
        self._wake.clear()
        arrivals: dict[int, tuple[float, Network]] = {}
        while not self._arrivals.empty():
            arrivals.update(self._arrivals.get())
        orders = Orders(self._go, self._stop, arrivals)
        report = self._visit(orders)
        if orders.stop and not orders.go:  # it has found nothing, and may yet compile for long
            report = Report(stage=Stage.DONE)
        self._post.put((self.number, report))
        if report.stage in (Stage.DONE, Stage.LOST):
            return False
        is_eager = orders.stop or (not orders.go and report.stage is not Stage.READY)
        self._wake.wait(_EAGER_SECONDS if is_eager else self._interval)
        return True


class DaskCourier(Courier):
    """The same for an island on a Dask worker. All that it says goes through the scheduler."""

    def __init__(
        self, number: int, job: Job, post: Post, interval: float, cluster: Cluster, worker: str
    ) -> None:
        super().__init__(number, job, post, interval)
        self._cluster, self._worker = cluster, worker
        self._key = f"henforge-island-{uuid.uuid4().hex}"
        self._future: Any = None
        self._has_begun = False

    def _launch(self) -> None:
        if self._worker not in self._cluster.roster.searched:
            self._check_version()
        # Tied to its worker, or Dask would begin it again elsewhere when that one is lost.
        self._future = self._cluster.client.submit(
            run_island, self._key, pickle.dumps(self.job), pure=False, workers=[self._worker]
        )

    def _visit(self, orders: Orders) -> Report:
        if answer := self._ask(visit_island, self._key, pickle.dumps(orders)):
            self._has_begun = True
            report: Report = pickle.loads(answer)
            return report
        if self._future.status == "error":
            raise self._future.exception(SILENCE_SECONDS)
        if self._has_begun or self._future.done():
            return Report(stage=Stage.LOST, cause=BROKE_OFF)
        return Report(stage=Stage.QUEUED)

    def _leave(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may have gone
            self._future.release()

    def _check_version(self) -> None:
        ours = metadata.version("henforge")
        try:  # by a function of Python's own, which a worker has whatever else it lacks
            theirs = self._ask(metadata.version, "henforge")
        except ImportError:
            raise HenforgeError("does not have henforge installed") from None
        if theirs != ours:
            raise HenforgeError(f"has henforge {theirs}, and this machine has {ours}")

    def _ask(self, function: Any, *arguments: object) -> Any:
        answers = self._cluster.client.run(
            function, *arguments, workers=[self._worker], callback_timeout=SILENCE_SECONDS
        )
        return answers[self._worker]
