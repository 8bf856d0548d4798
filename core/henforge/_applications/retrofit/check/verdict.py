"""From a network that a search proposes to a checked plan."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping

import attrs

from henforge._api import (
    Bypass,
    Case,
    Config,
    Equipment,
    Network,
    Unit,
    Violation,
    evaluate,
    evaluate_installed,
)
from henforge._applications.retrofit.check.rules import broken_rules
from henforge._applications.retrofit.check.work import ROUNDING, work_between
from henforge._applications.retrofit.plans import Plan
from henforge._applications.retrofit.site import Site, priced

_OPEN = 0.01
_CHECKED = (
    "The investment and the number of changes, from the existing network and this one alone.",
    "The rules of [retrofit].",
)


def check_plan(config: Config, site: Site, network: Network, *, sized: bool = False) -> Plan:
    """Price and check a network whose existing units have the areas and shells that they need.

    One that breaks a rule is returned too, with a design that fails. If the network is `sized`,
    its other units keep their areas too.
    """
    case, old = config.case, {unit.name: unit for unit in site.network.units}
    assert case.costs is not None
    units = [_as_built(case, unit, old.get(unit.name), sized) for unit in network.units]
    network = Network(units, network.paths)
    as_new: tuple[Equipment, ...] = ()
    if any(unit.name not in old or unit.is_custom for unit in network.units):
        whole = attrs.evolve(config, case=priced(case))
        bought = evaluate_installed(whole, network, new=True) if sized else evaluate(whole, network)
        as_new = bought.equipment
    work = work_between(case, site, network, {unit.name: unit for unit in as_new})

    in_units: dict[str, float] = {}
    for item in (each for each in work if each.kind in ("new", "repipe", "area", "enlarge")):
        in_units[item.subject] = in_units.get(item.subject, 0.0) + item.price
    design = evaluate_installed(
        config,
        network,
        approaches={u.name: _approach(case, site, u, old.get(u.name)) for u in network.units},
        investment=in_units,
        splitter_investment=math.fsum(item.price for item in work if item.kind == "split"),
    )
    running = math.fsum([design.costs.running, *design.costs.utilities.values()])
    saving = None if site.running_cost is None else site.running_cost - running
    labour = math.fsum(item.price for item in work if item.kind in ("move", "remove"))
    annual = case.costs.annual_share * labour
    design = attrs.evolve(
        design,
        tac=design.tac + annual,
        objective=design.tac + annual,
        investment=design.investment + labour,
        costs=attrs.evolve(design.costs, capital=design.costs.capital + annual),
        violations=(*design.violations, *broken_rules(case, site, network, work, saving)),
        warnings=(*design.warnings, *_left_unpriced(case, design.equipment, old)),
        checked=(*design.checked, *_CHECKED),
    )
    return Plan(design, tuple(work), saving)


def _left_unpriced(
    case: Case, equipment: Iterable[Equipment], old: Mapping[str, Unit]
) -> Iterator[Violation]:
    """What a plan needs, or takes for granted, that its list of work does not show."""
    fouled = [unit.fouling for unit in old.values() if unit.fouling]
    for unit in equipment:
        before = old.get(unit.name)
        if (
            before
            and unit.bypass
            and not before.bypass
            and (most := max(unit.bypass.fraction)) > _OPEN
        ):
            cause = f"it needs a bypass of up to {100 * most:.0f} %, and none is on record for it."
            yield Violation(unit.name, None, most, f"unit {unit.name}: {cause}")
        is_fresh = before is None or _sides(before) != (unit.hot, unit.cold)
        is_clean = not (unit.fouling or any(case.side(s).fouling for s in (unit.hot, unit.cold)))
        if fouled and is_fresh and is_clean:
            cause = f"it is sized clean, but others are fouled by up to {max(fouled):.2g} m²K/kW."
            advice = "Give its streams a fouling."
            yield Violation(unit.name, None, max(fouled), f"unit {unit.name}: {cause} {advice}")


def _as_built(case: Case, unit: Unit, old: Unit | None, sized: bool) -> Unit:
    """A new unit, or one with no area, is sized. Another has what it had, or more if it needs."""
    if old is None or old.area is None:
        return unit if sized else attrs.evolve(unit, area=None, shells=None, bypass=None)
    area = unit.area if (unit.area or 0.0) > old.area * (1 + ROUNDING) else old.area
    shells = max(unit.shells or 1, old.shells or 1)
    bypass = unit.bypass
    if bypass is None and old.bypass and _sides(unit) == _sides(old) and _any_bypass_will_do(case):
        bypass = Bypass(old.bypass.side, [0.0] * len(case.periods))
    return attrs.evolve(unit, area=area, shells=shells, bypass=bypass)


def _any_bypass_will_do(case: Case) -> bool:
    """Whether no limit calls for a bypass on one side rather than the other, or for none."""
    unlimited = all(s.min_temperature is s.max_temperature is None for s in case.streams)
    return unlimited and case.limits.max_bypasses is None


def _sides(unit: Unit) -> tuple[str, str]:
    return unit.hot, unit.cold


def _approach(case: Case, site: Site, unit: Unit, old: Unit | None) -> tuple[float, ...]:
    """dt_min in each period, or for a unit that keeps its sides its approach today, if less."""
    stays = old is not None and _sides(old) == _sides(unit)
    today = site.approaches.get(unit.name, math.inf) if stays else math.inf
    return tuple(
        min(today, sum(case.contribution(case.side(name), period) for name in _sides(unit)))
        for period in range(len(case.periods))
    )
