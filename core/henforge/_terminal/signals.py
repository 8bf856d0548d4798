"""The signals of a batch scheduler and of a closed terminal, heard as Ctrl-C is."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any, TextIO, cast

from henforge._terminal.common import INTERRUPTED

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextlib.contextmanager
def ending_like_ctrl_c() -> Iterator[None]:
    """Let SIGTERM and SIGHUP save what Ctrl-C would. The exit status is 128 plus the signal."""
    heard: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        heard.append(number)
        if len(heard) > 1:  # a closing terminal sends several, and a second would lose the design
            return
        on_ctrl_c = signal.getsignal(signal.SIGINT)
        (on_ctrl_c if callable(on_ctrl_c) else signal.default_int_handler)(signal.SIGINT, frame)

    # One that is ignored, as under nohup, stays so.
    ours = [number for number in _ENDINGS if signal.getsignal(number) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, interrupt)
    try:
        with contextlib.redirect_stderr(sys.stderr and cast("TextIO", _Messages(sys.stderr))):
            yield
    except SystemExit as ending:
        if heard and ending.code == INTERRUPTED:
            raise SystemExit(128 + heard[0]) from None
        raise
    except OSError:
        if not heard:
            raise
        _discard(sys.stdout)  # the summary, which comes after saving, had nowhere to go
        raise SystemExit(128 + heard[0]) from None
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_IGN if heard else signal.SIG_DFL)


class _Messages:
    """A stream whose reader may go, at no cost but the messages.

    A terminal is gone some time before its SIGHUP arrives, and a signal for the whole job also
    ends the `tee` that it writes to. An error from printing would then lose the design.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError:
            _discard(self._stream)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError:
            _discard(self._stream)


def _discard(stream: TextIO) -> None:
    """Send what the stream still holds, and all that follows, nowhere."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)
