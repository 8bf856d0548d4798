"""Whole searches. Most are tiny and uncompiled: they show agreement, not quality."""

import re
from pathlib import Path

import attrs
import pytest
from scipy import optimize

import henforge
from henforge import Network, Unit
from henforge._applications.retrofit.check.verdict import check_plan
from henforge._applications.retrofit.retrofitting import find_plans
from henforge._applications.retrofit.searching import search
from henforge._applications.retrofit.survey import survey
from henforge.plugin import Optimiser
from henforge.plugin.standing import explore

ROOT = Path(__file__).parents[3]
TINY = {"search.evaluations": 130, "search.workers": 1, "optimiser.polish": False}


def wander(config, existing, monkeypatch, every=8):
    """The cost and the network of places on a walk that takes every feasible move."""
    visits = []

    @attrs.frozen
    class Wanderer(Optimiser):
        name = "wanderer"

        def search(self, worker):
            while not worker.stopped and worker.propose():
                if worker.evaluate() < float("inf"):
                    worker.accept()
                    if worker.chain.status.accepted % every == 0 and worker.best < float("inf"):
                        visits.append((worker.current, worker.network()))
                else:
                    worker.undo()

    def with_wanderer(*arguments, components, **options):
        return explore(*arguments, components=[*components, Wanderer()], **options)

    monkeypatch.setattr("henforge._applications.retrofit.searching.explore", with_wanderer)
    site = survey(config, existing)
    search(config, site, site.start, None)
    return [(cost, check_plan(config, site, network)) for cost, network in visits]


@pytest.mark.parametrize(
    ("rules", "kinds"),
    [
        ({"retrofit.max_new_units": 2}, {"new", "move", "repipe", "split", "area", "remove"}),
        (
            {
                "retrofit.locked": ["X-2"],
                "retrofit.spare_area": 0.1,
                "retrofit.max_added_area": 2.0,
                "retrofit.max_changes": 3,
                "retrofit.max_investment": 50_000,
                "limits.splits": False,
                "limits.min_area": 6.0,
                "cost.use": "per-shell",
            },
            {"area"},
        ),
    ],
)
def test_the_check_agrees_with_the_search_wherever_it_goes(
    mill, uncompiled, monkeypatch, rules, kinds
):
    visits = wander(*mill(TINY | rules), monkeypatch)
    assert {item.kind for _, plan in visits for item in plan.work} >= kinds
    for cost, plan in visits:
        assert plan.design.violations == ()
        assert plan.tac == pytest.approx(cost, rel=1e-7)


def test_an_outside_unit_type_is_free_as_it_stands_and_paid_for_as_it_grows(
    uncompiled, monkeypatch
):
    pytest.importorskip("henforge_heat_pump")
    file = ROOT / "plugins/examples/henforge-heat-pump/configs/heat-pump.toml"
    config = henforge.load_config(file, TINY | {"search.evaluations": 120})
    variables = {"evaporating_kelvin": [340.0] * 2, "lift": [36.0] * 2}
    units = [Unit("HP", "overheads", "reboiler", [850, 425], "heat-pump", variables, area=180.0)]
    paths = {stream.name: [] for stream in config.case.streams}
    paths["overheads"], paths["reboiler"] = ["HP"], ["HP"]
    for stream in config.case.streams:
        utility = next(u.name for u in config.case.utilities if u.is_hot != stream.is_hot)
        sides = (stream.name, utility) if stream.is_hot else (utility, stream.name)
        units.append(Unit(f"{stream.name} trim", *sides))
        paths[stream.name].append(units[-1].name)
    visits = wander(config, Network(units, paths), monkeypatch, every=4)
    assert visits
    for cost, plan in visits:
        assert plan.design.violations == ()
        assert plan.tac == pytest.approx(cost, rel=1e-7)


def test_where_nothing_pays_the_plant_is_left_alone(shipped, uncompiled):
    dear = {"costs.fixed": 1e9, "retrofit.added_area.fixed": 1e9, "retrofit.max_changes": 0}
    found = henforge.retrofit(*shipped("akpomiemie-6", TINY | dear | {"search.evaluations": 60}))
    (plan,) = found.plans
    assert (plan.work, plan.payback, found.served) == ((), 0, True)
    assert plan.tac <= found.today.tac == pytest.approx(14_456.88 * 400 + 3497 * 5.5)


