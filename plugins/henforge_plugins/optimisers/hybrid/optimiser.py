"""How the hybrid chooses its way to search a plant."""

import statistics

import attrs

from henforge.plugin import Layout, Problem, focus_on
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.breeding import breed, restarts_afforded
from henforge_plugins.optimisers.hybrid.explorer import Explorer
from henforge_plugins.optimisers.hybrid.grouping import balanced, overlaps, trains
from henforge_plugins.optimisers.hybrid.options import Options
from henforge_plugins.optimisers.hybrid.survey import Survey, has_feasible, seek_feasibility, survey
from henforge_plugins.optimisers.hybrid.territories import Territories
from henforge_plugins.optimisers.structure import matches


@attrs.frozen
class Hybrid(Options):
    """Anneals and tunes networks: in a population, or piece by piece if the plant is large.

    A reheat has `moves` moves for each stream, and stirs about `region` streams at a time.
    `restarts` and `crossover` are the shares of walks that begin afresh or from two parents. With
    `recombine`, the cheapest cover of the streams by known sub-networks joins after each round.
    `adaptation` is accepted, and has no effect.
    """

    name = "hybrid"

    def optimise(self, problem: Problem) -> None:
        if self.adaptation:
            problem.note("optimiser.adaptation has no effect: the hybrid's move weights are fixed.")
        problem.arrivals()  # from now on other machines' networks come only when asked for
        explorers = problem.in_parallel(lambda worker: Explorer.on(self, worker))
        first = explorers[0]
        first.tune(first.streams)
        start = first.worker.store()
        if surveys := _surveyed(problem, explorers):
            melting = statistics.geometric_mean(each.melting for each in surveys)
            for explorer in explorers:
                explorer.set_melting(melting)
            self._search(problem, explorers, start, surveys)
        for explorer in explorers:
            focus_on(explorer.worker.chain.net, explorer.streams)

    def _search(
        self, problem: Problem, explorers: list[Explorer], start: Layout, surveys: list[Survey]
    ) -> None:
        worker, size = explorers[0].worker, len(start.paths)
        plant, found = worker.chain.net.plant, [each.layout for each in surveys]
        # Only a start that is feasible and has no match yet can be divided at will.
        worker.restore(start)
        is_blank = has_feasible(worker) and not matches(start)
        is_knit = statistics.mean(each.matches for each in surveys) > tuning.KNIT
        if is_blank and is_knit and (groups := trains(plant, self.region, worker)):
            territories = Territories.of(problem, explorers, start)
            territories.solve_apart(groups, tuning.APART)
        elif size <= tuning.BREEDING_REGIONS * self.region and (
            restarts_afforded(explorers) >= tuning.FEW_RESTARTS
        ):
            return breed(problem, explorers, [*found, *([] if is_blank else [start])])
        else:
            count = min(len(explorers), size // (tuning.TERRITORY_REGIONS * self.region))
            parts = None
            if is_blank and count > 1:
                parts = balanced(overlaps(plant), count, worker.random).groups
            territories = Territories.of(
                problem, explorers, start if parts else min(found, key=worker.restore)
            )
            territories.cool(tuning.LONG_DESCENT, parts)
        return territories.improve(rival=min([start, *found], key=worker.restore))


def _surveyed(problem: Problem, explorers: list[Explorer]) -> list[Survey]:
    """A survey by each worker, from a feasible network. None if the budget finds no such."""
    surveys = problem.in_parallel(lambda worker: survey(explorers[worker.index]))
    if all(has_feasible(explorer.worker) for explorer in explorers):
        return surveys
    while not any(has_feasible(explorer.worker) for explorer in explorers):
        before = problem.evaluations
        problem.in_parallel(lambda worker: seek_feasibility(explorers[worker.index]))
        if problem.evaluations == before:
            return []
    leader = min((each.worker for each in explorers), key=lambda worker: worker.current).store()
    problem.in_parallel(lambda worker: worker.restore(leader))
    surveys = problem.in_parallel(lambda worker: survey(explorers[worker.index]))
    return [*surveys, attrs.evolve(surveys[0], layout=leader)]
