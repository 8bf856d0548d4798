import math

import attrs
import pytest
from pytest import approx
from scipy import optimize

import henforge
from henforge import (
    Choice,
    Config,
    Limits,
    Network,
    Period,
    Segment,
    Splitter,
    Spread,
    Stream,
    Unit,
)
from henforge.plugin.operation import Limit, PeriodModel, network_with


def changed(network, name, **keys):
    units = [attrs.evolve(unit, **keys) if unit.name == name else unit for unit in network.units]
    return Network(units, network.paths)


@pytest.mark.parametrize(("name", "cost"), [("akpomiemie-6", 4_295_185), ("hallberg-5", 5_398_660)])
def test_the_shipped_plants_at_four_fifths_of_their_throughput(shipped, name, cost):
    case, network = shipped(name, throughput=0.8)
    design = henforge.operate(case, network)
    assert (design.feasible, design.proved, design.tac) == (True, (True,), approx(cost, abs=1))
    assert all(
        u.area in (None, e.area) for u, e in zip(network.units, design.equipment, strict=True)
    )
    assert henforge.rate(case, design.network).tac == approx(cost, abs=1)


@pytest.mark.parametrize(
    ("name", "heating"), [("akpomiemie-6", 12_448.1), ("hallberg-5", 15_202.1)]
)
def test_the_network_pinch_of_the_shipped_plants(shipped, name, heating):
    setting = PeriodModel(*shipped(name), areas=False, may_idle=False).least_heating()
    assert setting.heating == approx(heating, abs=0.1)
    assert Limit("E4", "approach") in setting.binding


def test_a_plant_that_cannot_meet_its_targets_names_what_binds(shipped):
    design = henforge.operate(*shipped("hallberg-5"))
    assert (
        "no setting meets every target. What binds: the area of E5" in design.violations[-1].message
    )
    [largest] = design.largest_throughput
    for throughput, works in ((largest, True), (1.001 * largest, False)):
        model = PeriodModel(*shipped("hallberg-5", throughput=throughput))
        assert model.any_setting().feasible == works


def test_a_square_metre_and_a_cleaning_save_what_effectiveness_and_ntu_give(pair):
    def duty(ua):
        return 2400 * ua / (20 + ua)

    periods = (Period("on", 3), Period("off", 1))
    idle = {"cp": (20, 0), "fouling": 0.25}
    design = henforge.operate(*pair(hot=idle, periods=periods))
    exchanger = design.bottlenecks[0]
    assert exchanger.periods == ("on",)
    assert exchanger.square_metre == approx(0.75 * 110 * (duty(51 / 1.25) - duty(40)))
    assert exchanger.cleaning == approx(0.75 * 110 * (duty(50) - duty(40)))
    assert design.largest_throughput == (math.inf, math.inf)


def test_the_largest_throughput_is_that_at_which_the_heater_is_full(pair):
    def spare(factor):
        cp = 20 * factor
        return cp * 120 * math.expm1(5 / cp) - (100 * cp - 120 * cp * 50 / (cp + 50))

    [largest] = henforge.operate(*pair(heater=5.0)).largest_throughput
    assert largest == approx(optimize.brentq(spare, 1, 3), rel=6e-4)


@pytest.mark.parametrize(
    ("keys", "duty"),
    [
        ({"area": 500.0}, 2000),
        ({"area": 500.0, "hot": {"target": 120}}, 1600),
        ({"area": 500.0, "hot": {"target": 120, "target_tolerance": Spread(down=5)}}, 1700),
        ({"area": None, "hot": {"target": 80}, "cold": {"target": 200}}, 2200),
        ({"unit": {"in_service": False}}, 0),
    ],
    ids=["too large", "short stream", "tolerance", "any area", "out of service"],
)
def test_an_exchanger_passes_as_much_as_its_streams_allow(pair, keys, duty):
    design = henforge.operate(*pair(**keys))
    assert (design.feasible, design.equipment[0].duty) == (True, approx((duty,)))


def test_shells_are_linear_too(pair):
    case, network = pair(unit={"shells": 2})
    design = henforge.operate(Config(case=case, correction=Choice("shell-and-tube")), network)
    each = 2 / (2 + math.sqrt(2) / math.tanh(1.25 * math.sqrt(2) / 2))
    assert design.equipment[0].duty == approx((2400 * 2 * each / (1 + each),))
    assert (design.feasible, design.proved) == (True, (True,))


