"""Fields through which kernels read the `extra` data of a case, its streams and its utilities."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._model.case import Case, Stream, Utility
from henforge._model.validation.faults import listing


@attrs.frozen
class Extra:
    """A number that a component wants: of the case, or of each stream and utility."""

    key: str
    default: float | None
    of_sides: bool

    def read(self, case: Case) -> float | Floats:
        values = [table.get(self.key, self.default) for table in self._tables(case).values()]
        numbers = np.array([value if _is_number(value) else math.nan for value in values], float)
        return numbers if self.of_sides else float(numbers[0])

    def faults(self, case: Case) -> Iterator[str]:
        """Where it is missing, and where it is no number."""
        tables = self._tables(case)
        absent = [name for name, table in tables.items() if self.key not in table]
        if absent and self.default is None:
            yield f"needs extra.{self.key} of {listing(absent)}."
        for name, table in tables.items():
            if self.key in table and not _is_number(table[self.key]):
                yield f"needs a number as extra.{self.key} of {name}, not {table[self.key]!r}."

    def _tables(self, case: Case) -> dict[str, Mapping[str, Any]]:
        sides: list[Stream | Utility] = [*case.streams, *case.utilities]
        return {s.name: s.extra for s in sides} if self.of_sides else {"the case": case.extra}


def side_extra(key: str, default: float | None = None) -> Any:
    """A field, annotated `Floats`, with `extra.KEY` of each stream and utility, by its number.

    Without a default, a case in which one lacks the key is refused.
    """
    wanted = {"extra": Extra(key, default, of_sides=True)}
    return attrs.field(init=False, eq=False, factory=lambda: np.zeros(0), metadata=wanted)


def case_extra(key: str, default: float | None = None) -> Any:
    """A field, annotated `float`, with the case's `extra.KEY`."""
    wanted = {"extra": Extra(key, default, of_sides=False)}
    return attrs.field(init=False, eq=False, default=math.nan, metadata=wanted)


def extra_fields(component: type) -> dict[str, Extra]:
    """What each such field of a class wants."""
    wanted = {field.name: field.metadata.get("extra") for field in attrs.fields(component)}
    return {name: extra for name, extra in wanted.items() if isinstance(extra, Extra)}


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
