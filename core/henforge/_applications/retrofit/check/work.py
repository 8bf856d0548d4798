"""The list of work that turns one network into another, each item at the case's price."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal

from henforge._api import Case, Equipment, Network, Unit, Utility
from henforge._applications.retrofit.check.paths import difference, place_of, units_on
from henforge._applications.retrofit.plans import Work
from henforge._applications.retrofit.site import Site

ROUNDING = 1e-6
"""The share by which an area or a sum of money may pass its bound."""


def work_between(
    case: Case, site: Site, after: Network, bought: Mapping[str, Equipment]
) -> list[Work]:
    """All of it. `bought` has each unit of the plan as if it were new, with its investment."""
    before = {unit.name: unit for unit in site.network.units}
    work = []
    for unit in after.units:
        if unit.name not in before:
            work.append(_new_unit(after, bought[unit.name]))
            continue
        work += _repiping(case, after, before[unit.name], unit)
        work += _added_area(case, before[unit.name], unit)
        if unit.is_custom:
            work += _added_machinery(site, bought[unit.name])
    work += _reordering(case, site.network, after)
    kept = {unit.name for unit in after.units}
    for name, unit in before.items():
        if unit.in_service and name not in kept:
            work.append(Work("remove", name, case.retrofit.remove, f"Take {name} out of service."))
    return work


def count_changes(case: Case, before: Network, after: Network) -> int:
    """The new units, repiped sides, moves and new splitters, which need no sizing to count."""
    old = {unit.name: unit for unit in before.units}
    count = sum(item.is_change for item in _reordering(case, before, after))
    for unit in after.units:
        count += len(list(_repiping(case, after, old[unit.name], unit))) if unit.name in old else 1
    return count


def _new_unit(after: Network, unit: Equipment) -> Work:
    hot, cold = (_side(after, unit.name, side) for side in (unit.hot, unit.cold))
    size = f" of {unit.area:,.1f} m²" if unit.area else ""
    size += f" in {unit.shells} shells" if unit.shells > 1 else ""
    words = f"Install {unit.name}, a new {unit.type}{size}, between {hot} and {cold}."
    return Work("new", unit.name, unit.investment, words)


def _side(network: Network, unit: str, side: str) -> str:
    return f"{side} ({place_of(network.paths[side], unit)})" if side in network.paths else side


def _repiping(case: Case, after: Network, old: Unit, new: Unit) -> Iterator[Work]:
    for kind, was, now in (("hot", old.hot, new.hot), ("cold", old.cold, new.cold)):
        if was != now:
            words = f"Repipe the {kind} side of {new.name} from {was} to"
            price = case.retrofit.repipe or 0.0
            yield Work("repipe", new.name, price, f"{words} {_side(after, new.name, now)}.")


def _added_area(case: Case, old: Unit, new: Unit) -> Iterator[Work]:
    assert case.costs is not None
    if old.area is None or new.area is None:
        return
    shells = (new.shells or 1) - (old.shells or 1)
    free = old.area * (1 + case.retrofit.spare_area)
    if new.area <= free * (1 + ROUNDING):
        return
    heats, cools = (isinstance(case.side(name), Utility) for name in (new.hot, new.cold))
    service: Literal["heater", "cooler", "exchanger"] = (
        "heater" if heats else "cooler" if cools else "exchanger"
    )
    law = case.retrofit.added_area.applied_to(case.costs.law(service, new.type))
    added = new.area - free
    words = f"Add {added:,.1f} m² to {new.name}, which has {old.area:,.1f} m²"
    words += f", and give it {new.shells} shells." if shells > 0 else "."
    yield Work("area", new.name, law.fixed + law.area_coefficient * added**law.area_exponent, words)


def _added_machinery(site: Site, unit: Equipment) -> Iterator[Work]:
    owned = site.extra_capital.get(unit.name, 0.0)
    if unit.extra_capital > owned:
        words = f"Enlarge the {unit.type} {unit.name}, apart from its area."
        yield Work("enlarge", unit.name, unit.extra_capital - owned, words)


def _reordering(case: Case, before: Network, after: Network) -> Iterator[Work]:
    rules = case.retrofit
    for stream in (each.name for each in case.streams):
        path = after.paths.get(stream, ())
        found = difference(before.paths.get(stream, ()), path, rules.locked)
        for name in found.moved:
            words = f"Move {name} along {stream}, to lie {place_of(path, name)}."
            yield Work("move", name, rules.resequence or 0.0, words)
        for splitter in found.splitters:
            first, second = sorted(map(units_on, splitter.branches), key=len)
            words = f"Split {stream}, with {_branch(first)} beside {_branch(second)}."
            yield Work("split", stream, rules.split or 0.0, words, (*first, *second))
        for splitter in found.abandoned:
            first, second = map(units_on, splitter.branches)
            words = (
                f"Close the split of {stream} that has {_branch(first)} beside {_branch(second)}."
            )
            if len(kept := [name for name in units_on(path) if name in (*first, *second)]) > 1:
                words += f" The stream then meets {', '.join(kept)} in that order."
            yield Work("join", stream, 0.0, words, ())


def _branch(units: list[str]) -> str:
    return f"a branch through {', '.join(units)}" if len(units) > 1 else "".join(units) or "a pipe"
