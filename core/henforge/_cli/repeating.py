"""The command line that gives a run's design again."""

from __future__ import annotations

from pathlib import Path

from henforge._files.results import DESIGN_FILE
from henforge._model.design import Design
from henforge._model.repeating import why_unrepeatable
from henforge._terminal.searching import SearchFlags
from henforge._terminal.steps import command_line


def repeating_command(
    design: Design,
    file: Path,
    flags: SearchFlags,
    start: Path | None,
    settings: list[str] | None,
    folder: Path,
) -> str:
    """The search itself if that repeats, or else the evaluation of the design in `folder`."""
    saved = folder / DESIGN_FILE
    overwrites_its_start = start is not None and start.resolve() == saved.resolve()
    if design.run and not why_unrepeatable(design.run) and not overwrites_its_start:
        words = [*flags.words(design.config), *(["--start", start] if start else [])]
        return command_line("run", file, *words, settings=settings)
    # `evaluate` lacks these flags, but the limits and the optimiser's options depend on them.
    implied = [f"optimiser.use={flags.optimiser}"] if flags.optimiser else []
    implied += ["limits.splits=false"] * flags.no_splits
    return command_line("evaluate", file, saved, settings=[*(settings or ()), *implied])
