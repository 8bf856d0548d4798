"""Runs a method in a process of its own.

SciPy cannot interrupt HiGHS, and both solvers print past Python and can crash. A process can be
ended at any moment, and neither its output nor its failure reaches the user's program.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from typing import IO, Any

import attrs

from henforge import Case, PluginError
from henforge.plugin import Problem
from henforge_plugins.optimisers.programming.layout import utilities_alone

POLL_SECONDS = 0.02
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Message = tuple[str, Any]


@attrs.frozen
class Job:
    """What the process is to do: call `solve(link, optimiser)` of a module, within a budget."""

    module: str
    optimiser: Any
    case: Case
    mean_area: bool
    seed: int
    deadline: float
    evaluations: float


def solve_apart(problem: Problem, module: str, *, uncounted: str, mean_area: bool = False) -> None:
    """Run a module's method, and pass on what it counts, offers and notes until either stops.

    `uncounted` names the method's own work for which it counts no evaluations.
    """
    job = Job(
        module,
        problem.method.optimiser,
        problem.case,
        mean_area or problem.method.cost.name == "mean-area",
        problem.seed,
        time.time() + problem.seconds_left,
        problem.evaluations_left,
    )
    with subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent alone
    ) as process:
        inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        talker = threading.Thread(target=_talk, args=(job, process.stdin, process.stdout, inbox))
        talker.start()
        try:
            best = _relay(inbox, problem, job.optimiser.name)
        finally:
            process.kill()
            talker.join()
    if best == math.inf and problem.evaluations_left >= 1:
        network = utilities_alone(problem.case)
        if network and problem.offer(network) < math.inf:
            problem.note("The method had found no network when it ended, so utilities do it all.")
    problem.note(
        f"The count of evaluations leaves out {uncounted}, building the models, the presolve, cuts "
        "and heuristics within a node, the LPs that make each network exact, and a solve that is "
        "cut off. The seconds include them, so compare optimisers by seconds."
    )


def _talk(job: Job, to: IO[bytes], back: IO[bytes], inbox: queue.SimpleQueue[Message]) -> None:
    try:
        pickle.dump(job, to)
        to.flush()
        while True:
            inbox.put(pickle.load(back))
    except (EOFError, OSError, pickle.UnpicklingError):
        with contextlib.suppress(OSError):
            to.close()
    finally:
        inbox.put(("lost", None))


def _relay(inbox: queue.SimpleQueue[Message], problem: Problem, name: str) -> float:
    """Act on messages until the run or the process stops. Give the least cost offered."""
    best = math.inf
    notes: tuple[str, ...] = ()
    while not problem.stopped:
        try:
            kind, content = inbox.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if kind == "offer":
            best = min(best, problem.offer(content))
        elif kind == "count":
            problem.count(content)
        elif kind == "status":
            notes = content
        elif kind == "done":
            break
        else:
            cause = content or "its solver ended without a word, perhaps for lack of memory"
            if best == math.inf:
                raise PluginError(f"optimiser {name} failed: {cause}")
            problem.note(f"Optimiser {name} stopped early: {cause}")
            break
    for note in notes:
        problem.note(note)
    return best
