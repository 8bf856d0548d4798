"""A design as tables: what to build, how to run it, and what it costs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

from henforge._model.case import Case
from henforge._model.equipment import ByPeriod, CostBreakdown, Equipment
from henforge._model.network import Network, Path, Splitter, walk
from henforge._model.table import Cell, Column, Table

PERIOD = Column("period", "Period")
UNIT = Column("unit", "Unit")
SIDES = (Column("hot", "Hot side"), Column("cold", "Cold side"))


class Sized(Protocol):
    """The parts of a design that its tables show."""

    @property
    def case(self) -> Case: ...
    @property
    def network(self) -> Network: ...
    @property
    def equipment(self) -> tuple[Equipment, ...]: ...
    @property
    def costs(self) -> CostBreakdown: ...
    @property
    def utility_loads(self) -> Mapping[str, ByPeriod]: ...


def tabulate(design: Sized) -> dict[str, Table]:
    """Every table of a design, by name."""
    return {
        "equipment": _equipment(design),
        "operation": _operation(design),
        "splits": _splits(design),
        "utilities": _utilities(design),
        "costs": _costs(design),
    }


def _money(design: Sized) -> str:
    return f"{design.case.currency}/year" if design.case.currency else "a year"


def _equipment(design: Sized) -> Table:
    columns = (
        UNIT,
        Column("type", "Type"),
        *SIDES,
        Column("largest_duty", "Largest duty", "kW", 1),
        Column("area", "Area", "m²", 1),
        Column("shells", "Shells", "", 0),
        Column("bypass_side", "Bypass"),
        Column("capital", "Capital", _money(design), 0),
        Column("operating", "Operating", _money(design), 0),
    )
    rows = tuple(
        (
            *(unit.name, unit.type, unit.hot, unit.cold),
            *(max(unit.duty), unit.area, unit.shells),
            unit.bypass.side if unit.bypass else None,
            *(unit.capital, unit.operating),
        )
        for unit in design.equipment
    )
    return Table("Equipment", columns, rows)


def _operation(design: Sized) -> Table:
    scale = design.case.temperature_unit
    degrees = scale if scale == "K" else f"°{scale}"
    columns = (
        PERIOD,
        UNIT,
        *SIDES,
        Column("duty", "Duty", "kW", 1),
        Column("power", "Power", "kW", 1),
        Column("hot_in", "Hot in", degrees, 1),
        Column("hot_out", "Hot out", degrees, 1),
        Column("cold_in", "Cold in", degrees, 1),
        Column("cold_out", "Cold out", degrees, 1),
        Column("approach", "Approach", "K", 1),
        Column("correction", "F_T", "", 3),
        Column("required_area", "Area needed", "m²", 1),
        Column("bypass_side", "Bypass"),
        Column("bypass_fraction", "Bypass fraction", "", 3),
        Column("bypass_approach", "Approach inside", "K", 1),
    )
    rows = tuple(
        (period.name, unit.name, unit.hot, unit.cold, *_state(unit, index))
        for index, period in enumerate(design.case.periods)
        for unit in design.equipment
    )
    return Table("Operation", columns, rows)


def _state(unit: Equipment, period: int) -> tuple[Cell, ...]:
    """How a unit runs in one period. An idle one has no approach and no F_T."""
    works, bypass = unit.works(period), unit.bypass
    return (
        unit.duty[period],
        unit.power[period] if any(unit.power) else None,
        *(end[period] for end in (unit.hot_in, unit.hot_out, unit.cold_in, unit.cold_out)),
        unit.approach[period] if works else None,
        unit.correction[period] if works else None,
        unit.required_area[period],
        bypass.side if bypass else None,
        bypass.fraction[period] if bypass else None,
        bypass.approach[period] if bypass and works else None,
    )


def _splits(design: Sized) -> Table:
    columns = (
        PERIOD,
        Column("stream", "Stream"),
        Column("splitter", "Splitter", "", 0),
        Column("first_branch", "First branch"),
        Column("first_fraction", "First fraction", "", 3),
        Column("second_branch", "Second branch"),
        Column("second_fraction", "Second fraction", "", 3),
    )
    splitters = [
        (stream, number, splitter.split, [_units_on(branch) for branch in splitter.branches])
        for stream, path in design.network.paths.items()
        for number, splitter in enumerate((s for s in walk(path) if isinstance(s, Splitter)), 1)
    ]
    rows = tuple(
        (period.name, stream, number, first, split[index], second, 1 - split[index])
        for index, period in enumerate(design.case.periods)
        for stream, number, split, (first, second) in splitters
    )
    return Table("Splits", columns, rows)


def _units_on(branch: Path) -> str:
    return ", ".join(step for step in walk(branch) if isinstance(step, str)) or "no unit"


def _utilities(design: Sized) -> Table:
    case = design.case
    columns = (
        PERIOD,
        Column("utility", "Utility"),
        Column("kind", "Kind"),
        Column("load", "Load", "kW", 1),
        Column("year_fraction", "Fraction of the year", "", 3),
        Column("cost", "Cost", _money(design), 0),
    )
    rows = []
    for index, (period, weight) in enumerate(zip(case.periods, case.weights, strict=True)):
        for utility in case.utilities:
            if utility.name in design.utility_loads:
                load = design.utility_loads[utility.name][index]
                cost = load * weight * case.price(utility, index)
                rows.append((period.name, utility.name, utility.kind, load, weight, cost))
    return Table("Utilities", columns, tuple(rows))


def _costs(design: Sized) -> Table:
    """The parts of the total annual cost, which add up to it."""
    costs = design.costs
    rows: list[tuple[Cell, ...]] = [("Units", "capital", costs.capital)]
    if costs.splitters:
        rows.append(("Splitters", "capital", costs.splitters))
    rows += [(name, "utility", cost) for name, cost in costs.utilities.items()]
    if costs.running:
        rows.append(("Custom units", "running", costs.running))
    cost = Column("cost", "Cost", _money(design), 0)
    return Table("Costs", (Column("item", "Item"), Column("kind", "Kind"), cost), tuple(rows))
