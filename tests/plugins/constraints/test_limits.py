"""Each limit is kept by the search, reported by the check, and refused where it cannot be met."""

import json
import math
from pathlib import Path

import attrs
import pytest
from pytest import approx

import henforge
from henforge import Choice, Config, InputError, Limits, Search, Selection, Splitter
from henforge.plugin import walk
from henforge.testing import _samples

EXAMPLES = Path(__file__).parents[3] / "plugins" / "examples"
SEARCH = Search(evaluations=30_000, workers=1)
PLAIN = attrs.evolve(_samples.PLAIN, costs=henforge.Costs(300, 30, 1, annualisation=1))
H1, H2, C1, C2 = PLAIN.streams


def limited(*streams, **limits):
    changed = {stream.name: stream for stream in streams}
    kept = [changed.get(stream.name, stream) for stream in PLAIN.streams]
    return attrs.evolve(PLAIN, streams=kept, limits=Limits(**limits))


def search(case, **tables):
    design = henforge.design(Config(case=case, search=SEARCH, **tables))
    assert not design.run.notes
    return design


@pytest.fixture(scope="module")
def free():
    return search(PLAIN, optimiser=Choice("annealing"))


def splitters(design, stream=None):
    paths = [path for name, path in design.network.paths.items() if stream in (None, name)]
    return [step for path in paths for step in walk(path) if isinstance(step, Splitter)]


def pairs(design):
    return {(unit.hot, unit.cold) for unit in design.equipment}


def coldest_h2(design):
    units = [unit for unit in design.equipment if unit.hot == "H2"]
    inside = [u.bypass.outlet if u.bypass and u.bypass.side == "hot" else u.hot_out for u in units]
    return min(map(min, inside))


TAGGED = attrs.evolve(H1, tags=["raw"]), attrs.evolve(C1, tags=["clean"])
LIMITS = {
    "under min_area": (limited(min_area=25), lambda d: min(u.area for u in d.equipment) >= 24.9999),
    "max_bypasses is 1": (
        limited(max_bypasses=1),
        lambda d: sum(bool(u.bypass) for u in d.equipment) <= 1,
    ),
    "is required": (limited(required=[("steam", "C1")]), lambda d: ("steam", "C1") in pairs(d)),
    "forbids a match": (
        limited(*TAGGED, forbidden=[("raw", "clean")]),
        lambda d: ("H1", "C1") not in pairs(d),
    ),
    "max_splitters is 0": (limited(max_splitters=0), lambda d: not splitters(d)),
    "it has splits = false": (
        limited(
            attrs.evolve(C2, splits=False),
            attrs.evolve(H1, splits=False),
            attrs.evolve(C1, splits=False),
        ),
        lambda d: splitters(d) == splitters(d, "H2"),
    ),
    "fixed_splits allows one": (
        limited(fixed_splits=True),
        lambda d: all(len(set(s.split)) == 1 for s in splitters(d)),
    ),
}


@pytest.mark.parametrize("breach", LIMITS)
def test_a_limit_that_the_free_design_breaks_is_reported_and_can_be_kept(free, breach):
    case, is_kept = LIMITS[breach]
    assert not is_kept(free)
    assert any(breach in each.message for each in henforge.evaluate(case, free.network).violations)
    design = search(case)
    assert is_kept(design)
    assert design.tac < 200_000  # utilities alone cost over 500,000


def test_a_temperature_limit_holds_inside_a_bypassed_unit_and_on_a_branch():
    case = limited(attrs.evolve(H2, min_temperature=35))
    free, held = (search(each, optimiser=Choice("annealing")) for each in (PLAIN, case))
    assert coldest_h2(free) < 35 <= coldest_h2(held) + 1e-6
    alone = attrs.evolve(case, streams=[case.streams[1]])
    cooler = henforge.Unit("K", "H2", "water", [1650, 1650])
    network = henforge.Network([cooler], {"H2": [Splitter([0.88, 1.0], [["K"], []])]})
    (breach,) = henforge.evaluate(alone, network).violations
    assert (breach.period, breach.amount) == ("summer", approx(35 - (150 - 110 / 0.88)))


def test_a_star_forbids_every_partner():
    case = limited(attrs.evolve(H2, soft=True), forbidden=[("H2", "*")])
    assert case.forbidden_matches == {("H2", "C1"), ("H2", "C2"), ("H2", "water")}


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (limited(min_area=20, max_area=10), "No unit could be built"),
        (
            limited(required=[("H1", "C1")], forbidden=[("*", "C1")]),
            "forbidden rules that match out",
        ),
        (limited(required=[("steam", "water")]), "both utilities"),
        (limited(required=[("H1", "*")]), "no stream or utility, and no tag"),
        (limited(attrs.evolve(H2, supply=85), required=[("H2", "C2")]), "H2 cannot heat C2"),
        (limited(attrs.evolve(H2, cp=0.01), min_area=5), "stream H2 is too small"),
        (limited(attrs.evolve(C2, max_temperature=145)), "its target is 150 °C"),
        (limited(attrs.evolve(H1, tags=["C1"])), "is also a name"),
        (limited(max_bypasses=-1), "must not be negative"),
    ],
)
def test_limits_that_cannot_be_met_are_refused_at_once(case, cause):
    with pytest.raises(InputError, match=cause):
        henforge.design(case)


@pytest.mark.parametrize("optimiser", ["minlp", "sequential"])
def test_an_optimiser_that_cannot_take_a_limit_refuses_it_by_name(optimiser):
    with pytest.raises(InputError, match=f"{optimiser} cannot model constraint min-area"):
        search(limited(min_area=5), optimiser=Choice(optimiser))


