"""A retrofit's findings as tables and sentences, for the terminal and the page alike."""

from __future__ import annotations

from collections.abc import Iterator

from henforge._api import Case, Column, Table
from henforge._applications.retrofit.plans import Plan, Plans
from henforge.plugin.faults import counted, listing
from henforge.plugin.pages import Measures


def a_year(case: Case) -> str:
    return f"{case.currency}/year" if case.currency else "a year"


def title_of(plan: Plan) -> str:
    if plan.changes:
        return counted(plan.changes, "change")
    if any(item.kind in ("area", "enlarge") for item in plan.work):
        removes = any(item.kind == "remove" for item in plan.work)
        return "Added area and removals" if removes else "Added area only"
    return "Removals only" if plan.work else "No work"


def baseline(found: Plans) -> str:
    """What the savings are measured against."""
    if found.today is None:
        return (
            "The plant cannot serve this case as it stands, even with more heating and cooling. "
            "So there is no running cost to compare with, and no saving or payback."
        )
    cost = f"{found.today.tac:,.0f} {a_year(found.today.case)}"
    if found.served:
        return f"Left alone, the plant costs {cost} to run."
    return (
        "The plant cannot serve this case as it stands. Savings are against the "
        f"{cost} that it would cost to run if heaters and coolers made up the shortfall."
    )


def plans_table(found: Plans) -> Table:
    """The plans, without their emissions if the case states none."""
    table = found.table()
    if any(utility.emission_factor for utility in found.best.design.case.utilities):
        return table
    return Table(table.title, table.columns[:-1], tuple(row[:-1] for row in table.rows))


def work_table(plan: Plan) -> Table:
    """The list of work, and its total."""
    case = plan.design.case
    measures, names = Measures(case), [name for item in plan.work for name in item.units]
    rows = [(measures.sentence(item.words, names=names), item.price) for item in plan.work]
    columns = (Column("work", "Work"), Column("price", "Price", case.currency, 0))
    return Table("Work", columns, (*rows, ("Investment", plan.investment)))


def spare_area_used(found: Plans, plan: Plan) -> Iterator[str]:
    """The units that count on `spare_area`, which no item of work mentions."""
    had = {unit.name: unit.area for unit in found.existing.units}
    names = [u.name for u in plan.design.equipment if u.area > (had.get(u.name) or u.area)]
    if names and (share := 100 * plan.design.case.retrofit.spare_area):
        yield f"It counts on up to {share:g} % of spare area in {listing(names)}."


def heating_table(found: Plans) -> Table:
    """The heating today, beside what the structure and the streams would allow."""
    case = found.best.design.case
    columns = (
        Column("period", "Period"),
        Column("heating", "Heating today", "kW", 1),
        Column("network_pinch", "At the network pinch", "kW", 1),
        Column("pinching", "Pinching units"),
        Column("target", "Target", "kW", 1),
        Column("pinch", "Process pinch", case.degrees),
    )
    rows = tuple(
        (
            each.period,
            each.heating,
            each.network_pinch,
            ", ".join(each.pinching) or None,
            each.target,
            f"{each.pinch.hot:.1f} / {each.pinch.cold:.1f}" if each.pinch else "none",
        )
        for each in found.diagnosis
    )
    return Measures(case).table(Table("Heating", columns, rows))


def crossing_table(found: Plans) -> Table:
    """The heat that each unit takes across the process pinch, in each period."""
    periods = found.diagnosis
    names = dict.fromkeys(name for each in periods for name in each.crossing)
    rows = [(name, *(each.crossing.get(name) for each in periods)) for name in names]
    if any(each.mixing for each in periods):
        rows.append(("Mixing of branches", *(each.mixing for each in periods)))
    headings = [each.period for each in periods] if len(periods) > 1 else ["Across the pinch"]
    columns = [Column(f"period_{n}", heading, "kW", 1) for n, heading in enumerate(headings)]
    table = Table("Heat across the process pinch", (Column("unit", "Unit"), *columns), tuple(rows))
    return Measures(found.best.design.case).table(table)
