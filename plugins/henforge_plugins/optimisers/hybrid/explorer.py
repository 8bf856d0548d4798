"""What one worker of the hybrid can do to its current network."""

import math

import attrs
import numpy as np

from henforge.plugin import Worker, focus_on
from henforge_plugins.optimisers.descent import Walker
from henforge_plugins.optimisers.hybrid import tuning
from henforge_plugins.optimisers.hybrid.options import Options
from henforge_plugins.optimisers.structure import region


@attrs.define
class Explorer:
    """A worker with its tools.

    At the heat `melting` a network loses its structure, and at `heat` it just begins to change.
    """

    options: Options
    worker: Worker
    walker: Walker
    melting: float = tuning.MOST_HEAT
    heat: float = tuning.MOST_HEAT
    reheats: int = 0

    @classmethod
    def on(cls, options: Options, worker: Worker) -> "Explorer":
        return cls(options, worker, Walker(worker))

    @property
    def streams(self) -> list[int]:
        return list(range(self.worker.chain.net.plant.stream_count))

    @property
    def budget(self) -> float:
        """About how many evaluations this worker has in all, at its pace so far."""
        return self.worker.evaluations / max(self.worker.progress, 1e-9)

    def set_melting(self, heat: float) -> None:
        """Start the learning of the other heats from this one."""
        self.melting, self.heat = heat, heat / tuning.FIRST_REHEAT

    def length(self, streams: int) -> int:
        """The moves of a reheat of so many streams."""
        periods = self.worker.chain.net.plant.period_count
        return math.ceil(self.options.moves * streams * math.sqrt(periods))

    def walk(self, streams: list[int], length: float, hot: float) -> None:
        """Anneal these streams from a heat, for `length` times a reheat's moves, and tune them."""
        worker, moves = self.worker, math.ceil(length * self.length(len(streams)))
        focus_on(worker.chain.net, streams)
        cold = min(hot, self.heat) / tuning.COOLING_SPAN
        self.walker.anneal(moves, hot * worker.scale, cold * worker.scale)
        self.walker.descend(moves // tuning.QUENCH)
        self.tune(streams)

    def build(self, streams: list[int], length: float, hottest: float = 0.0) -> None:
        """A walk that is hot enough to make a new structure, or at random up to `hottest`."""
        random, least = self.worker.random, max(self.melting, self.heat)
        heat = least * max(1.0, hottest / least) ** random.random()
        self.walk(streams, length, heat * math.exp(random.normal(0.0, tuning.HEAT_SPREAD)))

    def tune(self, streams: list[int]) -> None:
        if self.options.polish:
            self.worker.tune(streams)

    def cool(self, hot: float, cold: float, until: float) -> None:
        """Anneal the streams in focus until this share of the budget is spent."""
        worker, began = self.worker, self.worker.progress
        while not worker.stopped and worker.progress < until:
            along, before = (worker.progress - began) / (until - began), worker.evaluations
            temperature = worker.scale * hot * (cold / hot) ** along
            self.walker.anneal(tuning.COOLING_STEP, temperature, temperature)
            if worker.evaluations == before:
                return

    def reheat(self, scope: list[int]) -> None:
        """Anneal a region of these streams, and learn from it how warmly. It may end worse."""
        worker, options, random = self.worker, self.options, self.worker.random
        streams = scope
        if len(scope) > options.region:
            fewest, most = (round(share * options.region) for share in tuning.REGION_RANGE)
            count = int(random.integers(fewest, most + 1))
            streams = region([worker.chain.net.saved], count, random, scope)
        cost = worker.current
        self.walk(streams, 1.0, self.heat * math.exp(random.normal(0.0, tuning.HEAT_SPREAD)))
        self.reheats += 1
        unharmed = worker.current < cost + tuning.SAME * worker.scale
        step = max(tuning.LEAST_LEARNING, self.reheats**-0.5) * (unharmed - tuning.UNHARMED)
        self.heat = float(np.clip(self.heat * math.exp(step), tuning.LEAST_HEAT, tuning.MOST_HEAT))
