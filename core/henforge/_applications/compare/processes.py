"""Runs in child processes, so that one that crashes or hangs takes nothing else with it.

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
import time
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import IO

import attrs

from henforge._api import Progress
from henforge._applications.compare.model import Outcome, Trial
from henforge._applications.compare.watchdog import Watchdog

LOG_BYTES = 20_000
POLL_SECONDS = 0.5
LAST_WORDS_SECONDS = 2.0
_PROGRAM = ("-P", "-X", "faulthandler", "-m", "henforge._applications.compare.worker")


class _Child:
    """A process that makes runs, and what it has said. None is its last message."""

    def __init__(self, log: IO[bytes]) -> None:
        self.process = subprocess.Popen(
            [sys.executable, *_PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the parent's to handle
        )
        self.messages = queue.SimpleQueue[Progress | Outcome | None]()
        self._killed = False
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, trial: Trial) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError):  # it has died, as its messages will show
            pickle.dump(trial, self.process.stdin)
            self.process.stdin.flush()

    def log_stacks(self) -> None:
        if sys.platform != "win32":
            self.process.send_signal(signal.SIGUSR1)

    def kill(self) -> None:
        """End the process, and those that a plugin has started from it."""
        if sys.platform != "win32" and not self._killed:
            with contextlib.suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self._killed = True
        self.process.kill()

    def end(self, within: float = 0.0) -> int:
        """Give it some seconds to end by itself, and then kill it. Returns its exit status."""
        assert self.process.stdin
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(within)
        self.kill()
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as answers, contextlib.suppress(Exception):
            while True:
                self.messages.put(pickle.load(answers))
        self.messages.put(None)


class Worker:
    """A child process that makes one run at a time. It is started on demand, and after a crash."""

    def __init__(self) -> None:
        self._child: _Child | None = None
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (close() closes it)
        self._starting = threading.Lock()
        self._killed = threading.Event()

    def run(self, trial: Trial) -> Outcome:
        """Make a run, and wait until it ends, crashes or has hung for too long."""
        child = self._running_child()
        self._log.seek(0)
        self._log.truncate()
        child.send(trial)
        watchdog = Watchdog(trial.config.search, trial.patience)
        if outcome := _follow(child, watchdog):
            return outcome
        if complaint := watchdog.complaint:
            child.log_stacks()
        status = child.end(LAST_WORDS_SECONDS)
        if status == -signal.SIGTERM:
            # A batch scheduler signals every process of a job. If the study's own turn is about
            # to come, this run has been interrupted, and must not be recorded as failed.
            self._killed.wait(LAST_WORDS_SECONDS)
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - LOG_BYTES))
        log = self._log.read().decode(errors="replace")
        failure = Outcome.failure(trial.key, complaint or f"Its process {_ending(status)}.", log)
        spent = attrs.evolve(
            failure.result, seconds=watchdog.seconds, evaluations=watchdog.spent.evaluations
        )
        return attrs.evolve(failure, result=spent)

    def kill(self) -> None:
        """End the run under way, from any thread, and start no other."""
        with self._starting:
            self._killed.set()
            if self._child:
                self._child.kill()

    def close(self) -> None:
        """Free the process and its pipes, once no thread is in `run`."""
        self.kill()
        if self._child:
            self._child.end()
        self._log.close()

    def _running_child(self) -> _Child:
        with self._starting:
            if self._killed.is_set():
                raise RuntimeError("the worker has been stopped")
            if self._child is None or self._child.process.poll() is not None:
                if self._child:
                    self._child.end()
                self._child = _Child(self._log)
            return self._child


def _follow(child: _Child, watchdog: Watchdog) -> Outcome | None:
    """The outcome of the child's run, or None if it dies or the watchdog complains."""
    while not watchdog.complaint:
        began = time.monotonic()
        try:
            message = child.messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            if child.process.poll() is not None:  # a process that it forked holds the pipe open
                return None
            watchdog.wait(POLL_SECONDS)
            continue
        if not isinstance(message, Progress):
            return message
        # Never more than was asked for: while the study is suspended, it hears nothing.
        watchdog.wait(min(time.monotonic() - began, POLL_SECONDS))
        watchdog.hear(message)
    return None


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
