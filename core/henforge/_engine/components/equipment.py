"""Components that describe equipment: unit types, F_T corrections and cost models."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import ClassVar

import attrs

from henforge._compiler.records import Table
from henforge._engine.components.base import Component
from henforge._engine.layout import Slot, State
from henforge._engine.plant import MATCH, Plant
from henforge._model.case import Case


@attrs.frozen
class Variable:
    """A quantity, besides its duty, that the search chooses for a unit in each period."""

    name: str
    low: float
    high: float


@attrs.frozen
class UnitType(Component):
    """A kind of equipment. It takes its duty from a hot side and delivers heat to a cold one.

    Energy must balance: delivered = duty + power, plus what it buys of a third, hot utility, or
    minus what it rejects to a third, cold one, minus its loss. A utility on one of its two sides is
    charged by the core. The check also holds it to the second law.
    """

    kind = "units"

    role: ClassVar[int] = MATCH
    """MATCH joins two streams. HEATER and COOLER have a utility on one side. A FITTING is not
    placed: it is sized after each exchanger, heater and cooler, as a part of it."""

    stores: ClassVar[bool] = False
    """Whether it carries heat between periods. It then writes `carry`, and balances over them."""

    def variables(self, case: Case) -> Sequence[Variable]:
        """Up to three variables, which kernels find in `state.variables` in this order."""
        return ()

    def delivered(self, state: State) -> float:
        """Kernel: the heat that reaches the cold side, from the duty and the variables alone."""
        return state.duty

    def carry(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        """Kernel, for a store: set every period's `cold.load` from all duties and variables."""

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        """Kernel: from the temperatures at the ports, set areas, purchases and margins.

        `Slot` and `State` say which fields those are. Results stay finite even where a margin
        is negative, so that a search can find its way out of an infeasible network.
        """
        raise NotImplementedError

    def matters(self, case: Case) -> bool:
        """For a fitting: whether it affects cost or feasibility, so the search must size it."""
        return True

    def operate(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        """For a fitting: set how it is operated in a finished design. Runs in Python."""


@attrs.frozen
class Correction(Component):
    """The factor F_T by which an exchanger falls short of counter-current flow."""

    kind = "correction"

    @property
    def shell_area(self) -> float:
        """The largest area of one shell, in m². A larger unit gets more shells in series."""
        return math.inf

    def shells(self, hot_in: float, hot_out: float, cold_in: float, cold_out: float) -> int:
        """Kernel: the shells in series that one period needs. A unit gets the most of any."""
        return 1

    def factor(
        self, hot_in: float, hot_out: float, cold_in: float, cold_out: float, shells: int
    ) -> float:
        """Kernel: F_T, above 0 and at most 1, or INFEASIBLE. Temperatures are in K."""
        raise NotImplementedError


@attrs.frozen
class CostModel(Component):
    """What a sized unit costs. The core adds utilities, running costs and extra capital."""

    kind = "cost"

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        """Kernel: the annual capital cost. `plant.laws[unit.type]` is the unit's cost law."""
        raise NotImplementedError
