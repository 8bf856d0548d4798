"""`minlp` and `sequential`, through the public API, so that every design is checked."""

import importlib.util
import io
import math
import pickle
import random
import re
import subprocess
from types import SimpleNamespace

import attrs
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import henforge
from henforge import Case, Choice, Config, Costs, Limits, Period, Search, Segment, Stream, Utility
from henforge.plugin import walk
from henforge_plugins.optimisers.programming import process
from henforge_plugins.optimisers.programming.linear import Programme
from henforge_plugins.optimisers.programming.link import EVALUATIONS_A_STEP, Link
from henforge_plugins.optimisers.programming.process import Job

both = pytest.mark.parametrize("name", ["minlp", "sequential"])

STEAM = Utility("steam", "hot", 260, 260, price=60)
WATER = Utility("water", "cold", 0, 10, price=5)
PAIR = Case(
    dt_min=5,
    overall_u=0.2,
    costs=Costs(fixed=100, area_coefficient=300, area_exponent=1, annualisation=0.5),
    streams=[Stream("H", 150, 50, cp=10), Stream("C", 50, 150, cp=10)],
    utilities=[STEAM, WATER],
)
FORK = attrs.evolve(
    PAIR,
    streams=[Stream("H", 200, 60, cp=10), Stream("A", 40, 170, cp=6), Stream("B", 40, 120, cp=7)],
)


class SolverHere(io.BytesIO):
    """Stands in for the solver's process, which takes longer to start than these cases to solve."""

    def __init__(self, *arguments, **keywords):
        self.stdin, self.stdout = self, io.BytesIO()

    def flush(self):
        job = pickle.loads(self.getvalue())
        link = Link(job, self.stdout)
        importlib.import_module(job.module).solve(link, job.optimiser)
        link.send("done", None)
        self.stdout.seek(0)

    def kill(self):
        pass


@pytest.fixture(autouse=True)
def solver_here(monkeypatch):
    here = SimpleNamespace(Popen=SolverHere, PIPE=None, DEVNULL=None)
    monkeypatch.setattr(process, "subprocess", here)


@pytest.fixture
def solver_apart(solver_here, monkeypatch):
    monkeypatch.setattr(process, "subprocess", subprocess)


def design(case, name, evaluations=10_000, progress=None, **options):
    search = Search(evaluations=evaluations, workers=1)
    config = Config(case=case, search=search, optimiser=Choice(name, options))
    return henforge.design(config, progress=progress)


def splitters(found):
    steps = [step for path in found.network.paths.values() for step in walk(path)]
    return sum(isinstance(step, henforge.Splitter) for step in steps)


def cost_of_pair(recovered):
    def area(duty, first, second):
        return duty * math.log(first / second) / (0.2 * (first - second))

    left, rise = 1000 - recovered, recovered / 10
    areas = recovered / (0.2 * (100 - rise)) + area(left, 210 - rise, 110)
    return 150 + 65 * left + 150 * (areas + area(left, 140 - rise, 50))


def test_minlp_finds_the_optimum_of_one_pair_of_streams():
    found = design(PAIR, "minlp", stages=1)
    assert found.tac == approx(minimize_scalar(cost_of_pair, bounds=(1, 950)).fun, rel=1e-5)
    assert any("solved to optimality" in note for note in found.run.notes)


def test_minlp_beats_the_published_minlp_on_the_hydrotreater(configs):
    case = henforge.load_case(configs / "cases" / "hydrotreater.toml")
    assert design(case, "minlp", evaluations=12_000).tac < 6_410_355


def test_freeing_the_mixing_temperatures_pays():
    isothermal = design(FORK, "minlp", stages=1, free_mixing=False)
    assert splitters(isothermal) == 1
    assert design(FORK, "minlp", stages=1).tac < isothermal.tac * 0.9999


def test_mean_area_sizes_a_rare_peak_too_generously():
    peaked = attrs.evolve(
        PAIR,
        periods=[Period("usual", 9), Period("peak", 1)],
        streams=[attrs.evolve(stream, cp=[10, 30]) for stream in PAIR.streams],
    )
    largest, mean = (design(peaked, "minlp", stages=1, mean_area=on) for on in (False, True))
    assert mean.tac > 1.05 * largest.tac


def test_sequential_keeps_to_the_pinch_target_in_every_period():
    case = attrs.evolve(
        PAIR,
        dt_min=10,
        periods=[Period("summer"), Period("winter")],
        streams=[
            Stream("C1", 20, 135, cp=[20, 22]),
            Stream("H2", [170, 165], 60, cp=30),
            Stream("C3", 80, 140, cp=40),
            Stream("H4", 150, 30, cp=15),
        ],
    )
    heating = [period.hot_utility for period in henforge.targets(case).periods]
    found = design(case, "sequential", 100_000, approach=10)
    assert found.utility_loads["steam"] == approx(heating, rel=1e-5)


def test_sequential_chooses_an_approach_near_the_optimum_and_names_it():
    case = attrs.evolve(PAIR, dt_min=1)
    found = design(case, "sequential", 100_000)
    assert found.tac == approx(minimize_scalar(cost_of_pair, bounds=(1, 990)).fun, rel=0.01)
    chosen = float(re.search(r"chose ([\d.]+) K", found.run.notes[0])[1])
    assert design(case, "sequential", approach=chosen).network == found.network
    assert design(case, "sequential", approach=1).tac > 5 * found.tac


