"""The vector view, against hand calculations and the independent check."""

import attrs
import numpy as np
import pytest

import henforge
from henforge import Case, Costs, InputError, Limits, Network, PluginError, Search, Stream, Utility
from henforge._running.checking import check_network
from henforge.plugin.vectors import SearchStopped, VectorOptimiser, Vectors
from henforge.testing._samples import PLAIN, RICH, Booster
from henforge.testing._trial import Trial
from henforge.testing._walking import hire
from henforge_plugins.optimisers.differential_evolution import DifferentialEvolution
from henforge_plugins.representations.stagewise import Stagewise

PAIR = Case(
    dt_min=10.0,
    overall_u=0.5,
    costs=Costs(fixed=100.0, area_coefficient=10.0, area_exponent=1.0, annualisation=1.0),
    streams=(Stream("H", 150.0, 50.0, cp=10.0), Stream("C", 80.0, 180.0, cp=20.0)),
    utilities=(
        Utility("steam", "hot", 250.0, 250.0, price=100.0),
        Utility("water", "cold", 10.0, 20.0, price=10.0),
    ),
)
BOOSTED = Network(
    [
        henforge.Unit("B", "H", "C", [400.0], "sample-booster", {"boost": [0.25]}),
        henforge.Unit("HT", "steam", "C", [1500.0]),
        henforge.Unit("CL", "H", "water", [600.0]),
    ],
    {"H": ["B", "CL"], "C": ["B", "HT"]},
)


def hired(case, *components, start=None, **search):
    """A worker, and the independent check of a network."""
    config, method = Trial.of(*components).composed(case, Search(workers=1, **search))
    return hire(config, method, start), lambda network: check_network(config, method, network)


def agree_with_the_check(vectors, check, sample):
    costs, violations = vectors.evaluate(sample)
    designs = [check(vectors.network(vector)) for vector in sample]
    assert [design.feasible for design in designs] == list(violations == 0)
    assert (violations >= 0).all()
    feasible = [design.tac for design in designs if design.feasible]
    assert feasible == pytest.approx(costs[violations == 0], rel=1e-8)
    return designs


def duties(network):
    return {(unit.hot, unit.cold): unit.duty[0] for unit in network.units}


def test_a_coordinate_gives_none_a_part_or_all_that_the_approach_allows():
    vectors = Vectors.stagewise(hired(PAIR)[0], 1)
    # H may fall to 80 + 10 °C, which is 600 kW. A lone candidate's share rises from 0.25 to 0.625.
    for coordinate, duty in ((-1, 0), (0.2, 0), (0.4375, 300), (0.7, 600), (9, 600)):
        expected = {("H", "C"): duty, ("steam", "C"): 2000 - duty, ("H", "water"): 1000 - duty}
        found = duties(vectors.network([coordinate]))
        assert found == pytest.approx({pair: load for pair, load in expected.items() if load})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"limits": Limits(splits=False)},
        {"limits": Limits(forbidden=[("H1", "C2"), ("H2", "C1")])},
        {"streams": (attrs.evolve(PLAIN.streams[0], splits=False), *PLAIN.streams[1:])},
    ],
)
def test_every_stage_wise_vector_of_a_plain_case_is_feasible(changes):
    worker, check = hired(attrs.evolve(PLAIN, **changes))
    vectors = Vectors.stagewise(worker)
    designs = agree_with_the_check(vectors, check, vectors.sample(25))
    assert all(design.feasible for design in designs)
    assert len({design.tac for design in designs}) > 15


@pytest.mark.parametrize("components", [(), (Stagewise(stages=2),)])
def test_costs_and_violations_agree_with_the_check_on_every_kind_of_stream(components):
    worker, check = hired(RICH, *components)
    vectors = Vectors.stagewise(worker)
    sample = vectors.sample(2000)
    _, violations = vectors.evaluate(sample)
    assert len(set(violations)) > 100
    chosen = np.concatenate([sample[violations == 0][:12], sample[violations > 0][:12]])
    designs = agree_with_the_check(vectors, check, chosen)
    assert sum(design.feasible for design in designs) == 12
    heating = {unit.hot for design in designs for unit in design.network.units}
    assert {"HP steam", "LP steam"} <= heating


def test_a_violation_grows_with_the_distance_from_feasible():
    steam, water = PAIR.utilities
    worker, _ = hired(attrs.evolve(PAIR, utilities=(attrs.evolve(steam, limit=1550.0), water)))
    vectors, sample = Vectors.stagewise(worker, 1), [[0.25], [0.34375], [0.4375], [0.6]]
    costs, violations = vectors.evaluate(sample)  # 0, 150, 300 and 560 kW are recovered
    assert violations / violations[0] == pytest.approx([1, 300 / 450, 150 / 450, 0])
    penalised = vectors.penalised(sample)
    assert penalised[0] > penalised[1] > penalised[2] > 100 * penalised[3] == 100 * costs[3]


def test_a_score_depends_on_neither_the_batch_nor_what_came_before():
    vectors = Vectors.stagewise(hired(RICH)[0])
    sample = vectors.sample(1500)  # more than the kernel takes at once
    scores = np.array(vectors.evaluate(sample))
    assert (np.array(vectors.evaluate(sample[::-1]))[:, ::-1] == scores).all()
    assert vectors.evaluate(sample[7]) == tuple(scores[:, 7])


