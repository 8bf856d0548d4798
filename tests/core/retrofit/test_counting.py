"""Moves and new splitters, by the check, by the kernel and by brute force."""

import itertools

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from henforge import Case, Costs, Network, Retrofit, Splitter, Stream, Unit, Utility
from henforge._applications.retrofit.check.paths import difference, units_on
from henforge._applications.retrofit.kernels.order import fresh_orders, reordering
from henforge._applications.retrofit.kernels.origins import origins_of
from henforge._applications.retrofit.site import Site
from henforge._running.checking import checking_simulator, composed
from henforge._running.specifying import simulated
from henforge.plugin.standing import Standing


def fork(first, second):
    return Splitter([0.5], [first, second])


@pytest.mark.parametrize(
    ("before", "after", "moves", "splitters"),
    [
        ("ABCD", "ABCD", 0, 0),
        ("ABCD", "DABC", 1, 0),
        ("ABCD", "DCBA", 3, 0),
        ("ABCD", "BnD", 0, 0),
        ("AB", [fork("B", "A")], 0, 1),
        ("ABC", [fork("AC", "B")], 1, 1),
        ([fork("A", "B")], [fork("B", "A")], 0, 0),
        ([fork("A", "B")], "BA", 0, 0),
        ([fork("A", "B")], [fork("A", "n")], 0, 0),
        ([fork("A", "B")], [fork("n", [fork("A", "B")])], 0, 1),
        (["X", fork("A", "B")], [fork("XA", "B")], 1, 0),
        ([fork("AB", "CD")], [fork("A", "BCD")], 1, 0),
        (["A", "B", fork("C", "D")], [fork("A", "B"), "C", "D"], 0, 1),
    ],
)
def test_what_an_engineer_would_count(before, after, moves, splitters):
    found = difference(before, after)
    assert (len(found.moved), len(found.splitters)) == (moves, splitters)


def test_a_locked_unit_stays_while_the_others_move_round_it():
    assert difference("ABC", "CAB").moved == ("C",)
    assert difference("ABC", "CAB", locked=["C"]).moved == ("A", "B")


def test_the_moves_are_the_fewest_of_all_that_would_do():
    distance, frontier = {tuple("ABCDE"): 0}, [tuple("ABCDE")]
    for order in frontier:
        for start, end in itertools.permutations(range(5), 2):
            rest = [*order[:start], *order[start + 1 :]]
            if (moved := (*rest[:end], order[start], *rest[end:])) not in distance:
                distance[moved] = distance[order] + 1
                frontier.append(moved)
    assert len(distance) == 120
    assert all(len(difference("ABCDE", o).moved) == least for o, least in distance.items())


@st.composite
def paths(draw, names):
    def arranged(units):
        if len(units) < 2:
            return units
        cut = draw(st.integers(1, len(units) - 1))
        first, second = arranged(units[:cut]), arranged(units[cut:])
        return [fork(first, second)] if draw(st.integers(0, 2)) == 0 else first + second

    return arranged(draw(st.permutations(names))[: draw(st.integers(3, len(names)))])


def network_of(path):
    return Network([Unit(name, "H", "CW", [1.0]) for name in units_on(path)], {"H": path})


@settings(max_examples=50)
@given(paths(list("ABCDEF")), paths(list("ABCDEFn")), st.sampled_from(["", "A", "BC"]))
def test_the_kernel_counts_as_the_check_does(before, after, locked):
    case = Case(
        dt_min=10,
        overall_u=1,
        costs=Costs(1, 1, 1, annualisation=1),
        streams=[Stream(name="H", supply=200, target=100, cp=1)],
        utilities=[Utility(name="CW", kind="cold", supply=10, target=20, price=1)],
        retrofit=Retrofit(locked=locked),
    )
    old, new = network_of(before), network_of(after)
    site = Site(
        network=old,
        today=None,
        served=False,
        left_alone=(),
        start=old,
        approaches={},
        extra_capital={},
    )
    method = attrs.evolve(composed(case, new)[1], standing=tuple(map(Standing, old.units)))
    net, _ = simulated(method, new, checking_simulator())
    counted = reordering(fresh_orders(origins_of(site, case)), net.plant, net.live, 0)

    found = difference(before, after, set(locked))
    assert (counted.moves, counted.splitters) == (len(found.moved), len(found.splitters))
    touched = {*found.moved, *units_on(found.splitters)} & set(units_on(before))
    assert (counted.disturbed > 0) == bool(touched & set(locked))
