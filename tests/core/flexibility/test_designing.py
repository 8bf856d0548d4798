import json
import math

import attrs
import numba
import pytest
from pytest import approx

import henforge
from henforge import Config, Limits, Network, Search, Spread, Stream, Uncertainty, Unit, Utility
from henforge.plugin.files import design_json


@pytest.fixture
def heater(textbook, monkeypatch):
    """10 kW/K from 300 to 350 K, with steam at 400 K and U = 0.5. The search is not compiled."""
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)

    def config(index, steam=0.0):
        case = attrs.evolve(
            textbook("flow")[0],
            dt_min=10.0,
            streams=[Stream("C", 300.0, 350.0, cp=10.0)],
            utilities=[Utility("steam", "hot", 400.0, 400.0, price=1.0)],
            uncertainty={"C": Uncertainty(Spread(20, 20)), "steam": Uncertainty(Spread(steam, 0))},
            limits=Limits(flexibility=index),
        )
        return Config(case=case, search=Search(evaluations=8, workers=1))

    return config


def area_for(index):
    return 20 * math.log((100 + 20 * index) / 50)


def test_a_design_has_the_area_of_its_worst_point_and_evaluate_keeps_it(heater):
    design = henforge.design(heater(1.5))
    saved = json.loads(design_json(design))
    assert saved["units"][0]["area"] == approx(area_for(1.5), rel=1e-3)
    assert saved["periods"] == ["all year"]
    assert 1.5 <= saved["flexibility"]["index"] < 1.502
    assert saved["flexibility"]["cost"] == approx(100 * (area_for(1.5) - area_for(0)), rel=1e-3)

    again = henforge.evaluate(design.config, design.network)
    assert (again.feasible, again.tac) == (True, approx(design.tac))
    (shrunk,) = henforge.evaluate(heater(None), design.network).warnings
    assert "sized afresh" in shrunk.message
    bare = Network([attrs.evolve(u, area=None) for u in design.network.units], design.network.paths)
    (fault,) = henforge.evaluate(design.config, bare).violations
    assert "flexibility index is 0.0000" in fault.message


def test_an_index_that_no_network_has_is_refused(heater):
    with pytest.raises(
        henforge.InputError, match=r"no design has a flexibility of 1\..*steam.supply"
    ):
        henforge.design(heater(1.0, steam=60.0))


def test_a_retrofit_adds_the_area_that_the_index_needs(heater):
    existing = Network([Unit("E", "steam", "C", area=15.0)], {"C": ["E"]})
    best = henforge.retrofit(heater(1.0), existing).best
    assert best.design.flexibility.index >= 1
    assert best.investment == approx(1000 + 100 * (area_for(1.0) - 15), rel=1e-3)
    assert best.design.flexibility.cost == approx(best.investment)


def test_a_front_gives_cost_against_index(heater):
    config = attrs.evolve(heater(0.5), search=Search(evaluations=6, workers=1))
    front = henforge.front(config, "flexibility", levels=1)
    assert front.levels == approx((0.5, 0.0), abs=2e-3)
    areas = [design.equipment[0].area for design in front.designs]
    assert areas == approx([area_for(level) for level in front.levels], rel=1e-3)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [({"limits.flexibility": 4}, "stops at 3"), ({"limits.flexibility": 1}, "needs a value")],
)
def test_a_limit_that_means_nothing_is_refused(plant, overrides, words):
    with pytest.raises(henforge.InputError, match=words):
        henforge.load_config(plant(), overrides)