def test_a_throughput_beyond_every_allowed_plan_names_what_fails(shipped, uncompiled):
    rules = {"throughput": 1.5, "retrofit.max_new_units": 0, "retrofit.max_added_area": 0.01}
    with pytest.raises(henforge.InfeasibleError, match=r"(?s)no plan.*nearest.*max_added_area"):
        henforge.retrofit(*shipped("hallberg-5", TINY | rules | {"search.evaluations": 40}))


def test_the_heat_across_the_pinch_is_the_heating_above_the_target(shipped, mill, uncompiled):
    least = {"search.evaluations": 2, "search.workers": 1}
    (period,) = henforge.retrofit(*shipped("hallberg-5", least)).diagnosis
    assert period.network_pinch == pytest.approx(15_202.1, abs=0.1)
    assert period.crossing["E4"] == pytest.approx(1837.7)  # all from above 159 °C to below 149
    assert period.crossing["E6"] == pytest.approx(20.4 * (267 - 159) - 1837.7)
    pinched = mill(least | {"dt_min": 45.0, "utilities.water.supply": 5.0})
    for each in (period, *henforge.retrofit(*pinched).diagnosis):
        assert sum(each.crossing.values()) + each.mixing == pytest.approx(
            each.heating - each.target
        )


def test_a_search_goes_on_from_an_earlier_plan(shipped, uncompiled):
    config, existing = shipped("hallberg-5", TINY | {"search.evaluations": 60})
    site = survey(config, existing)
    first = find_plans(config, site).best
    briefly = attrs.evolve(config, search=attrs.evolve(config.search, evaluations=3))
    assert first.tac < site.running_cost
    assert find_plans(briefly, site, first.design.network).best.tac <= first.tac * (1 + 1e-7)


def test_ctrl_c_keeps_the_best_plan_so_far(shipped, uncompiled):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(henforge.Interrupted) as stop:
        henforge.retrofit(*shipped("hallberg-5", {"search.seconds": 100}), progress=interrupt)
    assert stop.value.design.feasible
    assert stop.value.design.run.interrupted


# The rest share one compilation of the kernels.


def test_added_area_is_what_a_line_search_finds():
    case = henforge.Case(
        dt_min=5,
        overall_u=1,
        costs=henforge.Costs(1e6, 200, 1, annualisation=0.5),
        streams=[
            henforge.Stream(name="H", supply=200, target=60, cp=10),
            henforge.Stream(name="C", supply=80, target=230, cp=10),
        ],
        utilities=[
            henforge.Utility(name="oil", kind="hot", supply=300, target=299, price=50),
            henforge.Utility(name="water", kind="cold", supply=10, target=20, price=5),
        ],
        retrofit=henforge.Retrofit(added_area=henforge.CostOverride(fixed=100)),
    )
    units = [Unit("A", "H", "C", area=10), Unit("F", "oil", "C"), Unit("K", "H", "water")]
    config = henforge.Config(case=case, search=henforge.Search(evaluations=6000))

    def cost(area):
        duty = 1200 * area / (10 + area)
        return 50 * (1500 - duty) + 5 * (1400 - duty) + 0.5 * (100 + 200 * (area - 10))

    best = optimize.minimize_scalar(cost, bounds=(10, 200))
    (plan,) = henforge.retrofit(config, Network(units, {"H": "AK", "C": "AF"})).plans
    assert plan.tac == pytest.approx(best.fun, rel=1e-6)
    assert plan.design.equipment[0].area == pytest.approx(best.x, rel=1e-2)


def test_a_plan_serves_a_throughput_that_the_plant_cannot(shipped):
    config, existing = shipped("hallberg-5", {"throughput": 1.1, "search.evaluations": 15_000})
    assert not henforge.operate(config, existing).feasible
    found = henforge.retrofit(config, existing)
    assert (found.served, found.run.notes) == (False, ())
    for plan in found.plans:
        assert plan.investment > 0
        assert henforge.operate(config, plan.design.network).feasible


def test_the_manuals_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs" / "retrofit.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    exec(code, names := {})
    found = names["found"]
    assert (found.run.notes, found.run.evaluations <= 60_000) == ((), True)
    assert [plan.changes for plan in found.plans] == [0, 1, 2]
    assert found.best.tac < 0.85 * found.today.tac
