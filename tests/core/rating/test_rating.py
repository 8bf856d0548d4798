import math

import attrs
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import henforge
from henforge import Bypass, Choice, Config, Network, Period, Splitter, Spread, Unit
from henforge.testing import cases, networks

CORRECTIONS = [
    Choice("counter-current"),
    Choice("shell-and-tube"),
    Choice("cross-flow", {"mixed": "hot"}),
    Choice("constant"),
]


def balanced(ntu, cp=20):
    """The duty of the pair's exchanger, by effectiveness and NTU."""
    return cp * 120 * ntu / (1 + ntu)


def duties(design):
    return {unit.name: unit.duty[0] for unit in design.equipment}


def assert_reproduced(design):
    """The exchangers' duties are hidden from the rating, which must find them again."""
    blank = [
        attrs.evolve(unit, duty=(0.0,) * len(unit.duty)) if unit.type == "exchanger" else unit
        for unit in design.equipment
    ]
    rating = henforge.rate(attrs.evolve(design, equipment=tuple(blank)))
    largest = max((max(unit.duty) for unit in design.equipment), default=0)
    for unit in design.equipment:
        assert rating.duties[unit.name] == approx(unit.duty, rel=1e-4, abs=1e-7 * largest)
    for stream, outlets in design.outlets.items():
        assert rating.outlets[stream] == approx(outlets, abs=0.01)


@pytest.mark.parametrize("correction", [*CORRECTIONS[:2], CORRECTIONS[3]], ids=str)
def test_the_hydrotreater_runs_as_designed(hydrotreater, correction):
    case, network = hydrotreater
    design = henforge.evaluate(Config(case=case, correction=correction), network)
    assert design.feasible
    assert any(unit.bypass for unit in design.equipment)
    assert_reproduced(design)


@settings(max_examples=6)
@given(cases(limits=False, max_streams=4), st.sampled_from(CORRECTIONS), st.data())
def test_any_feasible_network_runs_as_designed(case, correction, data):
    config = Config(case=case, correction=correction)
    design = henforge.evaluate(config, data.draw(networks(case)))
    assume(design.feasible)
    assert_reproduced(design)
    assert henforge.rate(config, design.network).feasible


def test_a_sliver_at_the_end_of_a_phase_change_runs_as_designed(pair):
    """In the second period E has 0.0005 % of its area to spare, which is too little to bypass."""
    vapour = {"kind": "hot", "target": 200, "cp": None, "duty": (1000, 999.996)}
    case, _ = pair(hot=vapour, periods=(Period("a"), Period("b")))
    units = [Unit("E", "H", "C", [999, 998.996]), Unit("S", "H", "C", [1, 1])]
    units.append(Unit("F", "HU", "C", [1000, 1000.004]))
    design = henforge.evaluate(case, Network(units, {"H": ["E", "S"], "C": ["E", "S", "F"]}))
    assert (design.feasible, design.equipment[0].bypass) == (True, None)
    assert_reproduced(design)
    assert henforge.rate(case, design.network).equipment[1].duty == approx((1, 1), rel=1e-4)


def test_without_its_bypasses_a_design_misses_its_targets(hydrotreater):
    case, network = hydrotreater
    built = henforge.evaluate(case, network).network
    shut = Network([attrs.evolve(unit, bypass=None) for unit in built.units], built.paths)
    assert henforge.rate(case, built).feasible
    assert "misses by" in henforge.rate(case, shut).violations[0].message


def test_a_design_of_the_first_release_rates_with_the_bypasses_of_its_heaters(configs):
    release = configs.parent / "tests/releases/a7e3058"
    network = henforge.load_network(release / "run/design.json")
    design = henforge.rate(henforge.load_config(release / "config.toml"), network)
    assert any(unit.bypass and unit.type != "exchanger" for unit in network.units)
    assert design.feasible
    for unit, saved in zip(design.equipment, network.units, strict=True):
        assert unit.duty == approx(saved.duty, rel=1e-4, abs=1e-3)


def test_the_published_plant_is_reproduced(shipped):
    design = henforge.rate(*shipped("akpomiemie-6"))
    assert design.feasible
    assert design.utility_loads["HU"] == approx((14_456.9,), abs=0.05)
    assert design.tac == approx(5_801_986, abs=1)


