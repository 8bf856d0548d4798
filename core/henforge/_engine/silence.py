"""Keeps HiGHS, which prints a stray line from some solves, out of a command's JSON."""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path

_STDOUT = 1
_ONE_AT_A_TIME = threading.Lock()  # or one search could restore the other's silence


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Discard what the process writes to its standard output meanwhile, from C too."""
    with _ONE_AT_A_TIME, contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # there may be no standard output
            kept = os.dup(_STDOUT)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, _STDOUT)
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), _STDOUT)
        yield
