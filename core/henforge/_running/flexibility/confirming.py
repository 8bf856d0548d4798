"""The check of a design that has more area than its own periods need, and of its index."""

from __future__ import annotations

import attrs

from henforge._engine.components.method import Method
from henforge._model.config import Config
from henforge._model.design import Design, Violation
from henforge._model.network import Network
from henforge._model.uncertainty import Leeway
from henforge._running.blame import blaming
from henforge._running.checking import check_network
from henforge._running.flexibility.model import DriftModel
from henforge._running.flexibility.wording import cause_of
from henforge._verification.check import Installation


def check_as_built(config: Config, method: Method, network: Network) -> Design:
    """A new plant, priced at its given areas. In the case's own periods it keeps dt_min."""
    case = config.case
    approaches = {
        unit.name: tuple(
            sum(case.contribution(case.side(name), period) for name in (unit.hot, unit.cold))
            for period in range(len(case.periods))
        )
        for unit in network.units
        if not unit.is_custom
    }
    areas = {unit.name: unit.area for unit in network.units if unit.area is not None}
    terms = Installation(areas=areas, approaches=approaches, investment={}, splitters=0.0, new=True)
    with blaming():
        return check_network(config, method, network, terms)


def with_index(design: Design) -> Design:
    """A design with its flexibility index. It fails if that is under its case's limit."""
    model = DriftModel(design.config, design.network)
    found, wanted = model.critical(), design.case.limits.flexibility or 0.0
    leeway = Leeway(found.index, found.proved)
    if found.index >= wanted:
        checked = (*design.checked, f"The limit on flexibility. {leeway}")
        return attrs.evolve(design, flexibility=leeway, checked=checked)
    short = f"its flexibility index is {found.index:.4f}, and limits.flexibility is {wanted:g}."
    message = f"network: {short} {cause_of(model, found)}"
    fault = Violation("flexibility", None, wanted - found.index, message)
    return attrs.evolve(design, flexibility=leeway, violations=(*design.violations, fault))
