"""`henforge.front`, against fronts that are known by enumeration or by hand."""

import itertools
import math
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import henforge
from henforge._applications.front import budget
from henforge._applications.front.axes import AXES, Emissions
from henforge._applications.front.finds import Finds


def front(file, against, overrides=None, **options):
    return henforge.front(henforge.load_config(file, overrides), against, **options)


def costs(designs):
    return [design.tac for design in designs]


@pytest.fixture
def legs(monkeypatch):
    """The budget and the run of each search that is made."""
    made = []

    def design(config, **options):
        made.append(SimpleNamespace(search=config.search, run=None))
        found = henforge.design(config, **options)
        made[-1].run = found.run
        return found

    monkeypatch.setattr(budget, "design", design)
    return made


def test_units(file, everything):
    found = front(file, "units")
    assert found.levels == (2, 3)
    assert costs(found.designs) == [everything[0].tac, min(costs(everything))]
    assert all(design.config == found.config for design in found.designs)


def test_investment_gives_the_cheapest_within_each_even_step(file, everything):
    found = front(file, "investment", levels=3)
    least, most = everything[0].investment, min(everything, key=lambda d: d.tac).investment
    steps = [least + (most - least) * step / 3 + 1e-6 for step in range(4)]
    expected = {min(d.tac for d in everything if d.investment <= step) for step in steps}
    assert len(expected) > 2
    assert costs(found.designs) == sorted(expected, reverse=True)
    assert found.levels == tuple(design.investment for design in found.designs)


def test_given_levels_of_emissions_and_one_out_of_reach(file):
    cheap_steam = {"utilities.MP steam.price": 0.1, "utilities.water.price": 0.1}
    found = front(file, "emissions", cheap_steam, at=[10, 1300])
    assert found.levels == pytest.approx([2 * 600, 2 * 1100])
    assert found.notes == ("No design was found within 10.0 t CO2/year.",)


def test_the_limits_of_the_case_and_the_caps_of_the_config_hold(file, everything):
    assert front(file, "units", {"limits.max_units": 2}, at=[3]).levels == (2,)
    cap = {"constraints.max-investment.most": everything[2].investment + 1}
    for against, levels in (("investment", [1e9]), ("emissions", [0])):
        assert front(file, against, cap, at=levels).designs[-1].tac == everything[2].tac


def test_a_level_that_is_proved_out_of_reach_says_why(file):
    found = front(file, "units", at=[1])
    assert found.levels == (3,)
    assert found.notes[0].startswith("In the search for 1 unit: ")
    assert "no network for these streams has fewer than 2 units" in found.notes[0]


@pytest.mark.parametrize("evaluations", [1, 9])
def test_the_legs_share_one_budget(file, legs, evaluations):
    seen = []
    found = front(file, "investment", {"search.evaluations": evaluations}, progress=seen.append)
    assert found.evaluations == sum(leg.run.evaluations for leg in legs) <= evaluations
    assert [now.evaluations for now in seen] == sorted(now.evaluations for now in seen)
    assert seen[-1].evaluations == found.evaluations


def test_seconds_are_shared_too_and_are_sixty_by_default(file, legs):
    found = front(file, "units", {"search.evaluations": None})
    assert found.seconds >= sum(leg.run.seconds for leg in legs)
    assert all(leg.search.evaluations is None for leg in legs)
    assert legs[0].search.seconds == pytest.approx(0.15 * 60)
    assert legs[-1].search.seconds <= 60 - sum(leg.run.seconds for leg in legs[:-1])


def test_with_nothing_feasible_it_tries_again_and_then_says_so(file, legs):
    with pytest.raises(henforge.InfeasibleError, match="all of them made 18 evaluations"):
        front(file, "units", {"constraints.max-investment.most": 1.0})
    assert len(legs) == 3


