"""Every independent sub-network met so far, and the cheapest way to cover the streams with them.

A network of many streams falls into parts that share no stream, and its cost is their sum. So
parts from different networks can be combined, and the best combination is a set partition.
"""

from typing import Any

import attrs
import numpy as np

from henforge.plugin import Layout
from henforge.plugin.optimisers import silenced
from henforge_plugins.optimisers.structure import subnetworks

_MOST_PARTS = 4000  # keeps the relaxation to a few hundredths of a second
_MOST_STATES = 100_000  # unit-periods: about 20 MB
_MOST_COLUMNS = 400  # only the most promising parts enter the integer programme
_MOST_NODES = 200  # a limit in nodes, not seconds, so that a seed repeats


@attrs.frozen(eq=False)
class Part:
    """A sub-network: its streams, its cost, and its rows of a layout."""

    streams: tuple[int, ...]
    cost: float
    slots: Any
    units: Any
    states: Any
    paths: Any
    steps: Any

    def write_into(self, layout: Any) -> None:
        """Make these streams of a scratch layout this part, so that it can serve as a donor."""
        streams = list(self.streams)
        layout.units[self.slots], layout.states[self.slots] = self.units, self.states
        layout.paths[streams] = self.paths
        layout.steps[streams, : self.steps.shape[1]] = self.steps


@attrs.define
class Pool:
    """The cheapest known part for each set of streams."""

    parts: dict[tuple[int, ...], Part] = attrs.Factory(dict)

    def branch(self) -> "Pool":
        """A copy for one worker to add to."""
        return Pool(dict(self.parts))

    def harvest(self, layout: Any) -> None:
        """Add the parts of a feasible network that beat those in the pool."""
        costs = layout.units["score"]
        lengths, on_path = layout.paths["length"], layout.steps["unit"]
        for streams in subnetworks(layout):
            slots = np.unique(np.concatenate([on_path[s, : lengths[s]] for s in streams]))
            cost, known = float(costs[slots].sum()), self.parts.get(tuple(streams))
            if known is None or cost < known.cost - 1e-9 * abs(cost):
                steps = layout.steps[streams, : lengths[streams].max()]
                rows = (layout.units[slots], layout.states[slots], layout.paths[streams], steps)
                self.parts[tuple(streams)] = Part(tuple(streams), cost, slots, *rows)

    def merge(self, other: "Pool") -> None:
        """Add another pool's parts."""
        for streams, part in other.parts.items():
            if streams not in self.parts or part.cost < self.parts[streams].cost:
                self.parts[streams] = part
        self.trim()

    def trim(self) -> None:
        """Forget the least promising parts if there are far too many."""
        held = sum(part.states.size for part in self.parts.values())
        while held > 1.5 * _MOST_STATES and len(self.parts) > 1:
            held -= self.parts.pop(next(iter(self.parts))).states.size

    def cheapest_cover(self, leader: Layout, seconds: float) -> list[Part]:
        """The parts of the cheapest cover found, or none if the pool allows no choice."""
        from scipy import optimize, sparse

        self.harvest(leader)
        parts = list(self.parts.values())
        count = len(leader.paths)
        if sum(len(part.streams) < count for part in parts) < 2:
            return []
        streams = np.concatenate([part.streams for part in parts])
        columns = np.repeat(np.arange(len(parts)), [len(part.streams) for part in parts])
        covers: Any = sparse.csc_array(
            (np.ones(len(streams)), (streams, columns)), (count, len(parts))
        )
        costs = np.array([part.cost for part in parts])
        costs *= 1e6 / max(np.abs(costs).max(), 1e-300)
        options: Any = {"time_limit": min(seconds, 1e9)}
        relaxed: Any = optimize.linprog(costs, A_eq=covers, b_eq=np.ones(count), options=options)
        if not relaxed.success:
            return []
        # A part is promising if it costs little more than its streams do in the relaxation.
        promise = costs - covers.T @ relaxed.eqlin.marginals
        leading = set(map(tuple, subnetworks(leader)))
        promise[[part.streams in leading for part in parts]] = -np.inf
        order = np.argsort(promise, kind="stable")
        kept = order[np.cumsum([parts[index].states.size for index in order]) <= _MOST_STATES]
        self.parts = {parts[index].streams: parts[index] for index in kept[:_MOST_PARTS][::-1]}
        best = order[: _MOST_COLUMNS + len(leading)]
        options |= {"node_limit": _MOST_NODES, "mip_rel_gap": 1e-6}
        with silenced():
            cover = optimize.milp(
                costs[best],
                constraints=optimize.LinearConstraint(covers[:, best], 1, 1),
                integrality=np.ones(len(best), np.int64),
                bounds=optimize.Bounds(0, 1),
                options=options,
            )
        return [] if cover.x is None else [parts[index] for index in best[cover.x > 0.5]]
