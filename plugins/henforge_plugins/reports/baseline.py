"""The same plant with no heat recovery, against which a design's saving is measured."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from henforge import Case, Design, Limits, Network, Unit, Utility, evaluate
from henforge.plugin import in_period
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.pinch import ROUNDING


def without_recovery(design: Design, flows: Sequence[Flow]) -> Design | None:
    """Each stream on the cheapest utility that can do its whole duty, under the design's models.

    Soft streams are left alone, and limits on loads, areas and units are lifted. If some stream
    has no such utility, there is no such plant.
    """
    case = design.case
    taken = {stream.name for stream in case.streams} | {each.name for each in case.utilities}
    names = (name for n in range(len(flows) + len(taken)) if (name := f"U{n}") not in taken)
    units = []
    paths: dict[str, list[str]] = {flow.stream.name: [] for flow in flows}
    for flow in flows:
        duty = [curve.duty for curve in flow.curves]
        if flow.stream.soft or not any(duty):
            continue
        able = [utility for utility in case.utilities if _can_serve(utility, flow, case)]
        if not able:
            return None
        utility = min(able, key=lambda each: _bill(each, duty, case))
        hot, cold = (flow.stream, utility) if flow.hot else (utility, flow.stream)
        units.append(Unit(next(names), hot.name, cold.name, duty))
        paths[flow.stream.name].append(units[-1].name)
    unlimited = attrs.evolve(
        case,
        limits=Limits(),
        utilities=[attrs.evolve(utility, limit=None) for utility in case.utilities],
    )
    plant = evaluate(attrs.evolve(design.config, case=unlimited), Network(units, paths))
    return plant if plant.feasible else None


def _bill(utility: Utility, duty: Sequence[float], case: Case) -> float:
    return sum(duty[p] * weight * case.price(utility, p) for p, weight in enumerate(case.weights))


def _can_serve(utility: Utility, flow: Flow, case: Case) -> bool:
    """Whether the match is allowed, and keeps its approach at every breakpoint in every period."""
    pair = {utility.name, flow.stream.name}
    if utility.is_hot == flow.hot or any(set(ban) == pair for ban in case.forbidden_matches):
        return False
    for period, curve in enumerate(flow.curves):
        if flow.is_idle(period):
            continue
        least = case.contribution(utility, period) + case.contribution(flow.stream, period)
        enters = case.to_kelvin(in_period(utility.supply, period))
        leaves = case.to_kelvin(in_period(utility.target, period))
        for heat, kelvin in zip(curve.heat, curve.temperature, strict=True):
            facing = leaves + (enters - leaves) * heat / curve.duty
            if (kelvin - facing if flow.hot else facing - kelvin) < least - ROUNDING:
                return False
    return True
