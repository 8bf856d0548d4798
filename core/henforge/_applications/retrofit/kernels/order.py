"""The fewest moves and new splitters that turn a stream's path of today into the one in hand.

The units that need no move are the longest sequence that both paths share. A splitter that is kept
takes part in that sequence with its three steps. Any other is read with either branch first.
"""

from __future__ import annotations

import attrs

from henforge._applications.retrofit.kernels.origins import Fork, Origins, home_on
from henforge._applications.retrofit.site import MOST_READINGS
from henforge.plugin import (
    BRANCH,
    NOWHERE,
    PASS,
    SPLIT,
    Grid,
    Layout,
    Plant,
    Record,
    Table,
    grid,
    table,
)

# What a step counts in the shared sequence: locked units come first, and then kept splitters.
_UNIT, _MARK, _LOCKED = 1, 1 << 20, 1 << 40
_MOST_FORKS = 512
_KEYS = (1 << 42) - 11
_REMEMBERED = 251  # paths of each stream


class Stop(Record):
    """A unit that stays on the stream, or a splitter's step, and its position today."""

    home: int
    weight: int
    mark: int


class Link(Record):
    """A stop in one reading of both paths, and the weight of the best sequence that ends at it."""

    home: int
    weight: int
    best: int


class Reordering(Record):
    """What was done to a stream. `key` stands for the path, so that it is counted only once."""

    key: int
    moves: int
    splitters: int
    disturbed: int


@attrs.frozen(eq=False)
class Orders:
    """The reorderings that each stream has lately had, and the memory in which one is counted."""

    origins: Origins
    streams: Grid[Reordering]
    stops: Table[Stop]
    links: Table[Link]
    forks: Table[Fork]
    old_forks: Table[Fork]


def fresh_orders(origins: Origins) -> Orders:
    forks = _MOST_FORKS + len(origins.forks[0])
    room = len(origins.units) + 3 * forks
    return Orders(
        origins,
        grid(Reordering, len(origins.lines), _REMEMBERED),
        table(Stop, room),
        table(Link, room),
        table(Fork, forks),
        table(Fork, forks),
    )


def reordering(orders: Orders, plant: Plant, network: Layout, stream: int) -> Reordering:
    """A stream's moves and new splitters, and how many locked units they disturb."""
    steps = network.steps[stream]
    count = key = 0
    for position in range(network.paths[stream].length):
        unit, mark = network.units[steps[position].unit], steps[position].mark
        home = home_on(orders.origins, plant, unit, stream) if mark == PASS else NOWHERE
        if home != NOWHERE or mark != PASS:
            stop = orders.stops[count]
            stop.home, stop.mark, stop.weight = home, mark, 0
            if mark == PASS:
                stop.weight = _UNIT + _LOCKED * orders.origins.units[unit.identity].locked
            count, key = count + 1, (key * 1_000_003 + 4 * (home + 1) + mark) % _KEYS
    found = orders.streams[stream, key % _REMEMBERED]
    if key != found.key:
        _count(orders, stream, count, found)
        found.key = key
    return found


def _count(orders: Orders, stream: int, count: int, found: Reordering) -> None:
    whole = 0
    for position in range(count):
        whole += orders.stops[position].weight
    forks, old_forks = _find_forks(orders, count), orders.origins.lines[stream].forks
    for old in range(old_forks):
        orders.old_forks[old] = orders.origins.forks[stream, old]
    kept = 0
    while _keep_likest(orders, forks, old_forks):
        kept += 1
    free = _free(orders, count, orders.forks, forks, False)
    free += _free(orders, count, orders.old_forks, old_forks, True)
    best = 0
    for reading in range(min(1 << min(free, 30), MOST_READINGS)):
        _flip(orders.old_forks, old_forks, _flip(orders.forks, forks, reading))
        best = max(best, _shared(orders, count, forks, old_forks))
    found.moves, found.splitters = whole % _MARK - best % _MARK, forks - kept
    found.disturbed = whole // _LOCKED - best // _LOCKED
    for index in range(forks):
        fork = orders.forks[index]
        for position in range(fork.split, fork.split if fork.kept else fork.mix):
            found.disturbed += orders.stops[position].weight // _LOCKED


