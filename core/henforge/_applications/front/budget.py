"""One budget, spent in legs. Each leg is an ordinary search."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable

import attrs

from henforge._api import Config, Design, Network, Progress, Search, design
from henforge.plugin.cluster import Cluster

DEFAULT_SECONDS = 60.0


class Budget:
    """Counts every leg's evaluations, and its seconds from setting up to the end of its check.

    As in a plain run, neither compiling nor the first setting up is counted.
    """

    def __init__(
        self,
        search: Search,
        progress: Callable[[Progress], None] | None,
        notify: Callable[[str], None] | None,
    ) -> None:
        if search.seconds is None and search.evaluations is None:
            search = attrs.evolve(search, seconds=DEFAULT_SECONDS)
        self.search = search
        self.seconds, self.evaluations, self.legs = 0.0, 0, 0
        self.cheapest: float | None = None
        """The cost that progress shows."""
        self.cluster: Cluster | None = None
        self._progress, self._notify = progress, notify
        self._seeds = random.Random(search.seed)
        self._told: set[str] = set()
        self._overhead = 0.0

    @property
    def spent(self) -> bool:
        """Whether nothing is left for another leg."""
        return self._fraction(self.seconds, self.evaluations) >= 1

    def spend(self, share: float, config: Config, start: Network | None) -> Design:
        """Search on a share of what is left. Raises whatever `design` does."""
        last, began, exempt = Progress(0.0, 0, None), time.perf_counter(), not self.legs

        def follow(now: Progress) -> None:
            nonlocal last
            last = now
            self._show(now)

        def tell(notice: str) -> None:
            nonlocal exempt
            exempt = True  # notices come from the compiler, or tell of a lost worker
            if self._notify and notice not in self._told:
                self._notify(notice)
            self._told.add(notice)

        config = attrs.evolve(config, search=self._portion(share))
        try:
            return design(config, start=start, scheduler=self.cluster, progress=follow, notify=tell)
        finally:
            if not exempt:
                self._overhead = max(0.0, time.perf_counter() - began - last.seconds)
            self.seconds += last.seconds + (0.0 if exempt else self._overhead)
            self.evaluations += last.evaluations
            self.legs += 1

    def _portion(self, share: float) -> Search:
        seconds, evaluations = self.search.seconds, self.search.evaluations
        if seconds is not None:
            seconds = share * (seconds - self.seconds)
            seconds = max(seconds - self._overhead, seconds / 2)
        if evaluations is not None:
            evaluations = math.ceil(share * (evaluations - self.evaluations))
        seed = self._seeds.randrange(2**31) if self.legs else self.search.seed
        return attrs.evolve(self.search, seed=seed, seconds=seconds, evaluations=evaluations)

    def _fraction(self, seconds: float, evaluations: int) -> float:
        by_time = seconds / (self.search.seconds or math.inf)
        return min(1.0, max(by_time, evaluations / (self.search.evaluations or math.inf)))

    def _show(self, leg: Progress) -> None:
        if self._progress:
            seconds, evaluations = self.seconds + leg.seconds, self.evaluations + leg.evaluations
            best = leg.best if self.cheapest is None else self.cheapest
            self._progress(
                Progress(seconds, evaluations, best, self._fraction(seconds, evaluations))
            )
