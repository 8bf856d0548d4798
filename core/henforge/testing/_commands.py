"""The contracts of commands and stream sources."""

from __future__ import annotations

import copy
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import typer
from typer.testing import CliRunner

from henforge._engine.components.commands import Command
from henforge._engine.components.documents import StreamSource
from henforge._files.case import structure_case
from henforge._model.errors import InputError
from henforge._terminal.common import BAD_INPUT, exit_on_error
from henforge.testing._trial import on_trial, require


def check_command(
    command: Command | type[Command], *, arguments: Sequence[str] | None = None
) -> None:
    """It has a name that can be typed, shows its help, and refuses an unknown option.

    With `arguments`, it is also run on those, and must succeed.
    """
    with on_trial(command, "commands") as subject:
        require(
            re.fullmatch("[a-z][a-z0-9-]*", subject.name), "its name must be a lower-case word."
        )
        require(callable(getattr(subject, "run", None)), "it lacks the method run.")
        app = typer.Typer(add_completion=False)
        app.command()(exit_on_error()(subject.run))
        calls = [(["--help"], 0), (["--no-such-option"], BAD_INPUT)]
        for words, status in calls + ([] if arguments is None else [(list(arguments), 0)]):
            result = CliRunner().invoke(app, words, catch_exceptions=False)
            require(
                result.exit_code == status,
                f"{words} gave status {result.exit_code}: {result.output}",
            )


def check_stream_source(
    source: StreamSource | type[StreamSource], *, sample: bytes | None = None
) -> None:
    """A missing, empty or damaged file gives an InputError that names it.

    `sample` is the content of a good file. It must give a case, and leave the tables as they were.
    """
    with on_trial(source, "sources") as subject, tempfile.TemporaryDirectory() as folder:
        name = "streams" + next(iter(subject.suffixes), ".csv")
        tables, path = {"dt_min": 10.0, "streams": name}, Path(folder, "case.toml")
        for content in (None, b"", b"\x00\xff\xfe nonsense"):
            if content is not None:
                path.with_name(name).write_bytes(content)
            try:
                structure_case(subject.fill(tables, path)[0], name, partial=True)
            except InputError as error:
                require(name in str(error), f"its message does not name the file: {error}")
            else:
                raise AssertionError(f"it made a case of {content!r}.")
        if sample is not None:
            path.with_name(name).write_bytes(sample)
            filled, _ = subject.fill(given := copy.deepcopy(tables), path)
            require(given == tables, "it changed the tables that it was given.")
            structure_case(filled, path, partial=True)