def test_ctrl_c_keeps_and_saves_the_front_so_far(file, tmp_path):
    with pytest.raises(henforge.Interrupted) as caught:
        front(file, "units", {"optimiser.stop_at": 2}, out=tmp_path / "out")
    found = caught.value.front
    assert (found.levels, found.interrupted) == ((2, 3), True)
    assert caught.value.design == found.designs[-1]
    assert found.notes == ("The search ended before it had tried 2 units.",)
    assert (tmp_path / "out" / "designs" / "units-02.json").exists()


@pytest.mark.parametrize(
    ("against", "overrides", "options", "words"),
    [
        ("unit", {}, {}, "Did you mean 'units'"),
        ("units", {}, {"levels": 0}, "--levels is 0"),
        ("units", {}, {"at": [2.5]}, "must be whole"),
        ("emissions", {}, {"at": [math.nan]}, "finite"),
        ("units", {"objective.use": "utility"}, {}, "the config minimises utility"),
        ("emissions", {"utilities.MP steam.emission_factor": 0}, {}, "has an emission_factor"),
        ("investment", {"optimiser.use": "sequential"}, {}, "sequential cannot .* max-investment"),
    ],
)
def test_bad_input_is_refused_before_any_search(file, legs, against, overrides, options, words):
    with pytest.raises(henforge.InputError, match=words):
        front(file, against, overrides, **options)
    assert legs == []


class MoreIsBetter(Emissions):
    sense = -1


@pytest.mark.parametrize("axis", [AXES["emissions"], MoreIsBetter()])
@given(st.lists(st.tuples(st.integers(-3, 6), st.integers(-3, 6)), min_size=1))
def test_exactly_the_undominated_are_kept(axis, pairs):
    finds = Finds(axis)
    for level, cost in pairs:
        finds.add([SimpleNamespace(emissions=axis.sense * level, tac=cost)])
    beaten = {a for a in pairs for b in pairs if a != b and b[0] <= a[0] and b[1] <= a[1]}
    kept = [(axis.sense * point.level, point.design.tac) for point in finds.points]
    assert kept == sorted(set(pairs) - beaten)


def test_a_point_above_the_line_between_its_neighbours_bulges():
    finds = Finds(AXES["emissions"])
    finds.add(SimpleNamespace(emissions=x, tac=y) for x, y in [(9, 0), (8, 1), (7, 8), (5, 10)])
    assert finds.bulges([10, 8, 7, 5, 4]) == pytest.approx({8: 1 / 8 - 1 / 2, 7: 7 / 9 - 1 / 3})


def test_a_real_search_finds_the_front_of_one_exchanger_and_repeats(plant):
    """With one period and equal CPs, recovering Q leaves a difference of 120 − Q / 10 K."""
    overrides = {
        "streams.H1.cp": 10.0,
        "streams.C1.cp": 10.0,
        "streams.C1.target": 150.0,
        "utilities.MP steam.price": 0.5,
        "utilities.MP steam.emission_factor": 2.0,
        "utilities.water.price": 0.1,
        "costs.fixed": 0.0,
        "search.evaluations": 30_000,
    }
    config = henforge.load_config(plant(), overrides)

    def cost(recovered):
        def area(duty, first, second):
            return duty / 0.5 * math.log(first / second) / (first - second)

        heating, cooling, rise = 1200 - recovered, 1000 - recovered, recovered / 10
        areas = recovered / 0.5 / (120 - rise) + area(heating, 170 - rise, 50)
        return 20 * (areas + area(cooling, 130 - rise, 40)) + 0.5 * heating + 0.1 * cooling

    found = henforge.front(config, "emissions", at=[500, 700])
    assert found.levels[:2] == pytest.approx([500, 700], rel=1e-4)
    assert costs(found.designs[:2]) == pytest.approx([cost(950), cost(850)], rel=1e-4)
    assert all(a > b for a, b in itertools.pairwise(costs(found.designs)))
    assert henforge.front(config, "emissions", at=[500, 700]) == found
    assert found.evaluations <= 30_000
