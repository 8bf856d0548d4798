"""The equipment and its operation as tables for people, in kW, m² and K until they are converted.

`Design.tables()` is for programs, and keeps its columns. These add to it what a reviewer asks for.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from henforge import Case, Column, Design, Equipment, Table
from henforge.plugin import in_period
from henforge_plugins.reports.flow import Flow, Passage
from henforge_plugins.reports.pinch import Analysis

Cell = str | float | None
Row = tuple[Cell, ...]

PERIOD, UNIT = Column("period", "Period"), Column("unit", "Unit")
CROSSED = "No area would serve: its temperatures cross."
DT_MIN_TOLERANCE = 1e-3  # K, as in the verdict


def equipment(design: Design, released: Table) -> Table:
    """What to build, with its investment."""
    columns = (
        Column("investment", "Investment", design.case.currency, 0),
        Column("remark", "Remark"),
    )
    rows = ((unit.investment, remark(unit)) for unit in design.equipment)
    return _widened(released, columns, rows)


def remark(unit: Equipment) -> str | None:
    if math.isinf(unit.area):
        return CROSSED
    if not unit.in_service:
        return "It is out of service."
    if unit.stores:
        return "It stores heat: its duty is what it takes in."
    return f"It also uses {unit.utility}." if unit.utility else None


def sizing(design: Design) -> Table:
    """Each unit in the period that sets its area: duty = U × area × F_T × LMTD."""
    columns = (
        UNIT,
        Column("sizing_period", "Sizing period"),
        Column("duty", "Duty", "kW", 1),
        Column("overall_u", "U", "kW/m²K", 3),
        Column("lmtd", "LMTD", "K", 1),
        Column("correction", "F_T", "", 3),
        Column("required_area", "Area needed", "m²", 1),
        Column("area", "Area", "m²", 1),
        Column("shells", "Shells", "", 0),
        Column("shell_area", "Area a shell", "m²", 1),
        Column("fouling", "Own fouling", "m²K/kW", 3),
        Column("remark", "Remark"),
    )
    rows = []
    for unit in design.equipment:
        p = unit.sizing_period
        shells = unit.shells if math.isfinite(unit.area) else 0
        rows.append(
            (
                *(unit.name, design.case.periods[p].name, unit.duty[p] or unit.cold_duty[p]),
                *(*transfer(unit, p), unit.required_area[p], unit.area),
                *((shells, unit.area / shells) if shells else (None, None)),
                *(unit.fouling, remark(unit)),
            )
        )
    return Table("Datasheets", columns, tuple(rows))


def transfer(unit: Equipment, period: int) -> Row:
    """U, LMTD and F_T. They mean nothing for a unit that is custom, idle or crossed."""
    if unit.is_custom or not (unit.lmtd and unit.lmtd[period] > 0):
        return None, None, None
    return unit.overall_u[period], unit.lmtd[period], unit.correction[period]


def operation(design: Design, released: Table) -> Table:
    """How each unit runs in each period, with turndowns and the other heats of custom units."""
    columns = (
        Column("turndown", "Turndown", "% of largest", 0),
        Column("cold_duty", "Heat to cold side", "kW", 1),
        Column("loss", "Loss", "kW", 1),
        Column("utility_load", "Other utility", "kW", 1),
    )
    rows = (
        (
            100 * unit.turndown[p] if unit.turndown else None,
            unit.cold_duty[p] if unit.is_custom else None,
            unit.loss[p] if unit.loss else None,
            unit.utility_load[p] if unit.utility_load else None,
        )
        for p in range(len(design.case.periods))
        for unit in design.equipment
    )
    table = _widened(released, columns, rows)
    if not any(unit.stores for unit in design.equipment):
        return table
    states = product(range(len(design.case.periods)), design.equipment)
    keys = [column.key for column in table.columns]
    cleared = (
        tuple(
            None if key in _at_rest(unit, p) else cell for key, cell in zip(keys, row, strict=True)
        )
        for row, (p, unit) in zip(table.rows, states, strict=True)
    )
    return Table(table.title, table.columns, tuple(cleared))


def _at_rest(unit: Equipment, period: int) -> list[str]:
    """The columns for the side of a store that passes no heat in a period."""
    loads = {"hot": unit.duty[period], "cold": unit.cold_duty[period]} if unit.stores else {}
    return [f"{side}_{end}" for side, load in loads.items() if not load for end in ("in", "out")]


def bypasses(design: Design) -> Table:
    """Inside each bypassed unit while it works: the temperatures before the bypass rejoins."""
    case = design.case
    ends = ("Hot in", "Hot out", "Cold in", "Cold out")
    columns = (
        *(PERIOD, UNIT, Column("stream", "Bypassed"), Column("fraction", "Bypass", "%", 1)),
        *(Column(end.lower().replace(" ", "_"), end, case.degrees, 1) for end in ends),
        Column("approach", "Approach inside", "K", 1),
        Column("remark", "Remark"),
    )
    rows = tuple(
        (
            *(period.name, unit.name, unit.hot if unit.bypass.side == "hot" else unit.cold),
            *(100 * unit.bypass.fraction[p], *_inside(unit, p), unit.bypass.approach[p]),
            "under dt_min" if _is_tight(case, unit, p, unit.bypass.approach[p]) else None,
        )
        for p, period in enumerate(case.periods)
        for unit in design.equipment
        if unit.bypass and unit.works(p)
    )
    return Table("Bypasses", columns, rows)


def variables(design: Design) -> Table:
    """The settings of custom units, as their types name them."""
    columns = (PERIOD, UNIT, Column("variable", "Variable"), Column("value", "Value", "", 4))
    rows = tuple(
        (period.name, unit.name, name, values[p])
        for p, period in enumerate(design.case.periods)
        for unit in design.equipment
        for name, values in unit.variables.items()
    )
    return Table("Variables", columns, rows)


def stream_temperatures(analysis: Analysis, periods: range) -> Table:
    """Every stream from its supply to its target, with a column for each period."""
    case = analysis.design.case
    columns = (
        *(Column("stream", "Stream"), Column("place", "Place"), Column("branch", "Branch")),
        *(Column(f"period_{p + 1}", case.periods[p].name, case.degrees, 1) for p in periods),
    )
    rows = tuple(row for flow in analysis.flows for row in _along(case, flow, periods))
    return Table("Stream temperatures", columns, rows)


def _along(case: Case, flow: Flow, periods: range) -> Iterator[Row]:
    stream, flowing = flow.stream, [not flow.is_idle(p) for p in periods]

    def row(place: str, branch: str, temperatures: Iterable[float | None]) -> Row:
        shown = (t if flows else None for t, flows in zip(temperatures, flowing, strict=True))
        return (stream.name, place, branch or None, *shown)

    def leaving(passage: Passage, period: int) -> float | None:
        kelvin = flow.kelvin_at(passage.leaving[period], period)
        return case.from_kelvin(kelvin) if passage.share[period] > 0 else None

    def follow(passages: Sequence[Passage], branch: str) -> Iterator[Row]:
        for passage in passages:
            for number, inner in enumerate(passage.branches, start=1):
                yield from follow(inner, f"{branch}.{number}".lstrip("."))
            step = passage.step.name if isinstance(passage.step, Equipment) else "mixing"
            yield row(f"after {step}", branch, (leaving(passage, p) for p in periods))

    yield row("supply", "", (in_period(stream.supply, p) for p in periods))
    yield from follow(flow.passages, "")
    yield row("target", "", (in_period(stream.target, p) for p in periods))


def _inside(unit: Equipment, period: int) -> Row:
    assert unit.bypass
    outlet = unit.bypass.outlet[period] if unit.bypass.outlet else None
    if unit.bypass.side == "hot":
        return unit.hot_in[period], outlet, unit.cold_in[period], unit.cold_out[period]
    return unit.hot_in[period], unit.hot_out[period], unit.cold_in[period], outlet


def _is_tight(case: Case, unit: Equipment, period: int, approach: float) -> bool:
    least = sum(case.contribution(case.side(name), period) for name in (unit.hot, unit.cold))
    return approach < least - DT_MIN_TOLERANCE


def _widened(table: Table, columns: Sequence[Column], rows: Iterable[Row]) -> Table:
    joined = tuple(old + new for old, new in zip(table.rows, rows, strict=True))
    return Table(table.title, (*table.columns, *columns), joined)
