"""A first quick descent, which shows what kind of plant this is and gives a first network."""

import math

import attrs
import numpy as np

from henforge.plugin import Layout, Worker, focus_on, is_feasible
from henforge_plugins.optimisers.annealing import COLD, HOT
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.explorer import Explorer
from henforge_plugins.optimisers.structure import matches


@attrs.frozen
class Survey:
    """The heat at which new units stopped coming freely, and the matches a stream was left with."""

    melting: float
    matches: float
    layout: Layout


def survey(explorer: Explorer) -> Survey:
    """Cool the current network over the whole range; of a large plant, only a sample."""
    worker, walker = explorer.worker, explorer.walker
    size = min(len(explorer.streams), tuning.SURVEY_REGIONS * explorer.options.region)
    sample = worker.random.permutation(explorer.streams)[:size].tolist()
    focus_on(worker.chain.net, sample)
    moves = math.ceil(tuning.SURVEY_LENGTH * explorer.length(size) / tuning.SURVEY_STEPS)
    melting = HOT
    for heat in np.geomspace(HOT, COLD, tuning.SURVEY_STEPS).tolist():
        before = worker.evaluations
        births = walker.anneal(moves, heat * worker.scale, heat * worker.scale)
        if births > tuning.FREE_BIRTHS * (worker.evaluations - before):
            melting = heat
    walker.descend(moves)
    explorer.tune(sample)
    layout = worker.store()
    return Survey(melting, sum(hot in sample for hot, _ in matches(layout)) / size, layout)


def seek_feasibility(explorer: Explorer) -> None:
    """One slow descent from the start. Each takes as long as all the search before it."""
    worker = explorer.worker
    worker.start()
    focus_on(worker.chain.net, explorer.streams)
    explorer.cool(HOT, COLD, min(1.0, max(tuning.FIRST_DESCENT, 2 * worker.progress)))


def has_feasible(worker: Worker) -> bool:
    return is_feasible(worker.chain.net.totals)
