"""The command, and the front in the terminal."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._api import Config, Table
from henforge._applications.front.axes import AXES
from henforge._applications.front.folder import PAGE, TABLE, check_folder, front_json, save_front
from henforge._applications.front.result import Front, FrontInterrupted
from henforge._applications.front.tracing import DEFAULT_LEVELS, front
from henforge.plugin.commands import (
    FAILED,
    INTERRUPTED,
    Command,
    EvaluationsOption,
    ForceOption,
    JsonOption,
    NoSplitsOption,
    OptimiserOption,
    OutOption,
    SchedulerOption,
    SearchFlags,
    SecondsOption,
    SeedOption,
    SetOption,
    WorkersOption,
    command_line,
    parse_overrides,
    print_bytes,
    read_inputs,
    results_folder,
    say,
    show_line,
    show_table,
    warn,
    watching,
)
from henforge.plugin.faults import counted


@attrs.frozen
class FrontCommand(Command):
    """Find the cheapest design at each level of a second objective. Ctrl-C saves those so far."""

    name = "front"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")],
        against: Annotated[
            str, typer.Option(metavar="NAME", help=f"The second objective: {', '.join(AXES)}.")
        ] = "units",
        levels: Annotated[
            int, typer.Option(metavar="N", help="The most levels, besides the cheapest design.")
        ] = DEFAULT_LEVELS,
        at: Annotated[
            list[float] | None,
            typer.Option(metavar="LEVEL", help="A level, in place of even steps. Repeatable."),
        ] = None,
        out: OutOption = None,
        optimiser: OptimiserOption = None,
        seed: SeedOption = None,
        seconds: SecondsOption = None,
        evaluations: EvaluationsOption = None,
        workers: WorkersOption = None,
        scheduler: SchedulerOption = None,
        no_splits: NoSplitsOption = False,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        flags = SearchFlags(optimiser, seed, seconds, evaluations, workers, no_splits, scheduler)
        config, _ = read_inputs(file, parse_overrides(settings) | flags.overrides, None)
        words: list[object] = ["--against", against]
        words += [word for level in at for word in ("--at", level)] if at else ["--levels", levels]
        command = command_line("front", file, *words, *flags.words(config), settings=settings)
        with results_folder(out, f"{file.stem}-front") as folder:
            check_folder(folder, force)
            found = _search(config, against, levels, at or [], scheduler)
            saved = save_front(found, folder, force, command, warn)
        for note in found.notes:
            say(note)
        say(f"Searched for {found.seconds:.1f} s: {counted(found.evaluations, 'evaluation')}.")
        files = [name for name in (TABLE, PAGE) if (saved / name).exists()]
        say(f"Saved in {saved}: {', '.join(files)}, {counted(len(found.designs), 'design')}")
        if as_json:
            print_bytes(front_json(found, command))
        else:
            _show(found)
        if found.interrupted:
            raise typer.Exit(INTERRUPTED)
        if not all(AXES[against].reaches(found.levels[0], level) for level in at or ()):
            raise typer.Exit(FAILED)


def _search(
    config: Config, against: str, levels: int, at: list[float], scheduler: str | None
) -> Front:
    try:
        with watching() as progress:
            return front(
                config,
                against,
                levels=levels,
                at=at,
                scheduler=scheduler,
                progress=progress,
                notify=say,
            )
    except FrontInterrupted as interruption:
        if interruption.front is None:
            say("Interrupted before a feasible network was found. Nothing is saved.")
            raise typer.Exit(INTERRUPTED) from None
        say("Interrupted. Saving the front so far.")
        return interruption.front


def _show(found: Front) -> None:
    table = found.table()
    shown = [i for i, column in enumerate(table.columns) if column.key != "design"]
    rows = tuple(tuple(row[i] for i in shown) for row in table.rows)
    show_table(Table(table.title, tuple(table.columns[i] for i in shown), rows))
    show_line(f"Each design passes its check. {TABLE} names their files.", "bold")
