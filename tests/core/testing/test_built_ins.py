"""Every installed component, and every one-file example, keeps its contract."""

import io
from pathlib import Path

import openpyxl
import pytest

from henforge._composition.registry import HOOKS, Registry
from henforge.testing import check_component
from henforge.testing._dispatch import CONTRACTS

EXAMPLES = sorted((Path(__file__).parents[3] / "plugins" / "examples").glob("*.py"))
REGISTRY = Registry(EXAMPLES, kinds=HOOKS)
FEWER = {
    "moves": 2,
    "units": 3,
    "cost": 3,
    "correction": 4,
    "reports": 2,
    "simulator": 3,
    "constraints": 1,
    "objective": 1,
}


def test_every_plugin_loads_and_every_kind_has_a_contract():
    assert REGISTRY.failures == []
    assert {entry.component.kind for entry in REGISTRY.entries} == set(CONTRACTS) == set(HOOKS)


@pytest.mark.parametrize(
    "component",
    [entry.component for entry in REGISTRY.entries],
    ids=lambda component: f"{component.kind}-{component.name}",
)
def test_contract(component):
    settings = {"examples": FEWER[component.kind]} if component.kind in FEWER else {}
    if component.name == "differential-evolution":
        settings["evaluations"] = 2001
    if component.name == "minlp":
        settings["evaluations"] = 301  # its evaluations cost far more than a move
    if component.name in ("minlp", "sequential"):  # test_baselines.py shows that one is enough
        settings["companions"] = [REGISTRY.find("representation", "nodes")]
    if component.name == "charge-store":
        settings["companions"] = [REGISTRY.find("units", "thermal-store")]
    if most := {"max-emissions": 6000.0, "max-investment": 40_000.0}.get(component.name):
        component = component(most=most)
    check_component(component, **settings)


def workbook_bytes():
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["H1", 150, 60.5])
    workbook.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "sample"), [("csv", lambda: b'name;supply\n"H 1";150,5\n'), ("excel", workbook_bytes)]
)
def test_readers_refuse_damaged_files_by_name(name, sample):
    check_component(REGISTRY.find("readers", name), sample=sample())
