"""A utility limit exactly at the pinch target can be met."""

import attrs
import pytest
from hypothesis import given, settings
from pytest import approx

import henforge
from henforge import Choice, Config, Search
from henforge._verification.pinch.recovery import network_at_the_targets
from henforge.testing import cases


def at_the_target(case):
    least = [period.hot_utility for period in henforge.targets(case).periods]
    limited = [attrs.evolve(u, limit=least) if u.is_hot else u for u in case.utilities]
    return attrs.evolve(case, utilities=limited)


@settings(max_examples=15)
@given(cases(plain=True, limits=False))
def test_the_built_network_passes_the_check_at_the_targets(case):
    case = at_the_target(case)
    assert henforge.evaluate(case, network_at_the_targets(case)).violations == ()


@pytest.mark.parametrize("optimiser", ["hybrid", "annealing"])
def test_a_search_too_short_to_get_there_goes_on_from_it_within_its_budget(configs, optimiser):
    case = at_the_target(henforge.load_case(configs / "cases/hydrotreater.toml"))
    config = Config(case=case, search=Search(evaluations=8000), optimiser=Choice(optimiser))
    design = henforge.design(config)
    assert design.utility_loads["HU"] == approx(case.utilities[0].limit, rel=1e-6)
    assert "built to meet the pinch targets" in design.run.notes[0]
    assert design.run.evaluations <= 8000
    assert design.tac < 0.95 * henforge.evaluate(case, network_at_the_targets(case)).tac
