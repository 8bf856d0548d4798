import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import henforge


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def stuck(bench):
    """A real `henforge compare` that has kept seeds 1 and 3, while seed 2 hangs."""
    study = bench.write(contenders=[bench.contender(trouble="hang")])
    command = [sys.executable, "-m", "henforge", "compare", study, "--out", bench.out, "--jobs=2"]
    journal = bench.out / "journal.jsonl"
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: [
            signal.signal(n, signal.SIG_DFL) for n in (signal.SIGINT, signal.SIGHUP)
        ],
    ) as process:
        try:
            bench.wait_for(lambda: len(bench.starts()) == 3 == journal.read_text().count("\n"))
            yield process
        finally:
            process.kill()


def test_after_kill_9_no_worker_lives_and_resuming_repeats_and_loses_nothing(bench, stuck, no_page):
    kept = bench.designs()
    stuck.kill()
    stuck.wait()
    bench.wait_for(lambda: all(is_gone(pid) for _, pid, _ in bench.starts()))
    bench.calm()
    henforge.compare(bench.study, bench.out)
    assert sorted(bench.started_seeds()) == [1, 2, 2, 3]
    assert [(row["seed"], row["status"]) for row in bench.rows()] == [
        (seed, "feasible") for seed in "123"
    ]
    assert kept.items() < bench.designs().items()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_reports_the_finished_runs_and_records_no_part_of_another(bench, stuck, name):
    number = getattr(signal, name)
    if name == "SIGTERM":  # a batch scheduler sends it to every process, in any order
        [hanging] = [pid for seed, pid, _ in bench.starts() if seed == 2]
        os.kill(hanging, number)
        bench.wait_for(lambda: is_gone(hanging))
    os.killpg(stuck.pid, number)
    _, messages = stuck.communicate(timeout=100)
    assert stuck.returncode == 128 + number
    assert "the same command resumes" in messages
    assert "Traceback" not in messages
    assert all(is_gone(pid) for _, pid, _ in bench.starts())
    assert [row["seed"] for row in bench.rows()] == ["1", "3"]
    assert "it has 2 of 3 runs" in (bench.out / "report.html").read_text()


def test_a_crash_fails_only_its_own_run(bench, no_page, capfd):
    contenders = [bench.contender(trouble, trouble=trouble) for trouble in ("crash", "exit")]
    runs = henforge.compare(bench.write(contenders=contenders), bench.out, jobs=2).runs
    assert [run.status for run in runs] == ["feasible", "failed", "feasible"] * 2
    assert "signal 9" in runs[1].message
    assert "chatter" in (bench.out / "runs/plant/crash/seed-2/error.txt").read_text()
    assert capfd.readouterr() == ("", "")
    assert all(is_gone(pid) for _, pid, _ in bench.starts())


@pytest.mark.parametrize(
    ("trouble", "budget", "reason"),
    [
        ("hang", {"seconds": 0.2, "evaluations": None}, "more than 3 times the 0.2 s"),
        ("freeze", {"stall_seconds": 2}, "2 s without an evaluation"),
    ],
)
def test_a_run_that_hangs_is_stopped_and_the_rest_go_on(
    bench, monkeypatch, no_page, trouble, budget, reason
):
    monkeypatch.setattr("henforge._applications.compare.watchdog.GRACE_SECONDS", 2.0)
    study = bench.write(contenders=[bench.contender(trouble=trouble)], **budget)
    runs = henforge.compare(study, bench.out, jobs=1).runs
    assert [run.status for run in runs] == ["feasible", "failed", "feasible"]
    assert reason in runs[1].message
    assert "in misbehave" in (bench.out / "runs/plant/guess/seed-2/error.txt").read_text()
    assert all(is_gone(pid) for _, pid, _ in bench.starts())
    if trouble == "freeze":
        bench.wait_for(lambda: is_gone(int((bench.signals / "program").read_text())))


def test_a_compiled_run_in_a_study_is_the_run_that_design_makes(bench, no_page):
    annealing = {"optimiser.use": "annealing"}
    study = bench.write(seeds=[4], evaluations=2000, contenders=[{"label": "a", "set": annealing}])
    search = {"search": {"seed": 4, "evaluations": 2000, "workers": 1}}
    design = henforge.design(henforge.load_config(bench.inputs / "plant.toml", annealing | search))
    henforge.compare(study, bench.out)
    [content] = bench.designs().values()
    assert json.loads(content)["tac"] == design.tac


def test_each_compiled_contender_is_rehearsed_once_on_a_case_that_can_run(
    bench, monkeypatch, no_page
):
    rehearsed = []

    def run_nothing(trials, rehearsals, jobs):
        rehearsed.extend(trial.key[:2] for trial in rehearsals)
        yield from ()

    monkeypatch.setattr("henforge._applications.compare.processes.run_locally", run_nothing)
    cases = [
        {"file": "plant.toml", "label": label, "set": {"utilities.steam.limit": limit}}
        for label, limit in (("unmeetable", 1), ("first", 900), ("second", 800))
    ]
    contenders = [bench.contender(), {"label": "a", "set": {"optimiser.use": "annealing"}}]
    henforge.compare(bench.write(cases=cases, contenders=contenders), bench.out)
    assert rehearsed == [("first", "a")]


@pytest.mark.parametrize(
    ("workers", "jobs", "expected"), [(1, None, 8), (3, None, 2), (9, None, 1), (3, 5, 5)]
)
def test_as_many_runs_go_side_by_side_as_fit(bench, monkeypatch, no_page, workers, jobs, expected):
    asked = []

    def run_nothing(trials, rehearsals, jobs):
        asked.append(jobs)
        yield from ()

    monkeypatch.setattr("henforge._applications.compare.processes.usable_cores", lambda: 8)
    monkeypatch.setattr("henforge._applications.compare.processes.run_locally", run_nothing)
    henforge.compare(bench.write(workers=workers), bench.out, jobs=jobs)
    assert asked == [expected]
