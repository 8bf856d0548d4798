"""What was written against a release, or saved by one, still works. Each folder is a release."""

import json
import re
import runpy
import shutil
from pathlib import Path

import pytest

import henforge
from henforge._cli.program import program

HERE = Path(__file__).parent
SURFACE = runpy.run_path(str(HERE / "surface.py"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=[path.parent for path in HERE.glob("*/api.json")], ids=lambda p: p.name)
def release(request):
    return request.param


def recorded(release, part):
    return json.loads((release / "api.json").read_text(encoding="utf-8"))[part]


def broken_calls(before, now):
    """Why a call that was right under one signature may be wrong under the other."""
    current = {name: (kind, default) for name, kind, default in now}
    order = [[name for name, kind, _ in each if kind in POSITIONAL] for each in (before, now)]
    if order[1][: len(order[0])] != order[0]:
        yield f"its positional parameters were {order[0]}"
    for name, _, default in before:
        if name not in current:
            yield f"{name} has gone"
        elif default not in ("required", current[name][1]):
            yield f"the default of {name} was {default}"
    for name in current.keys() - {name for name, *_ in before}:
        if current[name][1] == "required" and not current[name][0].startswith("VAR"):
            yield f"{name} is new and required"


def broken_uses(before, now):
    if now is None:
        yield "it has gone"
        return
    if before.get("value") != now.get("value"):
        yield f"its value was {before['value']}"
    yield from broken_calls(before.get("parameters", []), now.get("parameters", []))
    for name, parameters in before.get("members", {}).items():
        if name not in now["members"]:
            yield f"{name} has gone"
        elif parameters is not None:
            yield from (f"{name}: {why}" for why in broken_calls(parameters, now["members"][name]))


def test_a_changed_signature_is_noticed():
    case, seed = ["case", "POSITIONAL_OR_KEYWORD", "required"], ["seed", "KEYWORD_ONLY", "1"]
    assert not list(broken_calls([case], [case, seed]))
    assert list(broken_calls([case, seed], [case])) == ["seed has gone"]
    assert list(broken_calls([seed], [case, seed])) == ["case is new and required"]


def test_names_and_signatures_are_kept(release):
    now = SURFACE["names"]()
    assert [
        f"{name}: {why}"
        for name, before in recorded(release, "names").items()
        for why in broken_uses(before, now.get(name))
    ] == []


def test_commands_keep_their_flags(release):
    now = SURFACE["flags"](program())
    for command, flags in recorded(release, "flags").items():
        assert [flag for flag in flags if flag not in now[command]] == [], command


def test_components_keep_their_names_and_options(release):
    now = SURFACE["components"]()
    for name, options in recorded(release, "components").items():
        assert set(options) <= set(now[name]), name


def test_a_saved_design_opens_and_costs_the_same(release):
    saved = json.loads((release / "run/design.json").read_text(encoding="utf-8"))
    config = henforge.load_config(release / "config.toml")
    design = henforge.evaluate(config, henforge.load_network(release / "run/design.json"))
    assert design.feasible
    assert design.tac == pytest.approx(saved["tac"], rel=1e-9)
    rating = henforge.rate(design)
    for unit, before in zip(design.equipment, saved["units"], strict=True):
        assert (unit.area, unit.shells) == (pytest.approx(before["area"]), before["shells"])
        assert rating.duties[unit.name] == pytest.approx(before["duty"], rel=1e-4, abs=1e-3)


def test_a_saved_study_resumes_without_repeating_a_run(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    notices = []
    comparison = henforge.compare(
        tmp_path / "study.toml", tmp_path / "study", notify=notices.append
    )
    assert any("already holds 2 of the 2 runs" in notice for notice in notices)
    assert [run.status for run in comparison.runs] == ["feasible", "feasible"]


def test_the_plugin_manual_has_every_name_that_is_new_since_the_first_release():
    first = {name.rpartition(".")[2] for name in recorded(HERE / "a7e3058", "names")}
    new = {name.rpartition(".")[2] for name in SURFACE["names"]()} - first
    docs = HERE.parents[1] / "docs"
    pages = [docs / "plugins.md", *docs.glob("plugins/*.md")]
    words = set(re.findall(r"\w+", " ".join(page.read_text(encoding="utf-8") for page in pages)))
    assert not new - words
