"""A table that has been found: its columns, by what they mean, and its lines."""

from __future__ import annotations

import attrs

from henforge._applications.importing.cells import Cell, Grid, Row
from henforge._applications.importing.columns import Column
from henforge._applications.importing.vocabulary import kind_of

View = dict[str, Column]
"""One column for each meaning. A table has several if periods, say, stand side by side."""


@attrs.frozen
class Line:
    """A row of data, with the last headings above it, such as "Winter" and "Cold streams"."""

    cells: Row
    heading: str
    kind_heading: str
    after_gap: bool

    def cell(self, view: View, meaning: str) -> Cell | None:
        return self.cells.get(view[meaning].index) if meaning in view else None

    def text(self, view: View, meaning: str) -> str:
        cell = self.cell(view, meaning)
        return cell.text if cell else ""


@attrs.frozen(eq=False)
class Table:
    """A header and the rows below it. `views` is keyed by the label of each group of columns."""

    grid: Grid
    titles: tuple[str, ...]
    views: dict[str, View]
    lines: list[Line]
    unused: list[Column]

    @property
    def title(self) -> str:
        """The nearest line above the header that says more than "Hot streams"."""
        return next((title for title in reversed(self.titles) if not kind_of(title)), "")

    @property
    def has_streams(self) -> bool:
        """Whether its rows give streams or utilities, and not costs or periods."""
        return not self.meanings.isdisjoint(("supply", "target", "temperature"))

    @property
    def has_points(self) -> bool:
        """Whether each row is one state of a stream, and not its way from supply to target."""
        return "temperature" in self.meanings

    @property
    def meanings(self) -> set[str]:
        return {meaning for view in self.views.values() for meaning in view}


def cells_under(column: Column, lines: list[Line]) -> list[Cell]:
    return [line.cells[column.index] for line in lines if column.index in line.cells]
