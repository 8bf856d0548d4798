"""Sets the workers up, each at the starting network."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, cast

import attrs
import numpy as np

from henforge._engine.assembly.drafts import Capacity, build_chain, build_draft, layout_like
from henforge._engine.assembly.plants import build_plant
from henforge._engine.chance import seeded
from henforge._engine.components.method import Method
from henforge._engine.draft import Draft
from henforge._engine.plant import COOLER, HEATER, Plant
from henforge._model.errors import PluginError
from henforge._model.network import Network
from henforge._running.ledger import Ledger
from henforge._running.loading import draft_network, take_draft
from henforge._running.worker import Worker

_TYPICAL_APPROACH = 30.0  # K


def hire_workers(
    ledger: Ledger,
    start: Network | None,
    announce: Callable[[str], None],
    warn: Callable[[str], None],
) -> None:
    """Compile the method's kernels, and give the search its workers."""
    from henforge._compiler.linker import Linker

    method, linker = ledger.method, Linker(announce, warn)
    search = ledger.config.search
    plant = build_plant(method.case, method.correction, method.units)
    capacity = Capacity.for_search(method, start)
    layout, worth = None, 1.0
    for index in range(search.workers):
        correction = method.correction.prepared(method.case)
        own_plant = attrs.evolve(plant, shells=correction.shells, correction=correction.factor)
        net = build_draft(method, own_plant, capacity, seeded(search.seed, index))
        chain = build_chain(method, net)
        chain.status.scale, net.weighing.cost = worth * cost_scale(plant), ledger.cost_weight
        layout = layout or layout_like(net.live, plant)
        worker = Worker(
            index,
            search.workers,
            chain,
            layout,
            seed=search.seed,
            method=method,
            clock=ledger.clock,
            linker=linker,
            report=ledger.record,
            note=ledger.note,
            exchange=ledger.exchange,
        )
        if index == 0:
            begin_at(worker, method, start or Network((), {}))
            if (worth := _worth(net)) != 1.0:
                ledger.cost_weight = net.weighing.cost = method.objective.tie_break * worth
                _begin_afresh(worker, method, start or Network((), {}), worth)
            worker.store(layout)
        worker.start()
        ledger.workers.append(worker)
    ledger.record()


def _worth(net: Draft) -> float:
    """How much objective a network has for each unit of cost. It scales the temperatures."""
    units: Any = net.units
    cost = np.abs(units["capital"] + units["operating"])[units["active"]].sum()
    objective = np.abs(units["score"])[units["active"]].sum()
    objective += abs(net.totals.objective - net.totals.score)
    return float(objective / cost) if objective > 0 and cost > 0 else 1.0


def _begin_afresh(worker: Worker, method: Method, network: Network, worth: float) -> None:
    """Begin again in the objective's scale, with nothing kept from the first beginning."""
    chain = worker.chain
    chain.status.scale *= worth
    chain.status.best, chain.status.evaluations = math.inf, 0
    cast("Any", chain.archive.shelves)["copied"] = 0
    begin_at(worker, method, network)


def begin_at(worker: Worker, method: Method, network: Network) -> None:
    """Make a network the worker's current one. Streams without a path get only their closer."""
    draft_network(worker.chain.net, method, network)
    if not worker.call(take_draft, False):
        raise PluginError(
            f"[representation] {method.representation.name} refuses the starting network, or the "
            f"cost model {method.cost.name} or the objective {method.objective.name} gives it no "
            "finite value."
        )


def cost_scale(plant: Plant) -> float:
    """Roughly what a stream costs when utilities alone serve it, averaged over the streams.

    It is an estimate, because the all-utility network may be infeasible or lack a utility.
    """
    periods, total = range(plant.period_count), 0.0
    utilities = range(plant.stream_count, len(plant.sides))
    prices = {
        is_hot: [
            min(
                (
                    abs(plant.conditions[u, p].price)
                    for u in utilities
                    if plant.sides[u].is_hot == is_hot
                ),
                default=0.0,
            )
            for p in periods
        ]
        for is_hot in (False, True)
    }
    for stream in range(plant.stream_count):
        is_hot = bool(plant.sides[stream].is_hot)
        conditions = [plant.conditions[stream, period] for period in periods]
        total += sum(plant.weights[p] * prices[not is_hot][p] * conditions[p].duty for p in periods)
        area = max(2 * each.resistance * each.duty for each in conditions) / _TYPICAL_APPROACH
        law = plant.laws[COOLER if is_hot else HEATER]
        total += law.annualisation * (law.fixed + law.area_coefficient * area**law.area_exponent)
    return float(total / plant.stream_count) or 1.0
