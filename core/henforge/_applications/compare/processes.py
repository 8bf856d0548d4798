"""Runs in child processes, so that one that crashes takes nothing else with it.

The standard library's pools do not serve: one crash breaks the whole pool, their children
outlive a killed parent, and they run the caller's script again unless it guards itself.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from henforge._applications.compare.model import Outcome, Trial

LOG_BYTES = 20_000


class Worker:
    """A child process that makes one run at a time. It is started on demand, and after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (close() closes it)
        self._starting = threading.Lock()
        self._killed = False

    def run(self, trial: Trial) -> Outcome:
        """Make a run, and wait for it."""
        process = self._running_process()
        assert process.stdin and process.stdout
        self._log.truncate(0)
        try:
            pickle.dump(trial, process.stdin)
            process.stdin.flush()
            outcome: Outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            message = f"Its process {_ending(process.wait())}."
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - LOG_BYTES))
            return Outcome.failure(trial.key, message, self._log.read().decode(errors="replace"))
        return outcome

    def kill(self) -> None:
        """End the run under way, from any thread, and start no other."""
        with self._starting:
            self._killed = True
            if self._process:
                self._process.kill()

    def close(self) -> None:
        """Free the process and its pipes, once no thread is in `run`."""
        self.kill()
        self._reap()
        self._log.close()

    def _running_process(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if self._killed:
                raise RuntimeError("the worker has been stopped")
            if self._process is None or self._process.poll() is not None:
                self._reap()
                self._process = subprocess.Popen(
                    [
                        sys.executable,
                        "-P",
                        "-X",
                        "faulthandler",
                        "-m",
                        "henforge._applications.compare.worker",
                    ],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                    start_new_session=True,  # Ctrl-C is the parent's to handle
                )
            return self._process

    def _reap(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:
                pass  # leaving the block closes the pipes and waits


def _ending(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(
    trials: Sequence[Trial], rehearsals: Sequence[Trial], jobs: int
) -> Generator[Outcome]:
    """Make the rehearsals in turn, then the trials `jobs` at a time. Yield each trial's outcome."""
    workers = [Worker() for _ in range(min(jobs, len(trials)))]
    idle = queue.SimpleQueue[Worker]()
    for worker in workers:
        idle.put(worker)

    def run(trial: Trial) -> Outcome:
        worker = idle.get()
        try:
            return worker.run(trial)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        for rehearsal in rehearsals:
            workers[0].run(rehearsal)
        for future in as_completed([threads.submit(run, trial) for trial in trials]):
            yield future.result()
    finally:
        for worker in workers:
            worker.kill()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()
