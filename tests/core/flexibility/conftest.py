import pytest

import henforge


@pytest.fixture
def textbook(configs):
    """Loads one of Grossmann and Floudas's examples, with overrides, and its network."""

    def load(name, overrides=None):
        stem = configs / "plants" / f"flexible-{name}"
        case = henforge.load_config(f"{stem}.toml", overrides or {}).case
        return case, henforge.load_network(f"{stem}-network.json")

    return load
