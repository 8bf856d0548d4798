"""A short walk of a set length, which the optimisers that improve many networks share."""

import attrs

from henforge.plugin import (
    Chain,
    Record,
    Worker,
    accept,
    attempt,
    evaluate,
    propose,
    record,
    should_pause,
    undo,
)


class Plan(Record):
    """Moves left, and the temperature, which `ratio` lowers after each. At 0 it only descends."""

    moves: int
    temperature: float
    ratio: float


@attrs.frozen(eq=False)
class Walker:
    """Takes a worker's current network on walks."""

    worker: Worker
    plan: Plan = attrs.field(init=False, factory=lambda: record(Plan))

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        """Cool geometrically, under the configured acceptance rule."""
        self._walk(moves, hot, (cold / hot) ** (1 / max(moves, 1)))

    def descend(self, moves: int) -> None:
        """Keep only the moves that lower the cost."""
        self._walk(moves, 0.0, 1.0)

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
            attempt(chain, plan.temperature)
        elif evaluate(chain) < status.current:
            accept(chain)
        else:
            undo(chain)
        plan.moves -= 1
        plan.temperature *= plan.ratio
    return True
