"""A short walk of a set length, which the optimisers that improve many networks share."""

from typing import Any

import attrs
import numpy as np

from henforge.plugin import (
    Chain,
    Record,
    Table,
    Worker,
    accept,
    attempt,
    evaluate,
    propose,
    record,
    should_pause,
    table,
    undo,
)

_MEMORY = 0.95  # what is left of the tallies after each adaptation
_MOST_FAVOUR = 3.0


class Plan(Record):
    """Moves left, and the temperature, which `ratio` lowers after each. At 0 it only descends."""

    moves: int
    temperature: float
    ratio: float


class Tally(Record):
    """How often a move was tried, and how often it changed the cost on the temperature's scale."""

    tried: float
    telling: float


@attrs.frozen(eq=False)
class Walker:
    """Takes a worker's current network on walks."""

    worker: Worker
    plan: Plan = attrs.field(init=False, factory=lambda: record(Plan))
    tallies: Table[Tally] = attrs.field(init=False)

    @tallies.default
    def _one_for_each_move(self) -> Table[Tally]:
        return table(Tally, len(self.worker.chain.moves))

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        """Cool geometrically, under the configured acceptance rule."""
        self._walk(moves, hot, (cold / hot) ** (1 / max(moves, 1)))

    def descend(self, moves: int) -> None:
        """Keep only the moves that lower the cost."""
        self._walk(moves, 0.0, 1.0)

    def adapt(self, strength: float) -> None:
        """Favour the moves that have lately told, by their rate to the power of `strength`."""
        tallies: Any = self.tallies
        tried, telling = tallies["tried"], tallies["telling"]
        if telling.sum() > 0:
            rates = telling / (tried + 1) / (telling.sum() / tried.sum())
            self.worker.favour(np.clip(rates**strength, 1 / _MOST_FAVOUR, _MOST_FAVOUR))
            tried *= _MEMORY
            telling *= _MEMORY

    def _walk(self, moves: int, temperature: float, ratio: float) -> None:
        self.plan.moves, self.plan.temperature, self.plan.ratio = moves, temperature, ratio
        self.worker.run(_walk, self)


def _walk(chain: Chain, walker: Walker) -> bool:
    plan, status = walker.plan, chain.status
    while plan.moves > 0:
        if should_pause(chain):
            return False
        if not propose(chain):
            break
        if plan.temperature > 0.0:
            before, tally = status.current, walker.tallies[status.move]
            attempt(chain, plan.temperature)
            tally.tried += 1.0
            tally.telling += min(1.0, ((status.current - before) / plan.temperature) ** 2)
        elif evaluate(chain) < status.current:
            accept(chain)
        else:
            undo(chain)
        plan.moves -= 1
        plan.temperature *= plan.ratio
    return True
