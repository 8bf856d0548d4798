"""The check, against published figures and hand calculations."""

import math
from pathlib import Path

import attrs
import pytest
from pytest import approx

import henforge
from henforge import Case, Costs, Limits, Network, Period, Segment, Splitter, Stream, Unit, Utility


def log_mean(first, second):
    return (first - second) / math.log(first / second)


def case_of(*streams, **changes):
    case = Case(
        dt_min=10,
        overall_u=1.0,
        costs=Costs(fixed=1000, area_coefficient=10, area_exponent=1, annualisation=1),
        streams=streams,
        utilities=[Utility("HU", "hot", 300, 300, 100, 1), Utility("CU", "cold", 10, 20, 10, 1)],
    )
    return attrs.evolve(case, **changes)


def in_series(case, *units):
    """Each stream passes its units in the order given."""
    return Network(
        units, {s.name: [u.name for u in units if s.name in (u.hot, u.cold)] for s in case.streams}
    )


def recovering(case, duty):
    """One exchanger between H and C, which each have 1,000 kW, then a cooler and a heater."""
    rest = [1000 - each for each in duty]
    units = Unit("E", "H", "C", duty), Unit("CL", "H", "CU", rest), Unit("HT", "HU", "C", rest)
    return henforge.evaluate(case, in_series(case, *units))


def faults(design):
    return [(each.subject, each.period, approx(each.amount)) for each in design.violations]


PAIR = case_of(Stream("H", 150, 50, cp=10), Stream("C", 40, 140, cp=10))


@pytest.fixture
def hydrotreater(configs):
    case = henforge.load_case(configs / "cases" / "hydrotreater.toml")
    return case, henforge.load_network(Path(__file__).parent / "hydrotreater.json")


def test_the_hydrotreater_design_costs_what_is_known(hydrotreater):
    design = henforge.evaluate(*hydrotreater)
    assert design.feasible
    assert design.tac == approx(6_247_691.53, abs=0.005)


def test_a_wrong_duty_names_both_streams_the_unit_the_period_and_the_amount(hydrotreater):
    case, network = hydrotreater
    first, *others = network.units
    wrong = attrs.evolve(first, duty=[first.duty[0], first.duty[1] - 50, first.duty[2]])
    design = henforge.evaluate(case, attrs.evolve(network, units=[wrong, *others]))
    assert faults(design) == [("H2", "middle-of-run", 50), ("C1", "middle-of-run", 50)]
    for violation in design.violations:
        assert all(
            part in violation.message for part in ("E1", "middle-of-run", "50 kW too little")
        )


def test_a_close_approach_names_the_unit_the_period_and_the_amount():
    case = attrs.evolve(PAIR, dt_min=25, periods=[Period("summer"), Period("winter")])
    design = recovering(case, [850, 920])
    assert faults(design) == [("E", "winter", 7)]
    assert design.violations[0].message.startswith("unit E, period winter: its approach is 18 K")


def test_a_temperature_cross_has_no_area_and_a_finite_cost():
    design = recovering(case_of(Stream("H", 150, 50, cp=10), Stream("C", 80, 180, cp=10)), [900])
    assert faults(design) == [("E", "all year", 30)]
    assert design.equipment[0].area == math.inf
    assert math.isfinite(design.tac)


def test_the_cost_is_that_of_the_largest_area_and_of_utilities_weighted_by_duration():
    costs = Costs(1000, 10, 0.8, annualisation=0.2, cooler=henforge.CostOverride(fixed=300))
    case = attrs.evolve(PAIR, costs=costs, periods=[Period("long", 3), Period("short", 1)])
    areas = 800 / 30, 400 / log_mean(90 - 20, 50 - 10), 400 / log_mean(300 - 100, 300 - 140)
    capital = 0.2 * (2300 + sum(10 * area**0.8 for area in areas))
    assert recovering(case, [800, 600]).tac == approx(capital + (0.75 * 200 + 0.25 * 400) * 110)


