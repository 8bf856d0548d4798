"""Mutable data that reads the same in Python and in compiled code."""

from __future__ import annotations

from collections.abc import Callable
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Protocol,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import NDArray

from henforge._model.validation.faults import suggest

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_SCALARS: dict[Any, Any] = {float: "f8", int: "i8", bool: "?", np.uint64: "u8"}


# Type checkers take NumPy's scalars for final; at run time, deriving is how rows get their class.
if TYPE_CHECKING:
    _Row = object
else:
    _Row = np.void


class Record(_Row):
    """Named, mutable fields: floats, ints, bools, other records, `Annotated[Floats, length]`.

    >>> class Tally(Record):
    ...     count: int
    >>> tallies = table(Tally, 2)
    >>> tallies[1].count += 5
    >>> int(tallies[1].count)
    5
    """

    layout: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)
        del hints["layout"]
        fields = [(name, _format(hint)) for name, hint in hints.items()]
        cls.layout = np.dtype((cls, np.dtype(fields, align=True)))
        for name in hints:
            setattr(cls, name, _field(name))

    if not TYPE_CHECKING:  # a type checker would take any name for a field

        def __setattr__(self, name: str, value: Any) -> None:
            known = self.dtype.names
            if name not in known:
                kind = type(self).__name__
                raise AttributeError(f"a {kind} has no field {name!r}. {suggest(name, known)}")
            self[name] = value


def _format(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint.layout
    if get_origin(hint) is Annotated:
        return ("f8", get_args(hint)[1:])
    raise TypeError(f"a record cannot hold {hint}")


def _field(name: str) -> property:
    return property(lambda row: row[name])


R = TypeVar("R", bound=Record)
F = TypeVar("F", bound=Callable[..., Any])


class Table(Protocol[R]):
    """A row of records. Compiled code takes no negative index and checks no bounds."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> R: ...
    def __setitem__(self, index: int, value: R, /) -> None: ...


class Grid(Protocol[R]):
    """Records in rows and columns. One index gives a row, as a Table."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: int, /) -> Table[R]: ...
    @overload
    def __getitem__(self, index: tuple[int, int], /) -> R: ...
    def __setitem__(self, index: tuple[int, int], value: R, /) -> None: ...


def record(kind: type[R]) -> R:
    """One record of zeros."""
    return table(kind, 1)[0]


def table(kind: type[R], length: int) -> Table[R]:
    """A table of zeroed records."""
    return cast("Table[R]", np.zeros(length, kind.layout))


def grid(kind: type[R], rows: int, columns: int) -> Grid[R]:
    """A grid of zeroed records."""
    return cast("Grid[R]", np.zeros((rows, columns), kind.layout))


def interpreted(kernel: F) -> F:
    """Mark a kernel as plain Python on purpose: it is not compiled, and draws no notice."""
    kernel.interpreted = True  # type: ignore[attr-defined]
    return kernel
