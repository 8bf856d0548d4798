"""One thread's view of a search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from henforge._engine import chain as chains
from henforge._engine.assembly.conversion import to_network
from henforge._engine.assembly.drafts import layout_like
from henforge._engine.chain import Chain
from henforge._engine.layout import Layout, is_feasible
from henforge._model.network import Network
from henforge._running.clock import UNLIMITED, Clock

if TYPE_CHECKING:
    from henforge._compiler.linker import Linker
    from henforge._engine.components.method import Method
    from henforge._running.polish import Polisher

T = TypeVar("T")

SLICE_SECONDS = 0.05
_TRUSTED_PACE = 0.1  # the share of the time after which a run's pace says how it will end


class Worker:
    """A current network, the configured moves, and a share of the budget.

    In plain Python: `start`, then `propose`, `evaluate` and `accept` or `undo` until `stopped`.
    At compiled speed: hand `run` a kernel that does the same on `chain`.
    """

    def __init__(
        self,
        index: int,
        workers: int,
        chain: Chain,
        start: Layout,
        *,
        seed: int,
        method: Method,
        clock: Clock,
        linker: Linker,
        report: Callable[[], None],
        note: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.index = index
        self.chain = chain
        self.random = np.random.default_rng([seed % 2**64, index])
        self._start, self._method = start, method
        self._clock, self._linker, self._report = clock, linker, report
        self._note = note
        self._slice, self._pace = 16, 0.0
        self._ruled_by_time = clock.evaluations is None
        self._calls: dict[Any, Callable[..., Any]] = {}
        self._polisher: Polisher | None = None
        chain.budget.stop_at = chain.budget.pause_at = clock.quota(index, workers)

    @property
    def method(self) -> Method:
        """The case and the components of the run."""
        return self._method

    @property
    def stopped(self) -> bool:
        """Whether the budget is spent, or the user has interrupted."""
        return chains.exhausted(self.chain) or self._clock.seconds_left <= 0

    @property
    def evaluations(self) -> int:
        """How many networks this worker has evaluated."""
        return int(self.chain.status.evaluations)

    @property
    def progress(self) -> float:
        """The share of this worker's budget that is spent, from 0 to 1.

        With both limits it follows the evaluations, so that a run repeats, unless the time is
        clearly going to end first.
        """
        by_count = self.evaluations / max(1, int(self.chain.budget.stop_at))
        by_time = self._clock.elapsed / (self._clock.share * self._clock.seconds)
        if by_time > max(_TRUSTED_PACE, by_count * (1 + (1 - by_time))):
            self._ruled_by_time = True
        return min(1.0, max(by_time, by_count) if self._ruled_by_time else by_count)

    @property
    def scale(self) -> float:
        """About the all-utility cost of one stream: the yardstick for changes of cost."""
        return float(self.chain.status.scale)

    @property
    def current(self) -> float:
        """The current network's objective, by default its cost; far above any if infeasible."""
        return float(self.chain.status.current)

    @property
    def best(self) -> float:
        """The least objective of a feasible network that this worker has accepted, or infinity."""
        feasible = is_feasible(self.chain.best.totals)
        return float(self.chain.status.best) if feasible else math.inf

    def start(self) -> float:
        """Go to the starting network, all utilities unless one was given. Returns `current`."""
        return self.restore(self._start)

    def propose(self) -> bool:
        """Apply a random move. False if no move can change the current network."""
        return self.call(chains.propose)

    def evaluate(self) -> float:
        """The proposed network's objective; infinity if it must not be accepted."""
        return self.call(chains.evaluate)

    def accept(self) -> None:
        """Make the evaluated network the current one."""
        best = self.chain.status.best
        self.call(chains.accept)
        if self.chain.status.best < best:
            self._report()

    def undo(self) -> None:
        """Go back to the current network."""
        self.call(chains.undo)

    def store(self, layout: Layout | None = None) -> Layout:
        """A copy of the current network, in the given layout or a new one.

        Layouts last as long as the run, so reuse them. Any worker can restore one.
        """
        layout = layout or layout_like(self._start, self.chain.net.plant)
        self.call(chains.store, layout)
        return layout

    def restore(self, layout: Layout) -> float:
        """Make a stored network the current one, at no cost in evaluations. Returns `current`."""
        self.call(chains.restore, layout)
        return self.current

    def network(self) -> Network:
        """The current network, as users see it."""
        return to_network(self.chain.net.saved, self._method)

    def favour(self, factors: Iterable[float]) -> None:
        """From now on draw each of `chain.moves` by its configured weight times a factor."""
        odds: Any = self.chain.odds
        odds["cumulative"] = np.cumsum(odds["weight"] * np.fromiter(factors, float, len(odds)))

    def polish(self) -> float:
        """Tune the current network's duties and fractions, within budget. Returns `current`."""
        with self._clock.paused():  # it loads SciPy
            from henforge._running.polish import Polisher

        self._polisher = self._polisher or Polisher(
            self, self._method.representation.free_splits, self._note
        )
        self._polisher.polish()
        self._report()
        return self.current

    def call(self, kernel: Callable[..., T], *arguments: Any) -> T:
        """Call `kernel(chain, *arguments)`, compiled. Arguments are numbers or attrs objects."""
        key = (getattr(kernel, "__func__", kernel), id(getattr(kernel, "__self__", None)))
        if key not in self._calls:
            with self._clock.paused():
                self._linker.prepare(kernel, self.chain, *arguments)
            self._calls[key] = self._linker.compiled(kernel)
        result: T = self._calls[key](self.chain, *arguments)
        return result

    def run(self, kernel: Callable[..., bool], *arguments: Any) -> bool:
        """Call a kernel again and again, until it returns True or the worker is stopped.

        The kernel returns False as soon as `should_pause`, and keeps its state in its arguments.
        So progress, deadlines and Ctrl-C work, and the result does not depend on the pauses.
        """
        while not self.stopped:
            before, began = self.evaluations, self._clock.elapsed
            self._open_slice()
            finished = self.call(kernel, *arguments)
            done, took = self.evaluations - before, self._clock.elapsed - began
            if done >= self._slice and took > 0:
                self._pace = done / took
                self._slice = max(1, min(4 * self._slice, int(SLICE_SECONDS * self._pace)))
            self._report()
            if finished:
                return True
        return False

    def _open_slice(self) -> None:
        budget, spent = self.chain.budget, self.progress
        affordable = self._pace * self._clock.seconds_left if self._pace else UNLIMITED
        size = max(1, int(min(self._slice, affordable)))
        budget.pause_at = min(int(budget.stop_at), self.evaluations + size)
        if not self._ruled_by_time:
            budget.progress_base, budget.progress_rate = 0.0, 1 / max(1, int(budget.stop_at))
            return
        rate = 1 / (self._pace * self._clock.share * self._clock.seconds) if self._pace else 0.0
        budget.progress_base, budget.progress_rate = spent - rate * self.evaluations, rate
