"""What every component has in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, Self, TypeAlias

import attrs

from henforge._model.case import Case

AnyMethod: TypeAlias = Any
"""A `Method`. That is made of components, so their base classes cannot name it."""


@attrs.frozen
class Component:
    """A part of the method. Its attrs fields are its options, and its docstring describes it.

    Fields with `init=False` are not options. A validator that raises ValueError refuses a value.

    Some methods are kernels: the core compiles them, with the plain functions that they call. A
    kernel reads `self` as usual, but sees only the fields and properties that are annotated as a
    float, int, bool, array, record or table. It may change what is inside arrays and records.
    """

    name: ClassVar[str]
    """What a config calls it."""

    kind: ClassVar[str]
    """The config table that chooses it, set by each kind's base class."""

    def objections(self, method: AnyMethod) -> Iterable[str]:
        """Why this component cannot work with the others, or on the case. Name both parties."""
        return ()

    def prepared(self, case: Case) -> Self:
        """The instance whose kernels one worker calls: a copy, with fresh `init=False` fields.

        Override it to fill such fields from the case.
        """
        return attrs.evolve(self)
