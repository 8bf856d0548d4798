"""Studies: contenders compared over cases and seeds."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.compare.command import CompareCommand

    return [CompareCommand]
