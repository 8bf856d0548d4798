"""A stream or utility in one period, as a row or a curve gives it."""

from __future__ import annotations

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.tables import Table, View

Numbers = dict[str, float]
"""Values with the keys and units of a case."""


@attrs.frozen
class Source:
    """A run of rows that may be one period: a file, a sheet, a table or a part of one."""

    table: Table
    heading: str
    group: str


@attrs.define(eq=False)
class Entry:
    """A stream or utility in one period."""

    name: str
    is_utility: bool
    kind: str | None
    numbers: Numbers
    cell: Cell
    source: Source
    period: str = ""
    signed_duty: float = 0.0
    soft: bool = False
    unnamed: bool = False
    """The row has no name, and is known by its order alone."""

    matches: tuple[tuple[str, str], ...] = ()
    """Each is "forbidden" or "required", and the other side's name."""

    tags: tuple[str, ...] = ()
    segments: list[Numbers] = attrs.field(factory=list)
    flows: Numbers = attrs.field(factory=dict)
    merged_duty: Cell | None = None
    """The cell whose duty, `signed_duty`, this row shares with others."""

    said_process: bool = False
    """The table says that it is no utility."""

    said_utility: bool = False
    """A cell that was left out has the word "utility"."""

    @property
    def view(self) -> View:
        """The columns that it was read from."""
        return self.source.table.views.get(self.source.group, {})


def direction(numbers: Numbers) -> str | None:
    """Hot or cold, as far as the temperatures tell."""
    supply, target = numbers["supply"], numbers["target"]
    return None if supply == target else "hot" if supply > target else "cold"


def refuse_kindless(entries: list[Entry], account: Account) -> None:
    for entry in entries:
        if entry.kind is None and (entry.is_utility or entry.numbers.get("duty")):
            account.fault(
                f"{entry.cell.place}: {entry.cell.quoted} keeps its temperature, so it could be "
                "hot or cold. Add a Type column that says which."
            )