def test_a_unit_is_bypassed_altogether_where_that_lets_another_do_more(pair):
    case, network = pair()
    case = attrs.evolve(case, streams=[*case.streams, Stream("W", 120, 60, 5)])
    units = [*network.units, Unit("X", "W", "C", area=5.0), Unit("L", "W", "CU")]
    network = Network(units, {"H": ["E", "K"], "C": ["E", "X", "F"], "W": ["X", "L"]})
    design = henforge.operate(case, network)
    assert (design.feasible, design.proved) == (True, (True,))
    assert design.network.units[0].duty == approx((2400 * 2.5 / 3.5,))
    assert PeriodModel(case, network, may_idle=False).cheapest().duties["E"] == approx(800)


def parallel(pair, split=(), **keys):
    case, network = pair(area=30.0, **keys)
    case = attrs.evolve(case, streams=[*case.streams, Stream("W", 170, 90, 12)])
    units = [*network.units, Unit("X", "W", "C", area=20.0), Unit("L", "W", "CU")]
    paths = {"H": ["E", "K"], "C": [Splitter(split, [["E"], ["X"]]), "F"], "W": ["X", "L"]}
    return case, Network(units, paths)


def test_a_free_split_is_the_best_that_rating_finds(pair):
    best = optimize.minimize_scalar(
        lambda split: henforge.rate(*parallel(pair, [split])).tac,
        bounds=(0.3, 0.9),
        options={"xatol": 1e-3},
    )
    design = henforge.operate(*parallel(pair))
    assert (design.feasible, design.proved) == (True, (False,))
    assert design.tac == approx(best.fun, rel=1e-4)


def test_fixed_splits_have_one_fraction_in_all_periods(pair):
    keys = {"periods": (Period("a"), Period("b")), "hot": {"cp": (20, 8)}}
    design = henforge.operate(*parallel(pair, limits=Limits(fixed_splits=True), **keys))
    assert design.feasible
    assert len(set(design.network.paths["C"][0].split)) == 1


@pytest.mark.parametrize("area", [30.0, None])
def test_a_stream_that_condenses_does_what_rating_finds(pair, area):
    segments = [Segment(140, cp=5), Segment(140, duty=1500), Segment(100, cp=8)]
    plant = pair(area=area, hot={"cp": None, "segments": segments})
    design = henforge.operate(*plant)
    assert design.feasible
    assert design.tac == approx(henforge.rate(*plant).tac, rel=1e-6)


PLATE = '''
import attrs
from henforge.plugin import UnitType, hookimpl, log_mean

@attrs.frozen
class Plate(UnitType):
    """Twice the U, and a least approach of 2 K."""
    name = "plate"

    def size(self, plant, unit, states):
        for state in states:
            ends = state.hot.inlet - state.cold.outlet, state.hot.outlet - state.cold.inlet
            state.margin, state.correction = min(ends) - 2.0, 1.0
            state.area = state.duty / 2 / log_mean(max(ends[0], 1.0), max(ends[1], 1.0))
            unit.area = max(unit.area, state.area)

@hookimpl
def henforge_unit_types():
    return [Plate]
'''


def test_an_outside_unit_type_is_limited_by_its_own_sizing(pair, tmp_path):
    (tmp_path / "plate.py").write_text(PLATE)
    case, network = pair(area=25.0, unit={"type": "plate", "duty": [1000]})
    config = Config(case=case, plugins=(tmp_path / "plate.py",))
    design = henforge.operate(config, network)
    assert (design.feasible, design.equipment[0].duty) == (True, approx((2400 * 2.5 / 3.5,)))
    assert henforge.rate(config, network).equipment[0].duty == approx((1000,))
    too_much = changed(network, "E", duty=[1900])
    assert henforge.rate(config, too_much).equipment[0].duty == approx(design.equipment[0].duty)


def test_the_margin_passes_through_zero_where_settings_end(pair):
    case, network = pair(area=None)
    model = PeriodModel(case, Network(network.units[::2], {"H": ["E", "K"], "C": ["E"]}))

    def widest(supply):
        hot = Stream("H", supply, 60, 20)
        return model.under(attrs.evolve(case, streams=[hot, case.streams[1]])).widest()

    assert (widest(193).margin, widest(188).margin) == approx((3, -2))
    assert widest(188).missed == {Limit("C", "target"): approx(2)}
    assert Limit("E", "approach") in widest(188).binding


def test_a_setting_at_other_temperatures_passes_the_check(shipped):
    case, network = shipped("akpomiemie-6")
    warmer = [attrs.evolve(stream, supply=stream.supply + 2) for stream in case.streams]
    other = attrs.evolve(case, streams=warmer)
    setting = PeriodModel(case, network, may_idle=False).under(other).least_heating()
    design = henforge.evaluate_installed(other, network_with(network, [setting]))
    assert design.feasible
    assert next(u for u in design.equipment if u.name == "F1").duty == approx([setting.heating])
