"""`henforge example`: list the shipped examples, or copy one."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import attrs
import rich.table
import typer

from henforge._engine.components.commands import Command
from henforge._files.atomic import already_exists, holds, write_atomically
from henforge._files.design import json_bytes
from henforge._files.examples import examples, find_example
from henforge._model.errors import InputError
from henforge._terminal.common import ForceOption, JsonOption, print_bytes, say, stdout


@attrs.frozen
class ExampleCommand(Command):
    """List the shipped cases, configs, plants and studies, or copy one here, ready to run."""

    name = "example"

    def run(
        self,
        name: Annotated[
            str | None, typer.Argument(metavar="[NAME]", help="The example to copy.")
        ] = None,
        out: Annotated[Path, typer.Option(metavar="DIR", help="Where to copy it.")] = Path(),
        force: ForceOption = False,
        as_json: JsonOption = False,
    ) -> None:
        if name is None:
            _list(as_json)
            return
        chosen = find_example(name)
        files = {out / path: content for path, content in chosen.files().items()}
        # Examples share cases, so a file that is already as it should be is not in the way.
        to_write = {path: content for path, content in files.items() if not holds(path, content)}
        if not force and (taken := [path for path in to_write if path.exists()]):
            raise InputError(*map(already_exists, taken))
        for path, content in to_write.items():
            write_atomically(path, content, force)
        main = str(out / chosen.path.name)
        words = ["run", main]
        if chosen.kind == "study":
            words = ["compare", main, "--out", f"results/{chosen.path.stem}"]
        elif chosen.network is not None:
            words = ["operate", main, str(out / chosen.network.name)]
        command = shlex.join(["henforge", *words])
        if as_json:
            print_bytes(json_bytes({"files": list(map(str, files)), "command": command}))
        say(f"Copied {', '.join(map(str, files))}. Next: {command}")


def _list(as_json: bool) -> None:
    rows = [
        {"name": each.name, "kind": each.kind, "description": each.description}
        for each in examples().values()
    ]
    if as_json:
        print_bytes(json_bytes({"examples": rows}))
        return
    table = rich.table.Table(box=None, pad_edge=False)
    table.add_column("Name", style="cyan", no_wrap=True)
    table.add_column("Kind", no_wrap=True)
    table.add_column("Description")
    for row in rows:
        table.add_row(*row.values())
    stdout.print(table)
    say("Copy one with: henforge example NAME")
