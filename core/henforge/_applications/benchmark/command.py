"""`henforge benchmark`: measure speed and memory on this machine."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Annotated

import attrs
import rich.table
import typer

from henforge._api import InputError
from henforge._applications.benchmark.figure import Figure
from henforge.plugin.commands import Command, JsonOption, print_bytes, say, stdout
from henforge.plugin.faults import suggest
from henforge.plugin.files import json_bytes

_NAMES = (
    "compiled, plugin, correction, incremental, size, workers, vectors, start-up, large, copies, "
    "rivals, parts or minlp"
)


@attrs.frozen
class BenchmarkCommand(Command):
    """Measure speed, memory and the search. It all takes 45 minutes; run nothing beside it."""

    name = "benchmark"

    def run(
        self,
        names: Annotated[
            list[str] | None, typer.Argument(metavar="[MEASURE]...", help=f"Any of {_NAMES}.")
        ] = None,
        against: Annotated[
            Path | None,
            typer.Option(metavar="PYTHON", help="Also race the henforge that this Python has."),
        ] = None,
        as_json: JsonOption = False,
    ) -> None:
        from henforge._applications.benchmark.measures import MEASURES, race

        if unknown := [name for name in names or () if name not in MEASURES]:
            raise InputError(
                *(f"There is no measure {n!r}. {suggest(n, MEASURES)}" for n in unknown)
            )
        figures: list[Figure] = []
        if against is not None:
            if not against.is_file():
                raise InputError(f"--against {against}: there is no such program.")
            say(f"Measuring: {race.__doc__}")
            figures += race(str(against.absolute()))
        for name in names or (() if against else MEASURES):
            say(f"Measuring {name}: {MEASURES[name].__doc__}")
            figures += MEASURES[name]()
        if as_json:
            rows = [
                attrs.asdict(each)
                | {"value": each.value if math.isfinite(each.value) else None}
                | {"met": each.met}
                for each in figures
            ]
            print_bytes(json_bytes({"figures": rows}))
            return
        table = rich.table.Table("Measure", "Value", "Target", "", box=None, pad_edge=False)
        for each in figures:
            bounds = (("≥", each.at_least), ("≤", each.at_most))
            target = " ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
            table.add_row(each.what, f"{each.value:.4g}", target, "" if each.met else "missed")
        stdout.print(table)
