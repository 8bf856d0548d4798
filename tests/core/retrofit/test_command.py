import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program

HERE = Path(__file__).parent
PLANTS = HERE.parents[2] / "configs" / "plants"
CASE, EXISTING = PLANTS / "hallberg-5.toml", PLANTS / "hallberg-5-existing.json"
BRIEFLY = ("--evaluations", "20", "--workers", "1")


def run(*arguments):
    return CliRunner().invoke(program(), list(map(str, arguments)))


def test_the_manuals_commands_lead_to_ranked_plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (HERE.parents[2] / "docs" / "retrofit.md").read_text(encoding="utf-8")
    for line in re.search(r"^```\n(.*?)^```", text, re.MULTILINE | re.DOTALL)[1].splitlines():
        result = run(*shlex.split(line.replace("--seconds 30", "--evaluations 4000"))[1:])
        assert result.exit_code == 0, result.output
    with Path("plan/plans.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 1
    assert [row["tac"] for row in rows] == sorted((row["tac"] for row in rows), reverse=True)
    config = henforge.load_config("akpomiemie-6.toml")
    for row in rows:
        tac, investment, saving = (float(row[key]) for key in ("tac", "investment", "saving"))
        assert tac == pytest.approx(5_801_985.5 - saving + investment)
        assert float(row["payback"]) == pytest.approx(investment / saving)
        built = henforge.evaluate_installed(config, henforge.load_network(f"plan/{row['design']}"))
        assert built.feasible
        assert built.tac == pytest.approx(tac - investment)
    assert Path("plan/design.json").read_bytes() == Path("plan", rows[-1]["design"]).read_bytes()


def test_tags_stay_text_and_results_are_replaced_only_by_force(tmp_path, uncompiled):
    existing, out = tmp_path / "existing.json", tmp_path / "out"
    existing.write_text(EXISTING.read_text().replace("E1", "<b>[red]E1"))
    (out / "plans").mkdir(parents=True)
    (out / "plans" / "changes-40.json").write_text("old")
    refused = run("retrofit", CASE, existing, *BRIEFLY, "--out", out)
    assert refused.exit_code == 2
    assert [path.name for path in out.rglob("*.*")] == ["changes-40.json"]

    result = run("retrofit", CASE, existing, *BRIEFLY, "--out", out, "--force", "--json")
    found = json.loads(result.stdout)
    assert found["investment"] == pytest.approx(sum(item["price"] for item in found["work"]))
    assert {f"plans/{path.name}" for path in (out / "plans").iterdir()} == {
        plan["design"] for plan in found["plans"]
    }
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;[red]E1" in page
    assert "<b>[red]" not in page


@pytest.mark.parametrize(
    ("edit", "options", "message"),
    [
        (('"cold": "C1"', '"cold": "C9"'), (), "E2"),
        (('"area": 609.7', '"area": -609.7'), (), "E1"),
        (("", ""), ("--set", 'retrofit.locked=["X1"]'), "'X1', which is no unit"),
        (("", ""), ("--set", "objective.use=units"), "annual cost"),
        (("", ""), ("--set", "representation.use=stagewise"), "nodes"),
        (("", ""), ("--optimiser", "sequential"), "sequential"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, edit, options, message):
    (tmp_path / "existing.json").write_text(EXISTING.read_text().replace(*edit))
    result = run("retrofit", CASE, tmp_path / "existing.json", "--out", tmp_path / "out", *options)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not (tmp_path / "out").exists()


def test_the_existing_network_is_never_replaced(tmp_path):
    (existing := tmp_path / "design.json").write_text(EXISTING.read_text())
    assert run("retrofit", CASE, existing, "--out", tmp_path, "--force").exit_code == 2
    assert existing.read_text() == EXISTING.read_text()
