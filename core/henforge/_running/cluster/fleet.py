"""Islands that search side by side, as the client sees them."""

from __future__ import annotations

import contextlib
import math
import queue
import time
from collections.abc import Callable, Collection

import attrs

from henforge._model.design import Progress
from henforge._model.network import Network
from henforge._running.cluster.couriers import Courier, Post
from henforge._running.cluster.messages import GONE, Report, Stage
from henforge._running.ledger import Ledger

BUSY_SECONDS = 5.0
"""How long islands that are ready wait for one that stands in its Dask worker's queue."""
_REFRESH_SECONDS = 0.1
_GRACE_SECONDS = 5.0


@attrs.define(eq=False)
class Member:
    """An island. `worker` is the address of its Dask worker, or None for this machine."""

    worker: str | None
    courier: Courier
    last: Report = attrs.field(factory=lambda: Report(stage=Stage.QUEUED))
    best: tuple[float, Network] | None = None
    known: set[str] = attrs.Factory(set)
    """The figures of the networks that it has found or been sent, so that none goes back."""
    queued_since: float | None = None
    has_searched: bool = False

    @property
    def is_over(self) -> bool:
        return self.last.stage in (Stage.DONE, Stage.LOST)


class Fleet:
    """Starts islands together, enters their reports in the ledger, and passes networks on."""

    def __init__(
        self, ledger: Ledger, notify: Callable[[str], None], lose: Callable[[Member], None]
    ) -> None:
        self.members: list[Member] = []
        self.post = Post()
        self.has_started = False
        self._ledger, self._notify, self._lose = ledger, notify, lose
        self._seconds_before = ledger.clock.elapsed

    def sail(self, progress: Callable[[Progress], None]) -> None:
        """Return when every island is over. Whatever is raised, they are all stopped first."""
        try:
            for member in self.members:
                member.courier.start()
            shown = -math.inf
            while not all(member.is_over for member in self.members):
                self._read_post()
                if not self.has_started:
                    if self._must_share_afresh():
                        return
                    self._start_if_ready()
                elif time.monotonic() >= shown + _REFRESH_SECONDS:
                    shown = time.monotonic()
                    self._pass_networks_on()
                    progress(self._ledger.now())
                for member in self.members:
                    if member.last.failure:
                        raise member.last.failure
        finally:
            self._stop()

    def hear_census(self, workers: Collection[str] | None) -> None:
        """Take the islands of absent workers for lost. Any thread may call it."""
        for number, member in enumerate(self.members):
            if member.worker is not None and member.worker not in (workers or ()):
                cause = "was lost with the scheduler" if workers is None else GONE
                self.post.put((number, Report(stage=Stage.LOST, cause=cause)))

    def _stop(self) -> None:
        for member in self.members:
            member.courier.stop()
        give_up = time.monotonic() + _GRACE_SECONDS
        while time.monotonic() < give_up and not all(member.is_over for member in self.members):
            self._read_post()

    def _read_post(self) -> None:
        with contextlib.suppress(queue.Empty):
            self._enter(*self.post.get(timeout=_REFRESH_SECONDS))

    def _enter(self, number: int, report: Report) -> None:
        member, ledger = self.members[number], self._ledger
        if member.is_over:
            return
        if report.finds and ledger.best == math.inf:
            ledger.cost_weight = report.cost_weight
        # A report that the island did not write itself has no figures.
        evaluations = max(report.evaluations if self.has_started else 0, member.last.evaluations)
        ledger.count(evaluations - member.last.evaluations)
        ledger.clock.reach(self._seconds_before + report.seconds)
        for place, find in report.finds.items():
            ledger.keep(place, find)
            if (rank := ledger.rank(find)) < (member.best[0] if member.best else math.inf):
                member.best = rank, ledger.network(find)
                member.known.add(_figure(rank))
        ledger.record()
        if report.nearest:
            ledger.near_misses.append(report.nearest)
        member.last = attrs.evolve(report, evaluations=evaluations)
        for note in report.notes:
            ledger.note(note)
        for notice in report.notices:
            self._notify(notice)
        if report.stage is Stage.QUEUED and member.queued_since is None:
            member.queued_since = time.monotonic()
        if report.stage is Stage.LOST:
            member.courier.stop()
            self._lose(member)

    def _must_share_afresh(self) -> bool:
        """Whether an island has dropped out before the start, with a share of the evaluations."""
        is_short = any(member.last.stage is Stage.LOST for member in self.members)
        return is_short and self._ledger.clock.evaluations is not None

    def _start_if_ready(self) -> None:
        """All begin together, so that one that must compile first misses no exchange."""
        stages = {member.last.stage for member in self.members}
        for number, member in enumerate(self.members):
            waited = time.monotonic() - (member.queued_since or math.inf)
            if member.last.stage is Stage.QUEUED and waited > BUSY_SECONDS:
                if Stage.READY in stages:
                    self._enter(number, Report(stage=Stage.LOST, cause="was busy with other tasks"))
                elif Stage.PREPARING not in stages:
                    self._notify("Every worker of the cluster is busy. Waiting for one.")
        if stages - {Stage.LOST} == {Stage.READY}:
            self.has_started = True
            for member in self.members:
                if not member.is_over:
                    member.has_searched = True
                    member.courier.go()

    def _pass_networks_on(self) -> None:
        """Each gets the best of all and, for variety, the best of the one before it in a ring."""
        bests = {number: each.best for number, each in enumerate(self.members) if each.best}
        if not bests:
            return
        leader = min(bests, key=lambda number: bests[number][0])
        ring = [number for number, member in enumerate(self.members) if not member.is_over]
        for place, number in enumerate(ring):
            member = self.members[number]
            for source in (leader, ring[place - 1]):
                if source in bests and (figure := _figure(bests[source][0])) not in member.known:
                    member.known.add(figure)
                    member.courier.send({source: bests[source]})


def _figure(rank: float) -> str:
    """The same for a network that has been adopted, whose cost may differ by rounding."""
    return f"{rank:.9g}"
