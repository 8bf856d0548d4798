import math
from pathlib import Path

import attrs
import pytest
from henforge_thermal_store import ThermalStore
from pytest import approx

import henforge
from henforge import Network, Selection, Unit
from henforge.testing import check_component

CONFIG = Path(__file__).parents[1] / "configs" / "thermal-store.toml"


def with_store(taken, draw=(0.5, 0.5)):
    """The whey charges a store by day, and utilities do the rest."""
    given = 0.97 * taken * 16 / 8
    units = [
        Unit("TS", "whey", "wash water", [taken, 0], "thermal-store", {"draw": draw}),
        Unit("K", "whey", "cooling water", [900 - taken, 0]),
        Unit("F1", "steam", "milk", [256, 0]),
        Unit("F2", "steam", "wash water", [0, 1160 - given]),
    ]
    paths = {"whey": ["TS", "K"], "milk": ["F1"], "wash water": ["TS", "F2"]}
    return henforge.evaluate(henforge.load_config(CONFIG), Network(units, paths))


def test_it_keeps_the_contract():
    check_component(ThermalStore, examples=3)


def test_a_store_is_sized_as_by_hand():
    design = with_store(300)
    store = design.equipment[0]
    assert design.feasible
    assert store.cold_duty == approx((0, 582))
    # The whey falls from 85 to 65 and the water rises from 12 to 41.1; the tank lies midway.
    top, bottom = (85 - 41.1) / 2, (65 - 12) / 2
    mean = (top - bottom) / math.log(top / bottom)
    assert store.area == approx((300 * (1 / 2 + 1 / 2) + 582 * (1 / 3 + 1 / 2)) / mean)
    assert store.extra_capital == approx(15 * 582 * 8 + 10_000)


def test_a_store_that_is_never_drawn_on_is_no_free_cooler():
    assert "TS" in {violation.subject for violation in with_store(300, (0, 0)).violations}


def test_it_beats_the_best_design_without_one():
    config = henforge.load_config(CONFIG, {"search.evaluations": 30_000})
    design = henforge.design(config)
    without = henforge.design(attrs.evolve(config, units=Selection()))
    assert not design.run.notes
    assert design.tac < 0.7 * without.tac
    assert design.tac < henforge.targets(config.case).cost.tac
    stores = [unit for unit in design.equipment if unit.stores]
    assert any(store.duty[0] > 0 == store.duty[1] < store.cold_duty[1] for store in stores)
    for store in stores:
        assert 0.97 * 16 * store.duty[0] == approx(16 * store.cold_duty[0] + 8 * store.cold_duty[1])


def test_a_period_of_no_duration_is_refused():
    with pytest.raises(henforge.InputError, match="its duration is 0"):
        henforge.design(henforge.load_config(CONFIG, {"periods.night.duration": 0}))
