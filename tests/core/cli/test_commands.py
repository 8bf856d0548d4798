"""`run`, `evaluate`, `example` and `plugins`, as a user calls them."""

import json
import re
import shlex
import signal
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program
from henforge._composition.building import component_faults
from henforge._files.examples import examples
from henforge._terminal.common import parse_overrides

NETWORK = {
    "format": 1,
    "units": [
        {"name": "E1", "hot": "H1", "cold": "C1", "duty": [1000, 1100]},
        {"name": "HU1", "hot": "MP steam", "cold": "C1", "duty": [100, 0]},
        {"name": "CU1", "hot": "H1", "cold": "water", "duty": [0, 100]},
    ],
    "paths": {"H1": ["E1", "CU1"], "C1": ["E1", "HU1"]},
}

# An optimiser that compiles nothing keeps these tests about the commands.
PLUGIN = '''
import sys, time
from pathlib import Path
import attrs, henforge
from henforge.plugin import Optimiser, Report, hookimpl

@attrs.frozen
class Recall(Optimiser):
    """Offers one known network."""

    name = "recall"
    compiled = False
    linger: bool = False

    def optimise(self, problem):
        problem.offer(problem.start or henforge.load_network("network.json"))
        problem.note(f"seed {problem.seed}")
        print("offered", file=sys.stderr, flush=True)
        while self.linger and not problem.stopped:
            time.sleep(0.01)

@attrs.frozen
class Memo(Report):
    name = "memo"
    files = ("memo.txt",)

    def render(self, design, command):
        return {"memo.txt": command.encode()}

@attrs.frozen
class Jammed(Report):
    name = "jammed"
    files = ("jammed.txt",)

    def render(self, design, command):
        raise RuntimeError("out of paper")

@hookimpl
def henforge_optimisers():
    return [Recall]

@hookimpl
def henforge_reports():
    return [Memo, Jammed]
'''

CONFIG = """
case = "plant.toml"
plugins = ["mine.py"]
optimiser.use = "recall"
reports.use = ["memo"]
"""


@pytest.fixture(autouse=True)
def folder(plant, tmp_path, monkeypatch):
    plant()
    (tmp_path / "mine.py").write_text(PLUGIN)
    (tmp_path / "run.toml").write_text(CONFIG)
    (tmp_path / "network.json").write_text(json.dumps(NETWORK))
    monkeypatch.chdir(tmp_path)


