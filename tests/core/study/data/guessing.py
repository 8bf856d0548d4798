"""An optimiser for plant.toml that guesses the one duty, and misbehaves on request."""

import ctypes
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import attrs
import numpy as np

from henforge import Network, Unit
from henforge.plugin import Optimiser, hookimpl


@attrs.frozen
class Guessing(Optimiser):
    name = "guessing"
    compiled = False

    most: float = 800.0
    trouble: str = ""
    troubled_seed: int = 2
    signals: str = ""
    """A folder. Each start is logged there, and the trouble lasts until it has a file `calm`."""

    def optimise(self, problem):
        print("chatter that must not reach the parent's pipe")
        if self.signals:
            with Path(self.signals, "starts").open("a") as log:
                log.write(f"{problem.seed} {os.getpid()} {os.getppid()}\n")
        if problem.seed == self.troubled_seed and not self.is_calm():
            self.misbehave()
        problem.count(np.int64(0))
        guesses = random.Random(problem.seed)
        while not problem.stopped:
            problem.offer(recovering(guesses.uniform(1.0, self.most)))

    def is_calm(self):
        return bool(self.signals) and Path(self.signals, "calm").exists()

    def misbehave(self):
        if self.trouble == "raise":
            raise ZeroDivisionError("a slip in the plugin")
        if self.trouble == "exit":
            sys.exit(3)
        if self.trouble == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.trouble == "hang":
            time.sleep(120)
        if self.trouble == "freeze":  # in a library that keeps the GIL, and has started a program
            program = subprocess.Popen(["sleep", "120"])
            Path(self.signals, "program").write_text(str(program.pid))
            ctypes.PyDLL(None).sleep(120)


def recovering(duty):
    units = [
        Unit("E", "H", "C", [duty]),
        Unit("heater", "steam", "C", [1000 - duty]),
        Unit("cooler", "H", "water", [1000 - duty]),
    ]
    return Network(units, {"H": ["E", "cooler"], "C": ["E", "heater"]})


@hookimpl
def henforge_optimisers():
    return [Guessing]
