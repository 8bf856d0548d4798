"""From a config to its front."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from henforge._api import Case, Config, InputError, Progress
from henforge._applications.front.axes import Axis, axis_named
from henforge._applications.front.budget import Budget
from henforge._applications.front.finds import Finds
from henforge._applications.front.folder import check_folder, save_front
from henforge._applications.front.result import Front, FrontInterrupted
from henforge._applications.front.sweep import Sweep
from henforge.plugin.cluster import Cluster, connected
from henforge.plugin.faults import listing
from henforge.plugin.files import FilePath, compose

DEFAULT_LEVELS = 10
_MOST_LEVELS = 200


def front(
    subject: Case | Config,
    against: str = "units",
    *,
    levels: int = DEFAULT_LEVELS,
    at: Iterable[float] = (),
    out: FilePath | None = None,
    force: bool = False,
    scheduler: str | Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Front:
    """Search for the cheapest design at each level of a second objective.

    That is "units", "emissions", "investment" or "flexibility".
    The levels are those in `at`, or else up to `levels` even steps from the cheapest design to the
    best level that is found. All share the config's budget, by default 60 seconds. With `out`, the
    front is saved there; only `force` replaces an earlier one. `scheduler`, `progress`, `notify`
    and the errors are as for `design`. On Ctrl-C, Interrupted has the `front` so far too, and that
    is saved.
    """
    config = Config(case=subject, origin=subject.origin) if isinstance(subject, Case) else subject
    axis, given = axis_named(against), tuple(at)
    _refuse_bad_input(config, axis, levels, given)
    if out is not None:
        check_folder(Path(out), force)
    budget = Budget(config.search, progress, notify)
    sweep = Sweep(config, axis, budget, Finds(axis))
    interrupted = False
    try:
        with connected(scheduler) as budget.cluster:
            sweep.run(levels, given)
    except KeyboardInterrupt:
        interrupted = True
    if not sweep.finds.points:
        raise FrontInterrupted(None)
    found = _front_of(sweep, bool(given), interrupted)
    if out is not None:
        save_front(found, Path(out), force, notify=notify)
    if interrupted:
        raise FrontInterrupted(found)
    return found


def _refuse_bad_input(config: Config, axis: Axis, levels: int, given: Sequence[float]) -> None:
    """Say now what a later leg would, such as that the optimiser cannot keep to a level."""
    if faults := list(_faults(config, axis, levels, given)):
        raise InputError(*faults)
    compose(config)
    for level in given or (1,):
        compose(axis.held_to(config, level))


def _faults(config: Config, axis: Axis, levels: int, given: Sequence[float]) -> Iterator[str]:
    if (objective := config.objective.use) != "cost":
        yield (
            f"{config.origin}: [objective]: a front is of the annual cost, but the config "
            f"minimises {objective}. Leave that out, or add --set objective.use=cost."
        )
    if not 1 <= levels <= _MOST_LEVELS:
        yield f"--levels is {levels}, but must be from 1 to {_MOST_LEVELS}."
    for level in given:
        if not math.isfinite(level):
            yield f"--at {level:g}: a level must be a finite number."
        elif axis.whole and (level < 1 or level % 1):
            yield f"--at {level:g}: a number of {axis.name} must be whole, and at least 1."


def _front_of(sweep: Sweep, given: bool, interrupted: bool) -> Front:
    finds, cluster = sweep.finds, sweep.budget.cluster
    # A leg that found nothing, or was interrupted, has passed on no notes.
    notes = sweep.notes | {note: note for note in (cluster.notes if cluster else ())}
    # Between two levels of a smooth figure lie designs that were only passed on the way.
    points = finds.points if sweep.axis.whole and not given else finds.at(sweep.levels)
    alone = f"No design was found that is better in {sweep.axis.name} than the cheapest one."
    return Front(
        config=sweep.config,
        against=sweep.axis.name,
        levels=tuple(point.level for point in points),
        designs=tuple(point.design for point in points),
        evaluations=sweep.budget.evaluations,
        seconds=sweep.budget.seconds,
        interrupted=interrupted,
        on_cluster=cluster is not None,
        notes=(*notes.values(), *_gaps(sweep), *[alone] * (len(points) == 1 and not given)),
    )


def _gaps(sweep: Sweep) -> Iterator[str]:
    def named(levels: Iterable[float]) -> str:
        return listing([sweep.axis.label(sweep.config.case, level) for level in levels])

    if skipped := [level for level in sweep.levels if level not in sweep.searched]:
        yield f"The search ended before it had tried {named(skipped)}."
    tried = [level for level in sweep.levels if level in sweep.searched]
    if missed := [level for level in tried if sweep.finds.within(level) is None]:
        yield f"No design was found within {named(missed)}."