def call(line, status=0):
    result = CliRunner().invoke(program(), shlex.split(line), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_run_saves_a_design_that_evaluates_to_the_same_bytes():
    printed = call("run run.toml --out out --json").stdout_bytes
    assert printed == Path("out/design.json").read_bytes()
    assert printed == call("evaluate run.toml out/design.json --json").stdout_bytes
    design = strict_json(printed)
    assert design["feasible"]
    assert design["costs"]["utilities"] == pytest.approx({"MP steam": 2500, "water": 750})
    assert design["tac"] == pytest.approx(design["costs"]["capital"] + 3250)
    exchanger = design["units"][0]
    assert (exchanger["type"], exchanger["shells"]) == ("exchanger", 1)
    assert exchanger["hot_out"] == pytest.approx([50, 150 - 1100 / 12])
    assert exchanger["area"] == max(exchanger["required_area"])


def test_run_prints_the_units_the_costs_and_the_distance_to_the_floor():
    printed = call("run run.toml").stdout
    assert re.search(r"E1 +H1 +C1 +1,100", printed)
    assert re.search(r"MP steam +utility +2,500", printed)
    assert "% above the floor" in printed
    assert "is an estimate" in call("run run.toml --set costs.area_exponent=0.8").stdout


def test_the_table_of_a_design_with_a_custom_unit_fits_80_columns(configs):
    example = configs.parent / "plugins/examples/henforge-heat-pump/configs/heat-pump.toml"
    arguments = ["run", str(example), "--evaluations", "30000"]
    printed = CliRunner().invoke(program(), arguments, env={"COLUMNS": "80"}).stdout
    assert re.search(r"heat-pump +overheads +reboiler", printed)


def test_flags_reach_the_run_and_its_recorded_command_repeats_it():
    flags = "--seed 5 --evaluations 9 --workers 1 --no-splits --set 'utilities.MP steam.price=7'"
    call(f"run run.toml {flags} --out first")
    run = strict_json(Path("first/run.json").read_text("utf-8"))
    assert run["notes"] == ["seed 5"]
    assert run["config"]["search"] == {"seed": 5, "evaluations": 9, "workers": 1}
    assert run["config"]["optimiser"]["linger"] is False
    assert run["config"]["case"]["limits"] == {"splits": False}
    assert Path("first/memo.txt").read_text() == run["command"]
    call(run["command"].removeprefix("henforge") + " --out second")
    assert Path("second/design.json").read_bytes() == Path("first/design.json").read_bytes()


def test_after_a_budget_in_seconds_the_recorded_command_evaluates_the_design():
    Path("bare.toml").write_text(CONFIG.replace('optimiser.use = "recall"', "search.seconds = 0.2"))
    flags = "--optimiser recall --set optimiser.linger=true --evaluations 9 --no-splits"
    printed = call(f"run bare.toml {flags} --set display.heat=MW --out first").stdout
    assert "Against the plant with no heat recovery, it saves" in printed
    assert re.search(r"MW.*Turndown.*HU1 +100 +0\b", printed, re.DOTALL)
    run = strict_json(Path("first/run.json").read_text("utf-8"))
    assert not run["search_repeats"]
    assert run["command"].startswith("henforge evaluate bare.toml first/design.json")
    call(run["command"].removeprefix("henforge") + " --out second")
    assert Path("second/design.json").read_bytes() == Path("first/design.json").read_bytes()


def test_run_starts_from_a_given_design():
    Path("network.json").rename("start.json")
    assert len(strict_json(call("run run.toml --start start.json --json").stdout)["units"]) == 3


def test_results_are_never_replaced_unasked_and_the_refusal_comes_before_the_search():
    call("run run.toml")
    call("run run.toml")
    assert sorted(path.name for path in Path("results").iterdir()) == ["run", "run-2"]
    before = Path("results/run/design.json").read_bytes()
    again = "run run.toml --out results/run --set costs.fixed=1"
    refusal = call(again, status=2).stderr
    assert "--force" in refusal
    assert "offered" not in refusal
    assert Path("results/run/design.json").read_bytes() == before
    call(f"{again} --force")
    assert Path("results/run/design.json").read_bytes() != before


def test_a_folder_that_cannot_be_made_is_refused_before_the_search():
    refusal = call("run run.toml --out plant.toml/out", status=2).stderr
    assert "cannot be written" in refusal
    assert "offered" not in refusal


def test_a_folder_taken_during_the_search_loses_neither_design(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    rival = 'Path("design.json").write_text("theirs"); problem.note('
    Path("mine.py").write_text(PLUGIN.replace("problem.note(", rival))
    elsewhere = re.search("Saved in (.*?): ", call("run run.toml --out .").stderr)[1]
    assert Path("design.json").read_text() == "theirs"
    assert len(henforge.load_network(Path(elsewhere, "design.json")).units) == 3


def test_a_replaced_design_does_not_keep_the_record_of_the_old_one():
    call("run run.toml --out out")
    call("evaluate run.toml out/design.json --out out --force")
    assert Path("out/run.json").exists()
    call("evaluate run.toml out/design.json --out out --force --set costs.fixed=1")
    assert not Path("out/run.json").exists()


def test_a_failing_report_is_named_and_loses_nothing():
    result = call("run run.toml --out out --set reports.use=[jammed,memo]")
    assert "the report jammed failed: RuntimeError: out of paper" in result.stderr
    assert {path.name for path in Path("out").iterdir()} == {"design.json", "run.json", "memo.txt"}


def test_the_faults_of_case_config_and_design_come_at_once(plant):
    plant(("cp = 11.0", "cp = -1"))
    result = call("run run.toml --optimiser recal --workers 0 --start none.json --json", status=2)
    assert result.stdout == ""
    assert len(result.stderr.splitlines()) == 4
    assert not Path("results").exists()


def test_a_target_out_of_reach_is_bad_input():
    assert "above 380 °C" in call("run run.toml --set streams.C1.target=370", status=2).stderr
    assert not Path("results").exists()


def test_a_broken_plugin_is_named_but_stops_nothing_that_does_not_need_it():
    Path("broken.py").write_text("import no_such_library")
    result = call("evaluate plant.toml network.json --set plugins=broken.py")
    assert "broken.py failed to load" in result.stderr


def test_evaluate_names_the_unit_the_period_and_the_amount():
    result = call("evaluate run.toml network.json --set dt_min=22.5 --json", status=1)
    # In summer H1 leaves E1 at 50 °C and C1 enters at 30 °C.
    assert re.search(r"network\.json: .*E1.*summer.* (20|2\.5)\b", result.stderr)
    assert not strict_json(result.stdout)["feasible"]


def test_a_design_with_crossed_temperatures_is_still_strict_json_and_a_table():
    crossed = "evaluate run.toml network.json --set streams.H1.supply=100"
    assert not strict_json(call(f"{crossed} --json", status=1).stdout)["feasible"]
    assert "FAILS" in call(crossed, status=1).stdout


@pytest.mark.parametrize("name", ["[bold]", "[/x]", ":fire:", "給水"])
def test_names_stay_text_in_the_terminal(plant, name):
    plant(('"water"', f'"{name}"'))
    Path("network.json").write_text(json.dumps(NETWORK).replace("water", name), encoding="utf-8")
    assert call("evaluate run.toml network.json").stdout.count(name) == 2
    assert name in call(f"run run.toml --set utilities.{name}.h=0", status=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_saves_the_best_design_so_far():
    line = "-m henforge run run.toml --out out --seconds 120 --set optimiser.linger=true --json"
    with subprocess.Popen(
        [sys.executable, *line.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(b"offered" in message for message in process.stderr)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate(timeout=60)
    assert process.returncode == 130
    assert printed == Path("out/design.json").read_bytes()
    assert strict_json(Path("out/run.json").read_bytes())["interrupted"]


@pytest.mark.parametrize("name", examples())
def test_every_example_is_copied_with_all_that_it_needs(name):
    example = examples()[name]
    copied = strict_json(call(f"example {name} --out here --json").stdout)
    main = Path(copied["files"][0])
    assert main == Path("here", example.path.name)
    if example.kind == "study":
        references = re.findall(r'^[^#\n]*"([^"]+\.toml)"', main.read_text("utf-8"), re.MULTILINE)
        assert references
        assert all(henforge.load_case(main.parent / reference).streams for reference in references)
    else:
        config = henforge.load_config(main)
        assert config.case == henforge.load_case(example.path)
        assert component_faults(config) == []


def test_example_lists_suggests_and_keeps_a_users_edits():
    assert "bjork-39" in call("example").stdout
    assert "Did you mean 'hydrotreater'?" in call("example hydrotreter", status=2).stderr
    call("example hydrotreater")
    call("example hydrotreater")
    Path("hydrotreater.toml").unlink()
    Path("cases/hydrotreater.toml").write_text("mine")
    call("example hydrotreater", status=2)
    assert Path("cases/hydrotreater.toml").read_text() == "mine"
    assert not Path("hydrotreater.toml").exists()


def test_plugins_lists_options_defaults_and_packages():
    listed = strict_json(call("plugins run.toml --json").stdout)["components"]
    recall = next(entry for entry in listed["optimiser"] if entry["name"] == "recall")
    assert recall["package"].endswith("mine.py")
    assert recall["summary"] == "Offers one known network."
    assert recall["options"]["linger"] == {"type": "true or false", "default": False}
    assert "power-law  (henforge, the default)" in call("plugins").stdout


def test_version():
    assert call("--version").stdout.split() == ["henforge", metadata.version("henforge")]


def test_listing_the_plugins_imports_no_heavy_library():
    script = (
        "import sys, henforge._cli.program as p; p.program(); p.Registry();"
        "print(*{'numba', 'scipy', 'matplotlib', 'pint', 'openpyxl', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == []


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000),
        ("5_000", 5000),
        ("false", False),
        ('"12"', "12"),
        ("a=b", "a=b"),
        ("none", "none"),
        ("[[H1, C2], [MP steam, C1]]", [["H1", "C2"], ["MP steam", "C1"]]),
        ("{fixed = 1}", {"fixed": 1}),
    ],
)
def test_set_reads_toml_values_and_bare_text(text, value):
    assert parse_overrides([f"key={text}"]) == {"key": value}


def test_set_needs_a_key_and_a_value():
    assert call("run run.toml --set dt_min --set seed=", status=2).stderr.count("KEY=VALUE") == 2


def test_the_examples_in_the_format_reference_are_a_feasible_design(configs):
    page = (configs.parent / "docs" / "formats.md").read_text("utf-8")
    case, config, design = re.findall(r"```(?:toml|json)\n(.*?)```", page, re.DOTALL)
    Path("cases").mkdir()
    for name, text in {"cases/hydrotreater.toml": case, "c.toml": config, "d.json": design}.items():
        Path(name).write_text(text, encoding="utf-8")
    assert "passes every check" in call("evaluate c.toml d.json").stdout
