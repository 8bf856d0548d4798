"""Makes one network out of two."""

import math

import attrs
import numpy as np

from henforge.plugin import (
    ANY_UTILITY,
    DIRECT,
    MATCH,
    NOWHERE,
    Chain,
    Ints,
    Layout,
    Worker,
    accept,
    add_unit,
    chance,
    evaluate,
    exhausted,
    extend_route,
    find_route,
    graft,
    room,
    shift_route,
    undo,
    uniform,
)
from henforge.plugin.standing import identify, is_standing, slot_of
from henforge_plugins.optimisers.structure import region, subnetworks

_PLACEMENTS = 12


@attrs.frozen(eq=False)
class Crossover:
    """Gives a worker's current network a donor's units, in their order, on a set of streams."""

    worker: Worker
    inherited: Ints

    @classmethod
    def on(cls, worker: Worker) -> "Crossover":
        return cls(worker, np.zeros(worker.chain.net.plant.stream_count, np.int64))

    def inherit(self, donor: Layout, streams: list[int]) -> bool:
        """Take the donor's part. False, and nothing changes, if the result is infeasible."""
        self.inherited[:] = 0
        self.inherited[streams] = 1
        return self.worker.call(_inherit, self, donor)

    def cross(self, first: Layout, second: Layout) -> bool:
        """Give the current network, a copy of `first`, a random connected part of `second`.

        Both parents' matches across the cut are then put back where they pay.
        """
        count, random = len(first.paths), self.worker.random
        if count < 3:
            return False
        if not self.inherit(
            second, region([first, second], int(random.integers(2, count)), random)
        ):
            return False
        for parent in (second, first):
            self.worker.call(_mend, self, parent)
        return True

    def transplant(self, first: Layout, second: Layout) -> list[int]:
        """Give the current network, a copy of `first`, one whole sub-network of `second`.

        Returns the streams left in need of repair: the rest of the sub-networks that it broke up,
        or else its own. None are returned, and nothing changes, if `second` has none to give.
        """
        own, offered = subnetworks(first), subnetworks(second)
        new = [part for part in offered if part not in own]
        if len(offered) < 2 or not new:
            return []
        chosen = new[int(self.worker.random.integers(len(new)))]
        if not self.inherit(second, chosen):
            return []
        self.worker.call(_mend, self, first)
        broken = [stream for part in own if not set(part).isdisjoint(chosen) for stream in part]
        return [stream for stream in broken if stream not in chosen] or chosen


def _inherit(chain: Chain, crossover: Crossover, donor: Layout) -> bool:
    if graft(chain.net, donor, crossover.inherited) and evaluate(chain) < math.inf:
        accept(chain)
        return True
    undo(chain)
    return False


def _mend(chain: Chain, crossover: Crossover, parent: Layout) -> None:
    for index in range(len(parent.paths), len(parent.units)):
        unit = parent.units[index]
        if not unit.active or unit.role != MATCH:
            continue
        if crossover.inherited[unit.hot] != crossover.inherited[unit.cold]:
            for _ in range(0 if exhausted(chain) else _PLACEMENTS):
                if _reconnect(chain, parent, index) and evaluate(chain) < chain.status.current:
                    accept(chain)
                    break
                undo(chain)


def _reconnect(chain: Chain, parent: Layout, old: int) -> bool:
    """Add a match like the parent's, with as much of its duty as there is room for."""
    net, unit = chain.net, parent.units[old]
    for period in range(net.plant.period_count):
        net.amounts[period] = 0.0
    ending = DIRECT if chance(net.random, 0.5) else ANY_UTILITY
    if not find_route(net, NOWHERE, unit.hot, 1.0, unit.cold, ending):
        return False
    index = add_unit(net, unit.type, unit.hot, unit.cold)
    if index == NOWHERE:
        return False
    if is_standing(net.plant, unit) and slot_of(net.live, unit.identity) == NOWHERE:
        identify(net, index, unit.identity)
    extend_route(net, index, 1.0)
    share = min(1.0, 0.5 + uniform(net.random))
    for period in range(net.plant.period_count):
        state, original = net.states[index, period], parent.states[old, period]
        net.amounts[period] = share * min(room(net, period), original.duty)
        for variable in range(len(state.variables)):
            state.variables[variable] = original.variables[variable]
    shift_route(net)
    return True
