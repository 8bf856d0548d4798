"""Shares one budget among searches, so that each number of changes gets a search of its own.

A search with no cap shows how many changes pay. Each smaller number is then searched from the best
plan known within it, and what is left goes to the best of all. Every search also brings back the
best that it met with fewer changes than its own best.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import attrs

from henforge._api import Config, Network, Progress, Run
from henforge._applications.retrofit.check.work import count_changes
from henforge._applications.retrofit.searching import search
from henforge._applications.retrofit.site import Site
from henforge.plugin.cluster import Cluster

_DEFAULT_SECONDS = 20.0
_OPENING, _RUNGS = 0.35, 0.4  # shares of the budget; the last search has the rest
_EVERY_RUNG, _MOST_RUNGS = 4, 10
_LONGEST_SETUP = 1.0  # s. What takes longer is compiling, which no budget counts


@attrs.frozen
class Candidate:
    """A network that a search holds feasible, with the annual cost that it claims."""

    changes: int
    tac: float
    network: Network


@attrs.define
class Ladder:
    """The searches of one retrofit, and all that they have found."""

    config: Config
    site: Site
    progress: Callable[[Progress], None] | None = None
    notify: Callable[[str], None] | None = None
    cluster: Cluster | None = None
    found: list[Candidate] = attrs.Factory(list)
    nearest: Network | None = None
    runs: list[Run] = attrs.Factory(list)
    history: list[Progress] = attrs.Factory(list)
    interrupted: bool = False
    _seconds: float = 0.0

    def climb(self, start: Network, every_rung: bool = True) -> None:
        """Spend the budget, or stop at Ctrl-C. Without `every_rung`, it goes to one search."""
        try:
            if not every_rung:
                self._search(start, None, 1.0)
                return
            self._search(start, None, _OPENING)
            best = self._best(None)
            caps = rungs(best.changes if best else 0)
            for done, cap in enumerate(caps, 1):
                within = self._best(cap)
                until = _OPENING + _RUNGS * done / len(caps)
                self._search(within.network if within else self.site.start, cap, until)
            best = self._best(None)
            self._search(best.network if best else self.nearest or start, None, 1.0)
        except KeyboardInterrupt:
            self.interrupted = True

    def run(self) -> Run | None:
        """The searches as one."""
        if not self.runs:
            return None
        first = self.runs[0]
        method = attrs.evolve(first.config, case=self.config.case, search=self.config.search)
        return attrs.evolve(
            first,
            config=method,
            evaluations=self._evaluations,
            seconds=self._seconds,
            interrupted=self.interrupted,
            history=tuple(self.history),
            notes=tuple(dict.fromkeys(note for run in self.runs for note in run.notes)),
        )

    @property
    def _evaluations(self) -> int:
        return sum(run.evaluations for run in self.runs)

    @property
    def _allowed_seconds(self) -> float | None:
        budget = self.config.search
        return _DEFAULT_SECONDS if budget.seconds is budget.evaluations is None else budget.seconds

    def _best(self, cap: int | None) -> Candidate | None:
        within = (each for each in self.found if cap is None or each.changes <= cap)
        return min(within, key=lambda each: (each.tac, each.changes), default=None)

    def _search(self, start: Network, cap: int | None, until: float) -> None:
        """Search until this share of the whole budget is spent."""
        whole, seconds = self.config.search, self._allowed_seconds
        budget = attrs.evolve(
            whole,
            seed=whole.seed + 7919 * len(self.runs),
            seconds=seconds and until * seconds - self._seconds,
            evaluations=whole.evaluations
            and math.ceil(until * whole.evaluations) - self._evaluations,
        )
        if any(left is not None and left <= 0 for left in (budget.seconds, budget.evaluations)):
            return
        began, config = time.perf_counter(), attrs.evolve(self.config, search=budget)
        findings = search(config, self.site, start, cap, self._show, self.notify, self.cluster)
        self.history += map(self._overall, findings.run.history)
        for tac, network in findings.networks:
            changes = count_changes(config.case, self.site.network, network)
            self.found.append(Candidate(changes, tac, network))
        self.nearest = findings.nearest if cap is None else self.nearest
        aside = time.perf_counter() - began - findings.run.seconds
        self._seconds += findings.run.seconds + (min(aside, _LONGEST_SETUP) if self.runs else 0.0)
        self.runs.append(findings.run)
        if findings.run.interrupted:
            raise KeyboardInterrupt

    def _show(self, now: Progress) -> None:
        if self.progress:
            self.progress(self._overall(now))

    def _overall(self, now: Progress) -> Progress:
        """The progress of the search in hand, as that of them all."""
        seconds, evaluations = self._seconds + now.seconds, self._evaluations + now.evaluations
        costs = [each.tac for each in self.found] + ([] if now.best is None else [now.best])
        fraction = max(
            seconds / (self._allowed_seconds or math.inf),
            evaluations / (self.config.search.evaluations or math.inf),
        )
        return Progress(seconds, evaluations, min(costs, default=None), min(fraction, 1.0))


def rungs(changes: int) -> list[int]:
    """The caps below a number of changes that get a search: the first few, and then a spread.

    >>> rungs(3), rungs(28)
    ([0, 1, 2], [0, 1, 2, 3, 4, 8, 12, 16, 20, 24])
    """
    stride = max(1, math.ceil((changes - _EVERY_RUNG) / (_MOST_RUNGS - _EVERY_RUNG)))
    return [*range(min(changes, _EVERY_RUNG)), *range(_EVERY_RUNG, changes, stride)]
