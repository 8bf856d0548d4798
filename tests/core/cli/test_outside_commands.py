"""An installed package adds a command, as the manual says, and a broken one harms no other."""

import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from henforge._cli.program import program

PAGE = (Path(__file__).parents[3] / "docs/plugins/commands.md").read_text(encoding="utf-8")
COMMAND, HOOK = re.findall(r"^```python\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


@pytest.fixture
def install(tmp_path, monkeypatch):
    def package(name, command):
        site = tmp_path / f"site-{name}"
        (site / name).mkdir(parents=True)
        (site / name / "__init__.py").write_text(HOOK.replace("my_package", name))
        (site / name / "command.py").write_text(command)
        (record := site / f"{name}-1.dist-info").mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        (record / "entry_points.txt").write_text(f"[henforge]\n{name} = {name}\n")
        monkeypatch.syspath_prepend(site)

    return package


def call(*words):
    return CliRunner().invoke(program(), list(map(str, words)))


def test_it_runs_and_shares_the_options_and_the_exit_statuses(install, plant):
    install("sound_command", COMMAND)
    assert "duties" in call("--help").stdout
    assert (
        call("duties", plant(), "--set", "streams.C1.cp=20").stdout
        == "H1: 1,000 kW\nC1: 2,000 kW\n"
    )
    refused = call("duties", "absent.toml")
    assert (refused.exit_code, "no such file" in refused.stderr) == (2, True)


def test_one_with_a_parameter_that_cannot_be_typed_says_so_and_harms_no_other(install, plant):
    install("unsound_command", COMMAND.replace("file: Path", "file: complex | set"))
    assert "The command duties cannot be used" in call("duties", plant()).stderr
    assert call("example").exit_code == 0


def test_a_built_in_keeps_its_name(install):
    install("usurper", COMMAND.replace('"duties"', '"example"'))
    assert "hydrotreater" in call("example").stdout


def test_a_name_that_two_packages_claim_is_refused(install, plant):
    install("first_claim", COMMAND)
    install("second_claim", COMMAND)
    assert "claimed by first_claim and second_claim" in call("duties", plant()).stderr
