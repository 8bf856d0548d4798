"""Proofs that a case asks for more than any network can do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

from henforge._model.case import Case
from henforge._verification.pinch.demands import impossible_demands
from henforge._verification.pinch.loads import Region, plain_loads
from henforge._verification.pinch.profiles import Floats, Mask, Plant, plants
from henforge._verification.pinch.units import fewest_units
from henforge._verification.pinch.wording import DEGREES, figure

HEAT_TOLERANCE = 2e-6
APPROACH_TOLERANCE = 2e-6
"""Both exceed what the check of a design allows, so that nothing it would pass is refused."""

MOST_PERIODS_NAMED = 3


@attrs.frozen
class Shortfall:
    """The heating or cooling (kW) that streams cannot give each other, and what utilities can.

    `utilities` lists those that reach there, which all have limits. Another would have to reach
    the shifted temperature `extreme`.
    """

    needed: float
    available: float
    extreme: float
    utilities: tuple[int, ...]


def proofs(case: Case) -> list[str]:
    """A message for each demand that is proved beyond every network."""
    periods = plants(case)
    eased = [_eased(plant) for plant in periods]
    faults = [*_shortfalls(case, eased, heating=True), *_shortfalls(case, eased, heating=False)]
    faults = faults or _first_few(_utilities_out_of_shape(case, eased))
    faults += _too_few_units(case, eased)
    faults += _too_little_area(case, periods)
    faults += impossible_demands(case)
    return [f"{case.origin}: {fault}" for fault in faults]


def _eased(plant: Plant) -> Plant:
    streams, utilities = (
        attrs.evolve(side, shift=side.shift + APPROACH_TOLERANCE * side.hot)
        for side in (plant.streams, plant.utilities)
    )
    return attrs.evolve(plant, streams=streams, utilities=utilities)


def _shortfalls(case: Case, periods: Sequence[Plant], *, heating: bool) -> list[str]:
    """All streams of one kind against all partners; if that holds, those with forbidden ones."""
    needy = [index for index, stream in enumerate(case.streams) if stream.is_hot != heating]
    banned: dict[str, set[str]] = defaultdict(set)
    for first, second in sorted(case.forbidden_matches):
        banned[first].add(second)
        banned[second].add(first)
    groups: dict[frozenset[str], list[int]] = defaultdict(list)
    for index in needy:
        if partners := banned[case.streams[index].name]:
            groups[frozenset(partners)].append(index)
    views = [_as_heating(plant, heating) for plant in periods]

    def faults(group: list[int], without: frozenset[str]) -> list[str]:
        streams = np.array([stream.name not in without for stream in case.streams])
        utilities = np.array([each.name not in without for each in case.utilities], dtype=np.bool_)
        members = np.isin(np.arange(len(case.streams)), group)
        found = []
        for period, view in zip(case.periods, views, strict=True):
            owners, hot = view.streams.owner, view.streams.hot
            if short := _shortfall(view, members[owners], hot & streams[owners], utilities):
                words = _in_words(case, short, group, without, heating)
                found.append((short.needed - short.available, f"period {period.name}: {words}"))
        return _first_few(text for _, text in sorted(found, key=lambda each: -each[0]))

    return faults(needy, frozenset()) or [
        fault for without, group in groups.items() for fault in faults(group, without)
    ]


def _as_heating(plant: Plant, heating: bool) -> Plant:
    """The shifted plant; for cooling, upside down, which makes it a question of heating."""
    streams, utilities = (
        side if heating else attrs.evolve(side, low=-side.high, high=-side.low, hot=~side.hot)
        for side in (plant.streams.shifted(), plant.utilities.shifted())
    )
    return attrs.evolve(plant, streams=streams, utilities=utilities)


def _shortfall(plant: Plant, needy: Mask, givers: Mask, allowed: Mask) -> Shortfall | None:
    """The worst deficit above any level, even if each utility gave all its heat at its hottest."""
    needy, allowed = needy & ~plant.streams.soft, allowed & plant.utilities.hot
    unlimited = plant.utilities.high[allowed & np.isinf(plant.limits)].max(initial=-np.inf)
    if unlimited >= plant.streams.high[needy].max(initial=-np.inf):
        return None
    cold, hot = plant.streams[needy], plant.streams[givers]
    levels = (cold + hot + plant.utilities).levels()
    deficit = cold.heat_above(levels) - hot.heat_above(levels)
    tops = 2 * np.searchsorted(levels[::2], plant.utilities.high)
    reaches = allowed & (np.arange(len(levels))[:, None] <= tops)
    available: Floats = np.where(reaches, plant.limits, 0.0).sum(axis=1)
    lacking = deficit - available - HEAT_TOLERANCE * (cold.total + hot.total)
    worst = int(lacking.argmax())
    if lacking[worst] <= 0:
        return None
    hottest = int(np.flatnonzero(lacking > 0)[-1])
    # Going down, the deficit outgrows the supply between this level and the one above it.
    step = slice(hottest, hottest + 2)
    extreme = np.interp(0.0, (available - deficit)[step], levels[step])
    utilities = tuple(np.flatnonzero(reaches[worst]).tolist())
    return Shortfall(float(deficit[worst]), float(available[worst]), float(extreme), utilities)


def _in_words(
    case: Case, short: Shortfall, group: list[int], without: frozenset[str], heating: bool
) -> str:
    service, kind, beyond = ("heating", "hot", "above") if heating else ("cooling", "cold", "below")
    need = f"at least {figure(short.needed)} kW of {service}"
    cause, allow = f"the streams need {need}", ""
    if without:
        names = _listed(case.streams[index].name for index in group)
        cause = f"limits.forbidden keeps {names} from {_listed(sorted(without))}, which leaves "
        cause, allow = cause + f"a need for {need}", "allow a match, or "
    if short.utilities:
        names = _listed(case.utilities[index].name for index in short.utilities)
        fact = f"but the limit on {names} is {figure(short.available)} kW"
        way_out = f"{allow}raise the limit, lower dt_min, or add a {kind} utility"
    else:
        kelvin = (short.extreme + case.dt_min / 2) * (1 if heating else -1)
        reach = f"{round(case.from_kelvin(kelvin), 2):zg} {DEGREES[case.temperature_unit]}"
        if any(utility.kind == kind for utility in case.utilities):
            fact = f"that no {'allowed ' * bool(without)}{kind} utility is {kind} enough to give"
        else:
            fact = f"but the case has no {kind} utility"
        way_out = f"{allow}add a {kind} utility at {reach} or {beyond}"
    return f"{cause}, {fact}. {way_out[0].upper()}{way_out[1:]}."


def _utilities_out_of_shape(case: Case, periods: Sequence[Plant]) -> Iterator[str]:
    """Utilities that are hot or cold enough at their supply, but not all the way to target."""
    for period, plant in zip(case.periods, periods, strict=True):
        region, slack = Region.of(plant), HEAT_TOLERANCE * plant.streams.total
        if region.holds(plain_loads(plant), slack):
            continue
        if region.cheapest(np.zeros(len(region.most)), slack) is not None:
            continue
        yield (
            f"period {period.name}: no loads on the utilities balance the streams, because each "
            "utility must keep dt_min all the way from its supply to its target, within its "
            "limit. Narrow a utility's range, lower dt_min, or add a utility."
        )


def _too_few_units(case: Case, periods: Sequence[Plant]) -> Iterator[str]:
    most = case.limits.max_units
    if most is not None and most < (least := fewest_units(case, periods)):
        yield (
            f"limits.max_units: no network for these streams has fewer than {least} units, "
            f"heaters and coolers included, but the limit is {most}. Raise it to {least} or more."
        )


def _too_little_area(case: Case, periods: Sequence[Plant]) -> Iterator[str]:
    units, each = case.limits.max_units, case.limits.max_area
    if units is None or each is None:
        return
    least = max(_least_area(plant, case.uniform_u) for plant in periods)
    if least * (1 - 10 * HEAT_TOLERANCE) > units * each:
        yield (
            f"limits.max_area and limits.max_units: the streams need at least {least:,.6g} m², "
            f"but {units} units of {each:,g} m² have only {units * each:,g} m². Raise either limit."
        )


def _least_area(plant: Plant, overall_u: float | None) -> float:
    """The area if the streams of one kind all faced the most extreme partner, with the best U."""
    everything, firm = plant.streams + plant.utilities, plant.streams[~plant.streams.soft]
    areas = []
    for hot in (True, False):
        side, partners = firm[firm.hot == hot], everything[everything.hot != hot]
        if len(side) and len(partners):
            gap = side.high - partners.low.min() if hot else partners.high.max() - side.low
            u = overall_u or 1 / (1 / side.h + 1 / partners.h.max())
            areas.append(float(np.nansum((side.duty / u)[gap > 0] / gap[gap > 0])))
    return max(areas, default=0.0)


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _first_few(faults: Iterable[str]) -> list[str]:
    """The faults of the first few periods, and a count of the rest."""
    found = list(faults)
    if len(found) > MOST_PERIODS_NAMED + 1:
        found[MOST_PERIODS_NAMED:] = [
            f"{len(found) - MOST_PERIODS_NAMED} more periods fall short in the same way."
        ]
    return found