@pytest.mark.parametrize(
    ("keys", "duty", "whole"),
    [
        ({}, balanced(2.5), 2000),
        ({"throughput": 1.25}, balanced(2, cp=25), 2500),
        ({"hot": {"fouling": 0.25}}, balanced(2), 2000),
        ({"hot": {"fouling": 0.25}, "unit": {"fouling": 1.5}}, balanced(1), 2000),
        ({"throughput": 4, "hot": {"flow_exponent": 0.5}}, balanced(50 / 0.75 / 80, cp=80), 8000),
        ({"unit": {"in_service": False, "duty": [900]}}, 0, 2000),
        ({"area": None, "hot": {"target": 80}, "cold": {"target": 200}}, 2200, 2400),
    ],
    ids=["as built", "throughput", "fouling", "its own", "flow exponent", "out", "any area"],
)
def test_heater_and_cooler_make_up_what_effectiveness_and_ntu_leave(pair, keys, duty, whole):
    design = henforge.rate(*pair(**keys))
    assert design.feasible
    assert duties(design) == approx({"E": duty, "F": whole - duty, "K": whole - duty})


def test_a_bypass_stays_as_it_is_set(pair):
    design = henforge.rate(*pair(area=10, unit={"bypass": Bypass("cold", [0.5])}))
    gain = 1 - math.exp(-0.5)  # NTU 1, and half the CP on one side
    assert duties(design)["E"] == approx(10 * 120 * gain / (1 - 0.5 * math.exp(-0.5)))
    assert design.equipment[0].bypass.fraction == (0.5,)


def test_a_heater_that_is_too_small_lets_its_stream_miss(pair):
    design = henforge.rate(*pair(heater=1.0))
    outlet = 300 - (220 - balanced(2.5) / 20) * math.exp(-1 / 20)
    [miss] = design.violations
    assert design.outlets["C"] == approx((outlet,))
    assert (miss.subject, miss.amount) == ("C", approx(20 * (180 - outlet)))
    assert f"misses by {180 - outlet:.4g} K" in miss.message
    tolerant = pair(heater=1.0, cold={"target_tolerance": Spread(down=8)})
    assert henforge.rate(*tolerant).feasible


def test_an_earlier_heater_helps_only_when_the_last_is_at_its_limit(pair):
    case, network = pair(heater=2.0)
    units = [*network.units, Unit("G", "HU", "C", [100])]
    units[1] = attrs.evolve(units[1], duty=[100])
    network = Network(units, {"H": ["E", "K"], "C": ["E", "G", "F"]})
    assert duties(henforge.rate(case, network))["G"] == approx(100)
    more = duties(henforge.rate(attrs.evolve(case, throughput=2), network))
    assert more["F"] == approx(40 * 120 * math.expm1(2 / 40))
    assert more["G"] == approx(4000 - more["E"] - more["F"])


def test_a_heater_and_a_cooler_that_work_against_each_other_settle(pair):
    case, network = pair(area=8.0, hot={"target": 120}, cold={"target": 120})
    units = [*network.units, Unit("D", "H", "C", area=400.0)]
    units[1] = attrs.evolve(units[1], duty=[300])
    units[2] = attrs.evolve(units[2], duty=[300])
    design = henforge.rate(case, Network(units, {"H": ["K", "E", "D"], "C": ["E", "F", "D"]}))
    assert {violation.subject for violation in design.violations} <= {"H", "C"}


def test_an_exchanger_far_too_large_passes_its_check(pair):
    design = henforge.rate(*pair(area=1e4, hot={"cp": 1, "target": 60}))
    assert design.feasible
    assert (duties(design)["E"], design.equipment[0].area) == (approx(120), 1e4)


def test_crossed_inlets_pass_nothing_and_are_told(pair):
    periods = (Period("usual"), Period("cool"))
    design = henforge.rate(*pair(hot={"supply": (200, 70), "target": (100, 50)}, periods=periods))
    assert design.equipment[0].duty[1] == 0
    assert "period cool: H enters colder than C" in design.warnings[0].message


def test_rating_needs_the_splits(pair):
    case, network = pair()
    paths = {**network.paths, "C": [Splitter([], [["E"], ["F"]])]}
    with pytest.raises(henforge.InputError, match="path of C: split is missing"):
        henforge.rate(case, Network(network.units, paths))