def test_the_budget_is_spent_to_the_last_evaluation_and_the_best_is_kept():
    free = Vectors.stagewise(hired(PLAIN)[0])
    sample = free.sample(100)
    costs, _ = free.evaluate(sample)
    worker, _ = hired(PLAIN, evaluations=61)  # the start takes one
    vectors = Vectors.stagewise(worker)
    with pytest.raises(SearchStopped):
        vectors.evaluate(sample)
    assert worker.evaluations == 61
    assert worker.best == pytest.approx(costs[:60].min(), rel=1e-12)
    worker.restore(worker.chain.best)
    assert worker.network() == vectors.network(sample[costs[:60].argmin()])
    assert worker.evaluations == 61


@pytest.mark.parametrize("name", ["hydrotreater", "aromatics-9", "escobar-10"])
def test_a_fixed_structure_starts_at_the_given_network(configs, name):
    case = henforge.load_case(configs / "cases" / f"{name}.toml")
    given = henforge.load_network(configs / "records" / f"{name}.json")
    worker, check = hired(case, start=given)
    vectors = Vectors.fixed(worker, given)
    assert vectors.evaluate(vectors.start) == (pytest.approx(check(given).tac, rel=1e-7), 0)
    agree_with_the_check(vectors, check, vectors.sample(8))


def test_a_whole_share_keeps_a_stream_without_a_utility():
    units = [("A", "H1", "C1", 1000.0), ("B", "H1", "C2", 1000.0), ("D", "H2", "C1", 1200.0)]
    case = attrs.evolve(
        PAIR,
        streams=(
            Stream("H1", 240.0, 140.0, cp=20.0),
            Stream("H2", 200.0, 100.0, cp=30.0),
            Stream("C1", 20.0, 75.0, cp=40.0),
            Stream("C2", 20.0, 70.0, cp=20.0),
        ),
    )
    given = Network(
        [henforge.Unit(*unit[:3], unit[3:]) for unit in [*units, ("CL", "H2", "water", 1800.0)]],
        {"H1": ["A", "B"], "H2": ["D", "CL"], "C1": ["A", "D"], "C2": ["B"]},
    )
    vectors = Vectors.fixed(hired(case, start=given)[0], given)
    assert duties(vectors.network(vectors.upper)) == pytest.approx(duties(given))
    assert len(vectors.network(vectors.lower).units) == 4  # a heater or cooler on each stream


def test_a_custom_unit_has_its_variables_and_may_use_up_its_cold_stream():
    hot, _ = PAIR.streams
    case = attrs.evolve(PAIR, streams=(hot, Stream("C", 80.0, 110.0, cp=20.0)))
    worker, check = hired(case, Booster)
    vectors = Vectors.fixed(worker, BOOSTED)
    assert vectors.network(vectors.start).units[0].variables["boost"] == pytest.approx((0.25,))
    whole = vectors.network(vectors.upper)
    assert duties(whole) == pytest.approx({("H", "C"): 600 / 1.5, ("H", "water"): 600})
    agree_with_the_check(vectors, check, np.random.default_rng(1).random((10, 2)))


def test_a_store_gives_no_more_than_its_cold_stream_takes():
    store = pytest.importorskip("henforge_thermal_store").ThermalStore(efficiency=0.8)
    case = attrs.evolve(
        PAIR,
        periods=(henforge.Period("day", 1.0), henforge.Period("night", 1.0)),
        streams=(Stream("H", 190.0, 140.0, cp=(10.0, 0.0)), Stream("C", 20.0, 60.0, cp=(0.0, 5.0))),
    )
    tank = henforge.Unit("T", "H", "C", [100.0, 0.0], "thermal-store", {"draw": [0.0, 0.5]})
    worker, check = hired(case, store)
    vectors = Vectors.fixed(worker, Network([tank], {"H": ["T"], "C": ["T"]}))
    assert vectors.network(vectors.start).units[0].duty == pytest.approx((100, 0))
    assert vectors.network(vectors.upper).units[0].duty == pytest.approx((200 / 0.8, 0))
    agree_with_the_check(vectors, check, vectors.sample(8))


def test_what_it_cannot_take_is_refused_by_name():
    with pytest.raises(InputError, match="cannot place the unit type sample-booster"):
        Vectors.stagewise(hired(PAIR, Booster)[0])
    worker, _ = hired(PAIR)
    with pytest.raises(InputError, match=r"B is a sample-booster, which is not in \[units\]"):
        Vectors.fixed(worker, BOOSTED)
    with pytest.raises(InputError, match="would have 200,000 coordinates"):
        Vectors.stagewise(worker, 200_000)
    with pytest.raises(PluginError, match=r"shape \(3, 5\).* have 3 coordinates"):
        Vectors.stagewise(worker).evaluate(np.zeros((3, 5)))
    with pytest.raises(PluginError, match="NaN"):
        Vectors.stagewise(worker).evaluate([0, np.nan, 0])
    many = DifferentialEvolution(structure="stagewise", stages=4)
    assert "stagewise has 2" in Trial.of(Stagewise(stages=2), many).objection(PAIR)
    with pytest.raises(InputError, match="no structure to keep fixed"):
        Trial.of(DifferentialEvolution(structure="fixed")).design(PAIR, Search(evaluations=9))


def test_a_case_with_nothing_to_choose_gets_its_one_network():
    @attrs.frozen
    class Never(VectorOptimiser):
        """Fails if it is called."""

        name = "never"

        def minimise(self, vectors, random):
            raise AssertionError("there is nothing to minimise")

    case = attrs.evolve(PAIR, limits=Limits(forbidden=[("H", "C")]))
    design = Trial.of(Never).design(case, Search(evaluations=9, workers=1))
    assert duties(design.network) == {("steam", "C"): 2000, ("H", "water"): 1000}
