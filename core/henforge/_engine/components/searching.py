"""Components that steer a search: optimisers, acceptance rules and cooling schedules."""

from __future__ import annotations

from typing import ClassVar

import attrs

from henforge._engine.chain import Cooling
from henforge._engine.chance import Random
from henforge._engine.components.base import Component


@attrs.frozen
class AcceptanceRule(Component):
    """Decides whether a search keeps a move."""

    kind = "acceptance"

    def accept(self, current: float, candidate: float, temperature: float, random: Random) -> bool:
        """Kernel: whether to go from the current cost to the candidate's. Both are finite."""
        raise NotImplementedError


@attrs.frozen
class CoolingSchedule(Component):
    """Lowers the annealing temperature, which is in units of cost."""

    kind = "cooling"

    def cool(self, state: Cooling) -> float:
        """Kernel: the next Markov chain's temperature. Annealing ends below `state.final`."""
        raise NotImplementedError


@attrs.frozen
class OptimiserSettings(Component):
    """What composing a run needs to know of an optimiser. `Optimiser` adds the search itself."""

    kind = "optimiser"

    compiled: ClassVar[bool] = True
    """False for one that only offers whole networks to the problem: nothing is then compiled."""

    polish: bool = attrs.field(default=False, kw_only=True)
