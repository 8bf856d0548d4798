import math

import attrs
import ht
import pytest

import henforge
from henforge import Case, Choice, Config, Costs, Network, Period, Selection, Stream, Unit, Utility

UTILITIES = [Utility("HU", "hot", 300, 300, 100), Utility("CU", "cold", 10, 20, 10)]
HOT, COLD = Stream("H", 200, 40, 10), Stream("C", 50, 190, 25)
CONDENSING = Stream("H", 200, 200, duty=3000, kind="hot")
BOILING = Stream("C", 100, 100, duty=3000, kind="cold")


def evaluated(duties, hot=HOT, cold=COLD, correction=None, charge=0.0, hold=False, old_way=False):
    """One exchanger, and a cooler and a heater for the rest."""
    case = Case(
        dt_min=20,
        overall_u=0.5,
        costs=Costs(1000, 100, 1, annualisation=0.2, bypass=charge),
        periods=[Period(f"P{number}") for number in range(len(duties))],
        streams=[hot, cold],
        utilities=UTILITIES,
    )
    left = [[case.curve(s, p).duty - duty for p, duty in enumerate(duties)] for s in (hot, cold)]
    units = [
        Unit("E", "H", "C", duties),
        Unit("K", "H", "CU", left[0]),
        Unit("F", "HU", "C", left[1]),
    ]
    config = Config(
        case=case,
        correction=correction or Choice("counter-current"),
        units=Selection(options={"bypass": {"hold_approach": hold, "round_utilities": old_way}}),
    )
    return henforge.evaluate(config, Network(units, {"H": ["E", "K"], "C": ["E", "F"]}))


def duty_by_effectiveness(unit, period, subtype, **shells):
    flows = {"hot": 10.0, "cold": 25.0}
    flows[unit.bypass.side] *= 1 - unit.bypass.fraction[period]
    least, most = sorted(flows.values())
    effectiveness = ht.effectiveness_from_NTU(
        0.5 * unit.area / least, least / most, subtype, **shells
    )
    return effectiveness * least * 150


@pytest.mark.parametrize(
    ("correction", "subtype"),
    [("counter-current", "counterflow"), ("shell-and-tube", "S&T"), ("cross-flow", "crossflow")],
)
def test_the_installed_area_gives_the_duty(correction, subtype):
    duties = (1250, 1100, 700, 300)
    unit = evaluated(duties, correction=Choice(correction)).equipment[0]
    shells = {"n_shell_tube": unit.shells} if subtype == "S&T" else {}
    assert unit.bypass.fraction[0] == 0
    for period, duty in enumerate(duties):
        assert duty_by_effectiveness(unit, period, subtype, **shells) == pytest.approx(duty, 1e-7)


def test_the_side_that_leaves_the_wider_approach_is_bypassed():
    unit = evaluated((1250, 1200)).equipment[0]
    inner_outlet = 50 + 1200 / (25 * (1 - unit.bypass.fraction[1]))
    assert unit.bypass.side == "cold"
    assert unit.bypass.approach == pytest.approx((25, min(30, 200 - inner_outlet)))


def test_heaters_and_coolers_are_turned_down_through_their_utility():
    design = evaluated((1250, 700))
    _, cooler, heater = design.equipment
    assert (cooler.bypass, heater.bypass) == (None, None)
    assert cooler.turndown == pytest.approx((350 / 900, 1))
    assert henforge.rate(design).duties["F"] == pytest.approx((2250, 2800))


def test_the_temperature_inside_is_shown_and_the_verdict_says_when_it_is_under_dt_min():
    design = evaluated((1250, 700))
    bypass = design.equipment[0].bypass
    assert bypass.outlet[1] == pytest.approx(50 + 700 / (25 * (1 - bypass.fraction[1])))
    assert bypass.approach[1] == pytest.approx(200 - bypass.outlet[1])
    assert design.verdict.endswith("Inside E, the approach is under dt_min.")
    assert evaluated((1250, 1240)).verdict == "The design passes every check."


def test_on_request_heaters_and_coolers_are_bypassed_on_the_process_side():
    _, cooler, heater = evaluated((1250, 700), old_way=True).equipment
    assert (cooler.bypass.side, heater.bypass.side) == ("hot", "cold")
    flow = 25 * (1 - heater.bypass.fraction[0])
    assert flow * 200 * -math.expm1(-0.5 * heater.area / flow) == pytest.approx(2250)


def test_a_tiny_duty_takes_the_flow_that_can_just_carry_it():
    unit = evaluated((1250, 1e-3)).equipment[0]
    flow = (10 if unit.bypass.side == "hot" else 25) * (1 - unit.bypass.fraction[1])
    assert flow * 150 == pytest.approx(1e-3, rel=1e-6)


def test_an_idle_unit_is_wholly_bypassed_unless_a_stream_is_idle_too():
    assert evaluated((1000, 0)).equipment[0].bypass.fraction == (0, 1)
    assert evaluated((1000, 0), hot=attrs.evolve(HOT, cp=(10, 0))).equipment[0].bypass is None


def test_the_bypass_goes_round_the_side_whose_temperature_changes():
    assert evaluated((2000, 1500), hot=CONDENSING).equipment[0].bypass.side == "cold"
    assert evaluated((700, 500), cold=BOILING).equipment[0].bypass.side == "hot"


def test_between_two_phase_changes_the_flow_sets_the_duty():
    exchanger, cooler, _ = evaluated((2000, 1500), CONDENSING, BOILING, old_way=True).equipment
    assert exchanger.bypass.fraction == pytest.approx((0, 0.5))
    assert cooler.bypass is None  # it condenses all that is left, however large it is


def test_each_bypass_is_charged_once_and_none_is_needed_for_rounding():
    for duties, bypasses in [((1250, 700), 1), ((1000, 1000 + 1e-4), 0)]:
        free, charged = evaluated(duties), evaluated(duties, charge=5000)
        assert sum(unit.bypass is not None for unit in charged.equipment) == bypasses
        assert charged.tac - free.tac == pytest.approx(0.2 * 5000 * bypasses)


def test_the_approach_inside_is_held_only_on_request():
    free, held = evaluated((1250, 700)), evaluated((1250, 700), hold=True)
    assert free.feasible
    assert held.equipment[0].bypass == free.equipment[0].bypass
    amounts = {(each.subject, each.period): each.amount for each in held.violations}
    assert amounts["E", "P1"] == pytest.approx(20 - free.equipment[0].bypass.approach[1])


def hydrotreater(configs, overrides):
    settings = {"search.evaluations": 200_000, "search.workers": 1, **overrides}
    settings = {"optimiser.use": "annealing", **settings}
    return henforge.load_config(configs / "hydrotreater.toml", settings)


def test_a_search_can_hold_the_approach_inside(configs):
    design = henforge.design(hydrotreater(configs, {"units.bypass.hold_approach": True}))
    inside = [
        approach
        for unit in design.equipment
        if unit.bypass
        for approach, duty in zip(unit.bypass.approach, unit.duty, strict=True)
        if duty > 0
    ]
    assert min(inside) >= 25 - 1e-6
    assert not design.run.notes


def test_a_charge_yields_fewer_bypasses_and_the_move_is_why(configs):
    def bypasses(overrides):
        design = henforge.design(hydrotreater(configs, overrides))
        assert not design.run.notes
        return sum(unit.bypass is not None for unit in design.equipment)

    charged = bypasses({"costs.bypass": 100_000})
    assert charged <= bypasses({}) - 3
    assert charged < bypasses({"costs.bypass": 100_000, "moves.level-areas.weight": 0})
