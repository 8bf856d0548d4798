"""`henforge plugins`: every component, with its options, defaults and package."""

from __future__ import annotations

import inspect
import json
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer
from rich.padding import Padding
from rich.text import Text

from henforge._composition.registry import HOOKS, Entry, Registry
from henforge._engine.components.commands import Command
from henforge._files.config import default_name, read_config
from henforge._files.design import json_bytes
from henforge._files.text import read_toml
from henforge._model.config import CHOICES
from henforge._model.validation.reader import keys_of
from henforge._model.validation.values import converter, expected
from henforge._terminal.common import JsonOption, print_bytes, printable, stdout, warn


@attrs.frozen
class PluginsCommand(Command):
    """List every component by kind, with its options, defaults and package."""

    name = "plugins"

    def run(
        self,
        file: Annotated[
            Path | None,
            typer.Argument(metavar="[CONFIG]", help="List this config's local plugins too."),
        ] = None,
        as_json: JsonOption = False,
    ) -> None:
        registry = Registry(
            read_config(read_toml(file), file)[0].plugins if file else (), kinds=HOOKS
        )
        catalogue = {kind: list(map(_describe, registry.of_kind(kind))) for kind in HOOKS}
        if as_json:
            failures = [attrs.asdict(failure) for failure in registry.failures]
            print_bytes(json_bytes({"components": catalogue, "failures": failures}))
        else:
            for kind, components in catalogue.items():
                stdout.print(Text(kind, style="bold underline"))
                for component in components:
                    _show(component)
                stdout.print()
        for failure in registry.failures:
            warn(f"{failure}.")
        for kind in HOOKS:
            for name in registry.names(kind):
                try:
                    registry.find(kind, name)
                except LookupError as clash:
                    warn(f"[{kind}]: {clash.args[0]}")


def _describe(entry: Entry) -> dict[str, Any]:
    cls: type = entry.component
    kind, name = entry.component.kind, entry.component.name
    summary = inspect.cleandoc(cls.__doc__ or "").partition("\n\n")[0]
    return {
        "name": name,
        "package": entry.package,
        "default": kind in CHOICES and name == default_name(kind),
        "summary": " ".join(summary.split()),
        "options": {key: _option(field) for key, field in keys_of(cls).items()},
    }


def _option(field: attrs.Attribute[Any]) -> dict[str, Any]:
    default: Any = field.default
    if default is attrs.NOTHING:
        return {"type": expected(field.type)}
    if hasattr(default, "factory"):
        default = None if default.takes_self else default.factory()
    return {"type": expected(field.type), "default": converter.unstructure(default)}


def _show(component: dict[str, Any]) -> None:
    source = f"{component['package']}{', the default' if component['default'] else ''}"
    heading = Text.assemble(
        (printable(component["name"]), "bold cyan"), (printable(f"  ({source})"), "dim")
    )
    stdout.print(Padding(heading, (0, 0, 0, 2), expand=False))
    lines = [Text(printable(component["summary"]))] if component["summary"] else []
    for key, option in component["options"].items():
        if option.get("default") is not None:
            value = f" = {json.dumps(option['default'], ensure_ascii=False, default=str)}"
        else:
            value = " (optional)" if "default" in option else " (required)"
        lines.append(Text.assemble((key, "green"), value, (f"  {option['type']}", "dim")))
    for line in lines:
        stdout.print(Padding(line, (0, 0, 0, 4), expand=False))
