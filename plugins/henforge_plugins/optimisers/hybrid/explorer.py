"""What one worker of the hybrid does: it makes one new network after another."""

import math

import attrs

from henforge.plugin import Worker, focus_on, is_feasible
from henforge_plugins.optimisers.annealing import COLD, HOT
from henforge_plugins.optimisers.crossover import Crossover
from henforge_plugins.optimisers.descent import Walker
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.options import Options
from henforge_plugins.optimisers.hybrid.pool import Pool
from henforge_plugins.optimisers.population import Member, Store, fittest, tournament
from henforge_plugins.optimisers.structure import region, signature


@attrs.frozen
class Birth:
    """A new member, and the one that it replaces."""

    child: Member
    parent: Member | None


@attrs.define
class Explorer:
    """A worker with its tools, and the heat at which its networks just begin to change."""

    options: Options
    worker: Worker
    walker: Walker
    crossover: Crossover
    store: Store
    heat: float = tuning.FIRST_HEAT
    reheats: int = 0
    polishing: float = 0.0
    gain: float = math.inf

    def affordable(self) -> float:
        """How many full restarts fit in the share of this worker's budget that they may have."""
        budget = self.worker.evaluations / max(self.worker.progress, 1e-9)
        return (
            tuning.RESTART_SHARE
            * budget
            / self._moves(len(self._all_streams()), tuning.RESTART_LENGTH)
        )

    def explore(self, members: list[Member], size: int, pool: Pool, until: float) -> list[Birth]:
        """Work until `until` of the budget is spent. Finds go to `pool`, a worker's own."""
        worker, births = self.worker, list[Birth]()
        while not worker.stopped and worker.progress < until:
            before = worker.evaluations
            parent = self._walk(members, size)
            if worker.evaluations == before:
                break
            bar = parent.cost if parent else members[-1].cost if len(members) >= size else math.inf
            if is_feasible(worker.chain.net.totals):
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
        worker, random, options = self.worker, self.worker.random, self.options
        roomy = self.affordable() >= tuning.FEW_RESTARTS
        if members and not roomy and not self.reheats and worker.progress < tuning.LONG_DESCENT / 2:
            self._descend_slowly(
                tuning.LONG_DESCENT
            )  # the best use of a budget that allows only a few
            return None
        if members and not is_feasible(members[0].layout.totals):
            self._descend_slowly(min(1.0, max(tuning.FIRST_DESCENT, 2 * worker.progress)))
            return None
        restart = options.restarts * (1 - worker.progress) if roomy else 0.0
        filling = (
            roomy
            and 2 * len(members) < size
            and self.reheats >= tuning.TRIAL_REHEATS + len(members)
        )
        if not members or filling or random.random() < restart:
            self._restart(tuning.MELTING * self.heat if members else self.heat / tuning.MELTING)
            return None
        parent, other = (tournament(worker, members, tuning.CONTESTANTS) for _ in range(2))
        worker.restore(parent.layout)
        heat = self.heat * math.exp(random.normal(0.0, tuning.HEAT_SPREAD))
        streams = self._all_streams()
        crossing = roomy and other is not parent and random.random() < options.crossover
        if crossing and self.crossover.cross(parent.layout, other.layout):
            gentle = heat / tuning.MENDING
            self._anneal(streams, self._moves(len(streams), tuning.MENDING_LENGTH), gentle, gentle)
            return parent
        if len(streams) > options.region:
            fewest, most = (int(share * options.region + 1e-9) for share in tuning.REGION_RANGE)
            count = int(random.integers(fewest, most + 1))
            streams = region([parent.layout], count, random)
        self._anneal(streams, self._moves(len(streams), tuning.REHEAT_LENGTH), heat, heat)
        self._learn(returned=worker.current < parent.cost + tuning.SAME * worker.scale)
        return parent

    def _restart(self, hot: float) -> None:
        streams = self._all_streams()
        self.worker.start()
        self._anneal(streams, self._moves(len(streams), tuning.RESTART_LENGTH), hot, self.heat)

    def _descend_slowly(self, until: float) -> None:
        """One long descent from the start, which ends when this share of the budget is spent."""
        worker, began = self.worker, self.worker.progress
        worker.start()
        focus_on(worker.chain.net, self._all_streams())
        while not worker.stopped and worker.progress < until:
            along = (worker.progress - began) / (until - began)
            temperature, before = worker.scale * HOT * (COLD / HOT) ** along, worker.evaluations
            self.walker.anneal(tuning.DESCENT_STEP, temperature, temperature)
            if worker.evaluations == before:
                return

    def _anneal(self, streams: list[int], moves: int, hot: float, heat: float) -> None:
        scale = self.worker.scale
        moves = min(
            moves, max(tuning.FIRST_MOVES * len(streams), self.worker.evaluations // tuning.GROWTH)
        )
        focus_on(self.worker.chain.net, streams)
        self.walker.anneal(moves, hot * scale, heat * scale / tuning.COOLING_SPAN)
        self.walker.descend(moves // tuning.QUENCH)
        self.walker.adapt(self.options.adaptation)
        if self.options.polish:
            focus_on(self.worker.chain.net, self._all_streams())
            self.worker.tune()

    def _learn(self, returned: bool) -> None:
        """Heat more if the network fell back to its old matches, and less if not."""
        self.reheats += 1
        step = max(tuning.LEAST_LEARNING, self.reheats**-0.5) * (returned - tuning.RETURNS)
        self.heat = min(tuning.MOST_HEAT, max(tuning.LEAST_HEAT, self.heat * math.exp(step)))

    def _all_streams(self) -> list[int]:
        return list(range(self.worker.chain.net.plant.stream_count))

    def _moves(self, streams: int, length: float) -> int:
        periods = self.worker.chain.net.plant.period_count
        return math.ceil(length * self.options.moves * streams * math.sqrt(periods))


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
