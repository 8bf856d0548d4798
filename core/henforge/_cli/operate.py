"""`henforge operate`: the cheapest settings of installed equipment, and what holds it back."""

from __future__ import annotations

import json
import math
import os
from typing import Any

import attrs
import typer

from henforge._cli.installed import (
    FileArgument,
    OutOption,
    PlantArgument,
    WithoutOption,
    flags_of,
    read_plant,
)
from henforge._engine.components.commands import Command
from henforge._files.atomic import already_exists, write_atomically
from henforge._files.design import design_json, json_bytes
from henforge._model.errors import InputError
from henforge._model.network import splitters_of
from henforge._model.table import Cell, Column, Table
from henforge._model.validation.faults import listing
from henforge._running.operation.advice import MOST_THROUGHPUT
from henforge._running.operation.operating import Operation, operate
from henforge._terminal.common import FAILED, ForceOption, JsonOption, SetOption, print_bytes, say
from henforge._terminal.steps import check_out, command_line, keep
from henforge._terminal.summary import show_design, show_line, show_table, tell_violations

OPERATION_FILE = "operation.json"


@attrs.frozen
class OperateCommand(Command):
    """Find the cheapest bypass, split and utility settings of installed equipment."""

    name = "operate"

    def run(
        self,
        file: FileArgument,
        design_file: PlantArgument,
        without: WithoutOption = None,
        out: OutOption = None,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        config, network = read_plant(file, design_file, settings, without)
        if out is not None:
            check_out(config, out, force)
            if not force and os.path.lexists(out / OPERATION_FILE):
                raise InputError(already_exists(out / OPERATION_FILE))
        design = operate(config, network)
        if out is not None:
            words = ["operate", file, design_file, *flags_of(without)]
            keep(design, out, force, command_line(*words, settings=settings))
            write_atomically(out / OPERATION_FILE, json_bytes(_findings(design)), force)
            say(f"The bottlenecks are in {out / OPERATION_FILE}.")
        if as_json:
            print_bytes(json_bytes(json.loads(design_json(design)) | _findings(design)))
        else:
            _show(design)
        tell_violations(design, design_file)
        if not design.feasible:
            raise typer.Exit(FAILED)


def _findings(design: Operation) -> dict[str, Any]:
    return {
        "proved": design.proved,
        "largest_throughput": design.largest_throughput,
        "bottlenecks": [attrs.asdict(each) for each in design.bottlenecks],
    }


def _show(design: Operation) -> None:
    show_design(design)
    for table in (_settings(design), _bottlenecks(design)):
        if table.rows:
            show_table(table)
    if design.feasible:
        show_line(_proof(design))
    show_line(_throughput(design))


def _settings(design: Operation) -> Table:
    """Every valve, with a column for each period."""
    rows: list[tuple[Cell, ...]] = []
    for unit in design.equipment:
        if unit.bypass and unit.in_service:
            stream = unit.hot if unit.bypass.side == "hot" else unit.cold
            shares = (round(100 * share, 2) for share in unit.bypass.fraction)
            rows.append((f"Bypass of {stream} round {unit.name}", "%", *shares))
    for stream, splitter in splitters_of(design.network):
        first = next((step for step in splitter.branches[0] if isinstance(step, str)), None)
        name = f"Split of {stream} to {first or 'its first branch'}"
        rows.append((name, "%", *(100 * share for share in splitter.split)))
    for unit in design.equipment:
        if unit.type != "exchanger" and unit.in_service:
            rows.append((f"Duty of {unit.name}", "kW", *unit.duty))
    periods = (Column(f"period {p.name}", p.name, decimals=1) for p in design.case.periods)
    return Table(
        "Settings", (Column("setting", "Setting"), Column("unit", ""), *periods), tuple(rows)
    )


def _bottlenecks(design: Operation) -> Table:
    """The units that are at a limit, those most worth enlarging first."""
    case = design.case
    money = f"{case.currency}/year" if case.currency else "a year"
    found = [each for each in design.bottlenecks if each.periods]
    found.sort(key=lambda each: -(each.square_metre or 0.0))
    everywhere = len(case.periods)
    columns = [
        Column("unit", "At its limit"),
        Column("periods", "In"),
        Column("square_metre", "One more m² saves", money, decimals=0),
        Column("cleaning", "Cleaning saves", money, decimals=0),
    ]
    rows: list[tuple[Cell, ...]] = [
        (
            each.unit,
            "every period" if len(each.periods) == everywhere > 1 else listing(each.periods),
            None if each.square_metre is None else round(each.square_metre, 2),
            None if each.cleaning is None else round(each.cleaning, 2),
        )
        for each in found
    ]
    shown = [i for i in range(len(columns)) if any(row[i] is not None for row in rows)]
    return Table(
        "Bottlenecks",
        tuple(columns[i] for i in shown),
        tuple(tuple(row[i] for i in shown) for row in rows),
    )


def _proof(design: Operation) -> str:
    periods = design.case.periods
    searched = [p.name for p, proved in zip(periods, design.proved, strict=True) if not proved]
    if not searched:
        return "No settings are cheaper: that is proved by linear programming."
    where = "" if len(searched) == len(periods) else f" in {listing(searched)}"
    return (
        f"The problem is not linear{where}, so these are the cheapest settings that sequential "
        "linear programs found, and not proved the cheapest."
    )


def _throughput(design: Operation) -> str:
    largest = design.largest_throughput
    if largest is None:
        return "No throughput from a tenth of this one up to it meets every target."
    if math.inf in largest:
        return f"The plant can take over {MOST_THROUGHPUT:g} times this throughput."
    # Rounded down, so that the figure shown works.
    shown = [f"{math.floor(1000 * each + 1e-6) / 1000:.3f}" for each in largest]
    figures = shown[0] if len(set(shown)) == 1 else f"[{', '.join(shown)}]"
    return f"The largest throughput that was found to meet every target is {figures}."
