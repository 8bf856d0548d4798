"""What a page is made of: paragraphs, lists, key figures, tables and diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from html import escape

from henforge._model.table import Cell, Column, Table
from henforge._pages.markup import Content, Html, tag

_ROWS_KEPT_TOGETHER = 24
_COLUMNS_AT_FULL_SIZE = 10
_LONG_WORD = re.compile(r"\S{14}")


def note(*content: Content) -> Html:
    """A paragraph in small print."""
    return tag("p", *content, class_="note")


def alert(*content: Content) -> Html:
    """A paragraph that must not be missed."""
    return tag("p", *content, class_="alert")


def bullets(items: Iterable[Content]) -> Html:
    """A list."""
    return tag("ul", (tag("li", item) for item in items))


def side_by_side(*parts: Content) -> Html:
    """Each part in a column of its own, where there is room."""
    return tag("div", (tag("div", part) for part in parts if part), class_="pair")


def key_figures(*figures: tuple[str, Content, Content] | None) -> Html:
    """A row of large figures, each a label, a value, and its unit or a remark."""
    return tag(
        "dl",
        (
            tag("div", tag("dt", label), tag("dd", value, " ", tag("small", remark)))
            for label, value, remark in filter(None, figures)
        ),
        class_="figures",
    )


def table_html(table: Table, heading: str | None = None, *, total: bool = False) -> Html:
    """A table, without the columns in which it has nothing. With `total`, its last row is one."""
    shown = [
        (index, column)
        for index, column in enumerate(table.columns)
        if any(row[index] is not None for row in table.rows)
    ]
    head = (
        tag("th", c.heading, tag("small", c.unit), class_="text" if c.decimals is None else None)
        for _, c in shown
    )
    body = "\n".join(f"<tr>{_cells(row, shown)}</tr>" for row in table.rows)
    styles = ["with-total"] * total + ["dense"] * (len(shown) > _COLUMNS_AT_FULL_SIZE)
    grid = tag(
        "table",
        tag("thead", tag("tr", head)),
        tag("tbody", Html(body)),
        class_=" ".join(styles) or None,
    )
    return tag(
        "div",
        heading and tag("h3", heading),
        tag("div", grid, class_="wide"),
        class_="whole" if len(table.rows) <= _ROWS_KEPT_TOGETHER else None,
    )


def diagram(svg: str, sheets: Sequence[str] = ()) -> Html:
    """A drawing in SVG, as wide as the page. On paper its `sheets`, if any, take its place."""
    whole = tag("figure", Html(svg), class_="diagram screen-only" if sheets else "diagram")
    parts = (
        tag("figure", Html(sheet), class_="sheet landscape" if _is_wide(sheet) else "sheet")
        for sheet in sheets
    )
    return tag("div", whole, parts)


def _cells(row: Sequence[Cell], shown: Iterable[tuple[int, Column]]) -> str:
    """Cells are most of a large page's time, so they do without `tag`."""
    cells = []
    for index, column in shown:
        cell = row[index]
        if isinstance(cell, str):
            style = "text" if column.decimals is None else ""
            style += " long" if _LONG_WORD.search(cell) else ""
            cells.append(f'<td class="{style}">{escape(cell)}</td>')
        else:
            cells.append(f"<td>{column.show(cell)}</td>")
    return "".join(cells)


def _is_wide(sheet: str) -> bool:
    """Whether a sheet is too wide for upright A4, inside the page's margins."""
    width = re.search(r' width="([\d.]+)"', sheet)
    return width is not None and float(width[1]) > 703
