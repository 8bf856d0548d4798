"""`henforge targets`: pinch and cost targets, as tables, as JSON and as curves."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import rich.box
import rich.table
import typer
from rich.text import Text

from henforge._api import (
    Case,
    InputError,
    PeriodTargets,
    Targets,
    TradeOff,
    cost_against_dt_min,
    load_case,
    targets,
)
from henforge.plugin import curves_svg, trade_off_svg
from henforge.plugin.commands import (
    Command,
    ForceOption,
    JsonOption,
    SetOption,
    parse_overrides,
    print_bytes,
    printable,
    say,
    stdout,
    warn,
)
from henforge.plugin.documents import figure
from henforge.plugin.faults import suggest, unmeetable_limits
from henforge.plugin.files import already_exists, write_atomically
from henforge.plugin.pages import Measures

FORMAT = 1
_MOST_ROWS_UNASKED = 300
_LARGEST_SWEPT_UNASKED = 5_000
"""Streams times periods."""


@attrs.frozen
class TargetsCommand(Command):
    """Find the least heating and cooling, the pinch, and the area, unit and cost targets."""

    name = "targets"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A case, or a run config.")],
        out: Annotated[
            Path | None, typer.Option(metavar="DIR", help="Save the curves here, as SVG.")
        ] = None,
        period: Annotated[
            str | None,
            typer.Option(
                metavar="NAME", help="Give the problem table and curves of this period only."
            ),
        ] = None,
        sweep: Annotated[
            bool | None,
            typer.Option(
                help="Give cost against dt_min. By default, unless the case is very large."
            ),
        ] = None,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        case = load_case(file, parse_overrides(settings), partial=True)
        for note in case.notes:
            say(note)
        chosen = _chosen_periods(case, period)
        found = targets(case)
        if sweep is None:
            sweep = len(case.streams) * len(case.periods) <= _LARGEST_SWEPT_UNASKED
            if not sweep:
                say("Cost against dt_min takes a while on a case this large. Add --sweep for it.")
        points = cost_against_dt_min(case) if sweep else ()
        unmeetable = unmeetable_limits(case) if case.utilities else []
        if out is not None:
            _save_curves(found, points, chosen, out, force)
        if as_json:
            print_bytes(_json(found, points, unmeetable))
        else:
            _show(found, points, [found.periods[index] for index in chosen])
        for fault in unmeetable:
            warn(Measures(case).sentence(fault))


def _chosen_periods(case: Case, name: str | None) -> list[int]:
    names = [period.name for period in case.periods]
    if name is None:
        return list(range(len(names)))
    if name not in names:
        raise InputError(
            f"--period {name}: {case.origin} has no such period. {suggest(name, names)}"
        )
    return [names.index(name)]


def _save_curves(
    found: Targets, points: Sequence[TradeOff], chosen: Iterable[int], out: Path, force: bool
) -> None:
    """Files are numbered by period, since a period's name may be no name for a file."""
    drawings: dict[Path, Callable[[], str]] = {}
    for index in chosen:
        number = f"-{index + 1}" if len(found.periods) > 1 else ""
        for kind in ("composite", "grand-composite"):
            drawings[out / f"{kind}{number}.svg"] = partial(curves_svg, found, index, kind)
    if points:
        drawings[out / "cost-against-dt-min.svg"] = partial(trade_off_svg, found, points)
    if not force and (taken := [path for path in drawings if os.path.lexists(path)]):
        raise InputError(*map(already_exists, taken))
    for path, draw in drawings.items():
        write_atomically(path, draw().encode(), force)
    say(f"Saved {len(drawings)} curves in {out}.")


def _json(found: Targets, points: Sequence[TradeOff], unmeetable: list[str]) -> bytes:
    content = {
        "format": FORMAT,
        "name": found.case.name,
        "temperature_unit": found.case.temperature_unit,
        "dt_min": found.case.dt_min,
        "periods": found.periods,
        "cost": found.cost,
        "cost_against_dt_min": points,
        "unmeetable_limits": unmeetable,
        "notes": found.notes,
    }
    fields = partial(attrs.asdict, recurse=False)
    return (json.dumps(content, default=fields, ensure_ascii=False) + "\n").encode()


