"""The command, the gaps that it leaves, and cases that point at a table."""

import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program

TABLE = "Name,Ts (°C),Tt (°C),CP (kW/K),[red]Notes\n[bold],150,60,2,new\n=1+1,20,125,3,\n"
SEASONS = "Period,Name,Ts °C,Tt °C,CP\nsummer,H1,150,60,2\nwinter,H1,140,60,4\n"


def run(*arguments):
    return CliRunner().invoke(program(), ["import", *map(str, arguments)])


def test_the_command_says_what_it_read_and_left_out(write, tmp_path):
    result = run(write(TABLE), "--out", tmp_path / "case.toml", "--set", "dt_min=10")
    assert result.exit_code == 0
    assert re.search(r"Ts \(°C\) +supply temperature +°C", result.stdout)
    assert re.search(r"\[red\]Notes +left out", result.stdout)
    assert "h of [bold], =1+1" in result.stderr
    case = henforge.load_case(tmp_path / "case.toml", partial=True)
    assert [stream.name for stream in case.streams] == ["[bold]", "=1+1"]


def test_json_is_all_that_is_printed(write, tmp_path):
    result = json.loads(run(write(TABLE), "--out", tmp_path / "case.toml", "--json").stdout)
    meanings = [column["meaning"] for column in result["columns"]]
    assert meanings == ["name", "supply", "target", "cp", None]
    assert result["case"]["streams"][0]["cp"] == 2
    assert result["gaps"][0].startswith("dt_min")


def test_nothing_is_overwritten_by_accident(write):
    table, out = write(TABLE), write("mine", "case.toml")
    assert run(table, "--out", out).exit_code == 2
    assert out.read_text() == "mine"
    assert run(table, "--out", table, "--force").exit_code == 2
    assert table.read_text(encoding="utf-8") == TABLE
    assert run(table, "--out", out, "--force").exit_code == 0


def test_gaps_are_named_and_filling_them_completes_the_case(write, tmp_path):
    text = henforge.import_tables(write(TABLE)).text
    with pytest.raises(henforge.InputError) as caught:
        henforge.load_case(write(text, "case.toml"))
    for gap in ("dt_min", "[costs]", "utilities", "overall_u"):
        assert gap in str(caught.value)
    filled = re.sub(r"\?.*", "1", text.replace("# GAP: ", ""))
    assert len(henforge.load_case(write(filled, "case.toml")).utilities) == 2


def test_settings_fill_every_gap(write):
    law = {"annualisation": 0.2, "fixed": 0, "area_coefficient": 500, "area_exponent": 1}
    steam = {"kind": "hot", "supply": 200, "target": 200, "price": 90}
    settings = {"dt_min": 10, "overall_u": 0.5, "costs": law, "utilities.steam": steam}
    result = henforge.import_tables(write(TABLE), settings | {"name": 'a "b"\\e\x1b'})
    assert result.gaps == ()
    assert "GAP" not in result.text
    case = henforge.load_case(write(result.text, "case.toml"))
    assert (case.name, case.utilities[0].price) == ('a "b"\\e\x1b', 90)


def test_prices_of_energy_wait_for_the_hours(write):
    table = write(TABLE + "\nUtility,Ts °C,Tt °C,Price ($/MWh)\nOil,250,200,30\n")
    result = henforge.import_tables(table)
    assert "# GAP: price" in result.text
    assert any("table.hours" in note for note in result.notes)
    assert "price = 240.0" in henforge.import_tables(table, {"table.hours": 8000}).text


def test_a_case_that_points_at_a_table_equals_the_imported_one(write, fixtures):
    table = write((fixtures / "brewery.csv").read_text(encoding="utf-8"))
    pointing = write('dt_min = 5\nstreams = "plant.csv"\n', "pointing.toml")
    imported = write(henforge.import_tables(table, {"dt_min": 5}).text, "imported.toml")
    assert henforge.load_case(pointing) == henforge.load_case(imported)


