"""`henforge.retrofit`: survey the plant, search, and check what the search proposes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

import attrs

from henforge._api import (
    Case,
    Config,
    InfeasibleError,
    Interrupted,
    Network,
    Progress,
    Run,
)
from henforge._applications.retrofit.check.verdict import check_plan
from henforge._applications.retrofit.diagnosis import diagnose
from henforge._applications.retrofit.flexible import flexible_plans
from henforge._applications.retrofit.ladder import Ladder
from henforge._applications.retrofit.plans import Plan, Plans
from henforge._applications.retrofit.site import Site
from henforge._applications.retrofit.survey import in_service, survey
from henforge.plugin.cluster import Cluster, connected
from henforge.plugin.faults import counted

_AGREEMENT = 1e-6
_WORTH_A_CHANGE = 1e-6
"""The share of the annual cost that further changes must save. Less is the search's own noise."""


def retrofit(
    subject: Case | Config,
    existing: Network,
    *,
    scheduler: str | Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Plans:
    """Search for the changes to an existing network that pay best, under the case's `[retrofit]`.

    `scheduler`, `progress` and `notify` are as for `design`. Raises InputError for bad input,
    InfeasibleError if neither the plant nor any plan found serves the case, and on Ctrl-C
    Interrupted, which holds the design of the best plan so far.
    """
    config = Config(case=subject, origin=subject.origin) if isinstance(subject, Case) else subject
    site = survey(config, existing)
    plans = find_plans(config, site, scheduler=scheduler, progress=progress, notify=notify)
    if plans.run.interrupted:
        raise Interrupted(plans.best.design)
    return plans


def find_plans(
    config: Config,
    site: Site,
    start: Network | None = None,
    *,
    scheduler: str | Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Plans:
    """Search a plant that has been surveyed, from an earlier plan if there is one.

    Of the site only its networks depend on the case's periods. After Ctrl-C, `run` says so.
    """
    diagnosis = diagnose(config, site)
    search = flexible_plans if config.case.limits.flexibility else _plans
    start = in_service(start) if start else site.start
    with connected(scheduler) as cluster:
        plans, run, miss = search(config, site, start, progress, notify, cluster)
    if run is None or (run.interrupted and not plans):
        raise Interrupted(None)
    if not plans:
        spent = counted(run.evaluations, "evaluation")
        lines = [f"{config.case.origin}: no plan that serves the case was found in {spent}."]
        lines += [*miss, *run.notes]
        raise InfeasibleError("\n".join([*lines, "Allow more time, or more in [retrofit]."]))
    best = attrs.evolve(plans[-1], design=attrs.evolve(plans[-1].design, run=run))
    return Plans(
        plans=(*plans[:-1], best),
        existing=site.network,
        today=site.today,
        served=site.served,
        diagnosis=diagnosis,
        run=run,
    )


def _plans(
    config: Config,
    site: Site,
    start: Network,
    progress: Callable[[Progress], None] | None,
    notify: Callable[[str], None] | None,
    cluster: Cluster | None,
) -> tuple[list[Plan], Run | None, Iterable[str]]:
    """The plans, their search, and what to say if there is none."""
    ladder = Ladder(config, site, progress, notify, cluster)
    ladder.climb(start)
    if (run := ladder.run()) is None:
        return [], None, ()
    notes: list[str] = []
    try:
        plans = _worthwhile(config, site, ladder, notes)
    except KeyboardInterrupt:  # a Ctrl-C this late must lose nothing either
        notes, run = [], attrs.evolve(run, interrupted=True)
        plans = _worthwhile(config, site, ladder, notes)
    run = attrs.evolve(run, notes=(*run.notes, *dict.fromkeys(notes)))
    return plans, run, _nearest_miss(config, site, ladder)


def _worthwhile(config: Config, site: Site, ladder: Ladder, notes: list[str]) -> list[Plan]:
    """The best plan of each number of changes that passes its check, and beats those with fewer."""
    alone = (check_plan(config, site, network) for network in site.left_alone)
    plans = sorted((plan for plan in alone if plan.design.feasible), key=lambda plan: plan.tac)[:1]
    for candidate in sorted(ladder.found, key=lambda each: (each.changes, each.tac)):
        if plans and not _beats(candidate.tac, plans[-1].tac):
            continue
        plan = check_plan(config, site, candidate.network)
        name = f"A plan with {counted(plan.changes, 'change')}"
        if not plan.design.feasible:
            cause = plan.design.violations[0].message
            notes.append(f"{name} failed its check, and is left out: {cause}")
            continue
        if not math.isclose(plan.tac, candidate.tac, rel_tol=_AGREEMENT, abs_tol=1e-6):
            costs = f"{plan.tac:,.9g} by the check, and {candidate.tac:,.9g} by the search"
            notes.append(f"{name} costs {costs}. The check's figure stands.")
        if not plans or _beats(plan.tac, plans[-1].tac):
            plans = [*(each for each in plans if each.changes < plan.changes), plan]
    return plans


def _beats(tac: float, other: float) -> bool:
    return tac < other - _WORTH_A_CHANGE * abs(other)


def _nearest_miss(config: Config, site: Site, ladder: Ladder) -> Iterator[str]:
    if ladder.nearest is not None:
        yield "The nearest one fails here:"
        violations = check_plan(config, site, ladder.nearest).design.violations
        yield from (violation.message for violation in violations[:8])
