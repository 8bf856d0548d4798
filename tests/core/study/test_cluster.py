import os
import shutil
import signal
import sys
import threading

import pytest

import henforge
from henforge._applications.compare.cluster import run_on_cluster
from henforge._applications.compare.model import Outcome
from henforge._applications.compare.reading import load_study

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("in_process")


def cluster(workers, processes=False):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


def test_a_cluster_that_loses_a_worker_and_lacks_the_files_gives_the_local_designs(bench, tmp_path):
    hanging = bench.contender(trouble="hang", troubled_seed=1)
    compiled = {"label": "annealing", "set": {"optimiser.use": "annealing"}}
    study = bench.write(seeds=2, evaluations=50, contenders=[hanging, compiled])
    hidden = tmp_path / "hidden"

    def meddle(finished, planned):
        if finished == 0:
            bench.inputs.rename(hidden)
        if finished == 1:
            [(_, _, worker)] = bench.wait_for(bench.starts)
            bench.calm()
            os.kill(worker, signal.SIGKILL)

    with cluster(workers=2, processes=True) as dask:
        henforge.compare(study, bench.out, scheduler=dask.scheduler_address, progress=meddle)
    assert sorted(bench.started_seeds()) == [1, 1, 2]
    remote = bench.designs()
    shutil.rmtree(bench.out)
    henforge.compare(hidden / "study.toml", bench.out)
    assert len(remote) == 4
    assert bench.designs() == remote


class Runs:
    """Stands in for the runs on a cluster of threads. Each lasts until its seed is let go."""

    def __init__(self, bench):
        self.bench, self.starts, self.notices = bench, [], []
        self.let_go = set()
        self.over = threading.Event()

    def run(self, trial):
        self.starts.append((trial.key.seed, distributed.get_worker()))
        while trial.key.seed not in self.let_go and not self.over.wait(0.01):
            pass
        return Outcome.failure(trial.key, "made")

    def close(self):
        pass

    def on(self, dask, seeds):
        trials = list(load_study(self.bench.write(seeds=seeds)).trials())
        return run_on_cluster(trials, [], None, dask.scheduler_address, self.notices.append)


@pytest.fixture
def runs(bench, monkeypatch):
    runs = Runs(bench)
    monkeypatch.setattr("henforge._applications.compare.cluster.Worker", lambda: runs)
    yield runs
    runs.over.set()


def test_the_cluster_forgets_a_finished_run_so_that_no_lost_worker_repeats_it(bench, runs):
    runs.let_go.add(2)
    with cluster(workers=2) as dask:
        outcomes = runs.on(dask, seeds=2)
        assert next(outcomes).result.seed == 2
        bench.wait_for(lambda: len(dask.scheduler.tasks) == 1)
        runs.let_go.add(1)
        assert [outcome.result.seed for outcome in outcomes] == [1]


def test_on_twenty_workers_each_new_run_goes_to_the_one_that_is_free(bench, runs):
    # Without stealing, a run that is sent to a busy worker stays there for the test to see.
    settings = {"distributed.scheduler.work-stealing": False}
    with pytest.importorskip("dask").config.set(settings), cluster(workers=20) as dask:
        runs.let_go.update(range(20, 26))
        outcomes = runs.on(dask, seeds=25)
        watch = threading.Timer(60, runs.over.set)
        watch.start()
        first = [next(outcomes).result.seed for _ in range(6)]
        watch.cancel()
        runs.over.set()
        assert len(list(outcomes)) == 19
    assert first == list(range(20, 26))
    assert len({worker.address for seed, worker in runs.starts if seed < 20}) == 19
    assert len({worker.address for seed, worker in runs.starts if seed >= 20}) == 1


@pytest.mark.parametrize(("times", "message"), [(1, "made"), (3, "It was cancelled")])
def test_a_cancelled_run_is_made_again_but_not_for_ever(runs, monkeypatch, times, message):
    submit, submitted = distributed.Client.submit, []

    def submit_and_cancel(client, *arguments, **keywords):
        submitted.append(future := submit(client, *arguments, **keywords))
        if len(submitted) <= times:
            future.cancel()
        else:
            runs.over.set()
        return future

    monkeypatch.setattr(distributed.Client, "submit", submit_and_cancel)
    with cluster(workers=1) as dask:
        [outcome] = runs.on(dask, seeds=1)
        runs.over.set()
    assert outcome.result.message.startswith(message)
    assert "seed 1 was cancelled on the cluster, and is made again" in runs.notices[0]


def test_a_scheduler_that_goes_in_the_middle_of_a_run_fails_no_run(runs):
    runs.let_go.add(2)
    settings = {"distributed.comm.timeouts.connect": "1s"}
    with pytest.importorskip("dask").config.set(settings), cluster(workers=2) as dask:
        outcomes = runs.on(dask, seeds=3)
        next(outcomes)
        runs.over.set()
        dask.close()
        with pytest.raises(henforge.InputError, match="stopped answering"):
            next(outcomes)


def test_a_lost_scheduler_is_a_message_and_fails_no_run(bench):
    import dask

    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}), cluster(workers=0) as empty:
        address = empty.scheduler_address
        with pytest.raises(henforge.InputError, match="stopped answering"):
            henforge.compare(
                bench.write(), bench.out, scheduler=address, notify=lambda _: empty.close()
            )
    assert [run.status for run in henforge.compare(bench.study, bench.out).runs] == ["feasible"] * 3


def test_without_dask_the_extra_is_named(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(henforge.InputError, match="pip install distributed"):
        henforge.compare(bench.write(), bench.out, scheduler="tcp://127.0.0.1:1")
