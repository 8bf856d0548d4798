"""For a page in the style of report.html: one file, with no script and nothing to fetch.

Any `str` is escaped, so a user's names stay text; only `Html`, which these functions return, is
not. Where content is wanted, give text, `Html`, None, or lists of them.

    switch = Switch("design", "Design", ["9 units", "10 units"], print_all=False)
    with plot_axes("front") as axes:
        axes.plot(units, costs, "o")
        plot = plot_html(axes, "The front", switch, list(zip(units, costs)))
    panels = [
        switch.panel(n, grid_html(each), table_html(Measures(case).table(each.tables()["costs"])))
        for n, each in enumerate(designs)
    ]
    html = page(
        case.name,
        [Section("front", "Front", plot), Section("design", "Design", panels)],
        summary=key_figures(("Cheapest", "5,870,000", "€/year")),
        controls=switch.controls(),
    )
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from henforge._composition.registry import Registry
from henforge._model.design import Design
from henforge._model.errors import PluginError
from henforge._model.measures import Measures
from henforge._pages.blocks import (
    alert,
    bullets,
    diagram,
    key_figures,
    note,
    side_by_side,
    table_html,
)
from henforge._pages.markup import Content, Html, tag
from henforge._pages.plots import COLOURS, plot_axes, plot_html
from henforge._pages.shell import Section, page
from henforge._pages.switch import Switch

__all__ = [
    "COLOURS",
    "Content",
    "Html",
    "Measures",
    "Section",
    "Switch",
    "alert",
    "bullets",
    "diagram",
    "grid_html",
    "key_figures",
    "note",
    "page",
    "plot_axes",
    "plot_html",
    "side_by_side",
    "table_html",
    "tag",
]


def grid_html(
    design: Design, period: int | str = 0, marks: Mapping[str, str] | None = None
) -> Html:
    """The grid diagram of a period, by number from 0 or by name, as the `svg` report draws it.

    It is whole on the screen, and on paper takes as many sheets as it needs. `marks` highlights
    units, by name, each with a short label such as "new".
    """
    try:
        kind: Any = Registry((), kinds=["reports"]).find("reports", "svg")
    except LookupError as error:
        raise PluginError(f"No grid diagram can be drawn: {error.args[0]}") from None
    name = period if isinstance(period, str) else design.case.periods[period].name
    report = kind(period=name, marks=dict(marks or {}))
    if hasattr(report, "with_sheets"):
        return diagram(*report.with_sheets(design))
    return diagram(report.render(design, None)["grid.svg"].decode())