def test_sequential_narrows_its_approach_where_the_cost_target_misleads():
    """The targets know nothing of the ban, which leaves the wider approaches short of steam."""
    case = attrs.evolve(
        PAIR,
        streams=[*PAIR.streams, Stream("spare", 250, 200, cp=20)],
        utilities=[attrs.evolve(STEAM, limit=70), WATER],
        limits=Limits(forbidden=[("spare", "C")]),
    )
    assert design(case, "sequential", 100_000).utility_loads["steam"] == approx([63], rel=1e-5)


def test_sequential_recovers_heat_at_its_approach_or_as_far_as_it_pays():
    held = design(PAIR, "sequential", approach=20)
    assert held.utility_loads["steam"] == approx([200], rel=1e-5)
    assert design(PAIR, "sequential", approach=20, free_utilities=True).tac < held.tac


@both
def test_every_stream_kind_and_limit_that_is_modelled_passes_the_check(name):
    case = attrs.evolve(
        PAIR,
        periods=[Period("day", 2), Period("night")],
        streams=[
            Stream("condenser", 140, 140, duty=[500, 0], kind="hot"),
            Stream("flue", 300, 40, cp=2, soft=True, dt_contribution=20),
            Stream("feed", 30, 200, cp=[8, 6]),
            Stream("trace", 20, 30, duty=0.01),
        ],
        utilities=[STEAM, Utility("LP", "hot", 170, 170, price=20, limit=150), WATER],
        limits=Limits(forbidden=[("flue", "trace")], max_units=7, max_area=60, splits=False),
    )
    found = design(case, name, 30_000)
    assert found.feasible
    assert {unit.hot for unit in found.equipment} >= {"condenser", "flue", "LP"}
    assert splitters(found) == 0


@both
def test_a_utility_limit_on_the_pinch_target_is_met(name):
    case = attrs.evolve(PAIR, utilities=[attrs.evolve(STEAM, limit=50), WATER])
    assert design(case, name).utility_loads["steam"] == approx([50])


@both
def test_the_representation_makes_no_difference(name):
    found = design(FORK, name, evaluations=2_500)
    config = attrs.evolve(found.config, representation=Choice("stagewise"))
    assert henforge.design(config).network == found.network


@both
def test_only_hot_streams(name):
    found = design(attrs.evolve(PAIR, streams=PAIR.streams[:1], utilities=[WATER]), name)
    assert [unit.type for unit in found.equipment] == ["cooler"]


@both
def test_the_budget_is_kept_the_run_repeats_and_the_solver_is_silent(name, capfd, solver_apart):
    first, second = (design(FORK, name, evaluations=2_500) for _ in range(2))
    assert first.network == second.network
    assert 0 < first.run.evaluations == second.run.evaluations <= 2_500
    assert any("count of evaluations leaves out" in note for note in first.run.notes)
    assert capfd.readouterr() == ("", "")


@both
def test_a_budget_too_small_to_solve_anything_gives_the_all_utility_network(name):
    found = design(PAIR, name, evaluations=50)
    assert sorted(unit.type for unit in found.equipment) == ["cooler", "heater"]


def steps_to_split(items, rows, most_nodes):
    """The charge for trying to halve several sums at once, which is hard and rarely possible."""
    programme, weights = Programme(), random.Random(1)
    chosen = [programme.binary() for _ in range(items)]
    for _ in range(rows):
        terms = {item: weights.randrange(100) for item in chosen}
        programme.require(terms, least=sum(terms.values()) // 2, most=sum(terms.values()) // 2)
    link = Link(Job("", None, PAIR, False, 1, math.inf, 10**9), io.BytesIO())
    assert programme.minimise({0: 1.0}, link, share=1.0, most_nodes=most_nodes) is None
    return link.spent / EVALUATIONS_A_STEP


def test_a_tree_without_a_solution_is_charged_for_its_nodes():
    assert steps_to_split(30, 4, most_nodes=40) == 40
    assert 1 < steps_to_split(14, 3, most_nodes=10**5) < 2**15  # proved to have none
    assert steps_to_split(2, 1, most_nodes=40) == 1


def test_ctrl_c_keeps_the_best_design_and_ends_the_solver(configs, monkeypatch, solver_apart):
    started, popen = [], subprocess.Popen

    def recorded(*arguments, **keywords):
        started.append(popen(*arguments, **keywords))
        return started[-1]

    def interrupt(progress):
        if progress.best is not None:
            raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", recorded)
    case = henforge.load_case(configs / "cases" / "ahmad-4.toml")
    with pytest.raises(henforge.Interrupted) as caught:
        design(case, "minlp", evaluations=10**9, progress=interrupt)
    assert caught.value.design.feasible
    assert started
    assert all(solver.returncode is not None for solver in started)


@both
def test_what_cannot_be_modelled_is_refused_by_name(name):
    kinked = Stream("kinked", 150, 50, segments=[Segment(100, cp=1), Segment(50, cp=2)])
    config = Config(
        case=attrs.evolve(PAIR, streams=[kinked]),
        optimiser=Choice(name),
        correction=Choice("shell-and-tube"),
        cost=Choice("per-shell"),
    )
    with pytest.raises(henforge.InputError) as caught:
        henforge.design(config)
    for part in ("stream kinked", "correction shell-and-tube", "cost per-shell"):
        assert f"optimiser {name} cannot model {part}" in str(caught.value)


def test_minlp_says_how_to_install_its_solver(monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util,
        "find_spec",
        lambda name, *a: None if name == "pyscipopt" else find(name, *a),
    )
    with pytest.raises(henforge.InputError, match="pip install pyscipopt"):
        design(PAIR, "minlp")
