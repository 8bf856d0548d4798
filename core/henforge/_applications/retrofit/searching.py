"""One search for a retrofit: the config's own optimiser, with the components of `kernels`."""

from __future__ import annotations

import math
from collections.abc import Callable

import attrs

from henforge._api import Case, Choice, Config, Network, Progress
from henforge._applications.retrofit.kernels.moves import PutBack, Reuse
from henforge._applications.retrofit.kernels.origins import origins_of
from henforge._applications.retrofit.kernels.pricing import pricing_of
from henforge._applications.retrofit.kernels.rules import RetrofitCost, RetrofitRules
from henforge._applications.retrofit.site import Site, priced
from henforge.plugin import Component
from henforge.plugin.cluster import Cluster
from henforge.plugin.standing import Findings, Standing, explore

_PUT_BACK, _REUSE = 4.0, 2.0  # weights, beside about 30 of the ordinary moves


def search(
    config: Config,
    site: Site,
    start: Network,
    max_changes: int | None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
    cluster: Cluster | None = None,
) -> Findings:
    """Spend the config's whole budget on plans with at most so many changes."""
    case, rules = config.case, config.case.retrofit
    assert case.costs is not None
    origins = origins_of(site, case)
    pricing = pricing_of(case, origins, case.costs.annual_share)
    components: list[Component] = [
        RetrofitCost(pricing=pricing),
        RetrofitRules(
            pricing=pricing,
            max_added_area=_bound(rules.max_added_area),
            max_new_units=_bound(rules.max_new_units),
            max_changes=min(_bound(rules.max_changes), _bound(max_changes)),
            max_investment=_bound(rules.max_investment),
            max_payback=_bound(rules.max_payback),
            running_today=site.running_cost or 0.0,
        ),
        PutBack(origins=origins, weight=_PUT_BACK),
        Reuse(origins=origins, weight=_REUSE),
    ]
    standing = [
        Standing(unit, site.approaches.get(unit.name, math.inf), rules.spare_area)
        for unit in site.network.units
    ]
    searched = attrs.evolve(
        config, case=_with_own_splits(priced(case), site), objective=Choice("cost")
    )
    return explore(
        searched,
        start,
        components=components,
        standing=standing,
        scheduler=cluster,
        progress=progress,
        notify=notify,
    )


def _with_own_splits(case: Case, site: Site) -> Case:
    """The moves may split a stream that is split today, and none other that may not be."""
    streams = [
        attrs.evolve(stream, splits=site.is_split(stream) or site.may_split(case, stream))
        for stream in case.streams
    ]
    limits = attrs.evolve(case.limits, splits=any(stream.splits for stream in streams))
    return attrs.evolve(case, streams=streams, limits=limits)


def _bound(limit: float | None) -> float:
    return math.inf if limit is None else float(limit)
