"""Components that hold, simulate and change a network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar

import attrs

from henforge._engine.components.base import AnyMethod, Component
from henforge._engine.draft import Draft


@attrs.frozen
class Representation(Component):
    """Which structures a search may reach, by deciding where units go."""

    kind = "representation"

    default_moves: ClassVar[tuple[str, ...]]
    """The moves that search it when a config names none."""

    @property
    def free_splits(self) -> bool:
        """Whether a splitter's lean is the search's to choose. If not, mixing is isothermal."""
        return True

    def adopt(self, net: Draft) -> None:
        """Take over a given starting network, or raise InputError if it does not fit."""

    def place(self, net: Draft, unit: int, stream: int) -> bool:
        """Kernel: put a unit at a random place on a stream's path. False if there is none."""
        raise NotImplementedError

    def repair(self, net: Draft) -> bool:
        """Kernel: make each touched stream well formed, then `settle_touched`. False if not."""
        raise NotImplementedError


@attrs.frozen
class Simulator(Component):
    """Finds the temperatures that follow from the duties and the split fractions."""

    kind = "simulator"

    def simulate(self, net: Draft) -> None:
        """Kernel: on every touched stream, set each unit's port and touch those that changed.

        A port's `share`, `entry`, `inlet` and `outlet` are to be set; its `load` is given.
        """
        raise NotImplementedError


@attrs.frozen
class Move(Component):
    """A random change to a network. `weight` is how often it is drawn, relative to the others."""

    kind = "moves"

    representations: ClassVar[tuple[str, ...] | None] = None
    """The representations whose structure it keeps; None if it works with any."""

    weight: float = attrs.field(
        default=1.0, validator=[attrs.validators.ge(0), attrs.validators.lt(1e12)]
    )

    def applies(self, method: AnyMethod) -> bool:
        """Whether it can ever succeed in this run. If not, it is neither compiled nor drawn."""
        return True

    def objections(self, method: AnyMethod) -> Iterable[str]:
        chosen = method.representation.name
        if self.representations is not None and chosen not in self.representations:
            yield (
                f"the move {self.name} cannot work on the representation {chosen}; "
                f"it needs {' or '.join(self.representations)}."
            )

    def propose(self, net: Draft) -> bool:
        """Kernel: edit the draft and touch what changed. On False the core undoes the edit."""
        raise NotImplementedError
