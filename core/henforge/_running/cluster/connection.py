"""The connection to a Dask scheduler. Dask is imported only when one is made."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

import attrs

from henforge._model.errors import InputError

_CLOSING_SECONDS = 2.0


@attrs.define
class Roster:
    """What one search tells the next of a cluster's workers, by address. It is no public API."""

    searched: set[str] = attrs.Factory(set)
    """Once any has, a cluster that fails is no error, since there is a result to lose."""
    left_out: dict[str, str] = attrs.Factory(dict)
    """Those that get no further island, each with the reason."""


class Cluster:
    """An open connection, which the searches of one command share.

    `client` is Dask's own, and `notes` say what the searches have lost on the way.
    """

    def __init__(self, address: str, client: Any) -> None:
        self.address, self.client = address, client
        self.notes: list[str] = []
        self.roster = Roster()

    def fault(self, cause: str, *details: str) -> InputError:
        """An error that names the scheduler."""
        return InputError(f"--scheduler {self.address}: {cause}", *details)


@contextlib.contextmanager
def connected(scheduler: str | Cluster | None) -> Iterator[Cluster | None]:
    """Connect to an address for as long as the block lasts. A `Cluster` or None is passed on.

    Raises InputError if Dask is not installed, or no scheduler answers.
    """
    if scheduler is None or isinstance(scheduler, Cluster):
        yield scheduler
        return
    cluster = Cluster(scheduler, _client(scheduler))

    def is_news(record: logging.LogRecord) -> bool:
        """Dask logs tracebacks as it gives up on a scheduler, whose loss is told in plain words."""
        return bool(cluster.client.status == "running")

    log = logging.getLogger("distributed.client")
    log.addFilter(is_news)
    try:
        yield cluster
    finally:
        # Neither a scheduler that has gone nor a late Ctrl-C may cost the result.
        with contextlib.suppress(Exception, KeyboardInterrupt):
            cluster.client.close(timeout=_CLOSING_SECONDS)
        log.removeFilter(is_news)


def _client(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask, which is not installed. Run: pip install distributed"
        ) from error
    advice = "Start one with `dask scheduler`, and give the address that it prints."
    if not address.strip():
        raise InputError(f"--scheduler needs the address of a Dask scheduler. {advice}")
    try:
        return distributed.Client(address, set_as_default=False)
    except Exception as error:  # a malformed address raises whatever its parser trips over
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). {advice}"
        ) from error
