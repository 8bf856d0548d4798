"""Tabu search (Glover 1989), on the matches that a network has."""

import math

import attrs
from attrs.validators import ge

from henforge.plugin import (
    NOWHERE,
    SPLITTER,
    Chain,
    Grid,
    Optimiser,
    Random,
    Record,
    Slot,
    Worker,
    accept,
    below,
    evaluate,
    exhausted,
    grid,
    propose,
    record,
    restore,
    should_pause,
    undo,
)


class Memory(Record):
    """Of one pair of sides: until which iteration it may not be made or broken, and how often
    a step has made or broken it."""

    keep_out_until: int
    keep_in_until: int
    changes: int


class Course(Record):
    iteration: int
    last_record: int
    moves_left: int
    record: float


@attrs.frozen(eq=False)
class Search:
    """One worker's memories: `pairs[hot, cold]`."""

    pairs: Grid[Memory]
    settling: int
    course: Course = attrs.field(factory=lambda: record(Course))
    chosen: Random = attrs.field(factory=lambda: record(Random))
    resumed: Random = attrs.field(factory=lambda: record(Random))


@attrs.frozen
class Tabu(Optimiser):
    """Steps to the best of a sample of neighbours with other matches, even if it costs more.

    Undoing a step is tabu for about `tenure` steps, unless that beats the best so far. Uphill
    steps pay a penalty of `diversification` for pairs that have changed often. After each step,
    `settling` moves for each stream and period descend, under the same tabus. After `patience`
    steps without a record the search returns to the best network, with its memories.
    """

    name = "tabu"

    neighbours: int = attrs.field(default=30, validator=ge(1))
    tenure: int = attrs.field(default=6, validator=ge(0))
    settling: int = attrs.field(default=100, validator=ge(0))
    diversification: float = attrs.field(default=0.02, validator=ge(0))
    patience: int = attrs.field(default=200, validator=ge(1))

    def search(self, worker: Worker) -> None:
        plant = worker.chain.net.plant
        sides = len(plant.sides)
        settling = self.settling * plant.stream_count * plant.period_count
        search = Search(grid(Memory, sides, sides), settling)
        search.course.record, search.course.moves_left = math.inf, settling
        worker.run(self.iterate, search, follow=True)

    def iterate(self, chain: Chain, search: Search) -> bool:
        course = search.course
        while not should_pause(chain):
            if course.moves_left > 0:
                course.moves_left -= 1
                if not _settle(chain, search):
                    return True
                continue
            if chain.status.best < course.record - 1e-6 * chain.status.scale:
                course.record, course.last_record = chain.status.best, course.iteration
            elif course.iteration - course.last_record >= self.patience:
                restore(chain, chain.best)
                course.last_record = course.iteration
            course.iteration += 1
            course.moves_left = search.settling
            if not _step(self, chain, search):
                return True
        return False


def _settle(chain: Chain, search: Search) -> bool:
    """Try one move, and keep it if it is admissible and lowers the cost."""
    if not propose(chain):
        return False
    if evaluate(chain) < chain.status.current and _admissible(chain, search):
        accept(chain)
    else:
        undo(chain)
    return True


def _step(tabu: Tabu, chain: Chain, search: Search) -> bool:
    """Sample the neighbourhood, and go to its best admissible member."""
    random, status = chain.net.random, chain.status
    least, sampled = math.inf, 0
    for _ in range(50 * tabu.neighbours):
        if sampled == tabu.neighbours or exhausted(chain):
            break
        low, high = random.low, random.high
        if not propose(chain):
            return False
        score = evaluate(chain)
        if score < math.inf and _changes_matches(chain) and _admissible(chain, search):
            sampled += 1
            if score > status.current:
                usual = search.course.iteration / chain.net.plant.stream_count
                score += tabu.diversification * status.scale * _frequency(chain, search) / usual
            if score < least:
                least, search.chosen.low, search.chosen.high = score, low, high
        undo(chain)
    if least < math.inf:
        # The same random numbers make the same move, so no neighbour had to be stored.
        _copy(random, search.resumed)
        _copy(search.chosen, random)
        propose(chain)
        _copy(search.resumed, random)
        if evaluate(chain) < math.inf:
            _remember(chain, search, tabu.tenure + below(random, tabu.tenure + 1))
        accept(chain)
    return True


def _copy(source: Random, target: Random) -> None:
    target.low, target.high = source.low, source.high


def _only_in(unit: Slot, other: Slot) -> bool:
    """Whether a slot holds a match, heater or cooler that its other version does not."""
    same = other.active and other.hot == unit.hot and other.cold == unit.cold
    return unit.active and unit.role < SPLITTER and not same


def _changes_matches(chain: Chain) -> bool:
    """False too if the move only replaces a unit by another between the same sides."""
    net, checksum = chain.net, 0
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        new, old = net.units[index], net.saved.units[index]
        for unit, other, sign in ((new, old, 1), (old, new, -1)):
            if _only_in(unit, other):
                checksum += sign * (1 + unit.hot * len(net.plant.sides) + unit.cold) ** 2
    return checksum != 0  # a rare collision costs one neighbour


def _admissible(chain: Chain, search: Search) -> bool:
    """Whether the evaluated move breaks no tabu, or aspires to a new record."""
    net, now = chain.net, search.course.iteration
    if chain.status.candidate < chain.status.best:
        return True
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        new, old = net.units[index], net.saved.units[index]
        if _only_in(new, old) and search.pairs[new.hot, new.cold].keep_out_until > now:
            return False
        if _only_in(old, new) and search.pairs[old.hot, old.cold].keep_in_until > now:
            return False
    return True


def _frequency(chain: Chain, search: Search) -> int:
    """How often the least worn pair that the move makes or breaks has changed."""
    net, least = chain.net, NOWHERE
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        new, old = net.units[index], net.saved.units[index]
        for unit, other in ((new, old), (old, new)):
            if _only_in(unit, other):
                changes = search.pairs[unit.hot, unit.cold].changes
                least = changes if least == NOWHERE else min(least, changes)
    return least


def _remember(chain: Chain, search: Search, tenure: int) -> None:
    net, until = chain.net, search.course.iteration + tenure
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        new, old = net.units[index], net.saved.units[index]
        if _only_in(new, old):
            search.pairs[new.hot, new.cold].keep_in_until = until
            search.pairs[new.hot, new.cold].changes += 1
        if _only_in(old, new):
            search.pairs[old.hot, old.cold].keep_out_until = until
            search.pairs[old.hot, old.cold].changes += 1
