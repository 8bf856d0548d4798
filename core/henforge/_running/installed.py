"""The checked design of equipment whose areas are given."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from henforge._engine.components.method import Method
from henforge._model.case import Case, PerPeriod, in_period
from henforge._model.config import Config
from henforge._model.design import Design
from henforge._model.network import Network, splitters_of
from henforge._model.validation.faults import Fault, Place, refuse, suggest
from henforge._model.validation.numbers import number_faults
from henforge._running.blame import blaming
from henforge._running.checking import check_network, composed
from henforge._verification.check import Installation
from henforge._verification.check.basis import SHARE


def evaluate_installed(
    subject: Case | Config,
    network: Network,
    *,
    approaches: Mapping[str, PerPeriod] | None = None,
    investment: Mapping[str, float] | None = None,
    splitter_investment: float = 0.0,
    new: bool = False,
) -> Design:
    """Simulate, cost and check a network with given duties, keeping the areas that it has.

    A unit with an `area` is limited by that alone, and its bypass is set so that it passes its
    duty. One without is sized, and keeps dt_min. `approaches` gives single units of either kind
    another least approach, in K. A stream may end within its `target_tolerance`.

    What stands is free, so the TAC is the running cost, plus the annual share of any `investment`
    in single units and in splitters. If the plant is `new`, the cost model prices it all instead.
    A network that breaks a constraint is returned too: see `Design.feasible` and `violations`.
    """
    config, method = composed(subject, network)
    approaches, investment = approaches or {}, investment or {}
    faults = _term_faults(config.case, network, approaches, investment, splitter_investment, new)
    refuse("evaluate_installed", faults)
    periods = range(len(config.case.periods))
    terms = Installation(
        areas=_areas(network),
        approaches={n: tuple(in_period(v, p) for p in periods) for n, v in approaches.items()},
        investment=investment,
        splitters=splitter_investment,
        new=new,
    )
    with blaming():
        return check_network(config, method, network, terms)


def check_installed(
    config: Config, method: Method, network: Network, leeway: float = SHARE
) -> Design:
    """`evaluate_installed` for a well-formed network that stands as it is."""
    terms = Installation(
        areas=_areas(network), approaches={}, investment={}, splitters=0.0, new=False, leeway=leeway
    )
    with blaming():
        return check_network(config, method, network, terms)


def _areas(network: Network) -> dict[str, float]:
    return {unit.name: unit.area for unit in network.units if unit.area is not None}


def _term_faults(
    case: Case,
    network: Network,
    approaches: Mapping[str, PerPeriod],
    investment: Mapping[str, float],
    splitters: float,
    new: bool,
) -> Iterator[Fault]:
    place, names = Place(), [unit.name for unit in network.units]
    for key, values in (("approaches", approaches), ("investment", investment)):
        for name, value in values.items():
            if name not in names:
                yield place.fault(f"{key} names {name!r}, which is no unit. {suggest(name, names)}")
            yield from number_faults(case, place, f"{key}[{name!r}]", value, "not negative")
    if not 0 <= splitters < math.inf or (splitters and not splitters_of(network)):
        yield place.fault("splitter_investment must be a price, for a network that has splitters.")
    if new and (investment or splitters):
        yield place.fault("a new plant is priced by the cost model, so it takes no investment.")
