"""The public API as data. To record a release: python tests/releases/surface.py > DIR/api.json"""

import importlib
import inspect
import json
import pkgutil
import subprocess
import sys

import attrs
import typer.main

import henforge.plugin

GROUPS = [f"henforge.plugin.{each.name}" for each in pkgutil.iter_modules(henforge.plugin.__path__)]
MODULES = ("henforge", "henforge.plugin", *GROUPS, "henforge.testing")


def parameters(function):
    """Each parameter's name and kind, and its default if that is a plain value."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return []
    return [[each.name, each.kind.name, _default(each)] for each in signature.parameters.values()]


def _default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    plain = isinstance(parameter.default, bool | int | float | str | None)
    return repr(parameter.default) if plain else "optional"


def describe(value):
    if inspect.isfunction(value):
        return {"parameters": parameters(value)}
    if not inspect.isclass(value):
        return {"value": value if isinstance(value, int | float) else None}
    ours = [base for base in value.__mro__ if base.__module__.startswith("henforge")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    members = {name: getattr(value, name, None) for name in sorted(names) if name[0] != "_"}
    return {
        "parameters": parameters(value) if attrs.has(value) or "__init__" in names else [],
        "members": {
            name: parameters(member) if inspect.isfunction(member) else None
            for name, member in members.items()
        },
    }


def names():
    """Every public name, hooks included, by its dotted path."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            found[f"{module.__name__}.{name}"] = describe(getattr(module, name))
    for name, hook in vars(importlib.import_module("henforge.hookspecs")).items():
        if name.startswith("henforge_"):
            found[f"henforge.hookspecs.{name}"] = describe(hook)
    return found


def flags(app):
    """The arguments and options of each command."""
    return {
        name: [[*each.opts, *each.secondary_opts] for each in command.params]
        for name, command in typer.main.get_command(app).commands.items()
    }


def components():
    """The options of each built-in component, with their defaults."""
    command = [sys.executable, "-m", "henforge", "plugins", "--json"]
    listed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {
        f"{kind}.{each['name']}": sorted(each["options"])
        for kind, of_kind in listed["components"].items()
        for each in of_kind
        if each["package"] == "henforge"
    }


if __name__ == "__main__":
    from henforge._cli.program import program

    parts = {"names": names(), "flags": flags(program()), "components": components()}
    lines = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in parts.items()
    )
    print("{\n" + ",\n".join(lines) + "\n}")
