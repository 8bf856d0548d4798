"""`henforge targets`: pinch analysis in the terminal, as JSON and as curves."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.targets.command import TargetsCommand

    return [TargetsCommand]
