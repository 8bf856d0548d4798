"""Stream tables as engineers keep them, read into cases.

A reader plugin gives sheets. `cells` makes grids of them, `layout` and `headers` find the tables
and what their columns hold, `entries` reads each row, `periods` and `economics` join the rows,
and `writing` sets the case out. `reading` runs these steps, and is imported only when needed.
"""

from __future__ import annotations

from collections.abc import Iterable

from henforge._applications.importing.importing import StreamTables
from henforge.plugin import Component, hookimpl


@hookimpl
def henforge_commands() -> Iterable[type[Component]]:
    from henforge._applications.importing.command import ImportCommand

    return [ImportCommand]


@hookimpl
def henforge_stream_sources() -> Iterable[type[Component]]:
    return [StreamTables]
