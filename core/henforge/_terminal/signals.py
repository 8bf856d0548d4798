"""The signals of a batch scheduler and of a closed terminal, heard as Ctrl-C is."""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Iterator
from types import FrameType

from henforge._terminal.common import INTERRUPTED

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextlib.contextmanager
def ending_like_ctrl_c() -> Iterator[None]:
    """Let SIGTERM and SIGHUP save what Ctrl-C would. The exit status is 128 plus the signal."""
    heard: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        heard.append(number)
        if number != signal.SIGTERM:
            _stop_printing()
        if len(heard) > 1:  # a closing terminal sends several, and a second would lose the design
            return
        on_ctrl_c = signal.getsignal(signal.SIGINT)
        (on_ctrl_c if callable(on_ctrl_c) else signal.default_int_handler)(signal.SIGINT, frame)

    # One that is ignored, as under nohup, stays so.
    ours = [number for number in _ENDINGS if signal.getsignal(number) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, interrupt)
    try:
        yield
    except SystemExit as ending:
        if heard and ending.code == INTERRUPTED:
            raise SystemExit(128 + heard[0]) from None
        raise
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


def _stop_printing() -> None:
    """Writing to a terminal or a pipe that has gone would raise before the design is saved."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        try:
            os.lseek(descriptor, 0, os.SEEK_CUR)  # a log file is still there
        except OSError:
            os.dup2(nowhere, descriptor)
