import pytest

import henforge
from henforge import Choice, Selection
from henforge._files.config import structure_config, unstructure_config

METHOD = """
plugins = ["mine.py"]

[search]
seed = 7
evaluations = 5e6

[correction]
use = "shell-and-tube"
xp = 0.8

[moves]
use = ["add", "remove"]
add = 2.0

[moves.remove]
weight = 3
"""


@pytest.fixture
def config(plant, tmp_path):
    def write(text=METHOD):
        plant()
        path = tmp_path / "methods" / "run.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f'case = "../plant.toml"\n{text}')
        return path

    return write


def faults_of(path, overrides=None):
    with pytest.raises(henforge.InputError) as caught:
        henforge.load_config(path, overrides)
    return caught.value.faults


def test_a_bare_case_gets_the_defaults(plant):
    assert henforge.load_config(plant()) == henforge.Config(case=henforge.load_case(plant()))


def test_a_config_is_read_with_paths_relative_to_itself(config, plant):
    path = config()
    loaded = henforge.load_config(path)
    assert loaded.case == henforge.load_case(path) == henforge.load_case(plant())
    assert loaded.plugins == (path.parent / "mine.py",)
    assert loaded.search == henforge.Search(seed=7, evaluations=5_000_000)
    assert loaded.correction == Choice("shell-and-tube", {"xp": 0.8})
    assert loaded.moves == Selection(
        ("add", "remove"), {"add": {"weight": 2}, "remove": {"weight": 3}}
    )
    assert structure_config(unstructure_config(loaded)) == loaded


def test_the_shipped_config_states_the_defaults(configs):
    bare = henforge.load_config(configs / "cases" / "hydrotreater.toml")
    assert henforge.load_config(configs / "hydrotreater.toml") == bare


def test_reading_a_config_runs_no_code(config):
    path = config()
    (path.parent / "mine.py").write_text("open(__file__ + '.ran', 'w').close()")
    henforge.load_config(path)
    assert not (path.parent / "mine.py.ran").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[optimizer]\nuse = "tabu"', "unknown key 'optimizer'. Did you mean 'optimiser'?"),
        ('[costs]\nuse = "per-shell"', "unknown key 'costs'. Did you mean 'cost'?"),
        ('optimiser = "tabu"', "optimiser must be a table"),
        ("[optimiser]\nuse = 3", "[optimiser]: use must be text"),
        ("[search]\nsecond = 3", "[search]: unknown key 'second'. Did you mean 'seconds'?"),
        ("[search]\nseconds = nan", "seconds is nan, but must be positive"),
        ("[search]\nworkers = 0", "workers is 0, but must be at least 1"),
        ("[search]\nseed = true", "seed must be a whole number, not true"),
        ("[units]\nheat-pump = true", "heat-pump must be a table of options"),
        ("dt_min = 5", "dt_min is a key of the case"),
        ("format = 3", "Upgrade henforge"),
    ],
)
def test_one_mistake_gives_one_message(config, text, message):
    path = config(text)
    [fault] = faults_of(path)
    assert fault.startswith(str(path))
    assert message in fault


def test_the_faults_of_a_config_and_its_case_come_together(config, plant):
    path = config("[search]\nworkers = 0")
    plant(("cp = 11.0", "cp = -1"))
    of_case, of_config = faults_of(path)
    assert "plant.toml: stream C1: cp is -1" in of_case
    assert "run.toml: [search]: workers is 0" in of_config


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[search]\nseed = 1", "case is missing"),
        ('case = "nowhere.toml"', "nowhere.toml: there is no such file"),
        ('case = "run.toml"', "which is a run config"),
    ],
)
def test_a_config_needs_a_case(tmp_path, text, message):
    (tmp_path / "run.toml").write_text(text)
    [fault] = faults_of(tmp_path / "run.toml")
    assert message in fault


def test_overrides_reach_the_config_and_the_case(config):
    loaded = henforge.load_config(
        config(),
        {
            "dt_min": 5,
            "search": {"seed": 3},
            "utilities.MP steam.limit": 200,
            "periods.summer.duration": 9,
            "costs.heater.fixed": 0,
            "moves.add": 5,
        },
    )
    assert loaded.search == henforge.Search(seed=3, evaluations=5_000_000)
    assert loaded.moves.options["add"] == {"weight": 5}
    assert loaded.case.dt_min == 5
    assert loaded.case.utilities[0].limit == 200
    assert loaded.case.weights == (0.75, 0.25)
    assert loaded.case.costs.law("heater").fixed == 0


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"correction.use": "constant"}, Choice("constant")),
        ({"correction.value": 1, "correction.use": "constant"}, Choice("constant", {"value": 1})),
        ({"correction.use": "shell-and-tube"}, Choice("shell-and-tube", {"xp": 0.8})),
    ],
)
def test_options_go_with_their_component(config, overrides, expected):
    assert henforge.load_config(config(), overrides).correction == expected


def test_moves_left_out_by_an_override_lose_their_weights(config):
    moves = henforge.load_config(config(), {"moves.use": "add"}).moves
    assert moves == Selection(("add",), {"add": {"weight": 2}})


def test_an_override_replaces_the_other_way_of_saying_it(plant):
    overrides = {"streams.C1.duty": 70, "costs.interest_rate": 0, "costs.lifetime": 4}
    case = henforge.load_case(plant(), overrides)
    assert case.curve(case.streams[1], 0).duty == 70
    assert case.costs.annual_share == 0.25


def test_names_with_dots_can_be_addressed_and_utilities_added(plant):
    oil = {"kind": "hot", "supply": 300, "target": 280, "price": 5}
    overrides = {f"utilities.oil.{key}": value for key, value in oil.items()}
    case = henforge.load_case(plant(("MP steam", "3.5 bar")), {"utilities.3.5 bar.limit": 9})
    assert case.utilities[0].limit == 9
    assert henforge.load_case(plant(), overrides).utilities[2] == henforge.Utility("oil", **oil)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("dtmin", 5, "Did you mean 'dt_min'?"),
        ("seed", 5, "Did you mean 'search.seed'?"),
        ("utilities.watr.limit", 5, "Did you mean 'water'?"),
        ("utilities.water", 5, "as utilities.NAME.KEY"),
        ("dt_min.x", 5, "dt_min is not a table"),
        ("dt_min", -5, "with --set dt_min: dt_min is -5"),
    ],
)
def test_a_bad_override_is_named(plant, key, value, message):
    [fault] = faults_of(plant(), {key: value})
    assert f"--set {key}" in fault
    assert message in fault


def test_an_override_reaches_the_tables_within_a_stream(plant):
    overrides = {
        "streams.H1.extra": {"x": 120, "pipe.size": 4},
        "streams.H1.target_tolerance.up": 2,
    }
    stream = henforge.load_case(plant(), overrides).streams[0]
    assert stream.extra == {"x": 120, "pipe.size": 4}
    assert stream.target_tolerance == henforge.Spread(0, 2)