def _find_forks(orders: Orders, count: int) -> int:
    forks = 0
    for position in range(count):
        mark = orders.stops[position].mark
        if mark == SPLIT:
            fork = orders.forks[forks]
            fork.split, fork.mix, fork.kept, fork.flipped = position, NOWHERE, False, False
            forks += 1
        elif mark != PASS:
            inner = forks - 1
            while orders.forks[inner].mix != NOWHERE:
                inner -= 1
            if mark == BRANCH:
                orders.forks[inner].branch = position
            else:
                orders.forks[inner].mix = position
    return forks


def _keep_likest(orders: Orders, forks: int, old_forks: int) -> bool:
    """Take for one splitter the new and the old that share the most units, branch by branch."""
    most, chosen, chosen_old, flipped = 0, 0, 0, False
    for index in range(forks):
        for old_index in range(old_forks):
            fork, old = orders.forks[index], orders.old_forks[old_index]
            straight = crossed = 0
            for position in range(fork.split, fork.split if fork.kept or old.kept else fork.mix):
                stop = orders.stops[position]
                if stop.mark == PASS and old.split < stop.home < old.mix:
                    alike = (position < fork.branch) == (stop.home < old.branch)
                    straight, crossed = straight + alike, crossed + (not alike)
            if max(straight, crossed) > most:
                most, flipped = max(straight, crossed), crossed > straight
                chosen, chosen_old = index, old_index
    if most == 0:
        return False
    fork, old = orders.forks[chosen], orders.old_forks[chosen_old]
    fork.kept, old.kept, old.flipped = True, True, flipped
    for position, home in ((fork.split, old.split), (fork.branch, old.branch), (fork.mix, old.mix)):
        orders.stops[position].home, orders.stops[position].weight = home, _MARK
    return True


def _free(orders: Orders, count: int, forks: Table[Fork], fork_count: int, old: bool) -> int:
    """Mark and count the splitters whose reading matters: not kept, with old units on each side."""
    free = 0
    for index in range(fork_count):
        fork, first, second = forks[index], False, False
        for position in range(0 if fork.kept else count):
            if orders.stops[position].mark == PASS:
                place = orders.stops[position].home if old else position
                first = first or fork.split < place < fork.branch
                second = second or fork.branch < place < fork.mix
        fork.free = first and second
        free += fork.free
    return free


def _flip(forks: Table[Fork], count: int, bits: int) -> int:
    """Read each free splitter as the next bit says. Gives the bits that are left."""
    for index in range(count):
        if forks[index].free:
            forks[index].flipped, bits = bits % 2 == 1, bits // 2
    return bits


def _as_read(forks: Table[Fork], count: int, position: int) -> int:
    """Where a position lies once the flipped splitters have exchanged their branches."""
    read = position
    for index in range(count):
        fork = forks[index]
        if fork.flipped and fork.split < position < fork.mix:
            if position <= fork.branch:
                read += fork.mix - fork.branch
            if position >= fork.branch:
                read -= fork.branch - fork.split
    return read


def _shared(orders: Orders, count: int, forks: int, old_forks: int) -> int:
    """The weight of the heaviest sequence of stops that is in today's order."""
    links, heaviest = orders.links, 0
    for position in range(count):
        stop, link = orders.stops[position], links[_as_read(orders.forks, forks, position)]
        link.home, link.weight = _as_read(orders.old_forks, old_forks, stop.home), stop.weight
    for position in range(count):
        link, before = links[position], 0
        for earlier in range(position):
            if links[earlier].home < link.home:
                before = max(before, links[earlier].best)
        link.best = before + link.weight if link.weight else 0
        heaviest = max(heaviest, link.best)
    return heaviest
