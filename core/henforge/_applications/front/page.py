"""The front as one page: a plot on which each point shows its design."""

from __future__ import annotations

from collections.abc import Sequence

from henforge._api import Design
from henforge._applications.front.axes import AXES
from henforge._applications.front.result import Front, files_of
from henforge.plugin.faults import counted
from henforge.plugin.pages import (
    Content,
    Html,
    Measures,
    Section,
    Switch,
    alert,
    bullets,
    grid_html,
    key_figures,
    note,
    page,
    plot_axes,
    plot_html,
    side_by_side,
    table_html,
    tag,
)

_PAGE_INCHES = 11.0
_NEAR = 0.1
"""Designs within this share of the least cost get a plot of their own, if others dwarf them."""


def front_page(front: Front, command: str | None) -> str:
    """The content of report.html."""
    case, axis = front.config.case, AXES[front.against]
    column = axis.column(case)
    points = list(zip(front.levels, front.designs, files_of(front), strict=True))[::-1]
    labels = [column.show(level) for level, *_ in points]
    switch = Switch("design", column.heading, labels, print_all=False)
    panels = [switch.panel(n, _design(front, *point)) for n, point in enumerate(points)]
    return page(
        case.name or "Heat exchanger networks",
        [
            Section("front", "Front", _plots(front, switch)),
            Section("chosen", "Chosen design", panels),
            Section("designs", "All designs", table_html(front.table())),
            Section("search", "Search", _search(front, command)),
        ],
        kicker=f"Cost against {front.against}",
        summary=_summary(front),
        controls=switch.controls(),
    )


def _summary(front: Front) -> Content:
    case, axis = front.config.case, AXES[front.against]
    ends = {"Cheapest": -1, f"Best in {axis.name}": 0} if front.designs[1:] else {"Only design": 0}
    figures = (
        (name, f"{front.designs[end].tac:,.0f}", f"{_per_year(front)}; {label}")
        for name, end in ends.items()
        for label in [axis.label(case, front.levels[end])]
    )
    early = "The search was interrupted, so this is only the front so far."
    return [key_figures(*figures), alert(early) if front.interrupted else None]


def _plots(front: Front, switch: Switch) -> Content:
    """The points run from the cheapest, as the switch's choices do."""
    least, pairs = front.designs[-1].tac, zip(front.levels, front.designs, strict=True)
    everything = [(level, design.tac) for level, design in pairs][::-1]
    near = [(level, cost) for level, cost in everything if cost - least <= _NEAR * abs(least)]
    views = {"The whole front": everything}
    if 1 < len(near) < len(everything):
        views[f"Within {100 * _NEAR:g} % of the cheapest"] = near
    width = _PAGE_INCHES / len(views)
    plots = [_plot(front, switch, points, title, width) for title, points in views.items()]
    hint = "Click a point to see its design below. " if front.designs[1:] else ""
    claim = "Each is the cheapest that the search found at its level; a cheaper one may exist."
    return [side_by_side(*plots), note(hint, claim)]


def _plot(
    front: Front, switch: Switch, points: Sequence[tuple[float, float]], title: str, width: float
) -> Html:
    axis = AXES[front.against]
    column = axis.column(front.config.case)
    levels, costs = zip(*points, strict=True)
    with plot_axes(title, width) as axes:
        axes.plot(levels, costs, marker="o", linestyle=":")
        axes.set_xlabel(", ".join(filter(None, (column.heading, column.unit))))
        axes.set_ylabel(", ".join(filter(None, ("Annual cost", front.config.case.currency))))
        if axis.whole:
            axes.locator_params(axis="x", nbins=12, integer=True, min_n_ticks=1)
        return plot_html(axes, title, switch, points)


def _design(front: Front, level: float, design: Design, file: str) -> Content:
    case = design.case
    measures, tables = Measures(case), design.tables()
    names = [unit.name for unit in design.equipment]
    warnings = [measures.sentence(each.message, each.amount, names) for each in design.warnings]
    return [
        tag("h3", AXES[front.against].label(case, level)),
        _figures(front, design),
        tag("p", design.verdict, " It is saved as ", tag("code", file), "."),
        grid_html(design),
        table_html(measures.table(tables["equipment"]), "Equipment"),
        table_html(measures.table(tables["costs"]), "Costs"),
        [tag("h3", "To watch"), bullets(warnings)] if warnings else None,
    ]


def _figures(front: Front, design: Design) -> Html:
    case, extra = design.case, design.tac - front.designs[-1].tac
    emits = any(utility.emission_factor for utility in case.utilities)
    return key_figures(
        ("Annual cost", f"{design.tac:,.0f}", _per_year(front)),
        ("Above the cheapest", f"{extra:,.0f}", _per_year(front)) if extra else None,
        ("Investment", f"{design.investment:,.0f}", case.currency),
        ("Units", str(len(design.equipment)), None),
        ("Emissions", f"{design.emissions:,.1f}", "t CO2/year") if emits else None,
    )


def _search(front: Front, command: str | None) -> Content:
    config, search = front.config, front.config.search
    spent = f"{counted(front.evaluations, 'evaluation')} in {front.seconds:.1f} s"
    how = f"seed {search.seed} and {counted(search.workers, 'worker')}"
    repeats = search.seconds is None and search.evaluations is not None and not front.interrupted
    again = (
        "Its budget was in evaluations, so the same search gives the same front."
        if repeats
        else "The clock decided where it stopped, so no command gives exactly this front again."
    )
    if front.on_cluster:
        again = "It ran on a cluster, so no command is sure to give exactly this front again."
    return [
        tag("p", f"The optimiser {config.optimiser.use} made {spent}, with {how}. {again}"),
        tag("pre", command) if command else None,
        bullets(front.notes) if front.notes else None,
        note(
            "For the full report on a design, give its file to ",
            tag("code", "henforge evaluate"),
            " with ",
            tag("code", "--out"),
            ".",
        ),
    ]


def _per_year(front: Front) -> str:
    currency = front.config.case.currency
    return f"{currency}/year" if currency else "a year"