def _show(found: Targets, points: Sequence[TradeOff], detailed: Sequence[PeriodTargets]) -> None:
    """The detail comes first, so that the summary is what stays on the screen."""
    case, degrees, measures = found.case, found.case.degrees, Measures(found.case)
    heat, area = _figures(measures, "kW"), _figures(measures, "m²")
    flow = measures.unit("kW")
    if len(detailed) == 1 or sum(len(p.problem_table) for p in detailed) <= _MOST_ROWS_UNASKED:
        for period in detailed:
            _show_problem_table(period, measures)
    else:
        say("The problem tables are long. See one with --period NAME, or all with --json.")
    if points:
        _show_sweep(points, measures)
    if loads := [
        (period.name, name, heat(load))
        for period in found.periods
        for name, load in period.utility_loads.items()
        if load
    ]:
        _table("Utility loads", ("Period", "Utility", f"Load\n{flow}"), loads, names=2)
    _table(
        f"Targets at dt_min = {measures.value(case.dt_min, 'K'):g} {measures.unit('K')}",
        (
            *("Period", f"Heating\n{flow}", f"Cooling\n{flow}", f"Pinch {degrees}\nhot / cold"),
            *(f"Area\n{measures.unit('m²')}", "Units", "Units at\npinch"),
        ),
        (
            (
                *(period.name, heat(period.hot_utility), heat(period.cold_utility)),
                _pinches(period),
                "" if period.area is None else area(period.area),
                *(str(period.units), str(period.units_at_pinch)),
            )
            for period in found.periods
        ),
        names=1,
    )
    for line in (*_cost_lines(found, measures), *map(measures.sentence, found.notes)):
        stdout.print(Text(printable(line)), soft_wrap=True)


def _pinches(period: PeriodTargets) -> str:
    lines = [f"{pinch.hot:.6g} / {pinch.cold:.6g}" for pinch in period.pinches]
    return "\n".join(["threshold", *lines] if period.threshold else lines) or "none"


def _show_problem_table(period: PeriodTargets, measures: Measures) -> None:
    heat, flow, degrees = _figures(measures, "kW"), measures.unit("kW"), measures.case.degrees
    rows = [
        (
            *(f"{row.upper:,.2f}", f"{row.lower:,.2f}", heat(row.surplus), heat(row.cascade)),
            "pinch" if any(pinch.shifted == row.lower for pinch in period.pinches) else "",
        )
        for row in period.problem_table
    ]
    _table(
        f"Problem table, {period.name} (shifted temperatures)",
        (f"From\n{degrees}", f"To\n{degrees}", f"Surplus\n{flow}", f"Cascade\n{flow}", ""),
        [("", "", "", heat(period.hot_utility), "heating"), *rows],
    )


def _show_sweep(points: Sequence[TradeOff], measures: Measures) -> None:
    heat, area, flow = _figures(measures, "kW"), _figures(measures, "m²"), measures.unit("kW")
    headings = [f"dt_min\n{measures.unit('K')}", f"Heating\n{flow}", f"Cooling\n{flow}"]
    rows = [
        [f"{measures.value(p.dt_min, 'K'):g}", heat(p.hot_utility), heat(p.cold_utility)]
        for p in points
    ]
    if not any(point.cost for point in points):
        _table("Least utility against dt_min (mean over the year)", headings, rows)
        return
    for row, cost in zip(rows, (point.cost for point in points), strict=True):
        row += [area(cost.area), str(cost.units), _money(cost.tac)] if cost else ["", "", "none"]
    headings += [f"Area\n{measures.unit('m²')}", "Units", "Cost\na year"]
    _table("Estimated cost against dt_min (loads are means over the year)", headings, rows)


def _cost_lines(found: Targets, measures: Measures) -> Iterable[str]:
    if (cost := found.cost) is None:
        return
    total = f"{_money(cost.tac)} {found.case.currency}".strip() + " a year"
    if cost.is_floor:
        yield f"Cost floor: {total}. Under the case's cost law, no network costs less."
        yield (
            f"That is {_money(cost.operating + cost.area_cost)} for utilities and area, plus "
            f"{_money(cost.per_unit)} a unit for at least {cost.units} units."
        )
    else:
        area = f"{_figures(measures, 'm²')(cost.area)} {measures.unit('m²')}"
        yield f"Cost target: {total}. This is an estimate, which a design may beat."
        yield (
            f"That is {_money(cost.operating)} for utilities and "
            f"{_money(cost.tac - cost.operating)} for {area} in {cost.units} units."
        )


def _figures(measures: Measures, unit: str) -> Callable[[float], str]:
    """Writes a heat or an area in the case's display unit."""
    return lambda value: figure(measures.value(value, unit))


def _money(amount: float) -> str:
    return f"{amount:z,.0f}" if abs(amount) >= 100 else f"{amount:z.2f}"


def _table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], names: int = 0
) -> None:
    """Print a table whose first `names` columns hold text, and the rest numbers."""
    table = rich.table.Table(box=rich.box.SIMPLE, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(
            Text(heading), justify="left" if index < names else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    stdout.print(Text(printable(title), style="bold"), soft_wrap=True)
    stdout.print(table)
