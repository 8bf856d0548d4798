"""How the hybrid divides a large plant, and puts the pieces together."""

import numpy as np
import pytest
from pytest import approx

import henforge
from henforge import Choice, Config, Search
from henforge._applications.benchmark.cases import shipped, synthetic
from henforge._applications.benchmark.copies import copied
from henforge.testing._trial import Trial
from henforge.testing._walking import hire
from henforge_plugins.optimisers.hybrid.grouping import balanced, overlaps, trains


def worker_for(case):
    return hire(*Trial.of().composed(case, Search(workers=1)), None)


def test_parallel_trains_are_found_among_shuffled_streams():
    case, _ = copied("hydrotreater", 4, seed=5)
    worker = worker_for(case)
    groups = trains(worker.chain.net.plant, 14, worker)
    kinds = [sorted(case.streams[index].name.split("/")[0] for index in group) for group in groups]
    assert kinds == 4 * [sorted(stream.name for stream in shipped("hydrotreater").streams)]


def test_a_plant_of_unlike_streams_has_no_trains():
    worker = worker_for(synthetic(30, 2))
    assert trains(worker.chain.net.plant, 14, worker) == []


def test_balanced_halves_lose_less_heat_recovery_than_random_ones():
    case, random = synthetic(40, 1), np.random.default_rng(0)

    def hot_utility(groups):
        """By the problem table, at a dt_min of 0."""
        levels, total = np.linspace(30, 300, 541), 0.0
        for group in groups:
            surplus = np.zeros_like(levels)
            for stream in (case.streams[index] for index in group):
                low, high = sorted((stream.supply[0], stream.target))
                above = stream.cp[0] * np.clip(high - levels, 0, high - low)
                surplus += above if stream.is_hot else -above
            total -= min(0.0, surplus.min())
        return total

    halves = balanced(overlaps(worker_for(case).chain.net.plant), 2, random).groups
    assert sorted(halves[0] + halves[1]) == list(range(40))
    whole = hot_utility([range(40)])
    by_chance = np.mean([hot_utility(random.permutation(40).reshape(2, 20)) for _ in range(20)])
    assert hot_utility(halves) - whole < (by_chance - whole) / 4


@pytest.mark.parametrize(
    ("name", "count", "within"), [("bjork-15", 7, 0.08), ("hydrotreater", 3, 0.03)]
)
def test_two_workers_share_out_a_large_plant_and_repeat(name, count, within):
    case, known = copied(name, count)
    search = Search(evaluations=200_000, workers=2)
    config = Config(case=case, search=search, optimiser=Choice("hybrid", {"moves": 60}))
    design, again = henforge.design(config), henforge.design(config)
    assert design.feasible
    assert design.network == again.network
    assert design.run.evaluations <= 200_000
    assert design.tac == approx(known, rel=within)
