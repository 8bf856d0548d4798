"""The command, and its folder of results."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._api import InputError
from henforge._applications.flexibility.analysis import DEFAULT_SAMPLES, analyse
from henforge._applications.flexibility.display import enlargement_table, range_table, sentences
from henforge.plugin.commands import (
    FAILED,
    Command,
    ForceOption,
    JsonOption,
    SetOption,
    command_line,
    parse_overrides,
    print_bytes,
    read_inputs,
    say,
    show_line,
    show_table,
)
from henforge.plugin.files import FORMAT, already_exists, json_bytes, write_atomically
from henforge.plugin.flexibility import DriftModel

RECORD, PAGE = "flexibility.json", "report.html"


@attrs.frozen
class FlexibilityCommand(Command):
    """Find how far the conditions of a design may drift, and whether it works between periods."""

    name = "flexibility"

    def run(
        self,
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")],
        design_file: Annotated[
            Path, typer.Argument(metavar="DESIGN", help="A design file, with or without areas.")
        ],
        samples: Annotated[
            int, typer.Option(metavar="N", help="Random points for the chance. 0 leaves it out.")
        ] = DEFAULT_SAMPLES,
        seed: Annotated[int, typer.Option(metavar="N", help="The seed of those points.")] = 1,
        out: Annotated[
            Path | None, typer.Option(metavar="DIR", help="Save the findings and their page here.")
        ] = None,
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        config, network = read_inputs(file, parse_overrides(settings), design_file, settled=False)
        assert network is not None
        if out is not None:
            _check_folder(out, force)
        model = DriftModel(config, network)
        result = analyse(config, model, samples, seed)
        record = json_bytes({"format": FORMAT, **attrs.asdict(result)})
        if as_json:
            print_bytes(record)
        else:
            for table in (range_table(result), enlargement_table(result)):
                if table.rows:
                    show_table(table)
            for sentence in sentences(result):
                show_line(sentence)
        if out is not None:
            from henforge._applications.flexibility.page import flexibility_page  # slow to load

            write_atomically(out / RECORD, record, force)
            flags = ["--samples", samples, "--seed", seed]
            command = command_line("flexibility", file, design_file, *flags, settings=settings)
            write_atomically(out / PAGE, flexibility_page(model, result, command).encode(), force)
            say(f"Saved in {out}: {RECORD}, {PAGE}")
        wanted = config.case.limits.flexibility or 0.0
        if not result.operable:
            say(f"{design_file}: {result.cause}", "red")
            raise typer.Exit(FAILED)
        if result.index is not None and result.index < wanted:
            say(f"{design_file}: its index is under limits.flexibility, {wanted:g}.", "red")
            raise typer.Exit(FAILED)


def _check_folder(folder: Path, force: bool) -> None:
    """Refuse now what could not be saved later."""
    nearest = next(p for p in (folder, *folder.absolute().parents) if os.path.lexists(p))
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        cause = f"results cannot be written there: {error.strerror}. Choose another --out."
        raise InputError(f"{nearest}: {cause}") from None
    taken = [folder / name for name in (RECORD, PAGE) if os.path.lexists(folder / name)]
    if taken and not force:
        raise InputError(*map(already_exists, taken))
