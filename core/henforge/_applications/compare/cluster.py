"""Runs on a Dask cluster.

Each run is tied to a worker that has room for it. Left to itself, Dask takes the workers of a
large cluster in turn, busy or not, and moves the tasks of a lost worker to any other.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import CancelledError
from typing import Any

import attrs

from henforge._api import InputError
from henforge._applications.compare.model import Outcome, RunKey, Trial
from henforge._applications.compare.processes import Worker
from henforge.plugin.cluster import Cluster, connected

POLL_SECONDS = 0.05
CENSUS_SECONDS = 2.0
FETCH_SECONDS = 30.0
MOST_ATTEMPTS = 3


@attrs.frozen(eq=False)
class _Placed:
    """A run, the address of its worker, and its Dask future."""

    trial: Trial
    worker: str
    future: Any

    def outcome(self) -> Outcome | None:
        """How the run ended, if it has and its worker is there to say."""
        with contextlib.suppress(CancelledError, TimeoutError):
            if self.future.status == "error":
                error = self.future.exception(FETCH_SECONDS)
                return Outcome.failure(self.trial.key, f"On the cluster: {error!r}")
            if self.future.status == "finished":
                outcome: Outcome = self.future.result(FETCH_SECONDS)
                return outcome
        return None


def run_in_child(trial: Trial) -> Outcome:
    """A Dask task. The child spares the Dask worker any crash, and gives the run its own GIL."""
    with contextlib.closing(Worker()) as worker:
        return worker.run(trial)


def run_on_cluster(
    trials: Sequence[Trial],
    rehearsals: Sequence[Trial],
    jobs: int | None,
    address: str,
    notify: Callable[[str], None],
) -> Generator[Outcome]:
    """Make the rehearsals on each machine, then the trials. Yield each trial's outcome."""
    with connected(address) as cluster:
        assert cluster is not None
        client = cluster.client
        try:
            _rehearse(client, rehearsals, notify)
            yield from _outcomes(client, trials, jobs, notify)
        except (CancelledError, OSError) as error:
            raise _scheduler_lost(cluster) from error
        except Exception as error:
            if client.status == "running":
                raise
            raise _scheduler_lost(cluster) from error


def _scheduler_lost(cluster: Cluster) -> InputError:
    return cluster.fault(
        "the scheduler stopped answering. The finished runs are kept; "
        "give the same command to resume once it is back."
    )


def _census(client: Any, notify: Callable[[str], None]) -> dict[str, int]:
    """The threads of each worker, by address, as soon as there is a worker."""
    if not (threads := client.nthreads()):
        notify("The cluster has no worker. Waiting for one.")
        while not (threads := client.nthreads()):
            time.sleep(0.5)
    return dict(threads)


def _rehearse(client: Any, rehearsals: Sequence[Trial], notify: Callable[[str], None]) -> None:
    hosts = {address.rpartition(":")[0]: address for address in _census(client, notify)}
    for rehearsal in rehearsals:
        futures = [
            client.submit(
                run_in_child, rehearsal, pure=False, workers=[address], allow_other_workers=True
            )
            for address in hosts.values()
        ]
        while not all(future.done() for future in futures):
            time.sleep(POLL_SECONDS)
        for future in futures:
            future.release()


def _outcomes(
    client: Any, trials: Sequence[Trial], jobs: int | None, notify: Callable[[str], None]
) -> Generator[Outcome]:
    waiting = deque(trials)
    running: list[_Placed] = []
    losses = Counter[RunKey]()
    # Dask takes each task for one thread, so it would crowd runs that have several.
    width = 1 if jobs else max(trial.config.search.workers for trial in trials)
    next_census = 0.0
    while waiting or running:
        cancelled = [run for run in running if run.future.cancelled()]
        # A lost scheduler cancels every future too. Only a census tells the two apart.
        if cancelled or time.monotonic() >= next_census:
            room = {worker: max(1, n // width) for worker, n in _census(client, notify).items()}
            next_census = time.monotonic() + CENSUS_SECONDS
        for run in list(running):
            outcome = None if run in cancelled else run.outcome()
            if outcome is None and run not in cancelled and run.worker in room:
                continue
            running.remove(run)
            run.future.release()  # or Dask would make the run again, should its worker die
            if outcome is None:
                key = run.trial.key
                losses[key] += 1
                cause = "was cancelled" if run in cancelled else "lost its worker"
                if losses[key] < MOST_ATTEMPTS:
                    notify(f"{key} {cause} on the cluster, and is made again.")
                    waiting.appendleft(run.trial)
                    continue
                message = f"It {cause} on the cluster, in the last of {MOST_ATTEMPTS} attempts."
                outcome = Outcome.failure(key, message)
            yield outcome
        while waiting and len(running) < (jobs or math.inf) and (free := _freest(room, running)):
            trial = waiting.popleft()
            future = client.submit(run_in_child, trial, pure=False, workers=[free])
            running.append(_Placed(trial, free, future))
        time.sleep(POLL_SECONDS)


def _freest(room: Mapping[str, int], running: Sequence[_Placed]) -> str | None:
    """The least busy worker that has room for another run."""
    busy = Counter(run.worker for run in running)
    free = [worker for worker in room if busy[worker] < room[worker]]
    return min(free, key=lambda worker: busy[worker] / room[worker], default=None)
