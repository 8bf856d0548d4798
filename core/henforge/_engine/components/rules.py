"""Components that judge a whole network: constraints and objectives."""

from __future__ import annotations

import math
from typing import ClassVar

import attrs

from henforge._compiler.records import Table
from henforge._engine.components.base import Component
from henforge._engine.layout import Layout, Slot, State
from henforge._engine.plant import Plant
from henforge._model.case import Case
from henforge._model.design import Design


@attrs.frozen
class Constraint(Component):
    """A rule that the search keeps and the check reports. Write one of its kernels, or both.

    A kernel says how far the rule is broken: above 0 if it is, by about 0.1 for one unit too many
    or for 10 % too much. Where the rule is on a smooth quantity, go on below 0, so that the polish
    can press right up to it.
    """

    kind = "constraints"

    def applies(self, case: Case) -> bool:
        """Whether it can ever be broken on a case. If not, it is neither compiled nor called."""
        return True

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        """Kernel: for one unit or splitter, sized but not yet costed. Called when that changes."""
        return -math.inf

    def excess(self, plant: Plant, network: Layout) -> float:
        """Kernel: for the whole network, sized and costed. Called after every move."""
        return -math.inf

    def explain(self, design: Design) -> str:
        """How a design breaks the rule, for the check's message. By default the rule itself."""
        return " ".join((type(self).__doc__ or "").strip().partition("\n\n")[0].split())


@attrs.frozen
class Objective(Component):
    """What a search minimises: the sum of `of_unit` over units and splitters, plus `of_network`.

    Among networks that it cannot tell apart, the cheaper is wanted. So the search adds the annual
    cost, weighted to be `tie_break` of the objective at the network from which it starts.
    """

    kind = "objective"

    measure: ClassVar[str] = ""
    """The unit of its value, such as "kW"."""

    tie_break: float = attrs.field(
        default=0.01, kw_only=True, validator=[attrs.validators.ge(0), attrs.validators.lt(1e6)]
    )

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        """Kernel: the part of one unit or splitter, sized and costed. Called when that changes."""
        return 0.0

    def of_network(self, plant: Plant, network: Layout) -> float:
        """Kernel: any part that is no sum over the units. Called after every move."""
        return 0.0

    def level(self, plant: Plant, network: Layout) -> int:
        """Kernel: how elaborate a feasible network is, from 0. By default its number of units.

        Besides its best network, a search keeps the best of each of several levels below that.
        """
        return network.totals.units
