"""Components that exist only to be timed. The benchmark loads this file as any local plugin."""

import math

import attrs

from henforge.plugin import (
    AcceptanceRule,
    Chain,
    Draft,
    Optimiser,
    Random,
    Worker,
    attempt,
    hookimpl,
    progress,
    propose,
    should_pause,
    touch_stream,
    touch_unit,
    uniform,
)


@attrs.frozen
class Outsider(AcceptanceRule):
    """Decides as `metropolis` does, so that both make the same moves."""

    name = "outsider"

    def accept(self, current: float, candidate: float, temperature: float, random: Random) -> bool:
        if candidate <= current:
            return True
        return uniform(random) < math.exp((current - candidate) / temperature)


@attrs.frozen
class Timed(Optimiser):
    """A bare annealer that can simulate, size and cost everything after each move."""

    name = "timed"

    in_full: bool = False

    def search(self, worker: Worker) -> None:
        worker.run(self.anneal)

    def anneal(self, chain: Chain) -> bool:
        while not should_pause(chain):
            if not propose(chain):
                return True
            if self.in_full:
                _touch_all(chain.net)
            attempt(chain, chain.status.scale * math.exp(-4.0 - 7.0 * progress(chain)))
        return False


def _touch_all(net: Draft) -> None:
    for stream in range(net.plant.stream_count):
        touch_stream(net, stream)
        for position in range(net.paths[stream].length):
            touch_unit(net, net.steps[stream, position].unit)


@hookimpl
def henforge_acceptance_rules() -> list[type[AcceptanceRule]]:
    return [Outsider]


@hookimpl
def henforge_optimisers() -> list[type[Optimiser]]:
    return [Timed]
