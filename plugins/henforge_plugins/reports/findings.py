"""The tables that judge a design: against no heat recovery, and against the pinch targets."""

from __future__ import annotations

from henforge import Column, Design, Table
from henforge_plugins.reports import text
from henforge_plugins.reports.pinch import ROUNDING, Analysis

Row = tuple[str | float | None, ...]
_TOTAL = ("Total annual cost", "total")


def cost_comparison(design: Design, table: Table, plain: Design | None) -> Table:
    """The parts of the annual cost and their total, beside those of the plant without recovery."""
    ours = _cost_items(table, design.tac)
    columns = [Column("item", "Item"), Column("design", "This design", table.columns[-1].unit, 0)]
    if plain is None:
        return Table("Costs", tuple(columns), tuple((key[0], cost) for key, cost in ours.items()))
    theirs = {("Units (capital)", "capital"): plain.costs.capital}
    theirs |= {(f"{name} (utility)", "utility"): c for name, c in plain.costs.utilities.items()}
    theirs[_TOTAL] = plain.tac
    columns += [
        Column("plain", "No heat recovery", columns[-1].unit, 0),
        Column("saving", "Saving", columns[-1].unit, 0),
    ]
    rows = []
    for key in sorted(ours | theirs, key=lambda key: key[1] == "total"):
        cost, plain_cost = ours.get(key, 0.0), theirs.get(key, 0.0)
        rows.append((key[0], cost, plain_cost, plain_cost - cost))
    return Table("Costs", tuple(columns), tuple(rows))


def _cost_items(costs: Table, total: float) -> dict[tuple[str, str], float]:
    items = {(f"{item} ({kind})", str(kind)): float(cost or 0) for item, kind, cost in costs.rows}
    return items | {_TOTAL: total}


def against_target(analysis: Analysis) -> str | None:
    """How far the design is from the cost floor, or from the estimate where no floor holds."""
    design, target = analysis.design, analysis.targets.cost
    if target is None:
        return None
    cost = f"{text.quantity(target.tac)} a year"
    if target.is_floor:
        words = (
            "Under the case's cost law, no network of exchangers, heaters and coolers can cost "
            f"less than {cost}."
        )
    else:
        words = f"Pinch analysis estimates {cost}, which a design may beat."
    if target.tac <= 0:
        return words
    gap = design.tac / target.tac - 1
    return f"{words} This design is {abs(gap):.1%} {'below' if gap < 0 else 'above'} that."


def utility_use(analysis: Analysis) -> Table:
    """Heating and cooling in each period, beside the least that dt_min allows."""
    design = analysis.design
    hot = {utility.name for utility in design.case.utilities if utility.is_hot}
    columns = (
        Column("period", "Period"),
        Column("year", "Of the year", "%", 1),
        Column("pinch", "Pinch, hot / cold", design.case.degrees),
        Column("heating", "Heating", "kW", 1),
        Column("least_heating", "Target", "kW", 1),
        Column("cooling", "Cooling", "kW", 1),
        Column("least_cooling", "Target", "kW", 1),
        Column("excess", "Heating above target", "kW", 1),
    )
    rows: list[Row] = []
    for period, target in enumerate(analysis.targets.periods):
        loads = {name: load[period] for name, load in design.utility_loads.items()}
        heating = sum(load for name, load in loads.items() if name in hot)
        cooling = sum(load for name, load in loads.items() if name not in hot)
        pinches = "; ".join(
            f"{text.temperature(pinch.hot)} / {text.temperature(pinch.cold)}"
            for pinch in target.pinches
        )
        excess = heating - target.hot_utility
        rows.append(
            (
                *(target.name, 100 * design.case.weights[period], pinches or "none"),
                *(heating, target.hot_utility, cooling, target.cold_utility),
                excess if abs(excess) > ROUNDING * heating else 0.0,
            )
        )
    return Table("Utility use against the pinch target", columns, tuple(rows))


def across_the_pinch(analysis: Analysis, period: int) -> Table | None:
    """What passes heat across a period's pinch, and the total; None if it has no pinch."""
    pinch = analysis.pinches[period]
    if pinch is None:
        return None
    units = {unit.name: unit for unit in analysis.design.equipment}
    crossings = pinch.crossings(analysis.flows)
    rows: list[Row] = []
    for crossing in crossings:
        if crossing.cause == "mixing":
            rows.append((f"Mixers on {crossing.name}", "uneven mixing", None, None, crossing.heat))
        else:
            unit = units[crossing.name]
            rows.append((unit.name, unit.type, unit.hot, unit.cold, crossing.heat))
    if rows:
        rows.append(("Total", None, None, None, sum(crossing.heat for crossing in crossings)))
    columns = (
        Column("unit", "Unit"),
        Column("type", "Type"),
        Column("hot", "Hot side"),
        Column("cold", "Cold side"),
        Column("heat", "Across the pinch", "kW", 1),
    )
    return Table("Heat passed across the pinch", columns, tuple(rows))
