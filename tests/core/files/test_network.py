import copy
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import henforge
from henforge import Network, Splitter, Unit
from henforge._files.design import design_json, json_bytes
from henforge._files.network import structure_network, unstructure_network
from henforge._model.validation import limits, validate_network

DESIGN = {
    "format": 1,
    "units": [
        {"name": "E1", "hot": "H1", "cold": "C1", "duty": [1000, 1100]},
        {"name": "HU1", "hot": "MP steam", "cold": "C1", "duty": [100, 0]},
    ],
    "paths": {"H1": ["E1"], "C1": [{"split": [1, 1], "branches": [["E1"], []]}, "HU1"]},
}

NAMES = st.text(min_size=1, max_size=5)
SERIES = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=3)
UNITS = st.builds(
    Unit, NAMES, NAMES, NAMES, SERIES, st.none() | NAMES, st.dictionaries(NAMES, SERIES, max_size=2)
)
STEPS = st.recursive(
    NAMES, lambda step: st.builds(Splitter, SERIES, st.tuples(*[st.lists(step, max_size=2)] * 2))
)
NETWORKS = st.builds(
    Network, st.lists(UNITS, max_size=3), st.dictionaries(NAMES, st.lists(STEPS), max_size=3)
)


def faults_of(case_file, content):
    with pytest.raises(henforge.InputError) as caught:
        validate_network(
            henforge.load_case(case_file), structure_network(content, "d.json"), "d.json"
        )
    assert all(fault.startswith("d.json: ") for fault in caught.value.faults)
    return "\n".join(caught.value.faults)


@given(NETWORKS)
def test_networks_survive_a_round_trip(network):
    assert structure_network(json.loads(json_bytes(unstructure_network(network)))) == network


def test_installed_equipment_is_read_as_a_design_writes_it(plant):
    case = henforge.load_case(plant())
    design = henforge.evaluate(case, structure_network(DESIGN))
    saved = structure_network(json.loads(design_json(design)))
    assert saved.units[0].bypass is not None
    for read, unit in zip(saved.units, design.network.units, strict=True):
        assert (read.area, read.shells, read.bypass) == (unit.area, unit.shells, unit.bypass)


def test_results_and_annotations_in_a_file_are_ignored(tmp_path):
    content = copy.deepcopy(DESIGN)
    content["units"][0] |= {"area": None, "cold_duty": [1, 2], "supplier": "ours"}
    (tmp_path / "d.json").write_text(json.dumps({**content, "tac": "?"}), encoding="utf-16")
    assert henforge.load_network(tmp_path / "d.json") == structure_network(DESIGN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "Upgrade henforge"),
        ('"paths"', '"path"', "paths is missing. Is 'path' a misspelling?"),
        ('"duty": [1000', '"dutty": [1000', "unit E1: unknown key 'dutty'. Did you mean 'duty'?"),
        ("[1000, 1100]", "1000", "unit E1: duty must be a list of numbers, not 1000"),
        ("[1000, 1100]", "[1000]", "unit E1: duty has 1 value, but the case has 2 periods"),
        ("1100", "NaN", "unit E1, period winter: duty is NaN"),
        ("1100", "-5", "unit E1, period winter: duty is -5"),
        ("1100", "true", "unit E1: duty must be a list of numbers"),
        ('"hot": "H1"', '"hot": "h1"', "Did you mean 'H1'?"),
        ('"hot": "H1"', '"hot": "water"', "unit E1: hot is water, which is not hot"),
        ('"C1", "duty": [100,', '"water", "duty": [100,', "unit HU1: both sides are utilities"),
        ('"name": "HU1"', '"name": "E1"', "unit E1: duplicate name"),
        ('"name": "HU1"', '"name": "HU1", "type": "cooler"', "its sides make it 'heater'"),
        ('"name": "E1"', '"name": "E1", "area": -5', "unit E1: area is -5, but must not be"),
        ('"name": "E1"', '"name": "E1", "shells": 0', "unit E1: shells is 0"),
        ('"name": "E1"', '"name": "E1", "in_service": false', "out of service, but has a duty"),
        (', "duty": [1000, 1100]', "", "unit E1: duty is missing"),
        ('"split": [1, 1], ', "", "path of C1: split is missing"),
        (
            '"name": "HU1"',
            '"name": "HU1", "bypass": {"side": "hot", "fraction": [0, 1]}',
            "unit HU1: its bypass is on MP steam, which is a utility",
        ),
        ('"H1": ["E1"]', '"H1": []', "path of H1: it lacks unit E1"),
        ('"H1": ["E1"]', '"H1": ["E1", "E1"]', "passes unit E1 2 times"),
        ('"H1": ["E1"]', '"H1": ["E1", "HU1"]', "unit HU1, which joins MP steam and C1"),
        ('"H1": ["E1"]', '"H1": ["E1", "E9"]', "'E9' is no unit"),
        ('"H1": ["E1"]', '"H1": ["E1", 4]', "a step is a unit's name or a splitter, not 4"),
        ('"H1": ["E1"], ', "", "path of H1: it is missing"),
        ('"H1": ["E1"]', '"H1": ["E1"], "water": []', "'water' is no process stream"),
        ("[1, 1]", "[1, 1.5]", "path of C1, period winter: split is 1.5"),
        ("[]]", "[], []]", "a splitter has two branches, not 3"),
    ],
)
def test_a_malformed_network_is_refused_by_name(plant, old, new, message):
    text = json.dumps(DESIGN)
    assert old in text
    assert message in faults_of(plant(), json.loads(text.replace(old, new, 1)))


def test_nesting_is_accepted_up_to_its_limit(plant):
    content = copy.deepcopy(DESIGN)

    def nest():
        content["paths"]["H1"] = [{"split": [1, 1], "branches": [content["paths"]["H1"], []]}]

    for _ in range(limits.MAX_NESTING):
        nest()
    validate_network(henforge.load_case(plant()), structure_network(content))
    nest()
    assert "path of H1: splitters are nested more than" in faults_of(plant(), content)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"units": [', "is not valid JSON"),
        ("[1]", "must be a JSON object"),
        ('{"units": [], "units": []}', "'units' is given twice"),
        ("[" * 200_000, "nested too deeply"),
    ],
    ids=["cut short", "list", "duplicate", "deep"],
)
def test_files_that_are_no_design_are_refused(tmp_path, text, message):
    (tmp_path / "d.json").write_text(text)
    with pytest.raises(henforge.InputError, match=message):
        henforge.load_network(tmp_path / "d.json")
