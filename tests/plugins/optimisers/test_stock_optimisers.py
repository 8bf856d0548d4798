"""Optimisers from SciPy, pymoo and cma, on the vector view."""

import re

import attrs
import pytest
from typer.testing import CliRunner

import henforge
from henforge import Choice, Config, Search
from henforge._applications.compare.reading import load_study
from henforge._cli.program import program
from henforge.testing._samples import PLAIN


def designed(case, optimiser, evaluations, workers=1, plugins=(), start=None):
    search = Search(evaluations=evaluations, workers=workers)
    config = Config(case=case, search=search, optimiser=Choice(optimiser), plugins=plugins)
    design = henforge.design(config, start=start)
    assert design.run.evaluations == evaluations
    return design


@pytest.fixture
def examples(configs):
    text = (configs.parent / "docs" / "vectors.md").read_text(encoding="utf-8")
    return re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_differential_evolution_comes_near_a_published_cost(configs):
    case = henforge.load_case(configs / "cases" / "yee-grossmann-4.toml")
    assert designed(case, "differential-evolution", 6000).tac < 1.02 * 154_896  # MINLPLib


def test_it_mends_the_duties_of_a_given_structure(configs):
    case = henforge.load_case(configs / "cases" / "yee-grossmann-4.toml")
    record = henforge.load_network(configs / "records" / "yee-grossmann-4.json")
    halved = [attrs.evolve(unit, duty=[unit.duty[0] / 2]) for unit in record.units]
    start = attrs.evolve(record, units=halved)
    design = designed(case, "differential-evolution", 8000, start=start)
    assert design.tac == pytest.approx(henforge.evaluate(case, record).tac, rel=2e-3)


@pytest.mark.parametrize(("library", "name"), [("pymoo", "pymoo-ga"), ("cma", "cma-es")])
def test_the_manuals_optimisers_recover_heat_and_repeat(examples, tmp_path, library, name):
    pytest.importorskip(library)
    (code,) = (code for code in examples if f'"{name}"' in code)
    (tmp_path / "stock.py").write_text(code, encoding="utf-8")
    design, again = (designed(PLAIN, name, 601, 2, (tmp_path / "stock.py",)) for _ in range(2))
    assert design.network == again.network
    assert design.tac < designed(PLAIN, "annealing", 1).tac / 3


def test_the_shipped_study_brings_the_manuals_plugin(examples, tmp_path):
    pytest.importorskip("pymoo")
    CliRunner().invoke(program(), ["example", "vectors", "--out", str(tmp_path)])
    assert (tmp_path / "plugins" / "pymoo_ga.py").read_text(encoding="utf-8") in examples
    assert "pymoo-ga" in load_study(tmp_path / "vectors.toml").contenders
