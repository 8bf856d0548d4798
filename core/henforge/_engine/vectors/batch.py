"""Evaluates vectors one after another on a chain, and keeps the best."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs

from henforge._compiler.records import Floats, Record, Table
from henforge._engine.balancing import remainder
from henforge._engine.chain import Chain, accept, evaluate_as, objective, should_pause, undo
from henforge._engine.costing import recount
from henforge._engine.draft import Draft
from henforge._engine.layout import copy_totals, is_feasible

_LEAST_VIOLATION = 1e-300
_UNCOSTED = 1e6  # the violation of what cannot even be costed, to rank it below the rest


class Score(Record):
    """A vector's result. `cost` is its objective, and so is `rank` unless it is infeasible."""

    cost: float
    violation: float
    rank: float


class Tally(Record):
    """How many vectors a batch holds, and how many of them have their scores."""

    held: int
    scored: int


@attrs.frozen(kw_only=True, eq=False)
class Batch:
    """Vectors end to end. `lay_out` makes the draft the network of whatever is in `vector`."""

    coordinates: Floats
    scores: Table[Score]
    tally: Tally
    vector: Floats
    lay_out: Callable[[Draft], None]


def score_batch(chain: Chain, batch: Batch) -> bool:
    """Score vectors until it is time to pause. True once all are scored."""
    tally, size = batch.tally, len(batch.vector)
    undo(chain)
    while tally.scored < tally.held and not should_pause(chain):
        for place in range(size):
            batch.vector[place] = batch.coordinates[tally.scored * size + place]
        # Each network overwrites the last, so only the totals need to be taken back.
        copy_totals(chain.net.saved, chain.net.live)
        batch.lay_out(chain.net)
        _score(chain, batch.scores[tally.scored])
        tally.scored += 1
    undo(chain)
    return tally.scored == tally.held


def _score(chain: Chain, score: Score) -> None:
    net, totals = chain.net, chain.net.totals
    if evaluate_as(chain, False) == math.inf:
        score.cost = score.rank = math.inf
        score.violation = _UNCOSTED * (1.0 + _overload(net))
        return
    recount(net)  # so that not even the last digit depends on the vectors before this one
    score.cost, score.rank = totals.objective, objective(chain, totals)
    score.violation = 0.0
    if not is_feasible(totals):
        score.violation = max(totals.violation + totals.excess, _LEAST_VIOLATION)
    simpler = is_feasible(totals) and totals.units < chain.best.totals.units
    if simpler or score.rank < chain.status.best:  # the chain also keeps the best of fewer units
        accept(chain)


def _overload(net: Draft) -> float:
    """The heat that units take beyond what their streams have, in shares of those streams."""
    beyond = 0.0
    for stream in range(net.plant.stream_count):
        for period in range(net.plant.period_count):
            left = remainder(net, stream, period)
            if left < 0.0:
                beyond -= left / (net.plant.conditions[stream, period].duty - left)
    return beyond
