"""A first quick descent, which shows what kind of plant this is and gives a first network."""

import math
from typing import Any

import attrs
import numpy as np

from henforge.plugin import MATCH, Layout, Worker, focus_on, is_feasible
from henforge_plugins.optimisers.annealing import COLD, HOT
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.explorer import Explorer
from henforge_plugins.optimisers.structure import matches


@attrs.frozen
class Survey:
    """The heat that melts a network, the matches that a stream was left with, and the network."""

    melting: float
    matches: float
    layout: Layout


def survey(explorer: Explorer) -> Survey:
    """Cool the current network over the whole range; of a large plant, only a sample."""
    worker, walker = explorer.worker, explorer.walker
    size = min(len(explorer.streams), tuning.SURVEY_REGIONS * explorer.options.region)
    sample = worker.random.permutation(explorer.streams)[:size].tolist()
    focus_on(worker.chain.net, sample)
    moves = math.ceil(tuning.SURVEY_LENGTH * explorer.length(size))
    walker.anneal(moves, HOT * worker.scale, COLD * worker.scale)
    walker.descend(moves // tuning.QUENCH)
    explorer.tune(sample)
    layout = worker.store()
    knit = sum(hot in sample for hot, _ in matches(layout)) / size
    return Survey(_melting(worker, layout), knit, layout)


def _melting(worker: Worker, layout: Layout) -> float:
    """A structure is fluid at the heat that pays for one more unit, however small."""
    units: Any = layout.units
    capitals = units["capital"][units["active"] & (units["capital"] > 0.0)]
    if not len(capitals) or layout.totals.cost <= 0.0:
        return HOT
    law = worker.chain.net.plant.laws[MATCH]
    price = law.annualisation * law.fixed + tuning.SMALL_UNIT * np.median(capitals)
    heat = price * abs(layout.totals.objective) / layout.totals.cost / worker.scale
    return float(np.clip(heat, *tuning.MELTING_RANGE))


def seek_feasibility(explorer: Explorer) -> None:
    """One slow descent from the start. Each takes as long as all the search before it."""
    worker = explorer.worker
    worker.start()
    focus_on(worker.chain.net, explorer.streams)
    explorer.cool(HOT, COLD, min(1.0, max(tuning.FIRST_DESCENT, 2 * worker.progress)))


def has_feasible(worker: Worker) -> bool:
    return is_feasible(worker.chain.net.totals)
