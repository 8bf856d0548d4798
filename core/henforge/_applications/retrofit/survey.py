"""How the existing plant runs before any change: what a plan must beat, and what it may keep."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import attrs

from henforge._api import (
    Case,
    Config,
    Design,
    Network,
    Splitter,
    Stream,
    Unit,
    evaluate_installed,
    operate,
)
from henforge._applications.retrofit.site import Site
from henforge.plugin import in_period
from henforge.plugin.faults import Fault, Place, refuse, suggest
from henforge.plugin.operation import splitters_of

_AMPLE = 1000.0  # times its area, a heater or cooler limits nothing
_UPWARDS = 1 + 1e-9  # so that rounding does not enlarge a machine


def survey(config: Config, existing: Network) -> Site:
    """Raises InputError if the network or the rules are at fault, whether or not it can be run."""
    case = config.case
    roomy = _with_areas(existing, existing.units, 1 + case.retrofit.spare_area)
    operated = operate(config, roomy)
    refuse(case.origin, _rule_faults(config, existing))
    given = _as_given(config, roomy)
    working = [design for design in (given, operated) if design and design.feasible]
    nearest = working[0] if working else operate(config, _made_up(case, roomy))
    today = nearest if nearest.feasible else None

    witnesses = (
        [given] if given and given.feasible else [_as_it_ran(config, roomy, given), *working]
    )
    known = [design for design in witnesses if design] or ([today] if today else [])
    sample = (known or [nearest])[0]
    site = Site(
        network=existing,
        today=today,
        served=bool(working),
        left_alone=tuple(_as_needed(design) for design in working),
        start=in_service(nearest.network),
        approaches=_least_approaches(known),
        extra_capital={u.name: u.extra_capital * _UPWARDS for u in sample.equipment if u.is_custom},
    )
    if today is None and case.retrofit.max_payback is not None:
        cause = (
            "max_payback needs a running cost to compare with, but the plant cannot be run on this "
            "case even with more heating and cooling. Leave it out."
        )
        refuse(case.origin, [Place().table("retrofit").fault(cause, "max_payback")])
    return site


def _rule_faults(config: Config, existing: Network) -> Iterator[Fault]:
    names = [unit.name for unit in existing.units]
    for name in config.case.retrofit.locked:
        if name not in names:
            cause = f"locked names {name!r}, which is no unit of the existing network."
            yield Place().table("retrofit").fault(f"{cause} {suggest(name, names)}", "locked")
    if (objective := config.objective.use) != "cost":
        cause = f"a retrofit minimises the annual cost, and cannot take the objective {objective}."
        yield Place().table("objective").fault(f"{cause} Leave it out.")


def _as_given(config: Config, network: Network) -> Design | None:
    """The design of the network's own duties and splits, at any approach. None if it lacks some."""
    splitters = (each for _, each in splitters_of(network))
    if not all(each.split for each in splitters) or not all(
        unit.duty and (unit.in_service or not any(unit.duty)) for unit in network.units
    ):
        return None
    return evaluate_installed(config, network, approaches={u.name: 0.0 for u in network.units})


def _as_it_ran(config: Config, network: Network, given: Design | None) -> Design | None:
    """The plant before the case moved on: at duties that balance, or at a throughput of 1."""

    def balances(design: Design) -> bool:
        return not any(each.message.startswith("stream ") for each in design.violations)

    if given and balances(given):
        return given
    if config.case.throughput == 1.0:
        return None
    plain = attrs.evolve(config, case=attrs.evolve(config.case, throughput=1.0))
    if (design := _as_given(plain, network)) and balances(design):
        return design
    return design if (design := operate(plain, network)).feasible else None


def _least_approaches(designs: Iterable[Design]) -> dict[str, float]:
    least: dict[str, float] = {}
    for unit in (unit for design in designs for unit in design.equipment):
        for period, approach in enumerate(unit.approach):
            if unit.works(period) and not unit.is_custom:
                least[unit.name] = min(least.get(unit.name, math.inf), max(approach, 0.0))
    return least


def _with_areas(network: Network, chosen: Iterable[Unit], factor: float) -> Network:
    areas = {unit.name: unit.area * factor for unit in chosen if unit.area is not None}
    units = (attrs.evolve(unit, area=areas.get(unit.name, unit.area)) for unit in network.units)
    return Network(units, network.paths)


def _as_needed(design: Design) -> Network:
    """A design's network, with no more of the spare area than it uses."""
    units = (
        attrs.evolve(unit, area=min(max(sized.required_area), sized.area), bypass=None)
        for unit, sized in zip(design.network.units, design.equipment, strict=True)
    )
    return Network(units, design.network.paths)


def _made_up(case: Case, network: Network) -> Network:
    """The network with ample heaters and coolers, one of them at the end of every stream."""
    served = {
        unit.name: unit for unit in network.units if not {unit.hot, unit.cold} <= {*network.paths}
    }
    network = _with_areas(network, served.values(), _AMPLE)
    units, paths = list(network.units), dict(network.paths)
    for stream in (each for each in case.streams if not each.soft):
        path = paths.get(stream.name, ())
        last = served.get(path[-1]) if path and isinstance(path[-1], str) else None
        if not (last and last.in_service) and (utility := _cheapest_utility(case, stream)):
            name = f"{stream.name} make-up"
            sides = (stream.name, utility) if stream.is_hot else (utility, stream.name)
            units.append(Unit(name, *sides))
            paths[stream.name] = (*path, name)
    return Network(units, paths)


def _cheapest_utility(case: Case, stream: Stream) -> str | None:
    """Of those that can bring a stream to its target."""
    periods, prices = range(len(case.periods)), {}
    for utility in (each for each in case.utilities if each.is_hot != stream.is_hot):
        pair = (stream.name, utility.name) if stream.is_hot else (utility.name, stream.name)
        reaches = pair not in case.forbidden_matches
        for period in (p for p in periods if case.curve(stream, p).duty > 0):
            supply = case.to_kelvin(in_period(utility.supply, period))
            gap = case.curve(stream, period).temperature[-1] - supply
            needed = case.contribution(stream, period) + case.contribution(utility, period)
            reaches &= (gap if stream.is_hot else -gap) >= needed
        if reaches:
            prices[utility.name] = sum(case.weights[p] * case.price(utility, p) for p in periods)
    return min(prices, key=prices.__getitem__, default=None)


def in_service(network: Network) -> Network:
    """The network without its units that are out of service."""
    units = [unit for unit in network.units if unit.in_service]
    names = {unit.name for unit in units}

    def kept(path: Iterable[str | Splitter]) -> Iterator[str | Splitter]:
        for step in path:
            if isinstance(step, Splitter):
                yield Splitter(step.split, map(kept, step.branches))
            elif step in names:
                yield step

    return Network(units, {name: kept(path) for name, path in network.paths.items()})
