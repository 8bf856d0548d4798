"""How the hybrid's workers share a population, round by round."""

import math

import attrs

from henforge.plugin import Layout, Problem, Worker, focus_on, is_feasible
from henforge_plugins.optimisers.crossover import Crossover
from henforge_plugins.optimisers.descent import Walker
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.explorer import Birth, Explorer, succeed
from henforge_plugins.optimisers.hybrid.options import Options
from henforge_plugins.optimisers.hybrid.pool import Pool
from henforge_plugins.optimisers.population import Member, Store


@attrs.frozen
class Hybrid(Options):
    """Anneals, reheats, crosses and polishes a population, and recombines its sub-networks.

    A walk has `moves` moves for each stream, and reheats about `region` streams at a time.
    `restarts` and `crossover` are the shares of walks that begin afresh or from two parents. With
    `recombine`, the cheapest cover of the streams by known sub-networks joins after each round.
    `adaptation` is how strongly the move weights follow what has lately worked.
    """

    name = "hybrid"

    def optimise(self, problem: Problem) -> None:
        explorers = problem.in_parallel(
            lambda w: Explorer(self, w, Walker(w), Crossover.on(w), Store.for_worker(problem, w))
        )
        first = explorers[0]
        scratch = first.worker.store()
        members: list[Member] = []
        pool = Pool()
        # Workers meet only between rounds, so that a seed repeats whichever of them is faster.
        while not problem.stopped:
            before = problem.evaluations
            members = self._round(problem, explorers, members, pool)
            if problem.evaluations == before:
                break  # no move can change any network
            feasible = bool(members) and is_feasible(members[0].layout.totals)
            if self.recombine and feasible and not problem.stopped:
                members = _recombined(problem, first, members, pool, scratch)
            for explorer in explorers:
                explorer.store.retain(members)
        for explorer in explorers:
            focus_on(explorer.worker.chain.net, range(len(scratch.paths)))

    def _round(
        self, problem: Problem, explorers: list[Explorer], members: list[Member], pool: Pool
    ) -> list[Member]:
        spent = max(explorer.worker.progress for explorer in explorers)
        # The population is as large as the budget can feed, and narrows towards the end.
        fed = sum(explorer.affordable() for explorer in explorers) / tuning.RESTARTS_A_MEMBER
        wanted = min(self.population * min(1.0, tuning.NARROWING * (1 - spent)), fed)
        size = max(1, min(math.ceil(wanted), explorers[0].store.capacity // (1 + len(explorers))))
        finds = [pool.branch() for _ in explorers]

        def explore(worker: Worker) -> list[Birth]:
            own = finds[worker.index]
            return explorers[worker.index].explore(members, size, own, spent + 1 / tuning.ROUNDS)

        births = [birth for own in problem.in_parallel(explore) for birth in own]
        for own in finds:
            pool.merge(own)
        return succeed(members, births, size)


def _recombined(
    problem: Problem, explorer: Explorer, members: list[Member], pool: Pool, scratch: Layout
) -> list[Member]:
    """The members, with the leader replaced by the pool's best cover if that is cheaper."""
    leader, worker = members[0], explorer.worker
    cover = pool.cheapest_cover(leader.layout, problem.seconds_left * tuning.COVER_SHARE)
    if (
        not cover
        or sum(part.cost for part in cover)
        >= leader.layout.totals.score - tuning.COVER_GAIN * worker.scale
    ):
        return members
    worker.restore(leader.layout)
    for part in cover:
        part.write_into(scratch)
        explorer.crossover.inherit(scratch, list(part.streams))
    if worker.current >= leader.cost:  # a limit on the whole network ties the parts together
        return members
    return succeed(members, [Birth(explorer.store.keep(worker), leader)], len(members))
