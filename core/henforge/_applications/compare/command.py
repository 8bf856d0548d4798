"""`henforge compare`: run a study, and print what it found."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import attrs
import rich.box
import rich.progress
import rich.table
import typer
from rich.text import Text

from henforge._applications.compare.analysis import Comparison
from henforge._applications.compare.comparing import run_study
from henforge._applications.compare.display import Table, sections
from henforge._applications.compare.model import Study
from henforge._applications.compare.reading import load_study
from henforge.plugin.commands import (
    FAILED,
    INTERRUPTED,
    Command,
    SchedulerOption,
    printable,
    say,
    stderr,
    stdout,
)


@attrs.frozen
class CompareCommand(Command):
    """Compare contenders over cases and seeds. The same command resumes an unfinished study."""

    name = "compare"

    def run(
        self,
        study: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
        out: Annotated[
            Path | None,
            typer.Option(metavar="DIR", help="The folder of results. By default, results/STUDY."),
        ] = None,
        jobs: Annotated[
            int | None,
            typer.Option(
                metavar="N", help="Runs side by side. By default, as many as fit the cores."
            ),
        ] = None,
        scheduler: SchedulerOption = None,
        force: Annotated[
            bool, typer.Option("--force", help="Replace runs whose case, config or plugin changed.")
        ] = False,
        retry_failed: Annotated[
            bool, typer.Option("--retry-failed", help="Make the failed runs again.")
        ] = False,
    ) -> None:
        plan = load_study(study)
        out = out or Path("results", study.stem)
        bar = rich.progress.Progress(
            rich.progress.TextColumn("Runs"),
            rich.progress.BarColumn(),
            rich.progress.MofNCompleteColumn(),
            rich.progress.TimeElapsedColumn(),
            console=stderr,
            transient=True,
            disable=not stderr.is_terminal,
        )
        task = bar.add_task("", total=None)

        def show(finished: int, planned: int) -> None:
            bar.update(task, completed=finished, total=planned)
            if bar.disable and finished:
                say(f"{finished} of {planned} runs finished.")

        try:
            with bar:
                comparison = run_study(
                    plan,
                    out,
                    jobs=jobs,
                    scheduler=scheduler,
                    force=force,
                    retry_failed=retry_failed,
                    progress=show,
                    notify=say,
                )
        except KeyboardInterrupt:
            say(f"Interrupted. The finished runs are kept in {out}, and the same command resumes.")
            raise typer.Exit(INTERRUPTED) from None
        _print(plan, comparison)
        say(f"The report is {out / 'report.html'}, and every run is in {out / 'runs.csv'}.")
        if not any(run.status == "feasible" for run in comparison.runs):
            raise typer.Exit(FAILED)


def _print(study: Study, comparison: Comparison) -> None:
    for section in sections(study, comparison):
        stdout.print(Text(printable(section.case.label), style="bold"))
        stdout.print(Text(printable(section.terms)), end="\n\n", soft_wrap=True)
        for table in section.tables:
            stdout.print(_drawn(table), crop=False)
            stdout.line()
    for note in comparison.notes:
        stdout.print(Text(printable(note), style="yellow"), soft_wrap=True)


def _drawn(table: Table) -> rich.table.Table:
    drawn = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(table.headings):
        if index in table.words:
            longest = max(map(len, [heading, *(row[index] for row in table.rows)]))
            drawn.add_column(heading, overflow="fold", min_width=min(longest, 12))
        else:  # a heading may wrap, but a number may not
            width = max(map(len, [*heading.split(), *(row[index] for row in table.rows)]))
            drawn.add_column(heading, justify="right", width=width)
    for row in table.rows:
        drawn.add_row(*(Text(printable(cell)) for cell in row))
    return drawn
