import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program
from henforge.plugin import curves_svg

NAMES = ["<script>", "$x_1$", "[bold]"]
STREAMS_ALONE = "dt_min = 10\n" + "".join(f"[[periods]]\nname = '{name}'\n" for name in NAMES)
STREAMS_ALONE += """
[[streams]]
name = "H"
supply = 200
target = 50
cp = [1, 0, 0]
[[streams]]
name = "C"
supply = 100
target = 230
cp = [2, 2, 0]
"""


def run(*arguments):
    return CliRunner().invoke(program(), ["targets", *map(str, arguments)])


def texts(svg):
    return [text.strip() for text in ElementTree.fromstring(svg).itertext()]


@pytest.fixture
def streams_alone(tmp_path):
    (tmp_path / "case.toml").write_text(STREAMS_ALONE)
    return tmp_path / "case.toml"


def test_the_tables_give_the_targets_and_the_floor(configs):
    result = run(configs / "cases" / "hydrotreater.toml")
    assert result.exit_code == 0
    for part in ("20,587.7", "35,022.6", "245 / 220", "Cost floor", "6,115,072", "1,667 a unit"):
        assert part in result.stdout


def test_a_target_that_is_no_floor_is_called_an_estimate(configs):
    output = run(configs / "cases" / "bjork-15.toml", "--no-sweep").stdout
    assert "This is an estimate" in output
    assert "floor" not in output


def test_json_follows_set_and_needs_only_streams(streams_alone):
    found = json.loads(run(streams_alone, "--json", "--set", "dt_min=20").stdout)
    assert [(p["name"], p["hot_utility"], p["cold_utility"]) for p in found["periods"]] == [
        ("<script>", 180, 70),
        ("$x_1$", 260, 0),
        ("[bold]", 0, 0),
    ]
    assert found["cost"] is None
    assert 20 in [point["dt_min"] for point in found["cost_against_dt_min"]]


def test_a_limit_that_cannot_be_met_is_a_warning(configs):
    case = configs / "cases" / "hydrotreater.toml"
    result = run(case, "--json", "--no-sweep", "--set", "utilities.HU.limit=20000")
    assert result.exit_code == 0
    assert "20,587.7" in result.stderr
    assert json.loads(result.stdout)["periods"][1]["utility_loads"] == {}


def test_curves_keep_names_as_text_and_replace_nothing_unasked(streams_alone, tmp_path):
    result = run(streams_alone, "--out", tmp_path / "curves")
    assert len(list((tmp_path / "curves").iterdir())) == 7
    for number, name in enumerate(NAMES, start=1):
        assert name in result.stdout
        svg = (tmp_path / "curves" / f"composite-{number}.svg").read_bytes()
        assert f"Composite curves, {name}" in texts(svg)
    again = [streams_alone, "--out", tmp_path / "curves", "--period", "$x_1$", "--no-sweep"]
    assert run(*again).exit_code == 2
    assert run(*again, "--force").exit_code == 0


def test_an_unknown_period_is_named(streams_alone):
    result = run(streams_alone, "--period", "winter")
    assert result.exit_code == 2
    assert "winter" in result.stderr


def test_a_curve_is_the_same_each_time_and_shares_no_id_with_another(hydrotreater):
    found = henforge.targets(hydrotreater)
    first, again, other = (curves_svg(found, period, "grand-composite") for period in (0, 0, 1))
    assert first == again
    assert "HU 19,251.4 kW" in texts(first)
    ids = [{e.get("id") for e in ElementTree.fromstring(svg).iter()} for svg in (first, other)]
    assert ids[0] & ids[1] == {None}


def test_tables_and_curves_are_in_the_display_units_and_json_is_not(streams_alone, tmp_path):
    # In the first period C needs 260 kW, and H can give it 90.
    units = ("--set", "display.heat=MW", "--period", "<script>")
    printed = run(streams_alone, *units, "--out", tmp_path).stdout
    assert "kW" not in printed
    assert " 0.17 " in printed
    assert "Heating 0.17 MW" in texts((tmp_path / "grand-composite-1.svg").read_text("utf-8"))
    period = json.loads(run(streams_alone, *units, "--json").stdout)["periods"][0]
    assert period["hot_utility"] == pytest.approx(170)
