import itertools
import math

import attrs
import numpy as np
import pytest
from pytest import approx

import henforge
from henforge import Network, Period, Splitter, Spread, Stream, Uncertainty, Unit, Utility
from henforge._running.flexibility.linear import LinearLimits
from henforge.plugin.flexibility import DriftModel
from henforge.plugin.operation import Limit


def works_by_hand(case, changes):
    """The textbook network has one free duty, that of E1, which each limit bounds."""
    (h1, f1), (h2, f2), (c1, _), (c2, _) = (
        (s.supply + changes.get(f"{s.name}.supply", 0), s.cp + changes.get(f"{s.name}.cp", 0))
        for s in case.streams
    )
    to_c1, e3 = 2 * (563 - c1), 3 * (393 - c2)
    h1_duty = f1 * (h1 - case.streams[0].target)
    least = [0, to_c1 + e3 - f2 * (h2 - 273), to_c1 - f2 * (h2 - 393)]
    least.append(to_c1 + e3 - f2 * (h2 - c2))
    most = [to_c1, h1_duty, f1 * (h1 - c1), 2 * (h1 - c1), to_c1 + e3 - f2 * (h2 - 323)]
    # At E2's cold end: h2 - (to_c1 - e1) / f2 >= c1 + e1 / 2.
    (least if f2 < 2 else most).append((c1 - h2 + to_c1 / f2) / (1 / f2 - 1 / 2))
    return h2 >= 563 and max(least) <= min(most)


@pytest.mark.parametrize(
    ("name", "exact", "index", "proved"),
    [
        ("temperatures", False, 0.5, True),
        ("temperatures", True, 0.3, True),
        ("flow", False, 0.1477, False),
    ],
)
def test_the_known_indices(textbook, name, exact, index, proved):
    case, network = textbook(name)
    if exact:
        streams = [attrs.evolve(stream, target_tolerance=Spread()) for stream in case.streams]
        case = attrs.evolve(case, streams=streams)
    found = henforge.flexibility(case, network, samples=0)
    assert (found.index, found.proved) == (approx(index, abs=2e-4), proved)


@pytest.mark.parametrize("seed", range(4))
def test_the_box_works_and_the_critical_point_is_on_its_edge(textbook, seed):
    chance = np.random.default_rng(seed)
    case, network = textbook("temperatures")
    ranges = {s.name: Uncertainty(supply=Spread(*chance.uniform(4, 14, 2))) for s in case.streams}
    if seed % 2:
        ranges["H2"] = attrs.evolve(ranges["H2"], cp=Spread(*chance.uniform(0.02, 0.3, 2)))
    model = DriftModel(case := attrs.evolve(case, uncertainty=ranges), network)
    found = model.critical()

    def works(shares):
        offsets = zip(model.drifts, shares, strict=True)
        return works_by_hand(case, {drift.name: drift.offset(x) for drift, x in offsets})

    inside = np.clip(chance.uniform(-2, 2, (500, len(model.drifts))), -1, 1)
    assert found.index > 0.05
    assert all(works((found.index - 1e-4) * shares) for shares in inside)
    assert not works((found.index + 1e-3) * np.array(found.shares))


@pytest.mark.parametrize("seed", range(4))
def test_the_programs_find_what_a_visit_to_every_corner_does(seed, monkeypatch):
    chance = np.random.default_rng(seed)
    down, up = chance.uniform(0.2, 1, (2, 4))
    down[0] *= seed % 2
    limits = LinearLimits(
        chance.normal(size=(14, 3)),
        chance.normal(size=(14, 4)),
        chance.uniform(0.5, 2, 14),
        down,
        up,
    )
    corners = map(np.array, itertools.product((-1.0, 1.0), repeat=4))
    index = min(limits.reach(corner).distance for corner in corners)
    proved, worst = limits.worst()
    assert (proved, worst.distance) == approx((index, index), abs=1e-4)
    monkeypatch.setattr(LinearLimits, "_by_linear_rule", lambda _: 0.0)
    assert limits.worst()[0] == approx(index, abs=1e-4)


def test_the_chance_and_the_range_of_a_flow_that_fails_in_the_middle(textbook):
    case, network = textbook("flow")
    found = henforge.flexibility(case, network, samples=50)
    share = np.mean([works_by_hand(case, {"H2.cp": cp}) for cp in np.linspace(0, 0.8, 801)])
    assert found.chance.low < share < found.chance.high < found.chance.low + 0.3
    assert found.ranges[0].most_up == approx(0.118, abs=1e-3)
    assert Limit("E2", "approach") in found.limits


