"""The cheapest settings of an installed plant, and what holds it back."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import attrs

from henforge._engine.components.method import Method
from henforge._model.case import Case, in_period
from henforge._model.config import Config
from henforge._model.design import Design, Violation
from henforge._model.equipment import ByPeriod
from henforge._model.network import Network, splitters_of, with_splits
from henforge._model.validation.faults import listing
from henforge._running.blame import blaming
from henforge._running.checking import composed
from henforge._running.installed import check_installed
from henforge._running.operation.advice import MOST_THROUGHPUT, largest_factor, savings
from henforge._running.operation.descent import Outcome
from henforge._running.operation.results import Setting, network_with
from henforge._running.operation.solver import Solver
from henforge._verification.rating.exchanger import usual_fouling

_TIGHT = 1e-4  # K
IN_WORDS = {
    "area": "the area of {}",
    "approach": "the least approach in {}",
    "temperature": "a temperature limit at {}",
    "phase": "the flow through {}",
    "type": "the limits of {}",
    "utility": "the limit on {}",
}


@attrs.frozen(kw_only=True)
class Bottleneck:
    """A unit, the periods in which it is at its limit, and what easing it would save in a year.

    `square_metre` is for one more m², and `cleaning` for no fouling. Each is None where it does
    not apply, and while no setting meets the targets.
    """

    unit: str
    periods: tuple[str, ...]
    square_metre: float | None
    cleaning: float | None


@attrs.frozen(kw_only=True, repr=False)
class Operation(Design):
    """An installed plant at its cheapest settings, or at the nearest if none meets its targets.

    `proved` says for each period whether no setting is better, or only none near this one.
    `largest_throughput` is the most that works, with all periods raised or lowered in proportion.
    It is None if none was found, and infinite if ten times today's still works.
    """

    proved: tuple[bool, ...]
    bottlenecks: tuple[Bottleneck, ...]
    largest_throughput: ByPeriod | None


def operate(subject: Case | Config, network: Network) -> Operation:
    """Find the cheapest bypass, split and utility settings of installed equipment in each period.

    If no setting meets every target, the nearest is returned. Its violations name the streams that
    miss and the units that stop them. Nothing is compiled.
    """
    config, method = composed(subject, network, settled=False)
    with blaming():
        solvers = _solvers(method, network)
        solved = [solver.least(solver.prices, solver.start()) for solver in solvers]
        settings, outcomes = [each for each, _ in solved], [each for _, each in solved]
        design = check_installed(config, method, network_with(_opened(network), settings))
        bottlenecks = tuple(_bottlenecks(solvers, settings, outcomes))
        factor = largest_factor(solvers, outcomes)
    case = config.case
    if factor == MOST_THROUGHPUT:
        factor = math.inf
    flows = [in_period(case.throughput, period) for period in range(len(case.periods))]
    fields = attrs.asdict(design, recurse=False)
    fields["violations"] = (
        *design.violations,
        *(_causes(case, settings) if design.violations else ()),
    )
    return Operation(
        **fields,
        proved=tuple(setting.proved for setting in settings),
        bottlenecks=bottlenecks,
        largest_throughput=None if factor is None else tuple(f and factor * f for f in flows),
    )


def _solvers(method: Method, network: Network) -> list[Solver]:
    """Under `fixed_splits`, splits that differ or are missing become the longest period's best."""
    case = method.case
    periods = range(len(case.periods))
    solvers = [Solver(method=method, network=network, period=p, free_splits=True) for p in periods]
    if not (case.limits.fixed_splits and len(periods) > 1):
        return solvers
    if any(len(set(each.split)) != 1 for _, each in splitters_of(network)):
        longest = solvers[case.weights.index(max(case.weights))]
        splits = longest.least(longest.prices, longest.start())[0].splits
        network = with_splits(network, [[split] * len(periods) for split in splits])
    return [attrs.evolve(solver, network=network, free_splits=False) for solver in solvers]


def _opened(network: Network) -> Network:
    """The network with no bypass on a heater or cooler, since its utility turns it down."""
    units = [
        unit if {unit.hot, unit.cold} <= network.paths.keys() else attrs.evolve(unit, bypass=None)
        for unit in network.units
    ]
    return Network(units, network.paths)


def _causes(case: Case, settings: Sequence[Setting]) -> Iterator[Violation]:
    for period, setting in zip(case.periods, settings, strict=True):
        if setting.feasible:
            continue
        names = {
            cause: [limit.name for limit in setting.binding if limit.cause == cause]
            for cause in IN_WORDS
        }
        stops = [IN_WORDS[cause].format(listing(each)) for cause, each in names.items() if each]
        lead = "no setting meets" if setting.proved else "no setting was found that meets"
        why = "; ".join(stops) or "the streams' own heat balances, since no unit is at its limit"
        message = f"period {period.name}: {lead} every target. What binds: {why}."
        yield Violation("operation", period.name, -setting.margin, message)


def _bottlenecks(
    solvers: Sequence[Solver], settings: Sequence[Setting], outcomes: Sequence[Outcome]
) -> Iterator[Bottleneck]:
    case, units = solvers[0].method.case, solvers[0].network.units
    changes, works = {}, all(setting.feasible for setting in settings)
    for index, unit in enumerate(units):
        if works and unit.area and unit.in_service and not unit.is_custom:
            changes[index, "area"] = attrs.evolve(unit, area=unit.area + 1.0)
            usual = any(usual_fouling(case, unit, each.period) for each in solvers)
            if usual if unit.fouling is None else unit.fouling:
                changes[index, "cleaning"] = attrs.evolve(unit, fouling=0.0)
    saved = dict.fromkeys(changes, 0.0)
    tight: list[list[str]] = [[] for _ in units]
    for solver, outcome, weight in zip(solvers, outcomes, case.weights, strict=True):
        amounts = savings(solver, outcome, [(index, unit) for (index, _), unit in changes.items()])
        for key, amount in zip(changes, amounts, strict=True):
            saved[key] += weight * amount
        rows, at = solver.rows, outcome.at
        for index in set(rows.owners[(at.excess > -_TIGHT) & (rows.causes != "duty")].tolist()):
            if index >= 0 and at.point[index] > 0:
                tight[index].append(case.periods[solver.period].name)
    for index, unit in enumerate(units):
        yield Bottleneck(
            unit=unit.name,
            periods=tuple(tight[index]),
            square_metre=saved.get((index, "area")),
            cleaning=saved.get((index, "cleaning")),
        )
