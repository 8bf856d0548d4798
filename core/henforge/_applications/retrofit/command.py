"""The command, and the plans in the terminal."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._api import Config, InputError, Interrupted, Network
from henforge._applications.retrofit import wording
from henforge._applications.retrofit.folder import (
    PAGE,
    PLANS,
    TABLE,
    check_folder,
    save_plans,
    summary_json,
)
from henforge._applications.retrofit.plans import Plans
from henforge._applications.retrofit.retrofitting import find_plans
from henforge._applications.retrofit.survey import survey
from henforge.plugin.commands import (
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
from henforge.plugin.files import DESIGN_FILE, RUN_FILE


@attrs.frozen
class RetrofitCommand(Command):
    """Find the changes to an existing plant that pay best. Ctrl-C saves the plans so far."""

    name = "retrofit"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")],
        design: Annotated[
            Path, typer.Argument(metavar="DESIGN", help="The existing network, with its areas.")
        ],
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
        overrides = parse_overrides(settings) | flags.overrides
        config, existing = read_inputs(file, overrides, design, settled=False)
        assert existing is not None
        command = command_line("retrofit", file, design, *flags.words(config), settings=settings)
        with results_folder(out, f"{file.stem}-retrofit") as folder:
            if design.resolve() == (folder / DESIGN_FILE).resolve():
                cause = "the plan would replace the existing network. Choose another --out."
                raise InputError(f"{design}: {cause}")
            check_folder(config, folder, force)
            found = _search(config, existing, scheduler)
            saved = save_plans(found, folder, force, command, warn)
        for note in found.run.notes:
            say(note)
        evaluations_made = counted(found.run.evaluations, "evaluation")
        say(f"Searched for {found.run.seconds:.1f} s: {evaluations_made}.")
        names = (DESIGN_FILE, RUN_FILE, TABLE, f"{PLANS}/", PAGE)
        say(f"Saved in {saved}: {', '.join(name for name in names if (saved / name).exists())}")
        if as_json:
            print_bytes(summary_json(found))
        else:
            _show(found)
        if found.run.interrupted:
            raise typer.Exit(INTERRUPTED)


def _search(config: Config, existing: Network, scheduler: str | None) -> Plans:
    site = survey(config, existing)
    try:
        with watching() as progress:
            found = find_plans(config, site, scheduler=scheduler, progress=progress, notify=say)
    except Interrupted:
        say("Interrupted before a plan was found. Nothing is saved.")
        raise typer.Exit(INTERRUPTED) from None
    if found.run.interrupted:
        say("Interrupted. Saving the plans so far.")
    return found


def _show(found: Plans) -> None:
    best = found.best
    show_line(wording.baseline(found), "" if found.served else "yellow")
    for tabulate in (wording.heating_table, wording.crossing_table, wording.plans_table):
        if (table := tabulate(found)).rows:
            show_table(table)
    cost = f"{best.tac:,.0f} {wording.a_year(best.design.case)}"
    show_line(f"Best plan: {wording.title_of(best).lower()}, TAC {cost}.", "bold")
    if best.work:
        show_table(wording.work_table(best))
    for sentence in wording.spare_area_used(found, best):
        show_line(sentence)
    if best.design.flexibility:
        show_line(str(best.design.flexibility))
    show_line(best.design.verdict, "bold")
    for warning in best.design.warnings:
        show_line(f"Watch {warning.message}", "yellow")
