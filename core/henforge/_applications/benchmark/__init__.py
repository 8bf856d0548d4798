"""Speed and memory, as ratios taken within one run."""

from __future__ import annotations

from collections.abc import Iterable

from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.benchmark.command import BenchmarkCommand

    return [BenchmarkCommand]
