"""The base class of optimisers."""

from __future__ import annotations

import attrs

from henforge._engine.components.searching import OptimiserSettings
from henforge._running.problem import Problem
from henforge._running.worker import Worker


@attrs.frozen
class Optimiser(OptimiserSettings):
    """Spends the budget. The core keeps the best feasible network that it evaluates.

    With `polish`, the last twentieth of the budget is kept for tuning that network's duties and
    fractions with a gradient method, and for removing the units and splitters that earn nothing.
    """

    def optimise(self, problem: Problem) -> None:
        """Run the whole search. By default every worker searches on its own, side by side."""
        problem.in_parallel(self.search)

    def search(self, worker: Worker) -> None:
        """One worker's search. It returns when `worker.stopped`, or sooner."""
        raise NotImplementedError
