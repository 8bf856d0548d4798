"""`Worker.tune`, against hand calculations and records that the polish has tuned.

In PAIR an exchanger has the area Q / (110 − Q / CP), and a kW recovered saves 110 a year.
"""

import attrs
import numpy as np
import pytest
from pytest import approx

import henforge
from henforge import Case, CostOverride, Costs, Limits, Network, Search, Stream, Unit, Utility
from henforge._composition.building import compose
from henforge._engine.newton.skyline import add_row, empty_skyline, solve
from henforge.testing._trial import Trial
from henforge.testing._walking import hire, require_well_formed

FREE = CostOverride(area_coefficient=0)
STEAM, WATER = Utility("HU", "hot", 300, 300, 100), Utility("CU", "cold", 10, 20, 10)
PAIR = Case(
    dt_min=10,
    overall_u=1,
    costs=Costs(0, 900, 1, annualisation=1, heater=FREE, cooler=FREE),
    streams=[Stream("H", 150, 50, cp=10), Stream("C", 40, 140, cp=10)],
    utilities=[STEAM, WATER],
)
BEST = 900 * 800 / 30 + 200 * 110


def worker_at(case, network, evaluations=100_000):
    return hire(*Trial.of().composed(case, Search(evaluations=evaluations, workers=1)), network)


def recovering(duty):
    units = [Unit("E", "H", "C", [duty])]
    units += [Unit("CL", "H", "CU", [1000 - duty]), Unit("HT", "HU", "C", [1000 - duty])]
    return Network(units, {"H": ["E", "CL"], "C": ["E", "HT"]})


def tuned(case, start):
    worker = worker_at(case, start)
    cost = worker.tune()
    require_well_formed(worker.chain.net, "after tuning")
    design = henforge.evaluate(case, worker.network())
    assert design.feasible
    assert design.tac == approx(cost)
    return design


@pytest.mark.parametrize("start", [50, 990])
def test_it_finds_the_approach_at_which_area_and_energy_balance(start):
    assert tuned(PAIR, recovering(start)).tac == approx(BEST, rel=1e-6)


def test_it_goes_up_to_dt_min():
    design = tuned(attrs.evolve(PAIR, dt_min=40), recovering(100))
    assert design.equipment[0].duty == approx((700,), rel=1e-4)


def test_it_stops_short_of_a_limit_that_it_does_not_steer_by():
    design = tuned(attrs.evolve(PAIR, limits=Limits(max_area=10)), recovering(450))
    assert 450 < design.equipment[0].duty[0] <= 550


def test_it_removes_an_exchanger_that_cannot_pay():
    dear = attrs.evolve(PAIR, costs=attrs.evolve(PAIR.costs, area_coefficient=20_000))
    design = tuned(dear, recovering(300))
    assert (len(design.equipment), design.tac) == (2, approx(1000 * 110))


@pytest.mark.parametrize("evaluations", [2, 9, 14])
def test_it_keeps_to_the_budget(evaluations):
    worker = worker_at(PAIR, recovering(50), evaluations)
    before = worker.current
    assert worker.tune() <= before
    assert worker.evaluations <= evaluations


@pytest.mark.parametrize("name", ["hydrotreater", "aromatics-9"])
def test_it_brings_a_record_back_from_worse_duties_and_fractions(configs, name):
    case = henforge.load_case(configs / "cases" / f"{name}.toml")
    record = henforge.load_network(configs / "records" / f"{name}.json")
    moves = henforge.Selection(("shift-loop", "change-split"))
    config = henforge.Config(case=case, moves=moves, search=Search(workers=1))
    worker, best = hire(config, compose(config), record), henforge.evaluate(case, record).tac
    while worker.current < 1.003 * best:
        if worker.propose() and worker.current < worker.evaluate() < 1.0002 * worker.current:
            worker.accept()
        else:
            worker.undo()
    assert worker.tune() == approx(best, rel=2e-5)


def test_the_skyline_solves_as_a_full_matrix_does():
    random, firsts = np.random.default_rng(0), [0, 0, 2, 2, 2, 0]
    matrix, right = 6 * np.eye(6), random.normal(size=6)
    system = empty_skyline(6, 36)
    for row, first in enumerate(firsts):
        add_row(system, first, 6.0, right[row])
        for column in range(first, row):
            entry = matrix[row, column] = matrix[column, row] = random.uniform(-1, 1)
            system.cells[system.rows[row].origin + column].value = entry
    assert solve(system, 0.5)
    assert system.rows["solution"] == approx(np.linalg.solve(matrix + 0.5 * np.eye(6), right))
    assert not solve(system, -10.0)
