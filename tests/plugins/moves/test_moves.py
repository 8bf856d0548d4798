"""Each move does what its name says. The contracts show that it does no harm."""

import collections
import math

import attrs
import pytest
from pytest import approx

import henforge
from henforge import Choice, Network, Search, Selection, Splitter, Unit, Utility
from henforge._composition.building import compose
from henforge.plugin import walk
from henforge.testing._samples import PLAIN
from henforge.testing._walking import hire

CASE = attrs.evolve(
    PLAIN, dt_min=1.0, utilities=(*PLAIN.utilities, Utility("oil", "hot", 300, 280, 120))
)
START = Network(
    [
        Unit("A", "H1", "C2", [500, 400]),
        Unit("B", "H1", "C1", [300, 350]),
        Unit("C", "H2", "C2", [200, 250]),
        Unit("D", "H2", "C1", [100, 150]),
        Unit("CL1", "H1", "water", [2800, 2880]),
        Unit("CL2", "H2", "water", [1350, 1250]),
        Unit("HT1", "steam", "C1", [1800, 2140]),
        Unit("HT2", "steam", "C2", [1700, 2150]),
    ],
    {
        "H1": [Splitter([0.6, 0.6], [["A"], ["B"]]), "CL1"],
        "H2": ["C", "D", "CL2"],
        "C1": ["D", "B", "HT1"],
        "C2": ["C", "A", "HT2"],
    },
)


def neighbours(move, start=START, correction="counter-current", **options):
    """The feasible networks that a move makes of a start in a hundred tries."""
    moves = Selection((move,), {move: options})
    choices = {"optimiser": Choice("annealing"), "correction": Choice(correction)}
    config = henforge.Config(case=CASE, moves=moves, search=Search(workers=1), **choices)
    worker, found = hire(config, compose(config), start), []
    for _ in range(100):
        if worker.propose() and worker.evaluate() < math.inf:
            worker.accept()
            found.append(worker.network())
        worker.start()
    assert len(found) >= 10
    return found


def pairs(network):
    return collections.Counter((unit.hot, unit.cold) for unit in network.units)


def duties(network):
    return {(unit.hot, unit.cold): approx(unit.duty) for unit in network.units}


def changed(network):
    """The pairs of sides whose duty differs from the start's."""
    after = {(unit.hot, unit.cold): unit.duty for unit in network.units}
    return {pair for pair, duty in duties(START).items() if after.get(pair) != duty}


def splits(network):
    steps = (step for path in network.paths.values() for step in walk(path))
    return [step.split for step in steps if isinstance(step, Splitter)]


def between_streams(some_pairs):
    return [pair for pair in some_pairs if pair[0] in ("H1", "H2") and pair[1] in ("C1", "C2")]


def test_change_duty_changes_one_exchanger_and_its_streams_utilities():
    for network in neighbours("change-duty"):
        ((hot, cold),) = between_streams(changed(network))
        assert changed(network) == {(hot, cold), (hot, "water"), ("steam", cold)}


def test_shift_loop_changes_the_whole_loop_and_no_utility():
    for network in neighbours("shift-loop"):
        assert changed(network) == set(between_streams(pairs(START)))


def test_shift_path_also_goes_through_several_exchangers():
    assert any(len(changed(network)) == 5 for network in neighbours("shift-path"))


def test_change_split_changes_only_the_fractions():
    for network in neighbours("change-split"):
        assert not changed(network)
        assert splits(network) != [approx((0.6, 0.6), abs=1e-9)]


@pytest.mark.parametrize(("move", "count"), [("add-exchanger", 5), ("remove-exchanger", 3)])
def test_exchangers_come_and_go_one_at_a_time(move, count):
    for network in neighbours(move, routed=False):
        assert len(between_streams(pairs(network).elements())) == count


def test_repipe_moves_one_end_of_one_exchanger():
    for network in neighbours("repipe", routed=False):
        (gone,), (new,) = pairs(START) - pairs(network), pairs(network) - pairs(START)
        assert len(set(gone) & set(new)) == 1


def test_resequence_keeps_the_duties_and_reaches_many_orders():
    found = neighbours("resequence")
    assert not any(map(changed, found))
    assert len({repr(network) for network in found}) > 8


@pytest.mark.parametrize(("move", "count"), [("add-splitter", 2), ("remove-splitter", 0)])
def test_splitters_come_and_go_without_a_change_of_duty(move, count):
    for network in neighbours(move):
        assert (len(splits(network)), changed(network)) == (count, set())


def test_change_utility_puts_a_heater_on_the_other_utility():
    for network in neighbours("change-utility"):
        ((hot, cold),) = pairs(network) - pairs(START)
        assert (hot, changed(network)) == ("oil", {("steam", cold)})


def test_add_utility_puts_two_in_series():
    found = map(pairs, neighbours("add-utility"))
    assert any(each["oil", "C1"] and each["steam", "C1"] for each in found)


def test_swap_streams_gives_two_streams_each_others_partners():
    def partners(network, stream):
        on = [unit for unit in network.units if unit.type == "exchanger"]
        return sorted((u.hot + u.cold).replace(stream, "") for u in on if stream in (u.hot, u.cold))

    start = Network(
        [
            Unit("A", "H1", "C2", [500, 400]),
            Unit("B", "H2", "C1", [100, 150]),
            Unit("CL1", "H1", "water", [3100, 3230]),
            Unit("CL2", "H2", "water", [1550, 1500]),
            Unit("HT1", "steam", "C1", [2100, 2490]),
            Unit("HT2", "steam", "C2", [1900, 2400]),
        ],
        {"H1": ["A", "CL1"], "H2": ["B", "CL2"], "C1": ["B", "HT1"], "C2": ["A", "HT2"]},
    )
    for network in neighbours("swap-streams", start):
        assert (partners(network, "H1"), partners(network, "H2")) == (["C1"], ["C2"])
        assert henforge.evaluate(CASE, network).feasible


def total_area(network):
    return sum(each.area for each in henforge.evaluate(CASE, network).equipment)


def test_a_divided_match_needs_the_same_counter_current_area_and_can_be_joined_again():
    found = neighbours("divide-match", correction="shell-and-tube")
    for network in found[:10]:
        assert list((pairs(network) - pairs(START)).values()) == [1]
        assert total_area(network) == approx(total_area(START), rel=2e-3)  # periods size the parts
    for network in neighbours("join-matches", found[0], "shell-and-tube"):
        assert (pairs(network), changed(network)) == (pairs(START), set())


@pytest.mark.parametrize(("correction", "used"), [("constant", False), ("cross-flow", True)])
def test_matches_are_divided_only_where_that_can_change_the_correction(correction, used):
    method = compose(henforge.Config(case=CASE, correction=Choice(correction)))
    (move,) = (move for move in method.moves if move.name == "divide-match")
    assert move.applies(method) == used
