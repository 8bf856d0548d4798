"""`henforge flexibility`: how far the conditions of a network may drift."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.flexibility.command import FlexibilityCommand

    return [FlexibilityCommand]
