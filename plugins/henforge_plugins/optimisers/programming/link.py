"""The solver process's side of a run: its budget, and the way back for what it finds."""

from __future__ import annotations

import math
import pickle
import time
from typing import IO

import attrs

from henforge import Network
from henforge_plugins.optimisers.programming.process import Job

EVALUATIONS_A_STEP = 100
"""A step is one linear programme: a node of a branch-and-bound tree, or an iteration of the NLP."""

SECONDS_TO_HAND_IN = 0.2


@attrs.define
class Link:
    """Counts steps against the budget, and sends networks and notes to the run."""

    job: Job
    channel: IO[bytes]
    spent: int = 0

    @property
    def steps_left(self) -> float:
        """The steps that the evaluations still pay for, with a few kept back for offers."""
        left = self.job.evaluations - self.spent - 5
        return left if math.isinf(left) else max(left // EVALUATIONS_A_STEP, 0)

    @property
    def seconds_left(self) -> float:
        """The time left for solving."""
        return max(self.job.deadline - time.time() - SECONDS_TO_HAND_IN, 0.0)

    @property
    def exhausted(self) -> bool:
        """Whether the budget pays for no further step."""
        return self.steps_left < 1 or self.seconds_left <= 0

    def allowance(self, share: float, most_nodes: int) -> tuple[int, float]:
        """The nodes and seconds for a solve that may use this share of what is left.

        Under a limit on evaluations the clock shares out nothing, so that runs repeat exactly.
        """
        nodes = max(int(min(share * self.steps_left, most_nodes)), 1)
        return nodes, self.seconds_left * (share if math.isinf(self.job.evaluations) else 1.0)

    def count(self, steps: int = 1) -> None:
        """Charge these steps to the budget."""
        evaluations = int(min(steps, self.steps_left)) * EVALUATIONS_A_STEP
        self.spent += evaluations
        self.send("count", evaluations)

    def offer(self, network: Network) -> None:
        """Hand in a network, which the run checks, costs and keeps if it is the best."""
        if self.spent + 2 < self.job.evaluations:
            self.spent += 1
            self.send("offer", network)

    def status(self, *notes: str) -> None:
        """Set the method's notes on the run, in place of any set before."""
        self.send("status", notes)

    def send(self, kind: str, content: object) -> None:
        """Send one message at once."""
        pickle.dump((kind, content), self.channel)
        self.channel.flush()
