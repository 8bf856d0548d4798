"""Stream tables as engineers keep them, read into cases.

A reader plugin gives sheets, and `reading` runs these steps. It is imported only when needed.

- Cells: `loading` and `cells` make grids; `numbers`, `formats`, `units` and `values` read a number
  in the units of a case. None of these knows what a stream is.
- Tables: `finding`, `layout`, `panes` and `lines` find them; `headers` and `views` tell what each
  column holds, in the words of `meanings` and `languages`.
- Streams: `rows` and `points` make entries, which `segments`, `periods` and `sides` join.
  `economics` gathers the cost laws.
- Doubts: `leftovers` asks about what was not read, and `sense` about what was.
- `writing` sets the case out, and `exchangers` makes a network of a sheet of exchangers.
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
