import json

import pytest
from typer.testing import CliRunner

from henforge._cli.program import program


@pytest.fixture
def call(configs):
    stem = configs / "plants" / "flexible-temperatures"
    words = ["flexibility", f"{stem}.toml", f"{stem}-network.json", "--samples", "10"]
    return lambda *more: CliRunner().invoke(program(), [*words, *map(str, more)])


def test_the_findings_are_printed_and_saved_but_never_overwritten(call, tmp_path, monkeypatch):
    monkeypatch.setattr("henforge._applications.flexibility.page._RAYS_A_SIDE", 2)
    result = call("--json", "--out", tmp_path, "--set", "name=<b>Plant")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["index"] == pytest.approx(0.5, abs=1e-4)
    assert json.loads(result.stdout) == json.loads((tmp_path / "flexibility.json").read_text())
    page = (tmp_path / "report.html").read_text()
    assert "Change in C2.supply" in page
    assert "<b>Plant" not in page
    assert call("--out", tmp_path).exit_code == 2


def test_a_network_that_fails_at_its_nominal_point_has_no_flexibility(call):
    result = call("--json", "--set", "streams.C2.supply=321")
    assert (result.exit_code, json.loads(result.stdout)["index"]) == (1, 0)
    assert "No setting meets every target at the nominal point" in result.stderr
