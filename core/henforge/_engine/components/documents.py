"""Components that read and write documents: reports and table readers."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import attrs

from henforge._engine.components.base import Component
from henforge._model.design import Design


@attrs.frozen
class Report(Component):
    """Makes files from a design. The core writes them, so a failing report loses nothing."""

    kind = "reports"

    files: ClassVar[tuple[str, ...]]
    """The names of the files, so that a run can refuse to overwrite them before it starts."""

    def render(self, design: Design, command: str | None) -> Mapping[str, bytes]:
        """Each file's content by name. `command` is the command line that repeats the run."""
        raise NotImplementedError


@attrs.frozen
class Sheet:
    """A grid of cells as a file holds them: text, numbers, or None where empty.

    Leave numbers that the file holds as text as they are: the core settles the decimal mark.
    """

    name: str
    """Empty if the format has no sheets."""

    rows: Sequence[Sequence[str | float | None]]

    hidden: bool = attrs.field(default=False, kw_only=True)
    """A hidden sheet is read only if the user names it."""

    separator: str = attrs.field(default="", kw_only=True)
    """What parted the cells of a text file, which bears on what a comma in a number means."""

    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """What the reader had to decide, for the user to see."""

    formats: Mapping[tuple[int, int], str] = attrs.field(factory=dict, kw_only=True, hash=False)
    """Number formats as Excel writes them, such as '0.0" MW"', by row and column from zero."""

    merges: Sequence[tuple[int, int, int, int]] = attrs.field(default=(), kw_only=True, hash=False)
    """The top, left, bottom and right cell of each merged range. Its first cell has its value."""

    hidden_rows: Collection[int] = attrs.field(default=(), kw_only=True, hash=False)
    hidden_columns: Collection[int] = attrs.field(default=(), kw_only=True, hash=False)

    struck: Collection[tuple[int, int]] = attrs.field(default=(), kw_only=True, hash=False)
    """The cells whose font is struck through, by row and column from zero."""


@attrs.frozen
class TableReader(Component):
    """Turns a file's bytes into sheets. What the cells mean is the core's business.

    Users set a reader's options as `table.OPTION`, such as `--set table.encoding=cp1251`.
    """

    kind = "readers"

    suffixes: ClassVar[tuple[str, ...]]
    """The endings of the files that it reads, in lower case, such as ".csv"."""

    yields: ClassVar[tuple[str, ...]] = ()
    """Those of its endings that it leaves to another reader, if one is installed."""

    def read(self, content: bytes, file_name: str) -> Sequence[Sheet]:
        """The file's sheets. Raise InputError, naming the file, if it cannot be read."""
        raise NotImplementedError


@attrs.frozen
class StreamSource(Component):
    """Fills in a case whose `streams` names files, such as a table or a simulator's export."""

    kind = "sources"

    suffixes: ClassVar[tuple[str, ...]] = ()
    """The endings of the files that it takes. With none, it takes those that no other does."""

    def fill(self, case: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], Sequence[str]]:
        """The case's tables with its streams written out, and notes on what was assumed.

        The files are relative to the folder of `path`, the case. Raise InputError for bad ones.
        """
        raise NotImplementedError
