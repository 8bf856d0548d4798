"""The search of a plant that is small for its budget: a population, shared round by round."""

import math

import attrs

from henforge.plugin import Layout, Problem, Worker, is_feasible
from henforge_plugins.optimisers.crossover import Crossover
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.explorer import Explorer
from henforge_plugins.optimisers.hybrid.pool import Pool
from henforge_plugins.optimisers.population import Member, Store, fittest, tournament


@attrs.frozen
class Birth:
    """A new member, and the one that it replaces."""

    child: Member
    parent: Member | None


@attrs.frozen
class Breeder:
    """One worker's part in it."""

    explorer: Explorer
    crossover: Crossover
    store: Store

    def breed(self, members: list[Member], size: int, pool: Pool, until: float) -> list[Birth]:
        """Work until `until` of the budget is spent. Finds go to `pool`, a worker's own."""
        worker, births = self.explorer.worker, list[Birth]()
        while not worker.stopped and worker.progress < until:
            before = worker.evaluations
            parent = self._walk(members, size)
            if worker.evaluations == before:
                break
            bar = parent.cost if parent else members[-1].cost if len(members) >= size else math.inf
            if self.explorer.options.recombine and is_feasible(worker.chain.net.totals):
                pool.harvest(worker.chain.net.saved)
                pool.trim()
            if worker.current < bar:
                births.append(Birth(self.store.keep(worker), parent))
                members = succeed(members, births[-1:], size)
                # Of this round's own children, those already overtaken need no layout.
                gone = [birth for birth in births if birth.child not in members]
                births = _without(births, gone)
                self.store.release(birth.child for birth in gone)
        return births

    def _walk(self, members: list[Member], size: int) -> Member | None:
        """Make a new current network. Returns the member that it came from, if any."""
        explorer, worker = self.explorer, self.explorer.worker
        options, random = explorer.options, worker.random
        if 2 * len(members) < size or random.random() < options.restarts * (1 - worker.progress):
            worker.start()
            explorer.build(explorer.streams, tuning.RESTART_LENGTH, tuning.HOTTEST_RESTART)
            return None
        parent, other = (tournament(worker, members, tuning.CONTESTANTS) for _ in range(2))
        worker.restore(parent.layout)
        crossing = other is not parent and random.random() < options.crossover
        if crossing and self.crossover.cross(parent.layout, other.layout):
            explorer.walk(explorer.streams, tuning.MENDING_LENGTH, explorer.heat / tuning.MENDING)
        else:
            explorer.reheat(explorer.streams)
        return parent


def restarts_afforded(explorers: list[Explorer]) -> float:
    """How many restarts the whole budget is worth, at the pace so far."""
    budget = sum(explorer.budget for explorer in explorers)
    return budget / (tuning.RESTART_LENGTH * explorers[0].length(len(explorers[0].streams)))


def breed(problem: Problem, explorers: list[Explorer], founders: list[Layout]) -> None:
    """Spend the rest of the budget on a population that begins with these networks."""
    breeders = [
        Breeder(each, Crossover.on(each.worker), Store.for_worker(problem, each.worker))
        for each in explorers
    ]
    worker, store, options = explorers[0].worker, breeders[0].store, explorers[0].options
    scratch, pool, members = worker.store(), Pool(), list[Member]()
    for layout in founders:
        worker.restore(layout)
        members.append(store.keep(worker))
    # Workers meet only between rounds, so that a seed repeats whichever of them is faster.
    while not problem.stopped:
        members += [store.keep(worker) for n in problem.arrivals() if worker.adopt(n) < math.inf]
        before = problem.evaluations
        members = _round(problem, breeders, members, pool)
        if problem.evaluations == before:
            return  # no move can change any network
        if options.recombine and is_feasible(members[0].layout.totals) and not problem.stopped:
            members = _recombined(problem, breeders[0], members, pool, scratch)
        for breeder in breeders:
            breeder.store.retain(members)


def _round(
    problem: Problem, breeders: list[Breeder], members: list[Member], pool: Pool
) -> list[Member]:
    explorers = [breeder.explorer for breeder in breeders]
    spent = max(explorer.worker.progress for explorer in explorers)
    # The population is as large as the budget can feed, and narrows towards the end.
    wanted = min(explorers[0].options.population, restarts_afforded(explorers) / tuning.FEEDING)
    wanted *= min(1.0, tuning.NARROWING * (1 - spent))
    size = max(1, min(math.ceil(wanted), breeders[0].store.capacity // (1 + len(breeders))))
    members, finds = fittest(members, size), [pool.branch() for _ in breeders]

    def explore(worker: Worker) -> list[Birth]:
        until = spent + 1 / tuning.ROUNDS
        return breeders[worker.index].breed(members, size, finds[worker.index], until)

    births = [birth for own in problem.in_parallel(explore) for birth in own]
    for own in finds:
        pool.merge(own)
    return succeed(members, births, size)


def _recombined(
    problem: Problem, breeder: Breeder, members: list[Member], pool: Pool, scratch: Layout
) -> list[Member]:
    """The members, with the leader replaced by the pool's best cover if that is cheaper."""
    leader, worker = members[0], breeder.explorer.worker
    cover = pool.cheapest_cover(leader.layout, problem.seconds_left * tuning.COVER_SHARE)
    gain = leader.layout.totals.score - sum(part.cost for part in cover)
    if not cover or gain <= tuning.COVER_GAIN * worker.scale:
        return members
    worker.restore(leader.layout)
    for part in cover:
        part.write_into(scratch)
        breeder.crossover.inherit(scratch, list(part.streams))
    if worker.current >= leader.cost:  # a limit on the whole network ties the parts together
        return members
    return succeed(members, [Birth(breeder.store.keep(worker), leader)], len(members))


def succeed(members: list[Member], births: list[Birth], size: int) -> list[Member]:
    """The population after these births. A child ousts its parent, which keeps lineages apart."""
    ousted = {birth.parent for birth in births}
    everyone = members + [birth.child for birth in births]
    return fittest((member for member in everyone if member not in ousted), size)


def _without(births: list[Birth], gone: list[Birth]) -> list[Birth]:
    """The other births, each now ousting the member that its overtaken parent had ousted."""
    grandparents = {birth.child: birth.parent for birth in gone}
    return [
        Birth(birth.child, grandparents.get(birth.parent, birth.parent) if birth.parent else None)
        for birth in births
        if birth not in gone
    ]
