"""Evaluating only what a move touched equals evaluating everything."""

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import henforge
from henforge import Search
from henforge._composition.registry import Registry
from henforge._engine.plant import log_mean
from henforge.plugin import attempt, propose
from henforge.testing import cases, networks
from henforge.testing._samples import PLAIN, RICH, Booster
from henforge.testing._trial import Trial
from henforge.testing._walking import Tally, Walk, hire, require_well_formed, snapshot


def any_installed(kind):
    return st.sampled_from([entry.component for entry in Registry().of_kind(kind)])


def wander(chain, steps, temperature):
    for _ in range(steps):
        if propose(chain):
            attempt(chain, temperature)


def walk_of(trial, case, seed=1, start=None):
    config, method = trial.composed(case, Search(seed=seed, workers=1))
    return Walk(config, method, hire(config, method, start), Tally(), lambda _: None)


@settings(max_examples=20)
@given(
    st.data(),
    cases(),
    st.tuples(*map(any_installed, ("correction", "cost"))),
    st.integers(0, 1000),
    st.lists(st.integers(1, 3000), min_size=1, max_size=3),
)
def test_after_any_moves_accepts_and_undos_the_search_agrees_with_the_check(
    data, case, models, seed, stretches
):
    start = data.draw(st.none() | networks(case, [Booster()]))
    walk = walk_of(Trial.of(Booster, *models), case, seed, start)
    for steps in stretches:
        walk.worker.call(wander, steps, 0.2 * walk.worker.scale)
        require_well_formed(walk.worker.chain.net, "after a stretch")
        walk.take(5)


@pytest.mark.parametrize("case", [PLAIN, RICH], ids=["plain", "rich"])
def test_the_best_and_a_stored_network_come_back_to_the_bit(case):
    walk = walk_of(Trial.of(Booster), case)
    worker = walk.worker
    worker.call(wander, 3000, 0.1 * worker.scale)
    stored, cost, then = worker.store(), worker.current, snapshot(worker.chain.net.live)
    worker.call(wander, 3000, 0.1 * worker.scale)
    assert snapshot(worker.chain.net.live) != then
    assert worker.restore(stored) == cost
    assert snapshot(worker.chain.net.live) == then
    assert worker.restore(worker.chain.best) == worker.best <= cost
    walk.take(10)


def test_a_network_that_fills_its_capacity_stays_well_formed():
    free = attrs.evolve(PLAIN, costs=henforge.Costs(0, 0, 1, annualisation=1))
    adding = ("add-exchanger", "add-utility", "add-splitter")
    moves = [Registry().find("moves", name)(weight=1000.0) for name in adding]
    walk = walk_of(Trial.of(*moves), free)
    walk.worker.call(wander, 20_000, 1e12)
    assert walk.worker.chain.net.totals.units > 5 * len(PLAIN.streams)
    walk.take(30)


@given(st.floats(0.01, 500), st.floats(-1e-3, 1e-3))
def test_the_log_mean_of_nearly_equal_ends_lies_between_their_other_means(second, excess):
    first = second * (1 + excess)
    carlson = (2 * (first * second) ** 0.5 + (first + second) / 2) / 3  # exact to fourth order
    assert log_mean(first, second) == pytest.approx(carlson, rel=1e-11)
