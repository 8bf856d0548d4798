"""Why the plant needs more heat than its target: its network pinch, and heat across the pinch."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

import attrs

from henforge._api import Config, Curve, Design, Pinch, Splitter, Stream, targets
from henforge._applications.retrofit.site import Site
from henforge.plugin.operation import PeriodModel

_NEGLIGIBLE = 1e-6  # of the largest duty


@attrs.frozen(kw_only=True)
class Diagnosis:
    """One period of the plant as it is, in kW.

    `network_pinch` is the least heating that its structure allows with any areas, at dt_min, and
    `pinching` are the units that hold it there. `crossing` has the heat that each unit takes across
    the process `pinch`, the hottest if there are several. With `mixing`, which is what branches
    carry across it, that adds up to `heating` less `target`. A figure that does not exist is None.
    """

    period: str
    heating: float | None
    network_pinch: float | None
    pinching: tuple[str, ...]
    target: float
    pinch: Pinch | None
    crossing: Mapping[str, float]
    mixing: float


def diagnose(config: Config, site: Site) -> tuple[Diagnosis, ...]:
    """Every period's."""
    case, today, found = config.case, site.today, []
    for period, aims in enumerate(targets(attrs.evolve(case, costs=None)).periods):
        model = PeriodModel(config, site.network, period, areas=False, may_idle=False)
        limit = model.least_heating()
        pinching = (each.name for each in limit.binding if each.cause == "approach")
        pinch = max(aims.pinches, key=lambda each: each.shifted, default=None)
        crossing, mixing = _across(today, period, pinch) if today and pinch else ({}, 0.0)
        hot = [utility.name for utility in case.utilities if utility.is_hot]
        found.append(
            Diagnosis(
                period=aims.name,
                heating=sum(today.utility_loads[name][period] for name in hot) if today else None,
                network_pinch=limit.heating if limit.feasible else None,
                pinching=tuple(dict.fromkeys(pinching)) if limit.feasible else (),
                target=aims.hot_utility,
                pinch=pinch,
                crossing=crossing,
                mixing=mixing,
            )
        )
    return tuple(found)


def _across(design: Design, period: int, pinch: Pinch) -> tuple[dict[str, float], float]:
    """What each unit takes in above the pinch, less what it gives there; and the same of mixers.

    A hot utility counts as above the pinch, and a cold one as below it.
    """
    case = design.case
    crossing = {unit.name: 0.0 for unit in design.equipment}
    for unit in design.equipment:
        if not isinstance(case.side(unit.hot), Stream):
            crossing[unit.name] += unit.duty[period]
    mixing = 0.0
    for stream in case.streams:
        sign, curve = 1 if stream.is_hot else -1, case.curve(stream, period)
        at_pinch = case.to_kelvin(pinch.shifted) + sign * case.contribution(stream, period)
        edge = _heat_at(curve, at_pinch, stream.is_hot)
        loads = {
            u.name: (u.duty if stream.is_hot else u.cold_duty)[period] for u in design.equipment
        }
        passages = list(_passages(design.network.paths[stream.name], loads, period, 0.0, 1.0))
        whole = sum(loads[name] for name, *_ in passages)
        in_units = 0.0
        for name, entry, share in passages:
            first = min(max(share * (edge - entry), 0.0), loads[name])
            crossing[name] += first if stream.is_hot else first - loads[name]
            in_units += first
        mixing += min(max(edge, 0.0), whole) - in_units
    least = _NEGLIGIBLE * max((max(unit.duty) for unit in design.equipment), default=0.0)
    kept = {name: heat for name, heat in crossing.items() if abs(heat) > least}
    return dict(sorted(kept.items(), key=lambda item: -item[1])), mixing * (abs(mixing) > least)


def _heat_at(curve: Curve, temperature: float, is_hot: bool) -> float:
    """The heat that a stream has exchanged when it first reaches a temperature, in K."""
    sign = -1 if is_hot else 1
    points = zip(curve.heat, curve.temperature, strict=True)
    for (heat, start), (until, end) in itertools.pairwise(points):
        if sign * (temperature - start) <= 0:
            return heat
        if sign * (temperature - end) < 0:
            return heat + (until - heat) * (temperature - start) / (end - start)
    return curve.duty


def _passages(
    path: Sequence[str | Splitter],
    loads: Mapping[str, float],
    period: int,
    heat: float,
    share: float,
) -> Iterator[tuple[str, float, float]]:
    """Each unit, how far along its stream's curve it is entered, and its share of the flow."""
    for step in path:
        if isinstance(step, str):
            inside = [(step, heat, share)]
        else:
            shares = (share * step.split[period], share * (1 - step.split[period]))
            branches = zip(step.branches, shares, strict=True)
            inside = [p for b, part in branches for p in _passages(b, loads, period, heat, part)]
        yield from inside
        heat += sum(loads[name] for name, *_ in inside) / share if share else 0.0
