"""Runs the code of the plugin guide and of the page on equipment."""

import importlib
import re
import shutil
from pathlib import Path

import attrs
import pytest

import henforge
from henforge._composition.registry import HOOKS
from henforge.plugin.commands import Command
from henforge.testing import check_component

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "plugins" / "examples"


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


PAGES = ["plugins.md", *(f"plugins/{page.name}" for page in (ROOT / "docs/plugins").glob("*.md"))]
COMPONENTS = {
    name: code
    for page in sorted(PAGES)
    for code in blocks(page, "python")
    for name in re.findall(r"^class (\w+)\(", code, re.MULTILINE)
}
FILES = {path.read_text(encoding="utf-8") for path in EXAMPLES.glob("*.py")}


@pytest.mark.parametrize("name", [name for name, code in COMPONENTS.items() if code not in FILES])
def test_each_component_of_the_guide_keeps_its_contract(name, tmp_path, monkeypatch):
    (tmp_path / f"guide_{name}.py").write_text(COMPONENTS[name], encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    component = getattr(importlib.import_module(f"guide_{name}"), name)
    takes_examples = component.kind not in ("optimiser", "commands", "sources")
    check_component(component, **({"examples": 3} if takes_examples else {}))


def test_the_guide_has_an_example_of_every_kind():
    code = "".join(COMPONENTS.values())
    public = [*vars(henforge.plugin).values(), Command]
    bases = [each for each in public if isinstance(each, type) and hasattr(each, "kind")]
    assert {base.kind for base in bases} == set(HOOKS)
    assert all(f"({base.__name__}):" in code for base in bases)


def test_the_guide_quotes_the_one_file_examples():
    """Those keep their contracts among the installed components."""
    assert set(COMPONENTS.values()) >= FILES


def test_the_guides_own_test_passes(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    (code,) = (code for code in blocks("plugins.md", "python") if "def test_" in code)
    exec(code, names := {})
    names["test_cauchy"]()


def test_the_guides_config_designs_with_both_examples(plant, tmp_path):
    plant()
    shutil.copy(EXAMPLES / "cauchy_acceptance.py", tmp_path)
    (tmp_path / "run.toml").write_text(blocks("plugins.md", "toml")[0], encoding="utf-8")
    config = henforge.load_config(tmp_path / "run.toml", {"search.evaluations": 5000})
    plugins = (*config.plugins, EXAMPLES / "catalogue_cost.py")
    design = henforge.design(
        attrs.evolve(config, plugins=plugins, cost=henforge.Choice("catalogue"))
    )
    assert design.run.config.acceptance.options == {"power": 3}
    assert not design.run.notes
    assert design.tac > henforge.evaluate(design.case, design.network).tac


def test_the_examples_on_equipment_run(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    for code in blocks("equipment.md", "python"):
        exec(code, {})
    case = (ROOT / "configs/cases/escobar-4.toml").as_posix()
    for tables in blocks("equipment.md", "toml"):
        (tmp_path / "run.toml").write_text(f'case = "{case}"\n{tables}', encoding="utf-8")
        config = henforge.load_config(tmp_path / "run.toml", {"search.evaluations": 2000})
        assert henforge.design(config).feasible
