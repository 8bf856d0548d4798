"""The paper's simulator: one equation for each node, all solved at once (its section 3.2.5).

The unknowns are enthalpies, as the heat exchanged since supply at the stream's whole flow. With
a constant CP that is the paper's temperature, scaled; with phase change it stays linear.
"""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from henforge.plugin import (
    BRANCH,
    PASS,
    SPLIT,
    Draft,
    Floats,
    Plant,
    Simulator,
    interpreted,
    touch_unit,
)


@attrs.frozen
class Passage:
    """A stream's way through a unit, between two nodes, with its share of the flow by period."""

    unit: int
    stream: int
    inlet: int
    outlet: int
    share: Floats


@attrs.define
class NodeEquations:
    """node = Σ weight × upstream node + constant, with a weight and a constant for each period."""

    periods: int
    constants: list[Floats] = attrs.Factory(list)
    terms: list[tuple[int, int, Floats]] = attrs.Factory(list)
    passages: list[Passage] = attrs.Factory(list)

    def node(self, *terms: tuple[int, Floats | float], constant: Floats | float = 0.0) -> int:
        """Add a node and its equation."""
        index, ones = len(self.constants), np.ones(self.periods)
        self.constants.append(constant * ones)
        self.terms += [(index, upstream, weight * ones) for upstream, weight in terms]
        return index

    def solve(self) -> Floats:
        """The enthalpy at every node, by period."""
        from scipy import sparse
        from scipy.sparse.linalg import spsolve

        size, offsets = len(self.constants) * self.periods, np.arange(self.periods)
        rows, columns, weights = zip(*self.terms, strict=True)
        places = [
            np.add.outer(np.multiply(at, self.periods), offsets).ravel() for at in (rows, columns)
        ]
        coupling = sparse.csc_array((np.ravel(weights), (places[0], places[1])), (size, size))
        solution = spsolve(
            sparse.eye_array(size, format="csc") - coupling, np.ravel(self.constants)
        )
        return np.asarray(solution, np.float64).reshape(-1, self.periods)


def node_equations(net: Draft, streams: list[int]) -> NodeEquations:
    """One node for each supply, one after each unit, and three for each splitter (eq. 17)."""
    equations = NodeEquations(net.plant.period_count)
    states: Any = net.states
    for stream in streams:
        node, share = equations.node(), np.ones(equations.periods)
        opened: list[tuple[int, Floats]] = []
        for position in range(net.paths[stream].length):
            step = net.steps[stream, position]
            split = states[step.unit]["split"]
            if step.mark == PASS:  # eqs. 3, 4, 7 and 8
                load = states[step.unit][_port_name(net, step.unit, stream)]["load"]
                rise = np.divide(load, share, out=np.zeros_like(load), where=share > 0)
                inlet, node = node, equations.node((node, 1.0), constant=rise)
                equations.passages.append(Passage(step.unit, stream, inlet, node, share))
            elif step.mark == SPLIT:  # eqs. 10 and 12
                opened.append((node, share))
                node, share = equations.node((node, 1.0)), share * split
            elif step.mark == BRANCH:  # eqs. 11 and 13
                inlet, whole = opened.pop()
                opened.append((node, whole))
                node, share = equations.node((inlet, 1.0)), whole * (1 - split)
            else:  # eq. 14
                first, share = opened.pop()
                node = equations.node((first, split), (node, 1 - split))
    return equations


@attrs.frozen
class Nodal(Simulator):
    """Solves the node equations with SciPy. It serves `evaluate`, and is slow in a search."""

    name = "nodal"

    @interpreted
    def simulate(self, net: Draft) -> None:
        streams = net.touched_streams.members[: net.touched_streams.count.size].tolist()
        if not streams:
            return
        equations = node_equations(net, streams)
        heat = equations.solve()
        states: Any = net.states
        for way in equations.passages:
            port = states[way.unit][_port_name(net, way.unit, way.stream)]
            port["share"], port["entry"] = way.share, heat[way.inlet]
            port["inlet"] = _temperatures(net.plant, way.stream, heat[way.inlet])
            port["outlet"] = _temperatures(net.plant, way.stream, heat[way.outlet])
            touch_unit(net, way.unit)


def _port_name(net: Draft, unit: int, stream: int) -> str:
    return "hot" if net.units[unit].hot == stream else "cold"


def _temperatures(plant: Plant, stream: int, heat: Floats) -> Floats:
    conditions: Any = plant.conditions[stream]
    if not plant.sides[stream].curved:
        return np.asarray(conditions["supply"] + conditions["slope"] * heat)
    points: Any = plant.points
    temperatures = conditions["supply"].copy()
    for period, condition in enumerate(conditions):
        if condition.duty > 0:
            curve = points[condition.first_point : condition.last_point + 1]
            at, known = curve["heat"], curve["temperature"]
            beyond = max(0.0, heat[period] - at[-1]) * (known[-1] - known[-2]) / (at[-1] - at[-2])
            temperatures[period] = np.interp(heat[period], at, known) + beyond
    return np.asarray(temperatures)
