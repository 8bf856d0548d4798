"""Components that add to the command line."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

import attrs

from henforge._engine.components.base import Component


@attrs.frozen
class Command(Component):
    """`henforge NAME`. Its docstring is its help.

    Write a method `run`, whose annotated parameters become arguments and options, as in Typer.
    A HenforgeError that it raises becomes a message and an exit status.
    """

    kind = "commands"

    run: ClassVar[Callable[..., None]]
