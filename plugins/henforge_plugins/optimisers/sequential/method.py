"""`sequential` as a whole: its steps at the given approach, or at one after another."""

from __future__ import annotations

import math
from collections.abc import Mapping

from henforge_plugins.optimisers.programming.link import Link
from henforge_plugins.optimisers.programming.plant import Plant
from henforge_plugins.optimisers.sequential import Sequential
from henforge_plugins.optimisers.sequential.approaches import Ladder
from henforge_plugins.optimisers.sequential.steps import Outcome, take_steps


def solve(link: Link, options: Sequential) -> None:
    """Design the job's case."""
    plant = Plant.of(link.job.case, link.job.mean_area)
    if options.approach is None:
        _choose(plant, link, options)
        return
    for outcome in take_steps(plant, link, options, options.approach):
        link.status(*outcome.remarks)


def _choose(plant: Plant, link: Link, options: Sequential) -> None:
    ladder = Ladder.of(plant.case)
    tried: dict[float, Outcome] = {}
    while not link.exhausted:
        too_wide = min((at for at, each in tried.items() if not each.servable), default=math.inf)
        approach = ladder.next({at: each.cost for at, each in tried.items()}, too_wide)
        if approach is None:
            return
        for outcome in take_steps(plant, link, options, approach):
            tried[approach] = outcome
            link.status(*_account(ladder, tried))


def _account(ladder: Ladder, tried: Mapping[float, Outcome]) -> tuple[str, ...]:
    """The choice, and the remarks on its network. Without one, those of the narrowest approach."""
    best = min(tried, key=lambda at: (tried[at].cost, at))
    choice = f"chose {best:g} K" if tried[best].cost < math.inf else "looked for one"
    start = "dt_min" if ladder.target is None else f"{ladder.target:g} K, the least cost target"
    listed = ", ".join(f"{at:g}" for at in sorted(tried))
    return (
        f"No approach was given, so sequential {choice}. It began at {start}. Tried: {listed} K.",
        *tried[best].remarks,
    )
