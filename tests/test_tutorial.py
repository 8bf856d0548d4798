"""The tutorial's commands run as printed, on a smaller budget, and do what it says."""

import csv
import json
import re
import shlex
from pathlib import Path

from typer.testing import CliRunner

from henforge._cli.program import program

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def test_the_path_from_a_spreadsheet_to_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in zip(re.findall(r"Save this as `(.*?)`", PAGE), blocks("csv"), strict=True):
        Path(name).write_text(table, encoding="utf-8")
    printed = {}
    for line in "".join(blocks("sh")).replace("\\\n", " ").splitlines():
        _, *words = shlex.split(line.replace("--seconds 60", "--evaluations 40000"))
        result = CliRunner().invoke(program(), words)
        assert result.exit_code == 0, result.output
        printed[words[0]] = result.stdout

    for target in re.findall(r"([\d,.]+) kW", PAGE):
        assert target in printed["targets"]
    with Path("choice/front.csv").open(encoding="utf-8-sig") as file:
        costs = [float(row["tac"]) for row in csv.DictReader(file)]
    assert len(costs) > 2
    assert costs == sorted(costs, reverse=True)
    design = json.loads(Path("final/design.json").read_bytes())
    assert design["feasible"]
    assert len(design["units"]) <= 14
    assert all(isinstance(step, str) for step in design["paths"]["Residue"])
    assert ("Kerosene", "Crude to furnace") not in [(u["hot"], u["cold"]) for u in design["units"]]
    assert "What to watch" in Path("final/report.html").read_text(encoding="utf-8")
