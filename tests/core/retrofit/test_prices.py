"""The check of a plan, against sums done by hand."""

import math

import attrs
import pytest

from henforge import (
    Case,
    Config,
    CostOverride,
    Costs,
    Network,
    Retrofit,
    Splitter,
    Stream,
    Unit,
    Utility,
)
from henforge._applications.retrofit.check.verdict import check_plan
from henforge._applications.retrofit.survey import survey

# Equal CPs and U = 1, so an exchanger's area is its duty over its one temperature difference.
CASE = Case(
    dt_min=10,
    overall_u=1,
    costs=Costs(1000, 100, 0.5, annualisation=0.2),
    streams=[
        Stream(name="H", supply=200, target=100, cp=10),
        Stream(name="G", supply=240, target=200, cp=10),
        Stream(name="C", supply=80, target=230, cp=10),
    ],
    utilities=[
        Utility(name="oil", kind="hot", supply=300, target=299, price=50),
        Utility(name="water", kind="cold", supply=10, target=20, price=5),
    ],
)
RULES = Retrofit(
    added_area=CostOverride(fixed=300), resequence=70, repipe=500, split=900, remove=11
)
SIDES = {
    "A": ("H", "C"),
    "N": ("G", "C"),
    "F": ("oil", "C"),
    "K": ("H", "water"),
    "L": ("G", "water"),
}


def network(paths, areas, sides=None, **duties):
    sides = SIDES | (sides or {})
    units = [Unit(n, *sides[n], [duty], area=areas.get(n)) for n, duty in duties.items()]
    return Network(units, dict(zip("HGC", paths, strict=True)))


EXISTING = network(["AK", "L", "AF"], {"A": 10, "L": 5}, A=600, F=900, K=400, L=400)
LARGER = network(["AK", "L", "AF"], {"A": 20}, A=800, F=700, K=200, L=400)
NEW = network(["AK", "N", "ANF"], {"A": 10}, A=600, N=400, F=500, K=400)
MOVED = network(["KA", "L", "AF"], {"A": 8}, A=200, F=1300, K=800, L=400)
REPIPED = network(["K", "A", "AF"], {"A": 4}, {"A": ("G", "C")}, A=400, F=1100, K=1000)
SPLIT = network(["AK", "L", [Splitter([0.4], ["A", "F"])]], {}, A=300, F=1200, K=700, L=400)


def checked(plan, existing=EXISTING, case=CASE, **rules):
    config = Config(case=attrs.evolve(case, retrofit=attrs.evolve(RULES, **rules)))
    return check_plan(config, survey(config, existing), plan)


@pytest.mark.parametrize(
    ("after", "kinds", "changes", "investment", "saved"),
    [
        (EXISTING, [], 0, 0, 0),
        (LARGER, ["area"], 0, 300 + 100 * math.sqrt(10), 200 * 55),
        (NEW, ["new", "remove"], 1, 1000 + 100 * math.sqrt(400 / 60) + 11, 400 * 55),
        (REPIPED, ["repipe", "remove"], 1, 500 + 11, -200 * 55),
        (SPLIT, ["split"], 1, 900, -300 * 55),
    ],
)
def test_each_kind_of_work_has_its_price(after, kinds, changes, investment, saved):
    plan = checked(after)
    assert plan.design.violations == ()
    assert ([item.kind for item in plan.work], plan.changes) == (kinds, changes)
    assert (plan.investment, plan.saving) == pytest.approx((investment, saved))
    assert plan.tac == pytest.approx(900 * 50 + 800 * 5 - saved + 0.2 * investment)
    assert sum(row[-1] for row in plan.design.tables()["costs"].rows) == pytest.approx(plan.tac)


def test_a_move_is_charged_once_and_a_unit_keeps_the_area_that_it_had():
    plan = checked(MOVED)
    assert (plan.changes, plan.investment, plan.payback) == (1, 70, math.inf)
    assert plan.design.equipment[0].area == 10


def test_spare_area_is_free_and_does_not_count_as_added():
    assert checked(LARGER, spare_area=1.0).work == ()
    assert checked(LARGER, spare_area=0.6).investment == pytest.approx(300 + 100 * math.sqrt(4))
    assert checked(LARGER, spare_area=0.6, max_added_area=0.4).design.feasible


@pytest.mark.parametrize(
    ("after", "rules", "cause"),
    [
        (LARGER, {"max_added_area": 0.9}, "max_added_area"),
        (LARGER, {"locked": ["A"]}, "A is locked"),
        (LARGER, {"max_investment": 600}, "max_investment"),
        (LARGER, {"max_payback": 0.05}, "max_payback"),
        (NEW, {"max_new_units": 0}, "max_new_units"),
        (NEW, {"locked": ["L"]}, "L is locked"),
        (MOVED, {"max_changes": 0}, "max_changes"),
        (MOVED, {"resequence": None}, "no price for resequence"),
        (MOVED, {"locked": ["A", "K"]}, "is locked"),
        (REPIPED, {"repipe": None}, "no price for repipe"),
        (SPLIT, {"split": None}, "no price for split"),
        (SPLIT, {"locked": ["F"]}, "F is locked"),
    ],
)
def test_a_plan_that_breaks_a_rule_fails(after, rules, cause):
    (violation,) = checked(after, **rules).design.violations
    assert cause in violation.message


def test_a_unit_with_no_area_is_not_repiped():
    existing = network(["AK", "L", "AF"], {}, A=600, F=900, K=400, L=400)
    (violation,) = checked(REPIPED, existing).design.violations
    assert "no area" in violation.message


def test_a_plan_cannot_claim_less_area_than_it_needs():
    short = network(["AK", "L", "AF"], {"A": 19}, A=800, F=700, K=200, L=400)
    assert not checked(short).design.feasible


def test_an_old_unit_keeps_its_approach_of_today_and_a_repiped_one_keeps_dt_min():
    wide = attrs.evolve(CASE, dt_min=65)
    assert checked(EXISTING, case=wide).design.feasible
    (violation,) = checked(LARGER, case=wide).design.violations
    assert "40 K, and it must keep 60 K" in violation.message
    widest = attrs.evolve(CASE, dt_min=121)
    messages = [each.message for each in checked(REPIPED, case=widest).design.violations]
    assert any("unit A" in each and "120 K, and it must keep 121 K" in each for each in messages)
