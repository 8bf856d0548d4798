"""The search of a plant that is large for its budget: one network, shared out among the workers.

In each round the streams are dealt into territories that exchange no heat with each other. Their
costs add up, so each worker changes its own, and all the changes can be put together.
"""

from collections.abc import Callable

import attrs

from henforge.plugin import Layout, Problem, Worker, focus_on
from henforge_plugins.optimisers.crossover import Crossover
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.explorer import Explorer
from henforge_plugins.optimisers.structure import subnetworks

Parts = list[list[int]]
Work = Callable[[Explorer, Parts, float], None]
"""What a worker does to the parts of its territory, until a share of the budget is spent."""


@attrs.define
class Territories:
    """`shared` is the network, and `results` has what each worker last made of it."""

    problem: Problem
    explorers: list[Explorer]
    shared: Layout
    results: list[Layout]
    crossover: Crossover

    @classmethod
    def of(cls, problem: Problem, explorers: list[Explorer], layout: Layout) -> "Territories":
        first = explorers[0].worker
        first.restore(layout)
        results = [explorer.worker.store() for explorer in explorers]
        return cls(problem, explorers, first.store(), results, Crossover.on(first))

    @property
    def spent(self) -> float:
        return max(explorer.worker.progress for explorer in self.explorers)

    def cool(self, until: float, first_parts: Parts | None) -> None:
        """One slow descent, in which the territories are dealt anew in each of many rounds."""
        began, hot, parts = self.spent, self.explorers[0].melting, first_parts

        def work(explorer: Explorer, own: Parts, end: float) -> None:
            shares = (explorer.worker.progress, end)
            heats = (hot / tuning.DESCENT_SPAN ** ((at - began) / (until - began)) for at in shares)
            focus_on(explorer.worker.chain.net, _joined(own))
            explorer.tune(_joined(own))
            explorer.cool(next(heats), next(heats), end)

        least = tuning.TERRITORY_REGIONS * self.explorers[0].options.region
        while self.spent < until:
            end = min(until, self.spent + 1 / tuning.DESCENT_ROUNDS)
            if not self._round(work, parts or subnetworks(self.shared), least, end):
                break
            parts = None
        first = self.explorers[0]
        first.worker.restore(self.shared)
        first.tune(first.streams)
        first.worker.store(self.shared)

    def solve_apart(self, groups: Parts, until: float) -> None:
        """Search each group of streams as a plant of its own."""

        def begin(explorer: Explorer, own: Parts, _: float) -> None:
            afforded = tuning.FIRST_SHARE * explorer.budget / explorer.length(len(_joined(own)))
            for group in own:
                explorer.build(group, min(tuning.RESTART_LENGTH, afforded))

        def work(explorer: Explorer, own: Parts, end: float) -> None:
            for done, group in enumerate(own):
                spent = explorer.worker.progress
                self._vary(explorer, [group], spent + (end - spent) / (len(own) - done))

        if self._round(begin, groups, 1, until):
            step = (until - self.spent) / tuning.GROUP_ROUNDS
            while self.spent < until and self._round(work, groups, 1, self.spent + step):
                pass

    def improve(self, rival: Layout) -> None:
        """Spend the rest of the budget on one region after another, of `rival` if it is better."""
        first = self.explorers[0].worker
        if first.restore(rival) < first.restore(self.shared):
            first.restore(rival)
            first.store(self.shared)
        while not self.problem.stopped:
            best = first.restore(self.shared)
            if any(first.adopt(network) < best for network in self.problem.arrivals()):
                first.store(self.shared)
            least, end = self.explorers[0].options.region, self.spent + 1 / tuning.ROUNDS
            if not self._round(self._vary, subnetworks(self.shared), least, end):
                return

    def _vary(self, explorer: Explorer, own: Parts, until: float) -> None:
        worker, kept, scope = explorer.worker, self.results[explorer.worker.index], _joined(own)
        worker.store(kept)
        while not worker.stopped and worker.progress < until:
            before, cost = worker.evaluations, worker.current
            explorer.reheat(scope)
            if worker.current < cost:
                worker.store(kept)
            else:
                worker.restore(kept)
            if worker.evaluations == before:
                return

    def _round(self, work: Work, parts: Parts, least: int, until: float) -> bool:
        """Deal territories of at least so many streams, and work on them. False if none could."""
        first, before = self.explorers[0].worker, self.problem.evaluations
        count = max(1, min(len(self.explorers), len(parts), len(self.shared.paths) // least))
        territories = _dealt([parts[i] for i in first.random.permutation(len(parts))], count)

        def occupy(worker: Worker) -> tuple[float, int]:
            worker.restore(self.shared)
            work(self.explorers[worker.index], territories[worker.index % count], until)
            worker.store(self.results[worker.index])
            return worker.current, worker.index

        # Where several workers had the same territory, the best of them counts.
        owners: dict[int, int] = {}
        for _, index in sorted(self.problem.in_parallel(occupy)):
            owners.setdefault(index % count, index)
        leader, *others = owners.values()
        first.restore(self.results[leader])
        for index in others:
            self.crossover.inherit(self.results[index], _joined(territories[index % count]))
        first.store(self.shared)
        return self.problem.evaluations > before + len(others) and not self.problem.stopped


def _dealt(parts: Parts, count: int) -> list[Parts]:
    """Each part in turn goes to the territory that has the fewest streams."""
    territories: list[Parts] = [[] for _ in range(count)]
    for part in parts:
        min(territories, key=lambda own: sum(map(len, own))).append(part)
    return territories


def _joined(parts: Parts) -> list[int]:
    return [stream for part in parts for stream in part]