def test_outside_constraints_are_kept_and_reported(free):
    most = 0.6 * sum(unit.area for unit in free.equipment)
    tables = {
        "plugins": (EXAMPLES / "few_units.py",),
        "constraints": Selection(("few-units",), {"plot-area": {"most": most}}),
    }
    case = limited(attrs.evolve(H1, extra={"most_units": 2}))
    design = search(case, **tables)
    assert sum(unit.area for unit in design.equipment) == approx(most, rel=0.02)
    assert sum(unit.hot == "H1" for unit in design.equipment) <= 2
    broken = henforge.evaluate(Config(case=case, **tables), free.network).violations
    assert [each.subject for each in broken] == ["few-units", "plot-area"]
    assert broken[1].amount == approx(1 / 0.6 - 1)


def test_extra_data_reaches_a_kernel_and_must_be_a_number(free):
    def piped(**extra):
        case = attrs.evolve(limited(attrs.evolve(H1, extra=extra)), extra={"pipe_price": 10})
        return Config(
            case=case, search=SEARCH, plugins=(EXAMPLES / "piping_cost.py",), cost=Choice("piping")
        )

    matches = sum(unit.hot == "H1" and unit.type == "exchanger" for unit in free.equipment)
    assert henforge.evaluate(piped(x=30, y=-40), free.network).tac == approx(
        free.tac + matches * 1400
    )
    assert {cold for hot, cold in pairs(henforge.design(piped(x=1e5))) if hot == "H1"} == {"water"}
    with pytest.raises(InputError, match=r"needs a number as extra\.x of H1, not 'far'"):
        henforge.design(piped(x="far"))


def test_a_unit_type_may_have_a_cost_law_of_its_own(free):
    def priced(name):
        costs = attrs.evolve(PLAIN.costs, units={name: henforge.CostOverride(fixed=800)})
        return henforge.evaluate(attrs.evolve(PLAIN, costs=costs), free.network)

    exchangers = sum(unit.type == "exchanger" for unit in free.equipment)
    assert priced("exchanger").tac == approx(free.tac + 500 * exchangers)
    with pytest.raises(InputError, match="Did you mean 'exchanger'"):
        priced("exchangers")


def test_fouling_adds_to_the_resistance_and_a_units_own_replaces_it(free):
    fouled = limited(attrs.evolve(H1, fouling=0.5), attrs.evolve(C2, fouling=0.25))
    index, unit = next(
        e for e in enumerate(free.equipment) if (e[1].hot, e[1].cold) == ("H1", "C2")
    )
    assert henforge.evaluate(fouled, free.network).equipment[index].area == approx(
        unit.area * 2.75 / 2
    )
    units = [attrs.evolve(each, fouling=0.1) for each in free.network.units]
    design = henforge.evaluate(fouled, attrs.evolve(free.network, units=units))
    assert (design.feasible, design.equipment[index].area) == (True, approx(unit.area * 2.1 / 2))


def test_each_objective_gives_its_least(free):
    steam = attrs.evolve(PLAIN.utilities[0], emission_factor=2.0)
    oil = henforge.Utility("bio oil", "hot", 220, 200, price=500, emission_factor=0.5)
    case = attrs.evolve(PLAIN, utilities=[steam, oil, PLAIN.utilities[1]])
    found = {
        n: search(case, objective=Choice(n))
        for n in ("utility", "emissions", "units", "investment")
    }
    targets = list(zip(case.weights, henforge.targets(case).periods, strict=True))
    heating = math.fsum(weight * each.hot_utility for weight, each in targets)
    cooling = math.fsum(weight * each.cold_utility for weight, each in targets)
    assert found["utility"].objective == approx(heating + cooling, rel=0.1)
    assert found["emissions"].emissions == approx(0.5 * heating, rel=0.2)
    assert found["emissions"].objective == approx(found["emissions"].emissions)
    assert found["units"].objective == len(found["units"].equipment) == 4
    assert found["investment"].objective == approx(found["investment"].investment)
    assert found["investment"].investment < 0.5 * free.investment


def test_the_best_met_with_fewer_units_are_kept_and_saved(configs, tmp_path):
    case = henforge.load_case(configs / "cases/hydrotreater.toml")
    free = henforge.design(Config(case=case, search=Search(evaluations=200_000, workers=1)))
    others = [free, *free.fewer_units]
    assert len(others) > 1
    assert [len(each.equipment) for each in others] == sorted({len(e.equipment) for e in others})[
        ::-1
    ]
    assert [each.tac for each in others] == sorted(each.tac for each in others)
    bare = attrs.evolve(free, config=attrs.evolve(free.config, reports=Selection(())))
    henforge.save(bare, tmp_path)
    file = tmp_path / f"fewer-units/{len(others[1].equipment)}-units.json"
    assert henforge.evaluate(free.case, henforge.load_network(file)).tac == approx(others[1].tac)
    assert json.loads(file.read_bytes())["feasible"]
    henforge.save(attrs.evolve(bare, tac=0.0, fewer_units=()), tmp_path, force=True)
    assert not file.exists()


def test_a_failing_polish_loses_no_design(monkeypatch):
    def fail(*_, **__):
        raise StopIteration

    monkeypatch.setattr("scipy.optimize.minimize", fail)
    design = henforge.design(Config(case=PLAIN, search=SEARCH))
    assert design.feasible
    assert design.run.notes == ("A polish failed, and was left out: StopIteration: ",)


def test_the_buildable_config_sets_its_cases_limits_unless_they_are_overridden(configs):
    case = henforge.load_config(configs / "buildable.toml", {"limits.min_area": 9}).case
    assert (case.limits.min_area, case.limits.fixed_splits, case.costs.bypass) == (9, True, 15_000)