def test_the_case_has_the_last_word(write, fixtures):
    write((fixtures / "brewery.csv").read_text(encoding="utf-8"))
    text = 'dt_min = 5\ntemperature_unit = "C"\nstreams = "plant.csv"\ncosts.annualisation = 0.5\n'
    case = henforge.load_case(write(text, "case.toml"), {"utilities.Steam.price": 1})
    assert (case.streams[0].supply, case.utilities[0].price) == (99.85, 1)
    assert (case.costs.annualisation, case.costs.fixed) == (0.5, 3000)


def test_hints_stand_in_the_case(write):
    write("Name;Ts;Tt;CP\nH1;150;60;1.250\n")
    text = 'dt_min = 5\nstreams = "plant.csv"\n[table]\ndecimal = "comma"\n'
    case = henforge.load_case(write(text, "case.toml"), {"temperature_unit": "K"}, partial=True)
    assert (case.temperature_unit, case.streams[0].cp) == ("K", 1250)


def test_the_table_follows_the_order_of_the_cases_periods(write):
    write(SEASONS)
    text = 'dt_min = 5\nstreams = "plant.csv"\nperiods = [{name = "winter"}, {name = "%s"}]\n'
    case = henforge.load_case(write(text % "summer", "case.toml"), partial=True)
    assert case.streams[0].cp == (4, 2)
    with pytest.raises(henforge.InputError, match="periods are summer, winter"):
        henforge.load_case(write(text % "spring", "case.toml"), partial=True)


@pytest.mark.parametrize("complete", [True, False])
@pytest.mark.parametrize(
    "command", [["targets"], ["run", "--optimiser", "none"], ["evaluate", "absent.json"]]
)
def test_a_case_that_points_at_a_table_shows_its_notes(write, fixtures, command, complete):
    table = (fixtures / "brewery.csv").read_text(encoding="utf-8")
    write(table if complete else "Name,Ts °C,Tt °C,CP\nH1,150,60,2\n")
    write("Name,Ts °C,Tt °C,CP,h\nExtra,90,60,2,1\n", "more.csv")
    case = write('dt_min = 5\nstreams = ["plant.csv", "more.csv"]\n', "case.toml")
    # The notes come before the search or the design, so neither is needed to see them.
    result = CliRunner().invoke(program(), [command[0], str(case), *command[1:]])
    said = " ".join(result.stderr.split())
    assert said.count("no unit is given; taken as kW/K") == 1
    assert ("[costs] is missing" in said) == (not complete and command != ["targets"])


def test_segments_follow_the_order_of_the_cases_periods(write):
    write("Period,Name,Ts °C,Tt °C,CP,Tags\na,H,90,60,1,x\na,H,60,30,2\nb,H,90,70,3\nb,H,70,30,4\n")
    text = 'dt_min = 5\nstreams = "plant.csv"\nperiods = [{name = "b"}, {name = "a"}]\n'
    [stream] = henforge.load_case(write(text, "case.toml"), partial=True).streams
    assert [(s.target, s.cp) for s in stream.segments] == [((70, 60), (3, 1)), (30, (4, 2))]


def test_a_case_pasted_from_a_web_page(write):
    text = 'dt_min\xa0=\u202f5 # it\'s "K\n[[streams]]\n\xa0\xa0name = "Raw\xa0milk"\n'
    text += 'kind =\xa0"HOT"\u200b\nsupply = 90\ntarget = 90\nduty = 5\n'
    case = henforge.load_case(write(text, "case.toml"), {"dt_min": "9 °F"}, partial=True)
    assert (case.dt_min, case.streams[0].name, case.streams[0].kind) == (5, "Raw\xa0milk", "hot")


def test_the_recipe_for_targets_runs_on_a_case_with_gaps(write, monkeypatch, tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "targets.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    henforge.import_tables(write(TABLE), {"dt_min": 10}).save("plant.toml")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["found"].periods[0].hot_utility == pytest.approx(315 - 180)
