"""A search for an application that brings components of its own, and checks the results itself."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

import attrs

from henforge._composition.building import compose, resolved
from henforge._engine.components.base import Component
from henforge._model.config import Config
from henforge._model.design import Progress, Run
from henforge._model.network import Network
from henforge._model.standing import Standing
from henforge._running.checking import composed
from henforge._running.cluster.connection import Cluster, connected
from henforge._running.designing import run_search


@attrs.frozen
class Findings:
    """What a search holds feasible, each network with its objective, the best first.

    They are the best of several levels. Standing units have the areas they need. None is checked.
    Where the search found nothing feasible, `nearest` is the network that came closest.
    """

    networks: tuple[tuple[float, Network], ...]
    nearest: Network | None
    run: Run


def explore(
    config: Config,
    start: Network,
    *,
    components: Sequence[Component] = (),
    standing: Sequence[Standing] = (),
    scheduler: str | Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Findings:
    """Run the config's optimiser from a network, as `design` does, with ready-made components too.

    A unit of `start` is the `standing` one of its name. Ctrl-C ends the search, and `run` says so.
    With a `scheduler`, the components are pickled for its workers.
    """
    began = time.perf_counter()
    config, configured = composed(config, start)
    method = attrs.evolve(compose(config, components=components), standing=tuple(standing))
    with connected(scheduler) as cluster:
        ledger, run = run_search(
            config, method, began, start, progress, notify, cluster=cluster, components=components
        )

    leader, nearest = ledger.leader(), None
    finds = {find.objective: find for find in [*ledger.finds(), *([leader] if leader else [])]}
    if not finds and (miss := ledger.nearest()):
        nearest = miss[1]
    networks = tuple((value, ledger.network(finds[value])) for value in sorted(finds))
    return Findings(networks, nearest, attrs.evolve(run, config=resolved(config, configured)))
