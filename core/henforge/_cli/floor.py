"""How a design compares with its case's cost target, and with no heat recovery."""

from __future__ import annotations

from henforge._model.config import Config
from henforge._model.design import Design
from henforge._model.network import STANDARD_UNITS
from henforge._running.baseline import saving_of
from henforge._terminal.summary import money
from henforge._verification.pinch import targets

_LARGEST_CASE = 1_000
"""Streams times periods. Beyond this, a comparison would keep the user waiting."""


def against_no_recovery(design: Design) -> str | None:
    """A sentence on the saving and the payback, if there is a plant to compare with."""
    case = design.case
    if len(case.streams) * len(case.periods) > _LARGEST_CASE or not (saving := saving_of(design)):
        return None
    opening = "Against the plant with no heat recovery, it"
    if saving.payback is None:
        return f"{opening} saves nothing in running costs."
    payback = "costs no more to build"
    if saving.payback:
        extra = f"its extra investment of {saving.investment:,.0f} {case.currency}".rstrip()
        payback = f"pays back {extra} in {saving.payback:.3g} years"
    return f"{opening} saves {money(design, saving.running)} in running costs, and {payback}."


def against_target(design: Design) -> str | None:
    """A sentence on the distance to the floor, or to the estimate where no floor is known."""
    case = design.case
    if len(case.streams) * len(case.periods) > _LARGEST_CASE:
        return None
    try:
        target = targets(case).cost
    except Exception:  # an aside must not fail a finished run; `henforge targets` shows the cause
        return None
    if target is None or target.tac <= 0:
        return None
    excess = 100 * (design.tac / target.tac - 1)
    distance = f"{abs(excess):.2f} % {'above' if round(excess, 2) >= 0 else 'below'}"
    cost = money(design, target.tac)
    if target.is_floor and _floor_applies(design.config):
        return f"It is {distance} the floor of {cost}, which no network can beat."
    return f"It is {distance} the cost target of {cost}, which is an estimate."


def _floor_applies(config: Config) -> bool:
    """The floor is proved for the case's own cost law, and for heat that only flows downhill."""
    units = {*(config.units.use or ()), *config.units.options}
    return config.cost.use == Config(case=config.case).cost.use and units <= set(STANDARD_UNITS)
