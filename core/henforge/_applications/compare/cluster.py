"""Runs on a Dask cluster. Dask itself repeats a run whose worker is lost."""

from __future__ import annotations

import contextlib
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from henforge._api import InputError
from henforge._applications.compare.model import Outcome, Trial
from henforge._applications.compare.processes import Worker

POLL_SECONDS = 0.05
CENSUS_SECONDS = 2.0
ENDED = ("finished", "error", "cancelled")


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
    with _connect(address) as client:
        try:
            _rehearse(client, rehearsals, notify)
            yield from _outcomes(client, trials, jobs, notify)
        except (CancelledError, OSError) as error:
            raise _scheduler_lost(address) from error
        except Exception as error:
            if client.status == "running":
                raise
            raise _scheduler_lost(address) from error


def _scheduler_lost(address: str) -> InputError:
    return InputError(
        f"--scheduler {address}: the scheduler stopped answering. The finished runs are kept; "
        "give the same command to resume once it is back."
    )


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask, which is not installed. Run: pip install distributed"
        ) from error
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from error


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


def _outcomes(
    client: Any, trials: Sequence[Trial], jobs: int | None, notify: Callable[[str], None]
) -> Generator[Outcome]:
    waiting = deque(trials)
    running: dict[Any, Trial] = {}
    widest = max(trial.config.search.workers for trial in trials)
    next_census = 0.0
    while waiting or running:
        if time.monotonic() >= next_census:
            # Dask takes each task for one thread, so it would crowd runs that have several.
            threads = _census(client, notify).values()
            room = jobs or sum(max(1, n // widest) for n in threads)
            next_census = time.monotonic() + CENSUS_SECONDS
        while waiting and len(running) < room:
            trial = waiting.popleft()
            running[client.submit(run_in_child, trial, pure=False)] = trial
        time.sleep(POLL_SECONDS)
        for future in [future for future in running if future.status in ENDED]:
            trial = running[future]
            if future.status == "error":
                outcome = Outcome.failure(trial.key, f"On the cluster: {future.exception()!r}")
            else:
                outcome = future.result()
            del running[future]
            yield outcome
