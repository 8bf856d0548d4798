"""One walk through the space of networks: propose, evaluate, then accept or undo."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs

from henforge._compiler.records import Record, Table
from henforge._engine.archive import Archive, empty_archive, shelve
from henforge._engine.chance import Random, uniform
from henforge._engine.costing import recount, update
from henforge._engine.draft import (
    Draft,
    IndexSet,
    commit,
    copy_changes,
    include,
    revert,
    touch_stream,
    touch_unit,
)
from henforge._engine.layout import Layout, Totals, copy_layout, is_feasible
from henforge._engine.plant import Plant

_FAILED_DRAWS = 2000
_RECOUNT_EVERY = 4096
_INFEASIBLE_OFFSET = 1000.0
_INFEASIBLE_COST_WEIGHT = 0.02


class Status(Record):
    """Objectives (the cost, where feasible), the last move drawn, and the count of evaluations.

    `scale` is about the objective of one stream on utilities: the yardstick for temperatures.
    `best_level` is the level of the best network, by which the archive keeps others.
    """

    current: float
    candidate: float
    best: float
    scale: float
    move: int
    accepted: int
    evaluations: int
    best_level: int


class Budget(Record):
    """In evaluations: where the slice should end, where the run must, and the progress line."""

    pause_at: int
    stop_at: int
    progress_base: float
    progress_rate: float


class Odds(Record):
    """A move's configured weight, and the running sum of weights by which moves are drawn."""

    weight: float
    cumulative: float


class Cooling(Record):
    """What a cooling schedule sees after each Markov chain.

    `progress` runs from 0 to 1 over the budget, and `stride` is how much of it the last chain
    took. `spread` is the standard deviation of the objective over that chain.
    """

    temperature: float
    initial: float
    final: float
    progress: float
    stride: float
    spread: float


@attrs.frozen(kw_only=True, eq=False)
class Chain:
    """A draft with its moves, its acceptance rule and schedule, its budget, and its best so far."""

    net: Draft
    status: Status
    budget: Budget
    best: Layout
    units_since_best: IndexSet
    streams_since_best: IndexSet
    odds: Table[Odds]
    moves: tuple[Callable[[Draft], bool], ...]
    accepts: Callable[[float, float, float, Random], bool]
    cool: Callable[[Cooling], float]
    archive: Archive = attrs.Factory(empty_archive)
    levels: tuple[Callable[[Plant, Layout], int], ...] = ()


def should_pause(chain: Chain) -> bool:
    """Whether a kernel should return to Python now. It is called again if budget is left."""
    return chain.status.evaluations >= chain.budget.pause_at


def exhausted(chain: Chain) -> bool:
    """Whether the budget allows no further evaluation."""
    return chain.status.evaluations >= chain.budget.stop_at


def progress(chain: Chain) -> float:
    """The share of the budget that is spent, from 0 to 1."""
    budget = chain.budget
    return min(1.0, budget.progress_base + budget.progress_rate * chain.status.evaluations)


def propose(chain: Chain) -> bool:
    """Apply a random move to the draft. False if no move can change this network."""
    net, odds = chain.net, chain.odds
    for _ in range(_FAILED_DRAWS):
        drawn = uniform(net.random) * odds[len(odds) - 1].cumulative
        move = 0
        while odds[move].cumulative < drawn:
            move += 1
        if chain.moves[move](net):
            chain.status.move = move
            return True
        revert(net)
    return False


def evaluate(chain: Chain) -> float:
    """The objective of the edited draft, or infinity if it may not be accepted.

    By default a feasible network's objective is its cost. Until one is found, infeasible networks
    rank above all feasible ones, by how far they are from feasible; from then on they are refused.
    """
    return evaluate_as(chain, is_feasible(chain.net.saved.totals))


def evaluate_as(chain: Chain, strict: bool) -> float:
    """Evaluate, and say whether an infeasible network is refused (strict) or ranked."""
    net, status = chain.net, chain.status
    status.candidate = math.inf
    if not exhausted(chain):
        status.evaluations += 1
        if update(net, strict):
            status.candidate = objective(chain, net.totals)
    return status.candidate


def objective(chain: Chain, totals: Totals) -> float:
    """What the search minimises, for a layout with these totals."""
    if is_feasible(totals):
        return totals.objective
    whole = chain.status.scale * chain.net.plant.stream_count
    distance = max(totals.violation, 0.0) + totals.excess
    return whole * (_INFEASIBLE_OFFSET + distance) + _INFEASIBLE_COST_WEIGHT * totals.objective


def accept(chain: Chain) -> None:
    """Make the evaluated draft the current network, and the best if it is that.

    A draft whose objective was infinite is undone instead.
    """
    net, status = chain.net, chain.status
    if status.candidate == math.inf:
        revert(net)
        return
    status.accepted += 1
    if status.accepted % _RECOUNT_EVERY == 0 or not is_feasible(net.saved.totals):
        recount(net)
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        include(chain.units_since_best, index)
        chain.archive.unit_changed[index] = status.accepted
    for position in range(net.touched_streams.count.size):
        stream = net.touched_streams.members[position]
        include(chain.streams_since_best, stream)
        chain.archive.path_changed[stream] = status.accepted
    commit(net)
    status.current, status.candidate = objective(chain, net.totals), math.inf
    level = net.totals.units
    for kernel in range(len(chain.levels)):
        level = chain.levels[kernel](net.plant, net.live)
    if status.current < status.best:
        status.best, status.best_level = status.current, level
        copy_changes(net.live, chain.best, chain.units_since_best, chain.streams_since_best)
    if is_feasible(net.totals):
        shelve(chain.archive, net.live, level, status.best_level, status.accepted)


def undo(chain: Chain) -> None:
    """Take back every edit since the last accepted network."""
    chain.status.candidate = math.inf
    revert(chain.net)


def attempt(chain: Chain, temperature: float) -> bool:
    """Evaluate the edited draft, and keep it or undo it as the acceptance rule says."""
    status = chain.status
    candidate = evaluate(chain)
    if candidate < math.inf and chain.accepts(
        status.current, candidate, temperature, chain.net.random
    ):
        accept(chain)
        return True
    undo(chain)
    return False


def restore(chain: Chain, layout: Layout) -> None:
    """Make a stored network the current one. It keeps its costs, so nothing is evaluated."""
    net = chain.net
    revert(net)
    for index in range(len(net.units)):
        if index < len(net.paths) or layout.units[index].active or net.units[index].active:
            touch_unit(net, index)
    for stream in range(len(net.paths)):
        touch_stream(net, stream)
    copy_layout(layout, net.live)
    chain.status.candidate = objective(chain, net.totals)
    accept(chain)


def store(chain: Chain, layout: Layout) -> None:
    """Copy the current network into a layout."""
    copy_layout(chain.net.saved, layout)
