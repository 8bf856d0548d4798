"""Basin hopping (Wales and Doye 1997): annealing on networks whose duties are all at their best.

A change of structure often pays only once the duties and fractions have followed it. A walk judges
it before that, and a hop after.
"""

import math

import attrs
import numpy as np

from henforge.plugin import Chain, Draft, Ints, Layout, Worker, accept, evaluate, propose, undo
from henforge_plugins.optimisers.hybrid import tuning

_DRAWS = 2000
_NO_CHANGE = 1e-9  # of the cost scale


@attrs.frozen(eq=False)
class Kick:
    """Marks the streams that a kick has changed."""

    touched: Ints


@attrs.define
class Hopper:
    """Takes a worker's current network on chains of hops, at a heat that it learns."""

    worker: Worker
    heat: float
    kick: Kick
    here: Layout
    best: Layout

    @classmethod
    def on(cls, worker: Worker) -> "Hopper":
        kick = Kick(np.zeros(worker.chain.net.plant.stream_count, np.int64))
        return cls(worker, tuning.MOST_HEAT, kick, worker.store(), worker.store())

    def hop(self, evaluations: int, until: float) -> None:
        """Hop among the streams in focus for so long, and end at the best network met."""
        worker, random = self.worker, self.worker.random
        here = best = worker.current
        worker.store(self.here)
        worker.store(self.best)
        end = worker.evaluations + evaluations
        while worker.evaluations < end and worker.progress < until and not worker.stopped:
            temperature = self.heat * worker.scale
            most = temperature * math.exp(random.uniform(*np.log(tuning.KICK_RANGE)))
            self.kick.touched[:] = 0
            if not worker.call(_kick, self.kick, int(random.integers(tuning.KICK_MOVES)) + 1, most):
                break
            bar = here + temperature * random.exponential()
            touched = np.flatnonzero(self.kick.touched).tolist()
            cost = worker.tune(touched, bar=bar, room=tuning.HOP_ROOM)
            climbed = here + tuning.SAME * worker.scale < cost < bar
            self.heat *= math.exp(tuning.HOP_LEARNING * (tuning.CLIMBS - climbed))
            self.heat = min(tuning.MOST_HEAT, max(tuning.LEAST_HEAT, self.heat))
            if cost >= bar:
                worker.restore(self.here)
                continue
            here = cost
            worker.store(self.here)
            if cost < best:
                best = cost
                worker.store(self.best)
        worker.restore(self.best)


def _kick(chain: Chain, kick: Kick, moves: int, most: float) -> bool:
    """Take so many moves that change the structure, and raise the cost by less than `most`."""
    net, status, left = chain.net, chain.status, moves
    for _ in range(_DRAWS):
        if left == 0 or not propose(chain):
            break
        rise = evaluate(chain) - status.current if _is_reshaped(net) else math.inf
        if rise < most and abs(rise) > _NO_CHANGE * status.scale:
            for position in range(net.touched_streams.count.size):
                kick.touched[net.touched_streams.members[position]] = 1
            accept(chain)
            left -= 1
        else:
            undo(chain)
    return left < moves


def _is_reshaped(net: Draft) -> bool:
    for position in range(net.touched_streams.count.size):
        stream = net.touched_streams.members[position]
        if net.paths[stream].length != net.saved.paths[stream].length:
            return True
        for place in range(net.paths[stream].length):
            if net.steps[stream, place].unit != net.saved.steps[stream, place].unit:
                return True
    return False
