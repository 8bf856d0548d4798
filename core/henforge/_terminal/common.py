"""What all commands share: the consoles, the exit statuses and the common options."""

from __future__ import annotations

import contextlib
import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

from henforge._model.errors import HenforgeError, InputError

FAILED = 1
"""The exit status when the work was done but its result fails, as an infeasible design does."""
BAD_INPUT = 2
INTERRUPTED = 130
"""The exit status after Ctrl-C."""

_MOST_FAULTS = 100
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")

# Markup and emoji codes are off, so that a stream named [bold] or :fire: stays as it is.
stdout = Console(markup=False, emoji=False, highlight=False)
"""Rich's console for results."""
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)
"""Rich's console for messages and progress."""

SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a key of the config or the case, such as dt_min=10. Repeatable.",
    ),
]
"""`--set KEY=VALUE`, for `parse_overrides`."""
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")
]
"""`--json`: the result alone, for scripts."""
ForceOption = Annotated[bool, typer.Option("--force", help="Replace files that already exist.")]
"""`--force`: leave to replace files."""


def say(message: str, style: str = "") -> None:
    """Tell the user something on standard error, on one line that scripts can search."""
    stderr.print(Text(printable(message), style=style), soft_wrap=True)


def warn(message: str) -> None:
    """Tell of something that went wrong but does not stop the command."""
    say(f"Warning: {message}", "yellow")


def printable(text: str) -> str:
    r"""Text without the characters that a terminal would obey.

    >>> printable("a\x1b[2J")
    'a\\x1b[2J'
    """
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def print_bytes(content: bytes) -> None:
    """Put a result on standard output as it is, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


@contextlib.contextmanager
def exit_on_error() -> Iterator[None]:
    """Turn errors into messages and exit statuses. Every command is run inside this."""
    try:
        yield
    except InputError as error:
        for fault in error.faults[:_MOST_FAULTS]:
            say(fault, "red")
        if len(error.faults) > _MOST_FAULTS:
            say(f"... and {len(error.faults) - _MOST_FAULTS:,} more faults.", "red")
        raise typer.Exit(BAD_INPUT) from None
    except HenforgeError as error:
        say(str(error), "red")
        raise typer.Exit(FAILED) from None
    except KeyboardInterrupt:
        say("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None


def parse_overrides(settings: Iterable[str] | None) -> dict[str, Any]:
    """The overrides that `--set` options stand for. The last one of a key wins.

    >>> parse_overrides(["dt_min=10", "cost.use=per-shell", "units.use=[a, b]", "overall_u=null"])
    {'dt_min': 10, 'cost.use': 'per-shell', 'units.use': ['a', 'b'], 'overall_u': None}
    """
    overrides, faults = {}, []
    for setting in settings or ():
        key, _, text = (part.strip() for part in setting.partition("="))
        if key and text:
            overrides[key] = _value(text)
        else:
            faults.append(f"--set {setting}: write KEY=VALUE, as in --set dt_min=10.")
    if faults:
        raise InputError(*faults)
    return overrides


def _value(text: str) -> Any:
    """A TOML value. Quotes are optional, since shells strip them."""
    if text == "null":
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        pass
    if re.fullmatch(r"\[\s*\[[^][]*\](\s*,\s*\[[^][]*\])*\s*\]", text):
        return [_value(inner) for inner in re.findall(r"\[[^][]*\]", text)]
    if re.fullmatch(r"\[[^][]*\]", text):
        return [_value(item.strip()) for item in text[1:-1].split(",") if item.strip()]
    return text
