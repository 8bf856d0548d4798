"""Crossover, the pool of sub-networks, and the guard against duplicates."""

import os

import pytest
from pytest import approx

import henforge
from henforge import Case, Costs, Network, Search, Stream, Unit, Utility
from henforge.testing._trial import Trial
from henforge.testing._walking import hire, require_well_formed
from henforge_plugins.optimisers.crossover import Crossover
from henforge_plugins.optimisers.hybrid.breeding import Birth, succeed
from henforge_plugins.optimisers.hybrid.pool import Pool
from henforge_plugins.optimisers.population import Member, fittest
from henforge_plugins.optimisers.structure import signature, subnetworks

H1, H2, C1, C2 = range(4)

# Area is free and each stream has 1,000 kW, so a kW recovered saves 110 a year.
TWO_PAIRS = Case(
    dt_min=10,
    overall_u=1,
    costs=Costs(0, 0, 1, annualisation=1),
    streams=[Stream(name, 200, 100, cp=10) for name in ("H1", "H2")]
    + [Stream(name, 40, 140, cp=10) for name in ("C1", "C2")],
    utilities=[Utility("HU", "hot", 300, 300, 100), Utility("CU", "cold", 10, 20, 10)],
)


def cost_with(recovered):
    return approx(110 * (2000 - recovered))


def worker_at(**duties):
    """A worker whose network has these matches, such as H1_C1=500."""
    units = [Unit(name, *name.split("_"), [duty]) for name, duty in duties.items()]
    paths = {s.name: [name for name in duties if s.name in name] for s in TWO_PAIRS.streams}
    return hire(*Trial.of().composed(TWO_PAIRS, Search(workers=1)), Network(units, paths))


def duties_of(worker):
    network = worker.network()
    require_well_formed(worker.chain.net, "after the crossover")
    assert henforge.evaluate(TWO_PAIRS, network).tac == approx(worker.current)
    return {f"{u.hot}_{u.cold}": u.duty[0] for u in network.units if u.type == "exchanger"}


def test_a_network_falls_into_the_parts_that_share_no_stream():
    assert subnetworks(worker_at(H1_C2=500).store()) == [[H1, C2], [H2], [C1]]
    assert subnetworks(worker_at(H1_C1=300, H1_C2=300, H2_C2=200).store()) == [[H1, H2, C1, C2]]


def test_a_child_has_the_donors_units_on_the_chosen_streams_and_its_own_on_the_rest():
    child, donor = worker_at(H1_C1=900, H2_C2=100), worker_at(H1_C1=200, H2_C2=800)
    assert Crossover.on(child).inherit(donor.store(), [H2, C2])
    assert duties_of(child) == approx({"H1_C1": 900, "H2_C2": 800})
    assert child.current == cost_with(1700)


def test_utilities_take_the_load_of_the_matches_that_are_cut():
    child, donor = worker_at(H1_C1=400, H2_C1=300), worker_at(H2_C2=500, H1_C2=200)
    assert Crossover.on(child).inherit(donor.store(), [H2, C2])
    assert duties_of(child) == approx({"H1_C1": 400, "H2_C2": 500})


def test_crossing_can_give_a_child_better_than_both_parents():
    child, donor = worker_at(H1_C1=1000), worker_at(H2_C2=1000).store()
    own, costs = child.store(), []
    for _ in range(20):
        child.restore(own)
        Crossover.on(child).cross(own, donor)
        assert set(duties_of(child)) <= {"H1_C1", "H2_C2"}
        costs.append(child.current)
    assert min(costs) == cost_with(2000)


def test_a_transplant_brings_a_whole_sub_network_and_names_the_streams_that_it_disturbs():
    child, donor = worker_at(H1_C1=1000, H2_C2=100), worker_at(H1_C2=1000, H2_C1=1000).store()
    disturbed = Crossover.on(child).transplant(child.store(), donor)
    assert (duties_of(child), sorted(disturbed)) in (
        ({"H1_C2": 1000}, [H2, C1]),
        ({"H2_C1": 1000}, [H1, C2]),
    )


def test_a_donor_in_one_piece_has_no_sub_network_to_give():
    child, donor = worker_at(H1_C1=1000), worker_at(H1_C1=300, H1_C2=300, H2_C2=200).store()
    assert Crossover.on(child).transplant(child.store(), donor) == []
    assert duties_of(child) == {"H1_C1": 1000}


@pytest.mark.parametrize(("crossed", "recovered"), [(600, 1700), (950, 1900)])
def test_the_cheapest_cover_takes_the_best_parts_that_fit_together(crossed, recovered):
    pool, leader = Pool(), worker_at(H1_C1=900, H2_C2=100)
    pool.harvest(worker_at(H1_C1=200, H2_C2=800).store())
    pool.harvest(worker_at(H1_C2=crossed, H2_C1=crossed).store())
    cover, scratch = pool.cheapest_cover(leader.store(), seconds=1000), leader.store()
    assert sum(part.cost for part in cover) == cost_with(recovered)
    for part in cover:
        part.write_into(scratch)
        Crossover.on(leader).inherit(scratch, list(part.streams))
    assert sum(duties_of(leader).values()) == approx(recovered)


def test_what_the_solver_prints_stays_out_of_the_output(monkeypatch, capfd):
    from scipy.optimize import milp

    def chatty(*arguments, **options):
        os.write(1, b"noise")
        return milp(*arguments, **options)

    monkeypatch.setattr("scipy.optimize.milp", chatty)
    assert Pool().cheapest_cover(worker_at(H1_C1=900, H2_C2=100).store(), seconds=1000)
    os.write(1, b"result")
    assert capfd.readouterr().out == "result"


def member(**duties):
    worker = worker_at(**duties)
    return Member(worker.current, worker.store(), signature(worker.store()))


def test_of_networks_with_the_same_matches_only_the_cheapest_survives():
    weak, strong, other = member(H1_C1=500), member(H1_C1=600), member(H1_C2=100)
    assert fittest([weak, other, strong], 3) == [strong, other]


def test_a_child_ousts_its_own_parent_and_not_the_weakest():
    parent, weakest, child = member(H1_C1=600), member(H1_C2=100), member(H2_C2=700)
    assert succeed([parent, weakest], [Birth(child, parent)], 2) == [child, weakest]
