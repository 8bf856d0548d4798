"""`henforge run`: design a network."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._cli.floor import against_no_recovery, against_target
from henforge._cli.repeating import repeating_command
from henforge._cli.reserve import Reserve
from henforge._engine.components.commands import Command
from henforge._files.design import design_json
from henforge._model.config import Config
from henforge._model.design import Design, Interrupted
from henforge._model.network import Network
from henforge._model.validation.numbers import counted
from henforge._running.designing import design as find_design
from henforge._terminal.common import (
    FAILED,
    INTERRUPTED,
    ForceOption,
    JsonOption,
    SetOption,
    parse_overrides,
    print_bytes,
    say,
)
from henforge._terminal.progress import watching
from henforge._terminal.searching import (
    EvaluationsOption,
    NoSplitsOption,
    OptimiserOption,
    OutOption,
    SchedulerOption,
    SearchFlags,
    SecondsOption,
    SeedOption,
    WorkersOption,
    results_folder,
)
from henforge._terminal.steps import check_out, keep, read_inputs
from henforge._terminal.summary import show_design, show_line, tell_violations


@attrs.frozen
class RunCommand(Command):
    """Design a network. Ctrl-C saves the best one so far."""

    name = "run"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")],
        out: OutOption = None,
        optimiser: OptimiserOption = None,
        seed: SeedOption = None,
        seconds: SecondsOption = None,
        evaluations: EvaluationsOption = None,
        workers: WorkersOption = None,
        scheduler: SchedulerOption = None,
        no_splits: NoSplitsOption = False,
        start: Annotated[
            Path | None, typer.Option(metavar="DESIGN", help="Start from this design.json.")
        ] = None,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        flags = SearchFlags(optimiser, seed, seconds, evaluations, workers, no_splits, scheduler)
        config, network = read_inputs(file, parse_overrides(settings) | flags.overrides, start)
        with results_folder(out, file.stem) as folder:
            check_out(config, folder, force)
            reserve = Reserve.of(config)
            design, interrupted = _search(reserve.config, network, scheduler)
            design = reserve.noted(design)
            command = partial(repeating_command, design, file, flags, start, settings)
            keep(design, folder, force, command)
        _present(design, as_json, interrupted)
        tell_violations(design, file)
        if interrupted or not design.feasible:
            raise typer.Exit(INTERRUPTED if interrupted else FAILED)


def _search(config: Config, start: Network | None, scheduler: str | None) -> tuple[Design, bool]:
    """The best design, and whether Ctrl-C ended the search for it."""
    try:
        with watching() as progress:
            found = find_design(
                config, start=start, scheduler=scheduler, progress=progress, notify=say
            )
            return found, False
    except Interrupted as interruption:
        if interruption.design is None:
            say("Interrupted before a feasible network was found. Nothing is saved.")
            raise typer.Exit(INTERRUPTED) from None
        say("Interrupted. Saving the best design so far.")
        return interruption.design, True


def _present(design: Design, as_json: bool, in_haste: bool) -> None:
    if design.run is not None:
        for note in design.run.notes:
            say(note)
        evaluations = counted(design.run.evaluations, "evaluation")
        say(f"Searched for {design.run.seconds:.1f} s: {evaluations}.")
    if as_json:
        print_bytes(design_json(design))
        return
    show_design(design)
    if design.feasible and not in_haste:
        for comparison in filter(None, (against_no_recovery(design), against_target(design))):
            show_line(comparison)
