"""`henforge evaluate`: simulate, check and cost a given design."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._cli.floor import against_no_recovery
from henforge._engine.components.commands import Command
from henforge._files.design import design_json
from henforge._running.evaluating import evaluate
from henforge._terminal.common import (
    FAILED,
    ForceOption,
    JsonOption,
    SetOption,
    parse_overrides,
    print_bytes,
)
from henforge._terminal.steps import check_out, command_line, keep, read_inputs
from henforge._terminal.summary import show_design, show_line, tell_violations


@attrs.frozen
class EvaluateCommand(Command):
    """Simulate, check and cost a design under FILE's case and models."""

    name = "evaluate"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")],
        design_file: Annotated[Path, typer.Argument(metavar="DESIGN", help="A design.json.")],
        out: Annotated[
            Path | None,
            typer.Option(metavar="DIR", help="Save the full design and its reports here."),
        ] = None,
        rounding: Annotated[
            float,
            typer.Option(metavar="KW", help="Accept duties that were rounded to this many kW."),
        ] = 0.0,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        config, network = read_inputs(file, parse_overrides(settings), design_file)
        assert network is not None
        if out is not None:
            check_out(config, out, force)
        design = evaluate(config, network, rounding=rounding)
        if out is not None:
            flags = ["--rounding", f"{rounding:g}"] if rounding else []
            command = command_line("evaluate", file, design_file, *flags, settings=settings)
            keep(design, out, force, command)
        if as_json:
            print_bytes(design_json(design))
        else:
            show_design(design)
            if saving := against_no_recovery(design):
                show_line(saving)
        tell_violations(design, design_file)
        if not design.feasible:
            raise typer.Exit(FAILED)
