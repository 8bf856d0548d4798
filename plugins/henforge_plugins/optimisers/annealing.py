"""Simulated annealing, as in the paper's section 3.1."""

import math
from collections.abc import Iterable

import attrs
from attrs.validators import ge, gt, optional

from henforge.plugin import (
    Chain,
    Cooling,
    Method,
    Optimiser,
    Record,
    Worker,
    attempt,
    progress,
    propose,
    record,
    should_pause,
)

HOT, COLD = 0.03, 1e-5
"""The default temperatures, as shares of what one stream costs on utilities alone."""


class Samples(Record):
    """The objective over the Markov chain in hand, measured from its `first` value."""

    count: int
    first: float
    total: float
    squares: float


@attrs.frozen(eq=False)
class Schedule:
    """Where a descent from a hot temperature to a cold one stands."""

    cooling: Cooling = attrs.field(factory=lambda: record(Cooling))
    samples: Samples = attrs.field(factory=lambda: record(Samples))


@attrs.frozen
class Annealing(Optimiser):
    """Runs Markov chains of `chain_length` moves at falling temperatures, on each worker apart.

    Temperatures are in units of cost. Left out, they are scaled to the case.
    """

    name = "annealing"

    initial_temperature: float | None = attrs.field(default=None, validator=optional(gt(0)))
    final_temperature: float | None = attrs.field(default=None, validator=optional(gt(0)))
    chain_length: int = attrs.field(default=200, validator=ge(1))

    def objections(self, method: Method) -> Iterable[str]:
        if (self.final_temperature or 0) > (self.initial_temperature or math.inf):
            yield "annealing's final_temperature is above its initial_temperature."

    def search(self, worker: Worker) -> None:
        schedule = Schedule()
        cooling = schedule.cooling
        cooling.initial = self.initial_temperature or max(
            HOT * worker.scale, self.final_temperature or 0
        )
        cooling.final = self.final_temperature or min(COLD * worker.scale, cooling.initial)
        cooling.temperature = cooling.initial
        worker.run(anneal, schedule, self.chain_length, follow=True)


def anneal(chain: Chain, schedule: Schedule, length: int) -> bool:
    """Run Markov chains until it is time to pause. True once the schedule has ended."""
    cooling, samples, status = schedule.cooling, schedule.samples, chain.status
    while cooling.temperature >= cooling.final:
        if should_pause(chain):
            return False
        if samples.count == 0:
            samples.first, samples.total, samples.squares = status.current, 0.0, 0.0
        if not propose(chain):
            return True
        attempt(chain, cooling.temperature)
        samples.count += 1
        samples.total += status.current - samples.first
        samples.squares += (status.current - samples.first) ** 2
        if samples.count == length:
            samples.count = 0
            variance = samples.squares / length - (samples.total / length) ** 2
            cooling.spread = math.sqrt(max(0.0, variance))
            cooling.stride = max(0.0, progress(chain) - cooling.progress)
            cooling.progress += cooling.stride
            cooling.temperature = chain.cool(cooling)
    return True
