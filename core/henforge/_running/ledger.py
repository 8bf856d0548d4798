"""The account of a search: what it has spent, and the best that it has found."""

from __future__ import annotations

import math
import threading
from typing import Literal

import attrs

from henforge._engine.archive import shelved
from henforge._engine.assembly.conversion import to_network
from henforge._engine.components.method import Method
from henforge._engine.layout import Layout
from henforge._model.config import Config
from henforge._model.design import Progress
from henforge._model.network import Network
from henforge._running.checking import check_network
from henforge._running.clock import Clock
from henforge._running.worker import Exchange, Worker

_HISTORY_LENGTH = 2000

Place = tuple[Literal["units", "level"], int]
"""What a find is the best of: an offer goes by its units, and an archived one by its level."""


@attrs.frozen(eq=False)
class Find:
    """A feasible network, with the figures that the search claims for it."""

    units: int
    objective: float
    cost: float
    held: Network | Layout


class Ledger:
    """The core's side of a search. An optimiser sees it through a `Problem`."""

    def __init__(self, config: Config, method: Method) -> None:
        self.config, self.method = config, method
        self.clock = Clock(config.search)
        self.workers: list[Worker] = []
        self.history: list[Progress] = []
        self.notes: list[str] = []
        self.cost_weight = 0.0
        """How much of the annual cost the search adds to the objective, to break ties."""
        self.exchange: Exchange | None = None
        self.near_misses: list[tuple[float, Network]] = []
        """From islands that found nothing feasible, as `nearest` gives them."""
        self._offers: dict[Place, Find] = {}
        self._recorded = math.inf
        self._counted = 0
        self._lock = threading.RLock()

    @property
    def evaluations(self) -> int:
        return self._counted + sum(worker.evaluations for worker in self.workers)

    @property
    def best(self) -> float:
        offered = map(self.rank, list(self._offers.values()))
        return min([math.inf, *offered, *(worker.best for worker in self.workers)])

    def count(self, evaluations: int) -> None:
        with self._lock:
            self._counted += evaluations

    def open_budget(self, share: float) -> None:
        """Let the workers spend up to this share of the whole budget."""
        self.clock.share = share
        for worker in self.workers:
            budget = worker.chain.budget
            budget.stop_at = budget.pause_at = self.clock.quota(worker.index, len(self.workers))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def consider(self, network: Network) -> float:
        """Check a network, and keep it if it is the best of its size. Infinity if infeasible."""
        design = check_network(self.config, self.method, network)
        if not design.feasible or design.objective is None:
            return math.inf
        find = Find(len(network.units), design.objective, design.tac, design.network)
        self.keep(("units", find.units), find)
        self.record()
        return self.rank(find)

    def keep(self, place: Place, find: Find) -> None:
        with self._lock:
            self._offers[place] = min(self._offers.get(place, find), find, key=self.rank)

    def offered(self) -> dict[Place, Find]:
        with self._lock:
            return dict(self._offers)

    def archived(self, worker: Worker) -> dict[Place, Find]:
        """A worker's best of each level, as views that change while it searches."""
        archive = worker.chain.archive
        shelves = (archive.shelves[row] for row in range(len(archive.shelves)))
        places: list[Place] = [("level", int(shelf.level)) for shelf in shelves if shelf.copied]
        return dict(zip(places, map(self._find, shelved(archive)), strict=True))

    def nearest(self) -> tuple[float, Network] | None:
        """The network that came closest to feasible, after a figure for how far it is."""
        if not self.workers:
            return min(self.near_misses, key=lambda miss: miss[0], default=None)
        chain = min((worker.chain for worker in self.workers), key=lambda each: each.status.best)
        return float(chain.status.best), to_network(chain.best, self.method)

    def now(self) -> Progress:
        clock, leader, evaluations = self.clock, self.leader(), self.evaluations
        fraction = max(clock.elapsed / clock.seconds, evaluations / (clock.evaluations or math.inf))
        return Progress(
            clock.elapsed, evaluations, leader.objective if leader else None, min(1.0, fraction)
        )

    def record(self) -> None:
        """Add to the history if the best has improved."""
        with self._lock:
            if (best := self.best) < self._recorded:
                self._recorded = best
                if len(self.history) == _HISTORY_LENGTH:
                    del self.history[1::2]
                self.history.append(self.now())

    def leader(self) -> Find | None:
        """The best feasible network so far."""
        layouts = [worker.chain.best for worker in self.workers if worker.best < math.inf]
        return min([*self._offers.values(), *map(self._find, layouts)], key=self.rank, default=None)

    def finds(self) -> list[Find]:
        """The best feasible network that was offered or archived, of each level and each source."""
        layouts = [layout for worker in self.workers for layout in shelved(worker.chain.archive)]
        return [*self._offers.values(), *map(self._find, layouts)]

    def with_fewer_units(self) -> list[Find]:
        """The best of each size below the leader's, unless one smaller still beats it."""
        leader, front = self.leader(), list[Find]()
        for find in sorted(self.finds(), key=lambda find: (find.units, self.rank(find))):
            if (
                leader
                and find.units < leader.units
                and not (front and self.rank(front[-1]) <= self.rank(find))
            ):
                front.append(find)
        return front[::-1]

    def network(self, find: Find) -> Network:
        held = find.held
        return held if isinstance(held, Network) else to_network(held, self.method)

    def _find(self, layout: Layout) -> Find:
        totals = layout.totals
        objective = totals.objective - self.cost_weight * totals.cost
        return Find(int(totals.units), float(objective), float(totals.cost), layout)

    def rank(self, find: Find) -> float:
        """What the search minimises."""
        return find.objective + self.cost_weight * find.cost
