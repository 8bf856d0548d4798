"""Plans that keep `limits.flexibility`: rounds of the search, each with more worst points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import attrs

from henforge._api import Config, InputError, Network, Progress, Run
from henforge._applications.retrofit.check.verdict import check_plan
from henforge._applications.retrofit.ladder import Ladder
from henforge._applications.retrofit.plans import Plan
from henforge._applications.retrofit.site import Site
from henforge._applications.retrofit.survey import in_service
from henforge.plugin.cluster import Cluster
from henforge.plugin.flexibility import Rounds, with_index

_WORTH_A_CHANGE = 1e-6


def flexible_plans(
    config: Config,
    site: Site,
    start: Network,
    progress: Callable[[Progress], None] | None,
    notify: Callable[[str], None] | None,
    cluster: Cluster | None,
) -> tuple[list[Plan], Run | None, Iterable[str]]:
    """The confirmed plans that beat those with fewer changes, their search, and why if none."""
    rounds, searched, interrupted = Rounds(config, progress), False, False
    met: list[Plan] = []
    kept: list[Plan] = []

    def consider(network: Network) -> None:
        plan = check_plan(config, site, network, sized=True)
        if plan.design.feasible:
            met.append(plan)
            if not _is_beaten(plan, kept) and rounds.confirms(plan.design.network, plan.tac):
                kept.append(plan)

    try:
        for wide in rounds:
            wider = attrs.evolve(
                site, network=rounds.widened(site.network), start=rounds.widened(site.start)
            )
            ladder = Ladder(wide, wider, rounds.show, notify, cluster)
            try:
                # Until some plan is confirmed, the budget is better spent on more rounds.
                ladder.climb(rounds.widened(start), every_rung=bool(kept))
            except InputError as error:
                raise rounds.out_of_reach(error) from None
            if run := ladder.run():
                rounds.count(run)
                for network in () if searched else site.left_alone:
                    consider(network)
                searched = True
            for network in _sized(ladder):
                start = in_service(rounds.narrowed(network))
                consider(start)
            if ladder.interrupted:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        interrupted = True
    plans: list[Plan] = []
    for plan in sorted(kept, key=lambda each: (each.changes, each.tac)):
        if not _is_beaten(plan, plans) and (plan := _with_index(plan, met)).design.feasible:
            plans.append(plan)
    miss = f"None had a flexibility index of {rounds.wanted:g}, as limits.flexibility asks."
    return plans, rounds.run(interrupted) if searched else None, [miss]


def _sized(ladder: Ladder) -> Iterator[Network]:
    """A round's best for each number of changes, with the areas for its worst points. Best last."""
    least = None
    for each in sorted(ladder.found, key=lambda each: (each.changes, each.tac)):
        if least is None or each.tac < least:
            design = check_plan(ladder.config, ladder.site, each.network).design
            if design.feasible:
                least = each.tac
                yield design.network


def _is_beaten(plan: Plan, others: list[Plan]) -> bool:
    enough = plan.tac + _WORTH_A_CHANGE * abs(plan.tac)
    return any(other.changes <= plan.changes and other.tac <= enough for other in others)


def _with_index(plan: Plan, met: list[Plan]) -> Plan:
    design = with_index(plan.design)
    assert design.flexibility is not None
    cheapest = min(other.tac for other in met if other.changes <= plan.changes)
    leeway = attrs.evolve(design.flexibility, cost=plan.tac - cheapest)
    return attrs.evolve(plan, design=attrs.evolve(design, flexibility=leeway))
