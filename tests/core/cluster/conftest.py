import runpy
import shutil
from pathlib import Path

import numba
import pytest

import henforge

DATA = Path(__file__).with_name("data")


def local_cluster(workers, **options):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **options,
    )


@pytest.fixture(scope="module")
def shared():
    clusters = []
    yield clusters
    for cluster in clusters:
        cluster.close()


@pytest.fixture
def dask(shared, tmp_path_factory):
    """Two worker processes, which compile nothing. Tests share them until one is killed."""
    if not shared or len(shared[-1].scheduler.workers) < 2:
        cache = str(tmp_path_factory.mktemp("cache"))
        settings = {"NUMBA_DISABLE_JIT": "1", "HENFORGE_CACHE": cache}
        shared.append(local_cluster(2, processes=True, env=settings))
        for nanny in shared[-1].workers.values():
            nanny.close_gracefully()  # so that a killed worker stays dead
    return shared[-1]


@pytest.fixture
def empty():
    with local_cluster(0, processes=False) as cluster:
        yield cluster


@pytest.fixture
def one_thread():
    """A worker in this process, which a test can patch."""
    with local_cluster(1, processes=False) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)


@pytest.fixture
def inputs(tmp_path):
    return shutil.copytree(DATA, tmp_path / "inputs")


@pytest.fixture
def config(inputs, tmp_path):
    """Loads the case, which points at a table. With a `part`, a local plugin plays that."""

    def load(evaluations, part=None, **keys):
        keys |= {"search.evaluations": evaluations, "search.workers": 1}
        if part:
            keys |= {"plugins": [str(inputs / "scripted.py")], "optimiser.use": "scripted"}
            keys |= {"optimiser.part": part, "optimiser.signals": str(tmp_path)}
        return henforge.load_config(inputs / "plant.toml", keys)

    return load


@pytest.fixture
def good(config):
    """The design that only the first island finds."""
    script = runpy.run_path(str(DATA / "scripted.py"))
    return henforge.evaluate(config(1), script["recovering"](script["GOOD"]))
