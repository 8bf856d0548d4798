"""The three steps of `sequential`, at one approach."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

from henforge_plugins.optimisers.programming.equations import State
from henforge_plugins.optimisers.programming.layout import Layout
from henforge_plugins.optimisers.programming.link import Link
from henforge_plugins.optimisers.programming.nlp import Nlp
from henforge_plugins.optimisers.programming.plant import Floats, Plant, Slot
from henforge_plugins.optimisers.programming.superstructure import Superstructure
from henforge_plugins.optimisers.sequential import Sequential
from henforge_plugins.optimisers.sequential.transshipment import (
    Match,
    fewest_matches,
    least_utilities,
)

MOST_NODES = 1000
MISS_A_UNIT = 1e-4
"""A unit is worth adding if it brings utilities nearer target by this share of the duties."""


@attrs.frozen
class Outcome:
    """How far the steps have come at one approach: the least annual cost, and what to note."""

    cost: float
    remarks: tuple[str, ...]
    servable: bool = True


def take_steps(plant: Plant, link: Link, options: Sequential, approach: float) -> Iterator[Outcome]:
    """Offer this approach's networks. Each outcome replaces the last, as the run may end at any."""
    widening = approach - plant.case.dt_min
    targets = least_utilities(plant, link, widening)
    if targets is None:
        if not link.exhausted:
            remark = "The transshipment LP is infeasible: the utilities cannot serve a period."
            yield Outcome(math.inf, (remark,), servable=False)
        return
    matches, proved = fewest_matches(plant, link, widening, targets) or (None, False)
    stages = options.stages or plant.usual_stages() + 2
    every = list(plant.slots(stages))
    tries = [every]
    if matches is None:
        chosen = "The transshipment MILP found no set of matches in its share of the budget."
    else:
        verdict = "the fewest" if proved else "not proved the fewest"
        chosen = f"The transshipment MILP chose {len(matches)} matches, {verdict}."
        tries.insert(0, [slot for slot in every if slot[1:] in matches])
    yield Outcome(math.inf, (chosen, f"No network of {stages} stages was found for these loads."))
    least_cost = least_excess = math.inf
    for slots in tries:
        layout = _arrange(plant, link, slots, matches or set(), targets)
        if layout is None:
            continue
        loads = {k: layout.duty[[k in slot[1:] for slot in layout.slots]].sum(0) for k in targets}
        excess = max(((loads[k] - targets[k]).max() for k in targets), default=0.0)
        if excess >= least_excess:
            continue
        least_excess = excess
        added = len({slot[1:] for slot in layout.slots} - (matches or set()))
        on_target = excess <= 1e-5 * layout.duty.sum(axis=0).max(initial=0.0)
        built = (
            f"Its network has {len(layout.slots)} units in {stages} stages, with {added} further "
            f"matches, at {'no' if on_target else f'up to {excess:,.6g} kW'} more utility."
        )
        for state in _sized(plant, link, layout, {} if options.free_utilities else loads):
            link.offer(state.layout.network(plant))
            if state.cost < least_cost:
                least_cost = state.cost
                yield Outcome(least_cost, (chosen, built))
        if on_target:
            return


def _arrange(
    plant: Plant,
    link: Link,
    slots: Sequence[Slot],
    matches: set[Match],
    targets: Mapping[int, Floats],
) -> Layout | None:
    """The stage-wise network nearest to the utility targets, and then with the fewest units."""
    model = Superstructure(plant, slots)
    model.limit_areas()
    costs = {exists: 1.0 if slot[1:] in matches else 2.0 for slot, exists in model.exists.items()}
    total = np.sum([side.duty for side in plant.sides if not side.utility], axis=0)
    for period in np.flatnonzero(total).tolist():
        for index, target in targets.items():
            over, under = model.programme.variable(), model.programme.variable()
            use, goal = model.utility_use(period, [index]), target[period] / total[period]
            terms = {load: capacity / total[period] for load, capacity in use.items()}
            model.programme.require(terms | {over: -1.0, under: 1.0}, least=goal, most=goal)
            costs[over] = costs[under] = 1 / MISS_A_UNIT
    solution = model.programme.minimise(costs, link, share=0.5, most_nodes=MOST_NODES)
    return None if solution is None else model.layout(solution.values)


def _sized(
    plant: Plant, link: Link, layout: Layout, loads: Mapping[int, Floats]
) -> Iterator[State]:
    """The network, and then its cheapest duties and flows within these utility loads."""
    ceilings = {k: np.minimum(load * (1 + 1e-7), plant.sides[k].duty) for k, load in loads.items()}
    if exact := Nlp(plant, link, isothermal=True).exact(layout):
        yield exact
        if free := Nlp(plant, link, isothermal=False, ceilings=ceilings).solve(exact.layout):
            yield free
