"""What an optimiser is given: the case, the budget, the workers, and a place for results."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from henforge._composition.unit_types import validate_unit_types
from henforge._engine.components.method import Method
from henforge._model.config import Config
from henforge._model.errors import InputError, PluginError
from henforge._model.network import Network
from henforge._model.validation import validate_network
from henforge._running.ledger import Ledger
from henforge._running.worker import Worker

T = TypeVar("T")


class Problem:
    """The whole of a search. `workers` is how many threads it may keep busy.

    An optimiser either drives the workers, through `in_parallel`, or finds networks by its own
    means and `offer`s them. Either way the best feasible one becomes the design.
    """

    def __init__(
        self, config: Config, method: Method, start: Network | None, ledger: Ledger | None = None
    ) -> None:
        self.case = config.case
        self.method = method
        self.seed = config.search.seed
        self.workers = config.search.workers
        self.start = start
        self._ledger = ledger or Ledger(config, method)
        self._was_malformed = False

    @property
    def evaluations(self) -> int:
        """The one count of every evaluation, by any worker or solver."""
        return self._ledger.evaluations

    @property
    def evaluations_left(self) -> float:
        """Infinity if the budget has no such limit."""
        if self._ledger.clock.evaluations is None:
            return math.inf
        return max(0, self._ledger.clock.quota() - self.evaluations)

    @property
    def seconds_left(self) -> float:
        """Infinity if the budget has no deadline."""
        return self._ledger.clock.seconds_left

    @property
    def stopped(self) -> bool:
        """Whether the budget is spent, or the user has interrupted."""
        return self.seconds_left <= 0 or self.evaluations_left <= 0

    @property
    def best(self) -> float:
        """The least objective, by default the cost, of a feasible network so far, or infinity."""
        return self._ledger.best

    def in_parallel(self, task: Callable[[Worker], T]) -> list[T]:
        """Run a task on every worker, each in its own thread, and give the results in order."""
        if not self._ledger.workers:
            name = self.method.optimiser.name
            raise PluginError(f"[optimiser] {name} has no workers, since it is not `compiled`.")

        def guarded(worker: Worker) -> T:
            try:
                with np.errstate(all="ignore"):  # as in compiled code
                    return task(worker)
            except BaseException:
                self._ledger.clock.halted.set()
                raise

        with ThreadPoolExecutor(len(self._ledger.workers)) as threads:
            return list(threads.map(guarded, self._ledger.workers))

    def count(self, evaluations: int) -> None:
        """Add evaluations that a solver made by its own means."""
        self._ledger.count(evaluations)

    def offer(self, network: Network) -> float:
        """Check a network, and keep it if it is the best. Its objective; infinity if infeasible."""
        self.count(1)
        try:
            validate_network(self.case, network, "an offered network")
            validate_unit_types(self.method, network, "an offered network")
        except InputError as error:
            if not self._was_malformed:
                self._was_malformed = True
                self.note(
                    f"Malformed networks count as infeasible. The first was {error.faults[0]}"
                )
            return math.inf
        return self._ledger.consider(network)

    def arrivals(self) -> list[Network]:
        """The networks that other machines have sent since the last call, the best first.

        Of each machine's there is only the latest, and without a cluster there is none.
        `Worker.adopt` takes one up. From the first call on, the core moves no worker by itself.
        """
        return self._ledger.exchange.arrivals() if self._ledger.exchange else []

    def note(self, text: str) -> None:
        """Add a remark to the record of the run."""
        self._ledger.notes.append(text)
