"""The account of a search: what it has spent, and the best that it has found."""

from __future__ import annotations

import math
import threading

from henforge._engine.assembly.conversion import to_network
from henforge._engine.components.method import Method
from henforge._model.config import Config
from henforge._model.design import Progress
from henforge._model.network import Network
from henforge._running.checking import check_network
from henforge._running.clock import Clock
from henforge._running.worker import Worker

_HISTORY_LENGTH = 2000


class Ledger:
    """The core's side of a search. An optimiser sees it through a `Problem`."""

    def __init__(self, config: Config, method: Method) -> None:
        self.config, self.method = config, method
        self.clock = Clock(config.search)
        self.workers: list[Worker] = []
        self.offered: Network | None = None
        self.history: list[Progress] = []
        self.notes: list[str] = []
        self._offered_value = math.inf
        self._counted = 0
        self._lock = threading.RLock()

    @property
    def evaluations(self) -> int:
        return self._counted + sum(worker.evaluations for worker in self.workers)

    @property
    def best(self) -> float:
        return min([self._offered_value, *(worker.best for worker in self.workers)])

    def count(self, evaluations: int) -> None:
        with self._lock:
            self._counted += evaluations

    def open_budget(self, share: float) -> None:
        """Let the workers spend up to this share of the whole budget."""
        self.clock.share = share
        for worker in self.workers:
            budget = worker.chain.budget
            budget.stop_at = budget.pause_at = self.clock.quota(worker.index, len(self.workers))

    def consider(self, network: Network) -> float:
        """Check a network and keep it if it is the best. Its cost, or infinity if infeasible."""
        design = check_network(self.config, self.method, network)
        value = design.tac if design.feasible else math.inf
        with self._lock:
            if value < self._offered_value:
                self._offered_value, self.offered = value, network
        self.record()
        return value

    def now(self) -> Progress:
        clock, best, evaluations = self.clock, self.best, self.evaluations
        fraction = max(clock.elapsed / clock.seconds, evaluations / (clock.evaluations or math.inf))
        known = best if best < math.inf else None
        return Progress(clock.elapsed, evaluations, known, min(1.0, fraction))

    def record(self) -> None:
        """Add to the history if the best has improved."""
        with self._lock:
            last = self.history[-1].best if self.history else None
            if self.best < (math.inf if last is None else last):
                if len(self.history) == _HISTORY_LENGTH:
                    del self.history[1::2]
                self.history.append(self.now())

    def best_network(self) -> Network | None:
        if self._offered_value <= self.best:
            return self.offered
        leader = min(self.workers, key=lambda worker: worker.best)
        return to_network(leader.chain.best, self.method)
