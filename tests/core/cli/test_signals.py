"""A batch scheduler's SIGTERM and a closed terminal's SIGHUP save the design, as Ctrl-C does."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import pytest

import henforge

pty = pytest.importorskip("pty")

# It compiles nothing. Once told to stop, it waits for the test to let it go.
PLUGIN = """
import time
from pathlib import Path
import attrs
from henforge import Network, Unit
from henforge.plugin import Optimiser, hookimpl

@attrs.frozen
class Lingering(Optimiser):
    name = "lingering"
    compiled = False

    def optimise(self, problem):
        units = [
            Unit("E1", "H1", "C1", [1000, 1100]),
            Unit("HU1", "MP steam", "C1", [100, 0]),
            Unit("CU1", "H1", "water", [0, 100]),
        ]
        problem.offer(Network(units, {"H1": ["E1", "CU1"], "C1": ["E1", "HU1"]}))
        Path("offered").touch()
        while not problem.stopped:
            time.sleep(0.01)
        Path("stopped").touch()
        while Path("hold").exists():
            time.sleep(0.01)

@hookimpl
def henforge_optimisers():
    return [Lingering]
"""
CONFIG = """
case = "plant.toml"
plugins = ["lingering.py"]
optimiser.use = "lingering"
reports.use = []
search.seconds = 300
"""
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture
def wait_for(tmp_path):
    def wait(name):
        give_up = time.monotonic() + 100
        while not (tmp_path / name).exists():
            assert time.monotonic() < give_up
            time.sleep(0.02)

    return wait


@pytest.fixture
def searching(plant, tmp_path, wait_for):
    """Starts a real `henforge run`, and returns its process once it has a design to lose."""
    plant()
    (tmp_path / "lingering.py").write_text(PLUGIN)
    (tmp_path / "run.toml").write_text(CONFIG)

    def start(*flags, on_hangup=signal.SIG_DFL, terminal=None, **streams):
        def prepare():
            signal.signal(signal.SIGHUP, on_hangup)
            if terminal:
                os.login_tty(terminal)

        command = [sys.executable, "-m", "henforge", "run", "run.toml", "--out", "out", *flags]
        environment = {**os.environ, "TERM": "xterm"}
        process = stack.enter_context(
            subprocess.Popen(command, cwd=tmp_path, env=environment, preexec_fn=prepare, **streams)
        )
        stack.callback(process.kill)
        wait_for("offered")
        return process

    with contextlib.ExitStack() as stack:
        yield start


def assert_saved(folder):
    network = henforge.load_network(folder / "out/design.json")
    assert henforge.evaluate(henforge.load_case(folder / "plant.toml"), network).feasible
    assert json.loads((folder / "out/run.json").read_bytes())["interrupted"]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_saves_the_design_however_often_it_comes(searching, wait_for, tmp_path, name):
    number = getattr(signal, name)
    (tmp_path / "hold").touch()
    process = searching("--json", **PIPES)
    process.send_signal(number)
    wait_for("stopped")
    (tmp_path / "hold").unlink()
    give_up = time.monotonic() + 100
    while process.poll() is None and time.monotonic() < give_up:
        process.send_signal(number)
        time.sleep(0.002)
    printed, messages = process.communicate(timeout=1)
    assert process.returncode == 128 + number
    assert b"Traceback" not in messages
    assert printed == (tmp_path / "out/design.json").read_bytes()
    assert_saved(tmp_path)


def test_closing_the_terminal_saves_the_design(searching, tmp_path):
    window, terminal = pty.openpty()
    process = searching(terminal=terminal)
    os.close(terminal)
    os.close(window)
    assert process.wait(100) == 128 + signal.SIGHUP
    assert_saved(tmp_path)


def test_under_nohup_and_with_no_reader_left_only_sigterm_ends_the_run(searching, tmp_path):
    process = searching(on_hangup=signal.SIG_IGN, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL)
    process.stderr.close()
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGTERM)
    assert process.wait(100) == 128 + signal.SIGTERM
    assert_saved(tmp_path)
