"""One thread's view of a search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from henforge._composition.unit_types import validate_unit_types
from henforge._engine import chain as chains
from henforge._engine.assembly.conversion import to_network
from henforge._engine.assembly.drafts import layout_like
from henforge._engine.chain import Chain
from henforge._engine.layout import Layout, is_feasible
from henforge._engine.newton.tuner import Tuner, new_tuner, tune
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._model.validation import validate_network
from henforge._running.clock import UNLIMITED, Clock
from henforge._running.loading import draft_network, has_room, take_draft

if TYPE_CHECKING:
    from henforge._compiler.linker import Linker
    from henforge._engine.components.method import Method
    from henforge._running.polish import Polisher

T = TypeVar("T")

SLICE_SECONDS = 0.05
_TRUSTED_PACE = 0.1  # the share of the time after which a run's pace says how it will end


class Exchange(Protocol):
    """A search's link with those on other machines."""

    def attend(self, worker: Worker) -> None:
        """Hear, in a worker's own thread, that no kernel is changing its networks."""

    def arrivals(self) -> list[Network]:
        """As `Problem.arrivals`."""

    def lead_for(self, worker: Worker) -> Network | None:
        """A better network than the worker has found, if it should go there now."""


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
        exchange: Exchange | None = None,
    ) -> None:
        self.index = index
        self.chain = chain
        self.random = np.random.default_rng([seed % 2**64, index])
        self._start, self._method = start, method
        self._clock, self._linker, self._report = clock, linker, report
        self._note, self._exchange = note, exchange
        self._slice, self._pace = 16, 0.0
        self._ruled_by_time = clock.evaluations is None
        self._calls: dict[Any, Callable[..., Any]] = {}
        self._polisher: Polisher | None = None
        self._tuner: Tuner | None = None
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
        """Apply a random move. False if no move can change the current network.

        On a cluster the current network may first give way to a better one from another machine.
        """
        self._follow()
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

    def adopt(self, network: Network) -> float:
        """Make a network the current one, for one evaluation. Returns `current`.

        Infinity, with the current network unchanged, if it is malformed, is too large, does not
        fit the representation, or is refused as `evaluate` would refuse it.
        """
        net = self.chain.net
        self.undo()
        try:
            validate_network(self._method.case, network)
            validate_unit_types(self._method, network)
            if not has_room(net, network):
                return math.inf
            draft_network(net, self._method, network)
            if not self.call(take_draft, bool(is_feasible(net.saved.totals))):
                return math.inf
        except InputError:
            return math.inf
        finally:
            self.undo()
        self._report()
        return self.current

    def network(self) -> Network:
        """The current network, as users see it."""
        return to_network(self.chain.net.saved, self._method)

    def favour(self, factors: Iterable[float]) -> None:
        """From now on draw each of `chain.moves` by its configured weight times a factor."""
        odds: Any = self.chain.odds
        odds["cumulative"] = np.cumsum(odds["weight"] * np.fromiter(factors, float, len(odds)))

    def tune(self, streams: Sequence[int] | None = None) -> float:
        """Tune the duties and fractions round these streams, or all, quickly. Returns `current`.

        Unlike `polish` it leaves custom units as they are, and steers by no limit of the case,
        though it stops short of each.
        """
        free_splits = self._method.representation.free_splits
        tuner = self._tuner = self._tuner or new_tuner(self.chain.net, free_splits)
        tuner.wanted[:] = 0
        tuner.wanted[slice(None) if streams is None else list(streams)] = 1
        self.run(tune, tuner)
        return self.current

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
        if self._exchange:
            self._exchange.attend(self)
        key = (getattr(kernel, "__func__", kernel), id(getattr(kernel, "__self__", None)))
        if key not in self._calls:
            with self._clock.paused():
                self._linker.prepare(kernel, self.chain, *arguments)
            self._calls[key] = self._linker.compiled(kernel)
        result: T = self._calls[key](self.chain, *arguments)
        return result

    def run(self, kernel: Callable[..., bool], *arguments: Any, follow: bool = False) -> bool:
        """Call a kernel again and again, until it returns True or the worker is stopped.

        The kernel returns False as soon as `should_pause`, and keeps its state in its arguments.
        So progress, deadlines and Ctrl-C work, and the result does not depend on the pauses.
        With `follow`, on a cluster, the current network may give way in a pause to a better one
        from another machine. The kernel must then keep nothing about it, such as a unit's slot.
        """
        while not self.stopped:
            if follow:
                self._follow()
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

    def _follow(self) -> None:
        if self._exchange is None:
            return
        net = self.chain.net
        is_editing = net.touched_units.count.size or net.touched_streams.count.size
        if not is_editing and (network := self._exchange.lead_for(self)):
            self.adopt(network)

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
