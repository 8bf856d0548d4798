"""The benchmark's machinery. Its timings are never tested."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import henforge
from henforge._applications.benchmark import measures
from henforge._applications.benchmark.apart import run_apart
from henforge._applications.benchmark.cases import shipped, synthetic, with_periods
from henforge._applications.benchmark.command import _NAMES
from henforge._applications.benchmark.copies import copied
from henforge._applications.benchmark.figure import Figure
from henforge._applications.benchmark.quality import compared, factorial
from henforge._cli.program import program


def test_each_figure_is_held_against_its_target(monkeypatch):
    def sample():
        """Three figures."""
        yield Figure("fast", 3.0, at_least=2)
        yield Figure("heavy", 600.0, at_most=500)
        yield Figure("never", float("inf"), at_most=1)

    monkeypatch.setitem(measures.MEASURES, "sample", sample)
    figures = json.loads(CliRunner().invoke(program(), ["benchmark", "sample", "--json"]).stdout)
    assert [(each["value"], each["met"]) for each in figures["figures"]] == [
        (3, True),
        (600, False),
        (None, False),
    ]
    assert CliRunner().invoke(program(), ["benchmark", "sample"]).stdout.count("missed") == 2


def test_the_help_names_every_measure():
    assert _NAMES.replace(" or", ",").split(", ") == list(measures.MEASURES)


def test_the_outside_rule_does_the_same_search_as_the_built_in_one():
    def cost(**choices):
        return henforge.design(measures._config(shipped("aromatics-9"), 3000, **choices)).tac

    assert cost(acceptance=henforge.Choice("outsider")) == cost()


def test_a_run_apart_equals_one_in_this_process():
    case = with_periods(synthetic(6, 2), 5)
    assert (len(case.streams), len(case.periods)) == (6, 5)
    options = ("--optimiser", "annealing", "--workers", "1", "--evaluations", "2000")
    outcome = run_apart(case, *options)
    assert outcome.evaluations == 2000
    assert outcome.tac == pytest.approx(henforge.design(measures._config(case, 2000)).tac)


def test_the_known_network_of_copies_costs_what_its_parts_do(configs):
    case, known = copied("hydrotreater", 3, seed=2)
    small = shipped("hydrotreater")
    record = henforge.evaluate(small, henforge.load_network(configs / "records/hydrotreater.json"))
    flows = (sum(each.curve(s, 0).duty for s in each.streams) for each in (case, small))
    scale = next(flows) / next(flows)
    # Its cost is linear in the flows, but for the fixed charge of each unit.
    fixed = small.costs.annualisation * small.costs.fixed * len(record.equipment)
    assert len(case.streams) == 21
    assert known == pytest.approx(scale * (record.tac - fixed) + 3 * fixed)


def test_a_part_is_judged_by_the_signed_ranks_of_its_untied_plants():
    figure = compared("Less", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.0])
    assert figure.value == pytest.approx(0.3)
    assert figure.what.endswith("(dearer on 6 plants, cheaper on 0, p = 0.031)")  # 2 / 2⁶


@pytest.mark.parametrize("seed", range(3))
def test_a_factorial_plan_gives_each_setting_its_own_effect(seed):
    effects = {"a": 1, "b": 10, "c": 100, "d": 1000, "e": 0}
    plan = factorial(effects, np.random.default_rng(seed))
    for key, effect in effects.items():
        assert sum((1 if key in run else -1) * sum(run.values()) for run in plan) == 4 * effect
