"""Shares a search's budget among a cluster's workers, and hands on what a lost one leaves."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence

import attrs
import numpy as np

from henforge._engine.components.base import Component
from henforge._model.config import Search
from henforge._model.design import Progress
from henforge._model.errors import PluginError
from henforge._model.network import Network
from henforge._running.cluster.census import await_a_worker, census, watched
from henforge._running.cluster.connection import Cluster
from henforge._running.cluster.couriers import Courier, DaskCourier
from henforge._running.cluster.fleet import Fleet, Member
from henforge._running.cluster.messages import BROKE_OFF, GONE, Job, Stage
from henforge._running.ledger import Ledger

_MOST_FLEETS = 5
"""Dask starts a dead worker again, so a search that kills its workers could go on for ever."""
_VISIT_SECONDS, _VISITS_A_SECOND = 0.1, 100
"""The time between visits to an island, and the most visits in all that the scheduler must bear."""
_SPENT = 0.99
_HERE = "No worker of the cluster was left, so this machine went on with the search."


class Lead:
    """The client's side of one search. `islands` is the most that have searched at once."""

    def __init__(self, cluster: Cluster, ledger: Ledger, notify: Callable[[str], None]) -> None:
        self.islands = 0
        self._cluster, self._ledger, self._notify = cluster, ledger, notify
        self._roster = cluster.roster
        self._told: set[str] = set()
        self._seeds = itertools.count()

    def search(
        self,
        start: Network | None,
        components: Sequence[Component],
        progress: Callable[[Progress], None],
    ) -> bool:
        """Spend the budget, and fill the ledger. True if Ctrl-C ended the search."""
        cluster, ledger = self._cluster, self._ledger
        ledger.notes += cluster.notes  # an earlier search may have ended without a record
        try:
            if not self._roster.searched:
                await_a_worker(cluster, self._tell)
            job = Job.of(ledger.config, ledger.method, components, start)
            evaluations = ledger.clock.evaluations
            for attempt in itertools.count():
                fleet = self._fleet(job, self._workers(attempt), evaluations)
                try:
                    with watched(cluster, fleet.hear_census):
                        fleet.sail(progress)
                finally:
                    searched = [member.worker for member in fleet.members if member.has_searched]
                    self._roster.searched.update(filter(None, searched))
                    self.islands = max(self.islands, len(searched))
                if not fleet.has_started:
                    continue
                if evaluations is not None:
                    evaluations = _unspent(fleet)
                if not self._goes_on(fleet, evaluations):
                    break
                if leader := ledger.leader():
                    job = attrs.evolve(job, start=ledger.network(leader))
        except KeyboardInterrupt:
            return True
        return False

    def _workers(self, attempt: int) -> dict[str | None, int]:
        """The threads of each island, by its worker."""
        cluster, most = self._cluster, self._ledger.config.search.workers
        present, roster = census(cluster) or {}, self._roster
        for worker in sorted(roster.searched - present.keys() - roster.left_out.keys()):
            self._leave_out(worker, GONE, has_searched=True)
        usable = sorted(present.keys() - roster.left_out.keys())
        if usable and attempt < _MOST_FLEETS:
            return {worker: min(most, present[worker]) for worker in usable}
        if not roster.searched:
            causes = (f"The worker {each} {cause}." for each, cause in roster.left_out.items())
            advice = (
                "Give each worker the same henforge and plugin packages as this machine, "
                "and restart it after any change."
            )
            raise cluster.fault("no worker can run the search.", *causes, advice)
        self._remark(_HERE)
        return {None: most}

    def _fleet(self, job: Job, workers: Mapping[str | None, int], evaluations: int | None) -> Fleet:
        clock, fleet = self._ledger.clock, Fleet(self._ledger, self._tell, self._lose)
        seconds = None if clock.seconds == math.inf else clock.seconds_left
        interval = max(_VISIT_SECONDS, len(workers) / _VISITS_A_SECOND)
        shares = shares_of(evaluations, list(workers.values()))
        for (worker, threads), share in zip(workers.items(), shares, strict=True):
            if share == 0:
                continue
            seed = seed_of(job.config.search.seed, next(self._seeds))
            search = Search(seed=seed, seconds=seconds, evaluations=share, workers=threads)
            own = attrs.evolve(job, config=attrs.evolve(job.config, search=search))
            line = (len(fleet.members), own, fleet.post, interval)
            courier = DaskCourier(*line, self._cluster, worker) if worker else Courier(*line)
            fleet.members.append(Member(worker, courier))
        return fleet

    def _goes_on(self, fleet: Fleet, evaluations: int | None) -> bool:
        clock = self._ledger.clock
        if clock.elapsed >= _SPENT * clock.seconds:
            return False
        if evaluations is not None:
            return evaluations > 0
        return all(member.last.stage is Stage.LOST for member in fleet.members)

    def _lose(self, member: Member) -> None:
        if member.worker is None:
            raise PluginError(f"The search fell to this machine, but it {member.last.cause}.")
        self._leave_out(member.worker, member.last.cause, member.has_searched)

    def _leave_out(self, worker: str, cause: str, has_searched: bool) -> None:
        if cause != BROKE_OFF or not has_searched:
            self._roster.left_out[worker] = cause
        outcome = "What it had reported is kept" if has_searched else "It was left out"
        self._remark(f"The worker {worker} {cause}. {outcome}.")

    def _remark(self, text: str) -> None:
        self._ledger.note(text)
        if text not in self._cluster.notes:
            self._cluster.notes.append(text)
            self._notify(text)

    def _tell(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self._notify(notice)


def _unspent(fleet: Fleet) -> int:
    """The evaluations that the lost islands had left."""
    lost = (member for member in fleet.members if member.last.stage is Stage.LOST)
    return sum(
        max(0, (member.courier.job.config.search.evaluations or 0) - member.last.evaluations)
        for member in lost
    )


def shares_of(evaluations: int | None, threads: Sequence[int]) -> Sequence[int | None]:
    """Each island's part of the evaluations, by its threads.

    >>> shares_of(100, [2, 1, 4]), shares_of(1, [1, 1]), shares_of(None, [2])
    ([28, 14, 58], [0, 1], [None])
    """
    if evaluations is None:
        return [None] * len(threads)
    marks = [evaluations * upto // sum(threads) for upto in (0, *itertools.accumulate(threads))]
    return [after - before for before, after in itertools.pairwise(marks)]


def seed_of(seed: int, island: int) -> int:
    """The first island has the run's seed. No other has the next, which another run may have."""
    return int(np.random.default_rng([seed, island]).integers(2**31)) if island else seed
