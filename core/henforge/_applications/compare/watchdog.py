"""Tells a run that hangs from one that is slow, or is compiling."""

from __future__ import annotations

import math

import attrs

from henforge._api import Progress, Search

GRACE_SECONDS = 10.0
"""On top of the multiple: for a last step and the check, which a short budget would not cover."""

SETUP_SECONDS = 600.0
"""For starting, or for one spell of compiling. The search's clock stands still meanwhile."""


@attrs.frozen(kw_only=True)
class Patience:
    """The multiple of its budget that a run may take, and how long it may evaluate nothing."""

    overrun: float = 3.0
    stall_seconds: float = 600.0


class Watchdog:
    """Follows one run from outside its process, which may be too stuck to say anything."""

    def __init__(self, search: Search, patience: Patience) -> None:
        self._search, self._patience = search, patience
        self._allotted = search.seconds or math.inf
        self._has_spoken = False
        self._silence = self._off_the_clock = self._last_evaluation = 0.0
        self.spent = Progress(0.0, 0, None)

    def hear(self, progress: Progress) -> None:
        """Take in what the run says that it has spent."""
        if progress.seconds > self.spent.seconds:
            self._off_the_clock = 0.0
        if progress.evaluations > self.spent.evaluations:
            self._last_evaluation = progress.seconds
        if progress.evaluations >= (self._search.evaluations or math.inf):
            self._allotted = min(self._allotted, progress.seconds)
        self.spent, self._has_spoken, self._silence = progress, True, 0.0

    def wait(self, seconds: float) -> None:
        """Let time pass."""
        self._off_the_clock += seconds
        if self._has_spoken:
            self._silence += seconds

    @property
    def seconds(self) -> float:
        """How long the run has searched. Silence counts, since compiling is not silent."""
        return self.spent.seconds + self._silence

    @property
    def complaint(self) -> str | None:
        """Why the run should be stopped now, if it should."""
        overrun, stall = self._patience.overrun, self._patience.stall_seconds
        if self.seconds > overrun * self._allotted + GRACE_SECONDS:
            return (
                f"It was stopped after {self.seconds:.0f} s, more than {overrun:g} times the "
                f"{self._allotted:.3g} s that its budget lasted. To allow more, raise overrun."
            )
        if self._search.seconds is None and self.seconds - self._last_evaluation > stall:
            return (
                f"It was stopped after {stall:g} s without an evaluation. "
                "To allow more, raise stall_seconds."
            )
        if self._off_the_clock - self._silence > (setup := max(SETUP_SECONDS, stall)):
            return (
                f"It was stopped after {setup:g} s of starting or compiling. "
                "To allow more, raise stall_seconds."
            )
        return None
