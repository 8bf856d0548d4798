"""The report: the plans, each one's work on the grid diagram, and why the plant wastes heat."""

from __future__ import annotations

import math
from collections.abc import Iterable

from henforge._api import Design
from henforge._applications.retrofit import wording
from henforge._applications.retrofit.plans import Plan, Plans, Work
from henforge.plugin.pages import (
    COLOURS,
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

_MARKS = {
    "new": "new",
    "move": "moved",
    "repipe": "repiped",
    "split": "new split",
    "area": "more area",
    "enlarge": "larger",
    "remove": "removed",
}


def retrofit_page(found: Plans, command: str | None = None) -> str:
    """One file, with a switch between the plans."""
    case, plans = found.best.design.case, found.plans
    labels = [wording.title_of(plan) for plan in plans]
    switch = Switch("plan", "Plan", labels, chosen=len(plans) - 1, print_all=False)
    baseline = wording.baseline(found)
    ranking = side_by_side(table_html(wording.plans_table(found)), _saving_plot(found, switch))

    def panels(part: Iterable[Content]) -> list[Html]:
        return [switch.panel(number, each) for number, each in enumerate(part)]

    sections = [
        Section(
            "plans", "Plans", [tag("p", baseline) if found.served else alert(baseline), ranking]
        ),
        Section("work", "Work", panels(_work(found, plan) for plan in plans)),
        Section("grid", "Before and after", panels(_grids(found, plan) for plan in plans)),
        Section("units", "Units", panels(_units(plan.design) for plan in plans)),
        Section("pinch", "The plant today", _diagnosis(found)),
        Section("check", "Check", [panels(_check(p.design) for p in plans), _run(found, command)]),
    ]
    return page(
        case.name or "Retrofit",
        sections,
        kicker="Retrofit",
        summary=panels(map(_figures, plans)),
        controls=switch.controls(),
    )


def _figures(plan: Plan) -> Html:
    case = plan.design.case
    emits = any(utility.emission_factor for utility in case.utilities)
    pays = plan.payback and math.isfinite(plan.payback)
    return key_figures(
        ("Investment", f"{plan.investment:,.0f}", case.currency),
        None if plan.saving is None else ("Saving", f"{plan.saving:z,.0f}", wording.a_year(case)),
        ("Payback", f"{plan.payback:,.2f}", "years") if pays else None,
        ("Total annual cost", f"{plan.tac:,.0f}", wording.a_year(case)),
        ("Emissions", f"{plan.emissions:,.0f}", "t CO2/year") if emits else None,
    )


def _saving_plot(found: Plans, switch: Switch) -> Html | None:
    if found.today is None:
        return None
    case = found.today.case
    points = [(plan.investment, plan.saving or 0.0) for plan in found.plans]
    with plot_axes("saving") as axes:
        axes.plot(*zip(*points, strict=True), "o", label="A plan, with its number of changes")
        if found.served:
            axes.plot([0], [0], "s", color=COLOURS["muted"], label="Left alone")
        for plan, point in zip(found.plans, points, strict=True):
            axes.annotate(str(plan.changes), point, xytext=(-14, 7), textcoords="offset points")
        axes.margins(0.14)
        axes.set_xlabel(f"Investment, {case.currency}".rstrip(", "))
        axes.set_ylabel(f"Saving, {wording.a_year(case)}")
        return plot_html(axes, "Saving against investment", switch, points)


def _work(found: Plans, plan: Plan) -> Content:
    table = table_html(wording.work_table(plan), total=True)
    return [
        table if plan.work else tag("p", "None. The plant needs only the settings of this plan."),
        [note(sentence) for sentence in wording.spare_area_used(found, plan)],
    ]


def _grids(found: Plans, plan: Plan) -> Content:
    case = plan.design.case
    period = case.weights.index(max(case.weights))
    when = f", in period {case.periods[period].name}" if len(case.periods) > 1 else ""
    before: Content = None
    if found.today is not None:
        heading = "Before" if found.served else "Before, with the shortfall made up"
        before = [tag("h3", heading, when), _grid(found.today, period, plan.work)]
    return [before, tag("h3", "After", when), _grid(plan.design, period, plan.work)]


def _grid(design: Design, period: int, work: Iterable[Work]) -> Html:
    marks: dict[str, dict[str, None]] = {unit.name: {} for unit in design.equipment}
    for item in work:
        touched = item.units[:1] if item.kind == "split" else item.units  # one of the small branch
        for name in (name for name in touched if name in marks):
            marks[name][_MARKS[item.kind]] = None
    return grid_html(design, period, {name: ", ".join(own) for name, own in marks.items() if own})


def _units(design: Design) -> Content:
    measures, tables = Measures(design.case), design.tables()
    return [
        table_html(measures.table(tables[key]), tables[key].title)
        for key in ("equipment", "operation", "splits", "utilities")
        if tables[key].rows
    ]


def _diagnosis(found: Plans) -> Content:
    crossing = wording.crossing_table(found)
    return [
        table_html(wording.heating_table(found)),
        note(
            "Added area can lower the heating to the network pinch, where the pinching units reach "
            "dt_min. Only a change of structure goes further, and none goes below the target."
        ),
        table_html(crossing, crossing.title) if crossing.rows else None,
        note("A negative figure is a unit that comes closer than dt_min at the pinch.")
        if any(heat < 0 for each in found.diagnosis for heat in each.crossing.values())
        else None,
    ]


def _check(design: Design) -> Content:
    measures = Measures(design.case)
    warnings = [measures.sentence(each.message, each.amount) for each in design.warnings]
    lists = (("To watch", warnings), ("Checked", design.checked), ("Not checked", design.unchecked))
    return [
        tag("p", design.verdict),
        [[tag("h3", heading), bullets(items)] for heading, items in lists if items],
    ]


def _run(found: Plans, command: str | None) -> Content:
    run = found.run
    ending = ", until it was interrupted" if run.interrupted else ""
    spent = f"The search made {run.evaluations:,} evaluations in {run.seconds:.1f} s{ending}."
    return [
        note(spent, " It proves no plan the best."),
        [note(each) for each in run.notes],
        command and note(tag("code", command)),
    ]
