"""Runs the command line in a process of its own, for what only a whole process shows."""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import attrs
import tomlkit

from henforge._api import Case, HenforgeError
from henforge.plugin.files import unstructure_case

# Reports the peak memory, and leaves the rest to the command line.
_WATCHED = """
import atexit, resource, runpy, sys

def peak():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux getrusage starts from the parent's peak.
    return 1024 * int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])

atexit.register(lambda: print(peak()))
runpy.run_module("henforge", run_name="__main__")
"""


@attrs.frozen
class Outcome:
    """Seconds from launch to the search (`start_up`) and to the end."""

    tac: float
    evaluations: int
    searched: float
    start_up: float
    total: float
    megabytes: float


def run_apart(
    case: Case, *options: str, python: str = sys.executable, **environment: str
) -> Outcome:
    """`henforge run` on a case, with these options and environment variables, by a `python`."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "case.toml"), Path(folder, "out")
        file.write_text(tomlkit.dumps(unstructure_case(case)), "utf-8")
        command = [python, "-c", _WATCHED, "run", str(file), "--out", str(out), *options]
        launched = time.time()
        done = subprocess.run(
            command, env=os.environ | environment, capture_output=True, text=True, check=False
        )
        total = time.time() - launched
        if done.returncode:
            raise HenforgeError(f"A run of the benchmark failed: {done.stderr.strip()}")
        peak = float(done.stdout.splitlines()[-1])
        run = json.loads((out / "run.json").read_bytes())
        began = run.get("started", math.nan)  # the first release does not say
        tac = json.loads((out / "design.json").read_bytes())["tac"]
    return Outcome(tac, run["evaluations"], run["seconds"], began - launched, total, peak / 1e6)
