"""What every component has in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, Self, TypeAlias

import attrs

from henforge._engine.components.extra import extra_fields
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

        Those made by `side_extra` and `case_extra` are filled in. To fill others from the case,
        override this and start from `super().prepared(case)`.
        """
        copy = attrs.evolve(self)
        for name, wanted in extra_fields(type(self)).items():
            object.__setattr__(copy, name, wanted.read(case))
        return copy


def overrides(component: Component, base: type[Component], name: str) -> bool:
    """Whether a component has a method of its own, in place of its base class's."""
    return getattr(type(component), name) is not getattr(base, name)
