import attrs
import pytest

import henforge
from henforge import Choice, Network, Selection, Unit
from henforge._composition.building import (
    build_reports,
    component_faults,
    compose,
    resolved,
    with_unit_types,
)
from henforge._files.config import structure_config, unstructure_config
from henforge._model.network import STANDARD_UNITS

PLUGIN = """
from __future__ import annotations
from collections.abc import Mapping
from typing import Literal
import attrs
from henforge.plugin import Optimiser, UnitType, hookimpl

@attrs.frozen
class Picky(Optimiser):
    name = "picky"
    depth: int = attrs.field(default=3, validator=attrs.validators.gt(0))
    share: float = attrs.field(default=0.5, validator=attrs.validators.le(1))
    mode: Literal["fast", "slow"] = "fast"
    steps: tuple[float, ...] = ()
    factors: Mapping[str, float] = attrs.field(factory=dict)
    ceiling: float | None = None

    def objections(self, method):
        if self.mode == "slow":
            yield f"picky cannot work with {method.cost.name}."

@attrs.frozen
class Turbine(UnitType):
    name = "turbine"

@hookimpl
def henforge_optimisers():
    return [Picky]

@hookimpl
def henforge_unit_types():
    return [Turbine]
"""


@pytest.fixture
def config(plant, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)

    def load(**tables):
        return henforge.load_config(plant(), {"plugins": [str(tmp_path / "mine.py")], **tables})

    return load


def faults_of(config):
    with pytest.raises(henforge.InputError) as caught:
        compose(config)
    return caught.value.faults


def names(components):
    return tuple(component.name for component in components)


def test_the_defaults_compose(config):
    method = compose(config())
    assert names(method.units) == STANDARD_UNITS
    assert names(method.moves) == method.representation.default_moves
    assert names(build_reports(config())) == ("html", "svg", "workbook")


def test_options_are_read_by_their_types_and_a_resolved_config_gives_the_same_method(config):
    options = {"depth": 4.0, "steps": [1, 2], "factors": {"steel": 2}}
    chosen = config(optimiser={"use": "picky", **options})
    method = compose(chosen)
    assert attrs.astuple(method.optimiser)[-6:] == (4, 0.5, "fast", (1, 2), {"steel": 2}, None)
    full = resolved(chosen, method)
    assert full.optimiser.options["share"] == 0.5
    assert compose(structure_config(unstructure_config(full))) == method


@pytest.mark.parametrize(
    ("options", "messages"),
    [
        ({"dept": 1}, ["[optimiser] picky: unknown option 'dept'. Did you mean 'depth'?"]),
        ({"depth": True, "mode": "x"}, ["depth must be a whole", 'must be "fast" or "slow"']),
        ({"depth": 0, "share": 2}, ["'depth' must be > 0", "'share' must be <= 1"]),
        ({"ceiling": float("nan")}, ["ceiling is NaN"]),
        ({"factors": {"steel": "2"}}, ["factors must be a table of numbers"]),
        ({"mode": "slow"}, ["picky cannot work with power-law"]),
    ],
)
def test_bad_options_are_all_named(config, options, messages):
    faults = faults_of(config(optimiser={"use": "picky", **options}))
    assert len(faults) == len(messages)
    assert all(message in fault for message, fault in zip(messages, faults, strict=True))


def test_unknown_names_suggest_the_nearest(config):
    chosen = config(optimiser={"use": "anealing"}, cost={"use": "powerlaw"}, reports={"use": "htm"})
    optimiser, cost, report = component_faults(chosen)
    assert "Did you mean 'annealing'?" in optimiser
    assert "Did you mean 'power-law'?" in cost
    assert "Did you mean 'html'?" in report


def test_a_report_objects_before_the_search(config):
    [fault] = faults_of(config(reports={"svg": {"period": "autumn"}}))
    assert "autumn" in fault


def test_a_broken_plugin_stops_only_the_runs_that_need_it(config, tmp_path):
    (tmp_path / "mine.py").write_text("import no_such_library")
    assert compose(config()).cost.name == "power-law"
    [fault] = faults_of(config(optimiser={"use": "picky"}))
    assert "mine.py failed to load" in fault


def test_weights_choose_among_the_moves(config):
    first, second, *rest = names(compose(config()).moves)
    moves = compose(config(moves={first: 0, second: 7})).moves
    assert (names(moves), moves[0].weight) == ((second, *rest), 7)
    assert "no move has a positive" in faults_of(config(moves={"use": [first], first: 0}))[0]


def test_a_config_built_in_python_is_held_to_the_same_rules(config):
    built = attrs.evolve(config(), search=henforge.Search(workers=0), cost=Choice("free"))
    workers, cost = faults_of(built)
    assert "workers is 0" in workers
    assert "unknown name 'free'" in cost


def test_a_design_brings_its_unit_types_into_use_or_names_the_missing_plugin(config):
    def network(kind):
        return Network([Unit("T1", "H1", "C1", (1, 1), type=kind)], {})

    assert with_unit_types(config(), network("exchanger")) == config()
    assert with_unit_types(config(), network("turbine")).units == Selection(("turbine",))
    with pytest.raises(henforge.InputError, match=r"unit T1: .* 'ejector' is missing"):
        with_unit_types(config(), network("ejector"))