def heated(textbook, units, path, **ranges):
    """10 kW/K from 300 to 350 K, with steam at 400 K and U = 0.5."""
    case = attrs.evolve(
        textbook("flow")[0],
        streams=[Stream("C", 300.0, 350.0, cp=10.0)],
        utilities=[Utility("steam", "hot", 400.0, 400.0, price=1.0)],
        uncertainty={name: Uncertainty(**keys) for name, keys in ranges.items()},
    )
    return case, Network(
        [Unit(name, "steam", "C", area=a) for name, a in units.items()], {"C": path}
    )


@pytest.mark.parametrize(
    ("ranges", "index"),
    [
        ({"C": {"supply": Spread(20, 20)}}, (50 * math.exp(0.8) - 100) / 20),
        ({"C": {"target": Spread(0, 10)}}, (50 - 100 * math.exp(-0.8)) / 10),
        ({"C": {"cp": Spread(1, 1)}}, 8 / math.log(2) - 10),
        ({"C": {"duty": Spread(50, 50)}}, 8 / math.log(2) - 10),
        ({"C": {"fouling": Spread(0, 0.5)}}, (1.6 / math.log(2) - 2) / 0.5),
        ({"steam": {"supply": Spread(10, 10)}}, (50 - 50 / math.expm1(0.8)) / 10),
    ],
)
def test_an_installed_heater_against_its_effectiveness(textbook, ranges, index):
    found = henforge.flexibility(*heated(textbook, {"E": 16.0}, ["E"], **ranges), samples=0)
    assert found.index == approx(index, abs=3e-4)
    assert found.enlargements[0].unit == "E"
    assert found.enlargements[0].reach > index + 0.1


def test_a_split_moves_to_where_the_area_is(textbook):
    path = [Splitter([0.6], [["A"], ["B"]])]
    case, network = heated(textbook, {"A": 12.0, "B": 4.0}, path, C={"supply": Spread(20, 20)})
    found = DriftModel(case, network).critical()
    held = (1 - 0.6 * math.exp(-1) - 0.4 * math.exp(-0.5)) * 10
    assert found.at_least == approx((500 / (10 - held) - 100) / 20, abs=1e-3)
    assert found.index == approx((50 * math.exp(0.8) - 100) / 20, abs=5e-3)
    assert not found.proved


def in_two_periods(case, **of_h2):
    streams = [attrs.evolve(s, **of_h2) if s.name == "H2" else s for s in case.streams]
    return attrs.evolve(case, periods=[Period("a"), Period("b")], streams=streams)


def test_two_periods_work_and_the_blends_between_them_do_not(textbook):
    case, network = textbook("flow")
    bare = Network([attrs.evolve(unit, duty=()) for unit in network.units], network.paths)
    found = henforge.flexibility(
        attrs.evolve(in_two_periods(case, cp=(1, 1.8)), uncertainty={}), bare
    )
    failing = [x for x in np.linspace(0, 1, 2001) if not works_by_hand(case, {"H2.cp": 0.8 * x})]
    (gap,) = found.blends.gaps
    assert (found.index, found.blends.operable, found.blends.proved) == (None, False, True)
    assert (gap.start["b"], gap.end["b"]) == approx((failing[0], failing[-1]), abs=2e-3)


def test_periods_that_differ_in_temperature_alone_blend_and_the_worse_sets_the_index(textbook):
    case, network = textbook("temperatures")
    bare = Network([attrs.evolve(unit, duty=()) for unit in network.units], network.paths)
    found = henforge.flexibility(in_two_periods(case, supply=(583, 579)), bare, samples=0)
    alone = henforge.flexibility(*textbook("temperatures", {"streams.H2.supply": 579}), samples=0)
    assert (found.blends.operable, found.blends.proved) == (True, True)
    assert (found.period, found.index) == ("b", approx(alone.index))
    assert found.index < 0.45


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"uncertainty.H3.supply": 1.0}, "no stream or utility named 'H3'"),
        ({"uncertainty.H1.supply": -1.0}, "supply is -1, but must not be negative"),
        ({"uncertainty.H1.supply": 200.0}, "turn this hot stream cold"),
        ({"uncertainty.H1.cp": 2.0}, "cp would fall from 2 kW/K to 0"),
        ({"uncertainty.CU.cp": 1.0}, "a utility has no cp"),
        ({"uncertainty.H1.h": 0.1}, "h has no effect"),
    ],
)
def test_a_bad_range_is_refused(textbook, overrides, words):
    with pytest.raises(henforge.InputError, match=words):
        henforge.flexibility(*textbook("flow", overrides))
