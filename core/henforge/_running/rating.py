"""What a plant does as it is built and set."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import overload

import attrs

from henforge._composition.building import compose
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._model.network import Network
from henforge._model.validation.faults import refuse
from henforge._model.validation.network import missing_splits
from henforge._running.blame import blaming
from henforge._running.checking import composed
from henforge._running.installed import check_installed
from henforge._running.machines import HeldMachine, machines_of
from henforge._verification.check.basis import at_unit
from henforge._verification.rating import LEEWAY, Rating, rate_with
from henforge._verification.rating.circuit import Machine


@overload
def rate(design: Design) -> Rating: ...
@overload
def rate(design: Case | Config, network: Network) -> Design: ...
def rate(design: Design | Case | Config, network: Network | None = None) -> Rating | Design:
    """Simulate a plant as built, from its areas, shells, split fractions and bypass fractions.

    Given a case or a config and a network, it returns the checked design that results, in which a
    stream that misses its target is a violation. Given a design alone, it returns only the duties
    and outlets, and every custom unit keeps its duty.

    An exchanger passes all that it can. A heater or cooler is turned up or down through its
    utility to hold its stream's target, as far as its area allows. Raises InfeasibleError if no
    steady state is found.
    """
    if isinstance(design, Design) and network is None:
        return _rating_of(design)
    if isinstance(design, Design) or network is None:
        raise TypeError("rate takes a design alone, or a case or a config with a network.")
    config, method = composed(design, network, settled=False)
    refuse("design", missing_splits(network))
    case = config.case
    with blaming():
        machines: list[Mapping[str, Machine]] = [*machines_of(method, network)]
        duties = rate_with(case, network, method.correction.prepared(case), machines).duties
    units = [attrs.evolve(unit, duty=duties[unit.name]) for unit in network.units]
    rated = check_installed(config, method, Network(units, network.paths), LEEWAY)
    return attrs.evolve(rated, warnings=(*_reversals(rated, network), *rated.warnings))


def _rating_of(design: Design) -> Rating:
    case, equipment = design.case, design.equipment
    units = [
        attrs.evolve(each.built(unit), area=each.area, duty=_setting(each))
        for each, unit in zip(equipment, design.network.units, strict=True)
    ]
    machines: list[Mapping[str, Machine]] = [
        {u.name: HeldMachine.passing(u.duty[p], u.cold_duty[p]) for u in equipment if u.is_custom}
        for p in range(len(case.periods))
    ]
    correction = compose(design.config).correction.prepared(case)
    required = {unit.name: unit.required_area for unit in equipment}
    return rate_with(case, Network(units, design.network.paths), correction, machines, required)


def _setting(unit: Equipment) -> tuple[float, ...]:
    """A heater or cooler with a bypass is set by that, and not through its utility."""
    return unit.duty if unit.turndown else ()


def _reversals(design: Design, given: Network) -> Iterator[Violation]:
    """Exchangers through which heat would flow backwards."""
    case = design.case
    for unit, as_given in zip(design.equipment, given.units, strict=True):
        if not (unit.installed and unit.in_service and unit.type == "exchanger" and unit.bypass):
            continue
        for period, fraction in enumerate(unit.bypass.fraction):
            before = as_given.bypass.fraction[period] if as_given.bypass else 0.0
            if fraction == 1 > before and unit.hot_in[period] < unit.cold_in[period]:
                cause = f"{unit.hot} enters colder than {unit.cold}, so heat would flow backwards."
                yield at_unit(case, unit, period, 0.0, f"{cause} It is taken to be bypassed.")
                break
