"""The progress of a search: a bar in a terminal, and a line now and then in a log."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

import rich.progress

from henforge._model.design import Progress
from henforge._model.validation.numbers import counted
from henforge._terminal.common import say, stderr

_SECONDS_BETWEEN_LINES = 5.0


@contextlib.contextmanager
def watching() -> Iterator[Callable[[Progress], None]]:
    """A callback that shows progress on standard error."""
    if not stderr.is_interactive:
        yield _line_printer()
        return
    with rich.progress.Progress(
        rich.progress.SpinnerColumn(),
        rich.progress.BarColumn(bar_width=20),
        rich.progress.TextColumn("{task.description}", markup=False),
        console=stderr,
        transient=True,
        refresh_per_second=5,
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda now: bar.update(task, total=1, completed=now.fraction, description=_state(now))


def _line_printer() -> Callable[[Progress], None]:
    due = 0.0

    def show(now: Progress) -> None:
        nonlocal due
        if now.seconds >= due:
            say(_state(now))
            due = now.seconds + max(_SECONDS_BETWEEN_LINES, now.seconds / 10)

    return show


def _state(now: Progress) -> str:
    best = "nothing feasible yet" if now.best is None else f"best {now.best:,.0f}"
    return f"{now.seconds:.0f} s, {counted(now.evaluations, 'evaluation')}, {best}"
