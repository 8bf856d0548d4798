"""A design in the terminal: its units, its costs and the result of its check."""

from __future__ import annotations

import math

from rich.text import Text

from henforge._files.results import fewer_units_file
from henforge._model.design import Design, Violation
from henforge._model.design_tables import tabulate
from henforge._model.measures import Measures
from henforge._model.network import Splitter, walk
from henforge._model.table import Cell, Column, Table
from henforge._model.validation.numbers import counted
from henforge._terminal.common import printable, say, stdout
from henforge._terminal.grids import print_grid

_MOST_WARNINGS = 8
_MOST_PERIODS = 12
"""The turndowns of more would not fit across a terminal."""


def show_design(design: Design) -> None:
    """Print the units, their control and the cost breakdown, in the case's display units."""
    measures, tables = Measures(design.case), tabulate(design)
    equipment, costs = measures.table(tables["equipment"]), tables["costs"]
    print_grid(equipment, hidden=_uninformative(equipment))
    for table in (_turndown(design), _bypassed(design)):
        if table.rows:
            show_line(table.title, "bold")
            show_table(measures.table(table))
    print_grid(costs, total=("Total annual cost", None, design.tac))
    steps = (step for path in design.network.paths.values() for step in walk(path))
    splitters = sum(isinstance(step, Splitter) for step in steps)
    area = sum(unit.area for unit in design.equipment)
    size = measures.show(area, "m²") if math.isfinite(area) else "no area would serve"
    show_line(
        f"TAC {money(design, design.tac, decimals=2)}: {counted(len(design.equipment), 'unit')}, "
        f"{counted(splitters, 'splitter')}, {size}. "
        f"{design.verdict}",
        style="bold" if design.feasible else "bold red",
    )
    show_line(_figures(design))
    if design.flexibility:
        show_line(str(design.flexibility))
    for warning in design.warnings[:_MOST_WARNINGS]:
        show_line(f"Watch {_in_words(measures, warning)}", "yellow")
    if (more := len(design.warnings) - _MOST_WARNINGS) > 0:
        show_line(f"design.json has {counted(more, 'more warning')}.", "yellow")
    for other in design.fewer_units:
        rise = f" ({100 * (other.tac / design.tac - 1):+.2f} %)" if design.tac > 0 else ""
        units = counted(len(other.equipment), "unit")
        show_line(f"With {units}: {money(other, other.tac)}{rise}, in {fewer_units_file(other)}.")
    if (installed := design.costs.installed_capital) is not None:
        show_line(
            f"At their installed areas the units cost {money(design, installed)}, "
            f"not {money(design, design.costs.capital)}."
        )


def show_table(table: Table) -> None:
    """Print a table."""
    print_grid(table)


def tell_violations(design: Design, origin: object) -> None:
    """Name each broken constraint on standard error."""
    measures = Measures(design.case)
    for violation in design.violations:
        say(f"{origin}: {_in_words(measures, violation)}", "red")


def show_line(line: str, style: str = "") -> None:
    """Print one line of the result."""
    stdout.print(Text(printable(line), style=style), soft_wrap=True)


def money(design: Design, amount: float, decimals: int = 0) -> str:
    """An annual cost, with the case's currency if it has one."""
    currency = design.case.currency
    return f"{amount:,.{decimals}f}" + (f" {currency}/year" if currency else " a year")


def _in_words(measures: Measures, fault: Violation) -> str:
    return measures.sentence(fault.message, fault.amount, [fault.subject])


def _turndown(design: Design) -> Table:
    """Each heater's and cooler's duty as a part of its largest. One period has nothing to show."""
    names = [period.name for period in design.case.periods]
    throttled = [unit for unit in design.equipment if unit.turndown and len(names) > 1]
    shares = [unit.turndown for unit in throttled]
    if len(names) > _MOST_PERIODS:
        names, shares = ["Least"], [(min(each),) for each in shares]
    return Table(
        "Turndown: the duty as a part of the unit's largest",
        (Column("unit", "Unit"), *(Column("", name, "%", 0) for name in names)),
        tuple(
            (unit.name, *(round(100 * share) for share in its))
            for unit, its in zip(throttled, shares, strict=True)
        ),
    )


def _bypassed(design: Design) -> Table:
    case = design.case
    rows: list[tuple[Cell, ...]] = []
    for unit in design.equipment:
        if (bypass := unit.bypass) is None or not bypass.outlet:
            continue
        working = [p for p in range(len(case.periods)) if unit.works(p)]
        if (p := min(working, key=bypass.approach.__getitem__, default=None)) is None:
            continue
        hot = (unit.hot_in[p], bypass.outlet[p] if bypass.side == "hot" else unit.hot_out[p])
        cold = (unit.cold_in[p], bypass.outlet[p] if bypass.side == "cold" else unit.cold_out[p])
        share = round(100 * bypass.fraction[p])
        rows.append((unit.name, case.periods[p].name, share, *hot, *cold, bypass.approach[p]))
    ends = ("Hot in", "Hot out", "Cold in", "Cold out")
    columns = (
        *(Column("unit", "Unit"), Column("period", "Period"), Column("bypass", "Bypass", "%", 0)),
        *(Column("", end, case.degrees, 1) for end in ends),
        Column("approach", "Approach", "K", 1),
    )
    return Table("Inside the bypassed units, each at its closest approach", columns, tuple(rows))


def _figures(design: Design) -> str:
    case, objective = design.case, design.config.objective.use
    figures = [f"Investment {design.investment:,.0f} {case.currency}".rstrip()]
    if any(utility.emission_factor for utility in case.utilities):
        figures.append(f"emissions {design.emissions:,.1f} t CO2 a year")
    if objective != "cost":
        figures.append(f"objective {objective} {design.objective:,.6g}")
    return "; ".join(figures) + "."


def _uninformative(equipment: Table) -> set[str]:
    """The columns that say nothing about this design, or only what the cost table repeats."""
    dull: dict[str, tuple[Cell, ...]] = {
        "type": ("exchanger", "heater", "cooler"),
        "shells": (0, 1),
        "bypass_side": (None,),
    }
    return {"operating"} | {
        column.key
        for index, column in enumerate(equipment.columns)
        if column.key in dull and all(row[index] in dull[column.key] for row in equipment.rows)
    }