BOILING = Stream(
    "C", 60, 140, h=1, segments=[Segment(140, cp=2.5, h=0.25), Segment(140, duty=800, h=4)]
)


def test_area_is_added_up_zone_by_zone_with_each_zone_s_film():
    design = recovering(
        case_of(Stream("H", 200, 100, cp=10, h=0.5), BOILING, overall_u=None), [700]
    )
    boiling, warming = 500 * (2 + 0.25) / log_mean(60, 10), 200 * (2 + 4) / log_mean(10, 70)
    assert design.feasible
    assert design.equipment[0].area == approx(boiling + warming)
    assert design.equipment[0].approach == approx((10,))


def test_a_pinch_inside_an_exchanger_is_found_though_both_ends_are_wide():
    design = recovering(case_of(Stream("H", 200, 100, cp=10), BOILING), [750])
    assert faults(design) == [("E", "all year", 5)]


def test_breakpoints_of_both_sides_make_three_zones():
    vapour = Stream("H", 220, 170, segments=[Segment(170, cp=6), Segment(170, duty=700)])
    zones = 300 / log_mean(80, 30), 500 / 30, 200 / log_mean(30, 110)
    assert recovering(case_of(vapour, BOILING), [1000]).equipment[0].area == approx(sum(zones))


def test_a_branch_cannot_condense_more_vapour_than_it_carries():
    case = case_of(Stream("H", 120, 120, duty=1000, kind="hot"))
    units = Unit("A", "H", "CU", [700]), Unit("B", "H", "CU", [300])
    design = henforge.evaluate(case, Network(units, {"H": [Splitter([0.5], [["A"], ["B"]])]}))
    assert faults(design) == [("A", "all year", 200)]


def test_a_load_on_a_branch_without_flow_is_refused():
    case = case_of(Stream("H", 150, 50, cp=10))
    network = Network([Unit("A", "H", "CU", [1000])], {"H": [Splitter([0.0], [["A"], []])]})
    assert faults(henforge.evaluate(case, network)) == [("A", "all year", 1000)]


@pytest.mark.parametrize(("duty", "expected"), [(400, []), (1100, [("H", "all year", 100)])])
def test_a_soft_stream_may_stop_short_of_its_target_but_not_pass_it(duty, expected):
    case = case_of(Stream("H", 150, 50, cp=10, soft=True))
    design = henforge.evaluate(case, in_series(case, Unit("CL", "H", "CU", [duty])))
    assert faults(design) == expected
    assert design.outlets["H"] == approx((150 - duty / 10,))


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        (Limits(forbidden=[("H", "C")]), ("E", None, 800)),
        (Limits(max_units=2), ("limits", None, 1)),
        (Limits(max_area=20), ("E", None, 800 / 30 - 20)),
    ],
)
def test_a_broken_limit_is_named_with_its_amount(limits, expected):
    assert faults(recovering(attrs.evolve(PAIR, limits=limits), [800])) == [expected]


def test_a_utility_s_limit_holds_in_each_period():
    utilities = [attrs.evolve(PAIR.utilities[0], limit=[250, 150]), PAIR.utilities[1]]
    case = attrs.evolve(PAIR, utilities=utilities, periods=[Period("a"), Period("b")])
    assert faults(recovering(case, [800, 800])) == [("HU", "b", 50)]


def test_splits_are_refused_where_the_case_allows_none(hydrotreater):
    case, network = hydrotreater
    design = henforge.evaluate(attrs.evolve(case, limits=Limits(splits=False)), network)
    assert [violation.subject for violation in design.violations] == ["H2", "C2", "C4"]


def test_dt_min_is_in_kelvin_when_temperatures_are_in_fahrenheit():
    case = case_of(
        Stream("H", 302, 122, cp=10), Stream("C", 104, 284, cp=10), temperature_unit="F", dt_min=35
    )
    case = attrs.evolve(case, utilities=[Utility("HU", "hot", 572, 572, 100), case.utilities[1]])
    design = recovering(case, [800])
    assert faults(design) == [("E", "all year", 5)]
    assert design.equipment[0].hot_out == approx((158,))
