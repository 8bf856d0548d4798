"""Brings a network from outside into a chain."""

from __future__ import annotations

import math

from henforge._engine.assembly.conversion import load_network
from henforge._engine.assembly.drafts import Capacity
from henforge._engine.balancing import divide_flows, remainder
from henforge._engine.chain import Chain, accept, evaluate_as
from henforge._engine.components.method import Method
from henforge._engine.costing import deliver_loads, recount
from henforge._engine.draft import Draft
from henforge._engine.editing import remove_unit, set_duty
from henforge._engine.layout import SPLIT
from henforge._engine.plant import SPLITTER
from henforge._model.network import Network


def has_room(net: Draft, network: Network) -> bool:
    """Whether a draft has the slots and the steps for a network."""
    needed = Capacity.for_network(network)
    without_path = net.plant.stream_count - len(network.paths)
    return needed.slots + without_path <= len(net.units) and needed.path_length <= len(net.steps[0])


def draft_network(net: Draft, method: Method, network: Network) -> None:
    """Edit a draft into a network. Raises InputError if the representation cannot hold it."""
    load_network(net, method, network, closers=True)
    if network.units:
        _relieve_overloads(net)
        _lean_as_split(net)
        method.representation.prepared(method.case).adopt(net)


def take_draft(chain: Chain, strict: bool) -> bool:
    """Kernel: evaluate the draft, and make it the current network unless it is refused."""
    if evaluate_as(chain, strict) == math.inf:
        return False
    recount(chain.net)
    accept(chain)
    return True


def _relieve_overloads(net: Draft) -> None:
    """Scale down units that take more than a stream has, as in a design for another case."""
    plant = net.plant
    units = [i for i in range(plant.stream_count, len(net.units)) if net.units[i].active]
    units = [index for index in units if net.units[index].role != SPLITTER]
    deliver_loads(net)
    for stream in range(plant.stream_count):
        for period in range(plant.period_count):
            duty, left = plant.conditions[stream, period].duty, remainder(net, stream, period)
            if left < 0:
                for index in units:
                    if stream in (net.units[index].hot, net.units[index].cold):
                        stores = net.kinds[net.units[index].type].stores
                        for when in range(plant.period_count) if stores else [period]:
                            relieved = net.states[index, when].duty * duty / (duty - left)
                            set_duty(net, index, when, relieved)
                deliver_loads(net)
    for index in units:
        if not any(net.states[index, period].duty > 0 for period in range(plant.period_count)):
            remove_unit(net, index)


def _lean_as_split(net: Draft) -> None:
    """Give each splitter the lean that reproduces its fractions."""
    for stream in range(net.plant.stream_count):
        steps = [net.steps[stream, place] for place in range(net.paths[stream].length)]
        states = [
            net.states[step.unit, period]
            for step in steps
            if step.mark == SPLIT
            for period in range(net.plant.period_count)
        ]
        splits = [state.split for state in states]
        divide_flows(net, stream)
        for state, split in zip(states, splits, strict=True):
            if 0 < split < 1 and 0 < state.split < 1:
                state.lean = split / (1 - split) * (1 - state.split) / state.split
