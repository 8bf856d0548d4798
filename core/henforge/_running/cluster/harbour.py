"""Where networks leave an island's search, and where they come in."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Mapping

import attrs

from henforge._model.network import Network
from henforge._running.cluster.messages import Arrivals
from henforge._running.ledger import Find, Ledger, Place
from henforge._running.worker import Worker

_COLLECT_SECONDS = 0.1
_COLLECT_SHARE = 0.03
"""The most of a worker's time that goes on copying networks out, which is slow for a large case."""
_FOLLOW_FROM, _FOLLOW_EVERY = 0.5, 0.05
"""Shares of the budget. Islands that followed one leader from the outset would all be one."""
_BETTER = 1e-7


class Harbour:
    """The `Exchange` of an island. Its workers call it from their threads, and so does Dask."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._lock = threading.Lock()
        self._finds: dict[Place, Find] = {}
        self._unsent: set[Place] = set()
        self._incoming: dict[int, tuple[float, Network]] = {}
        self._collect_at: dict[int, float] = {}
        self._follow_at = _FOLLOW_FROM
        self._optimiser_asks = False

    def attend(self, worker: Worker) -> None:
        began = time.perf_counter()
        if began >= self._collect_at.get(worker.index, 0.0) and worker in self._ledger.workers:
            self.collect(worker)
            pause = max(_COLLECT_SECONDS, (time.perf_counter() - began) / _COLLECT_SHARE)
            self._collect_at[worker.index] = began + pause

    def collect(self, worker: Worker) -> None:
        """Copy out a worker's new finds. No kernel may be running on it."""
        self._keep(self._ledger.archived(worker))

    def departures(self, everything: bool) -> dict[Place, Find]:
        """The finds that have been collected or offered since the last call, or ever."""
        self._keep(self._ledger.offered())
        with self._lock:
            places, self._unsent = set(self._finds) if everything else self._unsent, set()
            return {place: self._finds[place] for place in sorted(places)}

    def deliver(self, arrivals: Arrivals) -> None:
        """An island's newer network takes the place of its older one."""
        with self._lock:
            self._incoming.update(arrivals)

    def arrivals(self) -> list[Network]:
        self._optimiser_asks = True
        return [network for _, network in self._take()]

    def lead_for(self, worker: Worker) -> Network | None:
        # Only one worker follows, so that the others keep to ground of their own.
        if self._optimiser_asks or not self._incoming or worker.index > 0:
            return None
        best = worker.best
        if best < math.inf and worker.progress < self._follow_at:
            return None
        for rank, network in self._take()[:1]:
            if rank + _BETTER * abs(rank) < best:
                self._follow_at = max(_FOLLOW_FROM, worker.progress + _FOLLOW_EVERY)
                return network
        return None

    def _take(self) -> list[tuple[float, Network]]:
        with self._lock:
            incoming, self._incoming = self._incoming, {}
        return sorted(incoming.values(), key=lambda each: each[0])

    def _keep(self, finds: Mapping[Place, Find]) -> None:
        for place, find in finds.items():
            if self._is_new(place, find):
                copy = attrs.evolve(find, held=self._ledger.network(find))
                with self._lock:
                    if self._is_new(place, copy):
                        self._finds[place] = copy
                        self._unsent.add(place)

    def _is_new(self, place: Place, find: Find) -> bool:
        known = self._finds.get(place)
        return known is None or self._ledger.rank(find) < self._ledger.rank(known)
