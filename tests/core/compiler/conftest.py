import sys

import pytest

from henforge._compiler import compilation, storage


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """An empty cache, and no memory of what this process has compiled."""
    monkeypatch.setenv("HENFORGE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compilation, "_results", {})
    storage.cache_folder.cache_clear()
    yield tmp_path / "cache"
    storage.cache_folder.cache_clear()


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Writes modules, of which `kernel` is imported afresh, as by a new run."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for file in tmp_path.glob("*.py"):
            sys.modules.pop(file.stem, None)

    def write_and_import(**sources):
        for name, source in sources.items():
            (tmp_path / f"{name}.py").write_text(source)
        forget()
        sys.path_importer_cache.pop(str(tmp_path), None)
        return __import__("kernel")

    yield write_and_import
    forget()
