from pathlib import Path

import pytest

import henforge


@pytest.fixture(scope="session")
def shipped(configs):
    """Gives a shipped plant's case, with overrides, and its network."""

    def load(name, **overrides):
        case = henforge.load_config(configs / f"plants/{name}.toml", overrides).case
        return case, henforge.load_network(configs / f"plants/{name}-existing.json")

    return load


@pytest.fixture(scope="session")
def hydrotreater(configs):
    """A case of three periods, and a network with splits and bypasses that is sized for it."""
    case = henforge.load_case(configs / "cases/hydrotreater.toml")
    return case, henforge.load_network(Path(__file__).with_name("hydrotreater-bypassed.json"))


@pytest.fixture
def pair():
    """Gives two streams of CP 20 kW/K, 120 K apart, with an exchanger, a heater and a cooler.

    At 100 m² the exchanger has an NTU of 5, and passes 2,000 kW, which is all of both.
    """

    def build(area=50.0, heater=None, hot=None, cold=None, unit=None, **keys):
        case = henforge.Case(
            dt_min=10,
            overall_u=1,
            costs=henforge.Costs(0, 1, 1, annualisation=1),
            streams=[
                henforge.Stream("H", **{"supply": 200, "target": 100, "cp": 20, **(hot or {})}),
                henforge.Stream("C", **{"supply": 80, "target": 180, "cp": 20, **(cold or {})}),
            ],
            utilities=[
                henforge.Utility("HU", "hot", 300, 300, 100),
                henforge.Utility("CU", "cold", 10, 20, 10),
            ],
            **keys,
        )
        units = [
            henforge.Unit("E", "H", "C", area=area, **(unit or {})),
            henforge.Unit("F", "HU", "C", area=heater),
            henforge.Unit("K", "H", "CU"),
        ]
        return case, henforge.Network(units, {"H": ["E", "K"], "C": ["E", "F"]})

    return build
