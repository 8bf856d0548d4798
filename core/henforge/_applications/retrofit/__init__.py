"""`henforge retrofit`: the changes to an existing plant that pay best."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.retrofit.command import RetrofitCommand

    return [RetrofitCommand]
