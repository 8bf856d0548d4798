"""An optimiser for plant.toml whose islands play parts. The first island has the seed 1."""

import os
import time
from pathlib import Path

import attrs

from henforge import Network, Unit
from henforge.plugin import Optimiser, hookimpl

GOOD, POOR = 800.0, 100.0


@attrs.frozen
class Scripted(Optimiser):
    name = "scripted"

    part: str = "linger"
    signals: str = ""

    def optimise(self, problem):
        problem.note(f"seed {problem.seed}")
        if problem.seed == 1:
            problem.offer(recovering(GOOD))
        getattr(self, self.part)(problem)

    def linger(self, problem):
        """Say which process this is, and wait to be stopped. A successor spends what is left."""
        if problem.start is not None:
            problem.count(problem.evaluations_left)
            return
        Path(self.signals, f"pid-{os.getpid()}").write_text(str(problem.seed))
        problem.offer(recovering(POOR))
        wait_until(lambda: problem.stopped)
        Path(self.signals, f"stopped-{os.getpid()}").touch()

    def fail(self, problem):
        if problem.seed != 1:
            raise ZeroDivisionError("a slip in the plugin")
        wait_until(lambda: problem.stopped)

    def adopt(self, problem):
        if problem.seed != 1:
            [network] = wait_until(problem.arrivals)
            [cost] = problem.in_parallel(lambda worker: worker.adopt(network))
            problem.note(f"took {cost:.0f}")

    def propose(self, problem):
        self.be_led(problem, lambda worker: (worker.propose(), worker.undo()))

    def run(self, problem):
        self.be_led(problem, lambda worker: worker.run(nothing, follow=True))

    def be_led(self, problem, step):
        """Accept no move, so that only the core can change the current network."""

        def search(worker):
            first = worker.current
            while worker.progress < 0.5:
                worker.evaluate()
                worker.undo()
            wait_until(lambda: step(worker) and worker.current < first)
            problem.note(f"took {worker.current:.0f}")

        if problem.seed != 1:
            problem.in_parallel(search)


def nothing(chain):
    return True


def wait_until(condition):
    give_up = time.monotonic() + 100
    while not (found := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.01)
    return found


def recovering(duty):
    units = [
        Unit("E", "H", "C", [duty]),
        Unit("heater", "steam", "C", [1000 - duty]),
        Unit("cooler", "H", "water", [1000 - duty]),
    ]
    return Network(units, {"H": ["E", "cooler"], "C": ["E", "heater"]})


@hookimpl
def henforge_optimisers():
    return [Scripted]
