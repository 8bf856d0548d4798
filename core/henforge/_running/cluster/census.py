"""Which workers a cluster has."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

from henforge._running.cluster.connection import Cluster

WAIT_SECONDS = 10.0
"""For a first worker, since a script often starts the cluster and the search together."""
_ANSWER_SECONDS = 30.0
_CENSUS_SECONDS = 0.5


def census(cluster: Cluster) -> dict[str, int] | None:
    """The threads of each worker, by address. None if the scheduler does not answer."""
    if cluster.client.status != "running":
        return None
    try:
        return dict(cluster.client.nthreads(callback_timeout=_ANSWER_SECONDS))
    except Exception:
        return None


def await_a_worker(cluster: Cluster, notify: Callable[[str], None]) -> None:
    """Raise InputError unless the cluster has a worker, or gets one soon."""
    give_up = time.monotonic() + WAIT_SECONDS
    if (workers := census(cluster)) == {}:
        notify(f"The cluster has no worker. Waiting {WAIT_SECONDS:g} s for one.")
        while (workers := census(cluster)) == {} and time.monotonic() < give_up:
            time.sleep(_CENSUS_SECONDS)
    if workers is None:
        raise cluster.fault("the scheduler stopped answering.")
    if not workers:
        advice = f"Start one with `dask worker {cluster.address}`."
        raise cluster.fault(f"the cluster has no worker. {advice}")


@contextlib.contextmanager
def watched(cluster: Cluster, hear: Callable[[dict[str, int] | None], None]) -> Iterator[None]:
    """Keep taking the census, in another thread. A call to a dead worker takes long to fail."""
    over = threading.Event()

    def watch() -> None:
        while not over.wait(_CENSUS_SECONDS):
            hear(census(cluster))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        over.set()
