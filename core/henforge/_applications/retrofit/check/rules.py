"""The rules of `[retrofit]` that a plan breaks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from henforge._api import Case, Network, Stream, Violation
from henforge._applications.retrofit.check.work import ROUNDING
from henforge._applications.retrofit.plans import Work
from henforge._applications.retrofit.site import Site


def broken_rules(
    case: Case, site: Site, after: Network, work: Sequence[Work], saving: float | None
) -> Iterator[Violation]:
    """Each with the key of `[retrofit]` that it breaks, or the unit, as its subject."""
    rules = case.retrofit
    for item in work:
        for cause in _objections(case, site, after, item):
            yield Violation(item.subject, None, 1.0, f"{item.words} {cause}")
    old = {unit.name: unit for unit in site.network.units}
    for unit in (each for each in after.units if each.name in old):
        was = old[unit.name]
        if unit.in_service and not was.in_service:
            yield Violation(unit.name, None, 1.0, f"unit {unit.name}: it is out of service.")
        if (unit.is_custom or was.is_custom) and unit.type != was.type:
            yield Violation(unit.name, None, 1.0, f"unit {unit.name}: its type has changed.")
    investment = math.fsum(item.price for item in work)
    payback = investment and (investment / saving if saving and saving > 0 else math.inf)
    for key, value in (
        ("max_changes", sum(item.is_change for item in work)),
        ("max_new_units", sum(item.kind == "new" for item in work)),
        ("max_investment", investment),
        ("max_payback", payback),
    ):
        if (bound := getattr(rules, key)) is not None and value > bound * (1 + ROUNDING):
            cause = f"[retrofit] {key} is {bound:,.9g}, and the plan comes to {value:,.9g}."
            yield Violation(key, None, value - bound, cause)


def _objections(case: Case, site: Site, after: Network, item: Work) -> Iterator[str]:
    rules = case.retrofit
    key = {"move": "resequence", "repipe": "repipe", "split": "split"}.get(item.kind)
    if key and getattr(rules, key) is None:
        yield f"That is not allowed: [retrofit] has no price for {key}."
    elif item.kind == "split":
        stream = case.side(item.subject)
        if not (isinstance(stream, Stream) and site.may_split(case, stream)):
            yield "That stream may get no new splitter."
    for name in item.units:
        if name in rules.locked:
            yield f"But {name} is locked."
    if item.kind not in ("repipe", "area"):
        return
    was, now = (
        next(unit.area for unit in network.units if unit.name == item.subject)
        for network in (site.network, after)
    )
    if item.kind == "repipe" and was is None:
        yield "A unit with no area cannot be repiped."
    if item.kind == "area" and rules.max_added_area is not None:
        assert was is not None and now is not None
        if now > was * (1 + rules.spare_area + rules.max_added_area) * (1 + ROUNDING):
            yield f"That is more than the max_added_area of {rules.max_added_area:g}."
