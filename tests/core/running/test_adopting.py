"""A worker takes up a network from outside, or is left as it was."""

import math

import attrs
import pytest

from henforge import Choice, Config, Network, Search, design
from henforge._running.checking import composed
from henforge._running.ledger import Ledger
from henforge._running.starting import hire_workers
from henforge.plugin import Problem
from henforge.testing._samples import RICH

CONFIG = Config(case=RICH, search=Search(evaluations=5000), optimiser=Choice("annealing"))


@pytest.fixture(scope="module")
def found():
    return design(CONFIG)


@pytest.fixture
def ledger():
    ledger = Ledger(*composed(CONFIG, None))
    hire_workers(ledger, None, print, print)
    return ledger


def test_an_adopted_network_is_the_current_one_and_can_be_the_best(ledger, found):
    worker = ledger.workers[1]
    assert worker.propose()  # an edit in hand is dropped
    assert worker.adopt(found.network) == pytest.approx(found.tac, rel=1e-9)
    assert (worker.best, worker.evaluations) == (worker.current, 1)
    assert ledger.history[-1].best == pytest.approx(found.tac)


def test_a_network_that_is_refused_changes_nothing(ledger, found):
    worker, network = ledger.workers[0], found.network
    current = worker.adopt(network)
    before = worker.network()
    malformed = Network(network.units[1:], network.paths)
    match = network.units[0]
    copies = [attrs.evolve(match, name=f"X{number}") for number in range(200)]
    names = [unit.name for unit in copies]
    longer = {side: [*names, *network.paths[side]] for side in (match.hot, match.cold)}
    too_large = Network([*network.units, *copies], {**network.paths, **longer})
    assert worker.adopt(malformed) == worker.adopt(too_large) == math.inf
    worker.chain.budget.stop_at = worker.evaluations
    assert worker.adopt(Network((), {})) == math.inf
    assert (worker.current, worker.network()) == (current, before)


def test_nothing_arrives_without_a_cluster(ledger):
    assert Problem(ledger.config, ledger.method, None, ledger).arrivals() == []
