import runpy
from pathlib import Path

import pytest

import henforge

MENU = Path(__file__).with_name("menu.py")


@pytest.fixture
def file(plant, tmp_path):
    """A config for the two-stream plant, whose optimiser knows only six networks."""
    plant(("price = 100.0", "price = 100.0\nemission_factor = 2.0"))
    (tmp_path / "menu.toml").write_text(
        f'case = "plant.toml"\nplugins = [{str(MENU)!r}]\n'
        '[optimiser]\nuse = "menu"\n[search]\nevaluations = 500\n'
    )
    return tmp_path / "menu.toml"


@pytest.fixture
def everything(file):
    """All six of them, evaluated with no search."""
    menu, config = runpy.run_path(str(MENU)), henforge.load_config(file)
    return [henforge.evaluate(config, menu["network"](each)) for each in menu["RECOVERIES"]]
