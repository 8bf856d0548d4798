"""The command line, and the commands that belong to no application."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._cli.evaluate import EvaluateCommand
    from henforge._cli.example import ExampleCommand
    from henforge._cli.operate import OperateCommand
    from henforge._cli.plugins import PluginsCommand
    from henforge._cli.rate import RateCommand
    from henforge._cli.run import RunCommand

    return [
        RunCommand,
        EvaluateCommand,
        RateCommand,
        OperateCommand,
        ExampleCommand,
        PluginsCommand,
    ]
