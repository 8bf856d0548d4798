"""The time and the evaluations that a search may spend."""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections.abc import Iterator

from henforge._model.config import DEFAULT_SECONDS, Search

UNLIMITED = 2**62


class Clock:
    """Counts seconds of searching, without those spent compiling.

    `share` is the part of the budget that is open so far; the rest is kept for the polish.
    """

    def __init__(self, search: Search) -> None:
        unlimited = search.seconds is None and search.evaluations is None
        self.seconds = DEFAULT_SECONDS if unlimited else search.seconds or math.inf
        self.evaluations = search.evaluations
        self.share = 1.0
        self.halted = threading.Event()
        self._lock = threading.Lock()
        self._banked = 0.0
        self._since = 0.0
        self._pauses = 1

    @property
    def elapsed(self) -> float:
        with self._lock:
            return self._banked + (0.0 if self._pauses else time.perf_counter() - self._since)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.halted.is_set() else max(0.0, self.share * self.seconds - self.elapsed)

    def quota(self, worker: int = 0, workers: int = 1) -> int:
        """One worker's part of the evaluations that are open."""
        if self.evaluations is None:
            return UNLIMITED
        each, spare = divmod(math.ceil(self.share * self.evaluations), workers)
        return each + (worker < spare)

    def reach(self, seconds: float) -> None:
        """Move a paused clock on to the time that has been searched elsewhere."""
        with self._lock:
            self._banked = max(self._banked, seconds)

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            self._since = time.perf_counter()

    def pause(self) -> None:
        with self._lock:
            if not self._pauses:
                self._banked += time.perf_counter() - self._since
            self._pauses += 1

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()
