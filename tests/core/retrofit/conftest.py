from pathlib import Path

import numba
import pytest

import henforge

HERE = Path(__file__).parent


@pytest.fixture
def uncompiled(monkeypatch):
    """A search of a few hundred evaluations is over before its kernels could be loaded."""
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)


@pytest.fixture
def shipped(configs):
    """Loads a shipped plant's config, with overrides, and its existing network."""

    def load(name, overrides=None):
        config = henforge.load_config(configs / "plants" / f"{name}.toml", overrides or {})
        return config, henforge.load_network(configs / "plants" / f"{name}-existing.json")

    return load


@pytest.fixture
def mill():
    """The same for a plant with two periods, a splitter, a condenser, shells and no duties."""

    def load(overrides=None):
        keys = {"correction.use": "shell-and-tube"} | (overrides or {})
        config = henforge.load_config(HERE / "mill.toml", keys)
        return config, henforge.load_network(HERE / "mill-existing.json")

    return load
