"""`henforge rate`: what installed equipment does with its settings as given."""

from __future__ import annotations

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
from henforge._files.design import design_json
from henforge._model.case import in_period
from henforge._model.design import Design
from henforge._model.table import Cell, Column, Table
from henforge._model.validation.faults import refuse
from henforge._model.validation.network import missing_splits
from henforge._running.rating import rate
from henforge._terminal.common import FAILED, ForceOption, JsonOption, SetOption, print_bytes
from henforge._terminal.steps import check_out, command_line, keep
from henforge._terminal.summary import show_design, show_table, tell_violations


@attrs.frozen
class RateCommand(Command):
    """Simulate installed equipment as it is set, and name each stream that misses its target."""

    name = "rate"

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
        refuse(str(design_file), missing_splits(network))
        if out is not None:
            check_out(config, out, force)
        design = rate(config, network)
        if out is not None:
            words = ["rate", file, design_file, *flags_of(without)]
            keep(design, out, force, command_line(*words, settings=settings))
        if as_json:
            print_bytes(design_json(design))
        else:
            show_table(_outlets(design))
            show_design(design)
        tell_violations(design, design_file)
        if not design.feasible:
            raise typer.Exit(FAILED)


def _outlets(design: Design) -> Table:
    """Where each stream ends, against its target."""
    case = design.case
    rows: list[tuple[Cell, ...]] = []
    for stream in case.streams:
        for period, outlet in enumerate(design.outlets[stream.name]):
            if case.curve(stream, period).duty > 0:
                target = in_period(stream.target, period)
                off = round(case.to_kelvin(outlet) - case.to_kelvin(target), 2)
                rows.append((stream.name, case.periods[period].name, outlet, target, off))
    columns = (
        Column("stream", "Stream"),
        Column("period", "Period"),
        Column("outlet", "Outlet", case.degrees, decimals=2),
        Column("target", "Target", case.degrees, decimals=2),
        Column("off", "Off by", "K", decimals=2),
    )
    return Table("Outlets", columns, tuple(rows))
