"""The program `henforge`, made of the commands that the installed plugins supply."""

from __future__ import annotations

import atexit
import gc
import inspect
import io
import sys
from collections.abc import Callable, Iterator
from importlib import metadata
from typing import Annotated, cast

import typer

from henforge._composition.registry import BUILT_IN, Registry
from henforge._engine.components.commands import Command
from henforge._model.errors import PluginError
from henforge._terminal.common import exit_on_error
from henforge._terminal.signals import ending_like_ctrl_c

_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def program(wanted: str | None = None) -> typer.Typer:
    """Every command. One that is broken says so when it is asked for, and harms no other.

    If the `wanted` one is built in, those of other applications are left out, to start sooner.
    """
    app = typer.Typer(
        name="henforge",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_henforge)
    for name, run, summary in _commands(_registry(wanted)):
        app.command(name, help=summary)(exit_on_error()(run))
    return app


def main() -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not end a run.
        sys.stdout.reconfigure(errors="backslashreplace")
    # Libraries and designs are many objects that last. At the usual rate, and once more on the
    # way out, the collector spends a tenth of a command in finding that none of them is garbage.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    with ending_like_ctrl_c():
        program(next(iter(sys.argv[1:]), None))(prog_name="henforge")


def _registry(wanted: str | None) -> Registry:
    """An application's entry point has the name of its command."""
    few = Registry(kinds=["commands"], only=("commands", wanted or ""))
    ours = [entry.component.name for entry in few.entries if entry.package == BUILT_IN]
    return few if wanted in (*ours, "--version") else Registry(kinds=["commands"])


def _commands(registry: Registry) -> Iterator[tuple[str, Callable[..., None], str]]:
    """Ours come first, and keep their names whatever else is installed."""
    ours = {e.component.name: e.component for e in registry.entries if e.package == BUILT_IN}
    for name in dict.fromkeys(
        [*sorted(ours, key=lambda n: n != "run"), *registry.names("commands")]
    ):
        try:
            command = cast("Command", (ours.get(name) or registry.find("commands", name))())
            if name not in ours:
                _try_out(command)
        except Exception as error:
            yield name, _refusal(name, error), "This command cannot be used. Run it to see why."
        else:
            yield name, command.run, inspect.cleandoc(command.__doc__ or "")


def _try_out(command: Command) -> None:
    """Typer reads all commands' parameters at once, so one's mistake would stop them all."""
    alone = typer.Typer(add_completion=False)
    alone.command()(command.run)
    typer.main.get_command(alone)


def _refusal(name: str, error: Exception) -> Callable[..., None]:
    def refuse(_: Annotated[list[str] | None, typer.Argument(hidden=True)] = None) -> None:
        raise PluginError(f"The command {name} cannot be used: {error}")

    return refuse


def _show_version(asked: bool) -> None:
    if asked:
        print(f"henforge {metadata.version('henforge')}")
        raise typer.Exit


def _henforge(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Design heat exchanger networks for plants that run in several operating periods."""
