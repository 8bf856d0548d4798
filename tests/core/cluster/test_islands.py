"""One search on a local cluster."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading

import attrs
import pytest
from pytest import approx
from typer.testing import CliRunner

import henforge
from henforge import Choice, Limits, Network, Spread, Uncertainty, Unit
from henforge._cli.program import program
from henforge._running.cluster import census, fleet, island, messages
from henforge.plugin.cluster import PluginCode, connected
from henforge.plugin.files import compose
from henforge.plugin.standing import explore

ANNEALING = {"optimiser.use": "annealing"}


def test_run_shares_the_evaluations_and_saves_no_address(dask, inputs, tmp_path):
    words = ["run", str(inputs / "plant.toml"), "--evaluations", "201", "--optimiser", "annealing"]
    words += ["--set", "reports.use=[]", "--out", str(tmp_path / "out")]
    result = CliRunner().invoke(program("run"), [*words, "--scheduler", dask.scheduler_address])
    assert result.exit_code == 0, result.output
    text = (tmp_path / "out" / "run.json").read_text(encoding="utf-8")
    run = json.loads(text)
    assert (run["islands"], run["evaluations"], run["search_repeats"]) == (2, 201, False)
    assert "127.0.0.1" not in text
    design = json.loads((tmp_path / "out" / "design.json").read_text(encoding="utf-8"))
    assert design["feasible"]
    assert run["history"][-1]["best"] == approx(design["tac"])


@pytest.mark.parametrize("part", ["adopt", "propose", "run"])
def test_an_island_takes_up_what_another_has_found(dask, config, good, part):
    design = henforge.design(config(20, part), scheduler=dask.scheduler_address)
    assert f"took {good.tac:.0f}" in design.run.notes
    assert sum(note.startswith("seed") for note in design.run.notes) == 2


def test_a_worker_needs_none_of_the_files(dask, config, good, inputs, monkeypatch):
    sail = fleet.Fleet.sail

    def without_files(*arguments):
        hidden = shutil.move(inputs, inputs.with_name("hidden"))
        sail(*arguments)
        shutil.move(hidden, inputs)

    monkeypatch.setattr(fleet.Fleet, "sail", without_files)
    local = config(20, "linger")
    ready_made = [compose(local).optimiser]  # its class is in a file that the workers must copy
    found = explore(local, good.network, components=ready_made, scheduler=dask.scheduler_address)
    assert (found.run.islands, len(found.run.notes)) == (2, 2)
    assert found.networks[0][0] == approx(good.tac)


def test_ctrl_c_keeps_the_best_design_and_stops_the_islands(dask, config, good, tmp_path):
    def press(now):
        if now.best == approx(good.tac) and len(list(tmp_path.glob("pid-*"))) == 2:
            raise KeyboardInterrupt

    with pytest.raises(henforge.Interrupted) as caught:
        henforge.design(config(1000, "linger"), scheduler=dask.scheduler_address, progress=press)
    assert caught.value.design.tac == approx(good.tac)
    assert caught.value.design.run.interrupted
    assert len(list(tmp_path.glob("stopped-*"))) == 2


def test_a_plugin_s_error_ends_the_search_as_it_would_here(dask, config):
    with pytest.raises(henforge.PluginError, match="ZeroDivisionError: a slip in the plugin"):
        henforge.design(config(1000, "fail"), scheduler=dask.scheduler_address)


def test_a_search_that_finds_nothing_says_what_came_nearest(dask, config):
    hopeless = config(6, **ANNEALING, **{"limits.max_area": 1e-3})
    with pytest.raises(henforge.InfeasibleError, match=r"in 6 evaluations.\nThe nearest one fails"):
        henforge.design(hopeless, scheduler=dask.scheduler_address)


def test_a_front_has_the_best_of_each_level(dask, config):
    front = henforge.front(config(120, **ANNEALING), at=[2], scheduler=dask.scheduler_address)
    assert front.levels[0] == 2 < front.levels[-1]
    assert (front.evaluations, front.on_cluster) == (120, True)
    assert all(design.feasible for design in front.designs)


def test_a_retrofit_sends_its_own_components(dask, config):
    units = [Unit("HT", "steam", "C", area=30.0), Unit("CL", "H", "water", area=40.0)]
    existing = Network(units, {"H": ["CL"], "C": ["HT"]})
    found = henforge.retrofit(config(120, **ANNEALING), existing, scheduler=dask.scheduler_address)
    assert (found.run.islands, found.run.evaluations, found.run.notes) == (2, 120, ())
    assert found.plans[0].changes == 0 < found.best.changes


def test_a_flexibility_limit_is_kept(dask, config):
    plain = config(8, **ANNEALING)
    case = attrs.evolve(
        plain.case,
        streams=plain.case.streams[1:],
        uncertainty={"C": Uncertainty(Spread(5, 5))},
        limits=Limits(flexibility=1.0),
    )
    design = henforge.design(attrs.evolve(plain, case=case), scheduler=dask.scheduler_address)
    assert design.flexibility.index >= 1
    assert design.run.islands


def test_a_busy_worker_is_left_out_and_its_evaluations_are_not(dask, config, monkeypatch, tmp_path):
    def hold(flag):
        import time

        while not flag.exists():
            time.sleep(0.01)

    monkeypatch.setattr(fleet, "BUSY_SECONDS", 0.0)
    with connected(dask.scheduler_address) as cluster:
        busy = min(cluster.client.nthreads())
        task = cluster.client.submit(hold, tmp_path / "enough", workers=[busy])
        try:
            run = henforge.design(config(50, **ANNEALING), scheduler=cluster).run
        finally:
            (tmp_path / "enough").touch()
        task.result()
    assert run.notes == (f"The worker {busy} was busy with other tasks. It was left out.",)
    assert (run.islands, run.evaluations) == (1, 50)


def test_killed_workers_lose_neither_the_best_design_nor_the_budget(dask, config, good, tmp_path):
    killed = []

    def kill(now):
        """First the worker that found the best design, and once that is noticed, the other."""
        seeds = {int(file.name[4:]): file.read_text() for file in tmp_path.glob("pid-*")}
        if not killed and now.best == approx(good.tac) and sum(map(bool, seeds.values())) == 2:
            killed.extend(sorted(seeds, key=lambda pid: seeds[pid] != "1"))
            os.kill(killed[0], signal.SIGKILL)

    def hear(notice):
        notices.append(notice)
        if len(notices) == 1:
            os.kill(killed[1], signal.SIGKILL)

    notices, address = [], dask.scheduler_address
    design = henforge.design(config(1000, "linger"), scheduler=address, progress=kill, notify=hear)
    assert (design.tac, design.run.evaluations) == (approx(good.tac), 1000)
    assert ["was lost. What it had reported is kept." in each for each in notices] == [1, 1, 0]
    assert "this machine went on with the search" in notices[2]
    assert set(notices) <= set(design.run.notes)


def test_one_island_gives_the_design_of_a_run_without_a_cluster(one_thread, config):
    plain = attrs.evolve(config(60), optimiser=Choice("genetic", {"improvement": 5}))
    there = henforge.design(plain, scheduler=one_thread.scheduler_address)
    here = henforge.design(plain)
    assert (there, there.fewer_units) == (here, here.fewer_units)


def test_a_front_outlives_its_scheduler(one_thread, config):
    closing = threading.Event()

    def close(now):
        if now.evaluations and not closing.is_set():
            closing.set()
            one_thread.close()

    address = one_thread.scheduler_address
    front = henforge.front(config(80, **ANNEALING), at=[2], scheduler=address, progress=close)
    assert front.evaluations == 80
    assert "this machine went on with the search" in front.notes[-1]


def test_an_island_that_hears_nothing_from_its_client_ends(config, monkeypatch):
    plain, alone = config(10**9, **ANNEALING), island.Island(PluginCode(), lambda: False)
    alone.visit(messages.Orders(go=True))
    monkeypatch.setattr(island, "ABANDONED_SECONDS", 0.0)
    alone.run(pickle.dumps(messages.Job.of(plain, compose(plain), (), None)))
    assert alone.visit(messages.Orders()).stage is messages.Stage.LOST


def test_a_worker_with_another_version_is_refused(one_thread, config, monkeypatch):
    monkeypatch.setattr("henforge._running.cluster.couriers.DaskCourier._ask", lambda *_: "0.0")
    with pytest.raises(
        henforge.InputError, match=r"no worker can run .*\n.* has henforge 0.0, and"
    ):
        henforge.design(config(10), scheduler=one_thread.scheduler_address)


def test_a_cluster_without_workers_is_an_error(empty, config, monkeypatch):
    monkeypatch.setattr(census, "WAIT_SECONDS", 0.0)
    with pytest.raises(henforge.InputError, match="the cluster has no worker"):
        henforge.design(config(10), scheduler=empty.scheduler_address)


@pytest.mark.parametrize("address", ["", "pigeon://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_bad_address_is_an_error(config, address):
    pytest.importorskip("distributed")
    with pytest.raises(henforge.InputError, match="Start one with `dask scheduler`"):
        henforge.design(config(10), scheduler=address)


def test_without_dask_the_extra_is_named(config, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(henforge.InputError, match="pip install distributed"):
        henforge.front(config(10), scheduler="tcp://127.0.0.1:1")


def test_a_run_without_a_scheduler_imports_no_dask(plant):
    script = (
        "import sys, henforge, henforge.plugin.cluster;"
        "keys = {'search.evaluations': 5, 'optimiser.use': 'annealing'};"
        "henforge.design(henforge.load_config(sys.argv[1], keys));"
        "assert not {'dask', 'distributed'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, plant()]
    subprocess.run(command, env={**os.environ, "NUMBA_DISABLE_JIT": "1"}, check=True)
