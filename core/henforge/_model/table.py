"""A plain table, which pages, workbooks and DataFrames are all made from."""

from __future__ import annotations

import math
from html import escape
from typing import TYPE_CHECKING

import attrs

from henforge._model.errors import HenforgeError

if TYPE_CHECKING:
    import pandas

Cell = str | float | None


@attrs.frozen
class Column:
    """A column's key, and for people its heading and unit. Text has no `decimals`."""

    key: str
    heading: str
    unit: str = ""
    decimals: int | None = None

    def show(self, cell: Cell) -> str:
        """A cell as people read it. Small duties, areas and costs keep their leading digits.

        >>> duty = Column("duty", "Duty", "kW", decimals=1)
        >>> duty.show(12345.67), duty.show(0.0123), duty.show(-1e-12), duty.show(None)
        ('12,345.7', '0.012', '0.0', '')
        """
        if cell is None or isinstance(cell, str):
            return cell or ""
        if not math.isfinite(cell):
            return "–"
        decimals = self.decimals or 0
        if (decimals < 3 or self.unit) and 1e-4 <= abs(cell) < 10**-decimals:
            return f"{cell:.2g}"
        return f"{cell:z,.{decimals}f}"


@attrs.frozen
class Table:
    """Rows of unrounded numbers and text. A cell that does not apply is None."""

    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...] = attrs.field(repr=False)

    def to_dataframe(self) -> pandas.DataFrame:
        """The table as a pandas DataFrame, with the columns' keys as its labels."""
        try:
            import pandas
        except ImportError:
            raise HenforgeError(
                "A DataFrame needs pandas, which is not installed. Run: pip install pandas"
            ) from None
        frame = pandas.DataFrame(list(self.rows), columns=[column.key for column in self.columns])
        numbers = [column.key for column in self.columns if column.decimals is not None]
        frame[numbers] = frame[numbers].apply(pandas.to_numeric)
        return frame

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{escape(c.heading)}<br>{escape(c.unit)}</th>" for c in self.columns)
        rows = (
            "".join(
                f"<td>{escape(column.show(cell))}</td>"
                for column, cell in zip(self.columns, row, strict=True)
            )
            for row in self.rows
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        # The classes stop a notebook from typesetting a name such as $x_1$ as mathematics.
        return (
            f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(self.title)}</caption>'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        )
