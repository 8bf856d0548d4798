"""`henforge front`: the cheapest design at each level of a second objective."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.front.command import FrontCommand

    return [FrontCommand]
