"""A network after simulation: sized, costed and checked."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import attrs

from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design_tables import tabulate
from henforge._model.equipment import ByPeriod, CostBreakdown, Equipment
from henforge._model.network import Network
from henforge._model.table import Table
from henforge._model.uncertainty import Leeway
from henforge._model.validation.faults import listing


@attrs.frozen
class Violation:
    """A broken constraint or a warning: where, when (if in one period), how much, and in words."""

    subject: str
    period: str | None
    amount: float
    message: str


@attrs.frozen
class Progress:
    """The state of a search. `best` is None until a feasible network is found."""

    seconds: float
    evaluations: int
    best: float | None
    fraction: float = 0.0


@attrs.frozen(kw_only=True)
class Run:
    """How a design was found. `config` has every component's options filled in."""

    config: Config
    evaluations: int
    seconds: float
    setup_seconds: float
    interrupted: bool
    history: tuple[Progress, ...]
    versions: Mapping[str, str]
    notes: tuple[str, ...] = ()
    started: float | None = None
    """When the search began, in seconds since 1970."""
    islands: int = 0
    """On a cluster, how many searches went side by side."""


@attrs.frozen(kw_only=True, repr=False)
class Design:
    """A network with its equipment, its total annual cost and the result of the check.

    `outlets` gives each stream's final temperature, and `utility_loads` each utility's use in kW.
    `emissions` are the utilities' tonnes of CO2 a year, `investment` is all capital before it is
    annualised, and `objective` the value of what the config minimises.

    `warnings` break no constraint, but an engineer would query them. `checked` lists what the check
    confirmed by itself, and `unchecked` what it had to take from a component or cannot tell.
    `fewer_units` are the best designs with fewer units that the search met, the nearest first.
    Under `limits.flexibility`, `flexibility` has its index and what that cost.
    """

    config: Config
    network: Network
    tac: float
    equipment: tuple[Equipment, ...]
    costs: CostBreakdown
    utility_loads: Mapping[str, ByPeriod]
    outlets: Mapping[str, ByPeriod]
    violations: tuple[Violation, ...]
    emissions: float = 0.0
    investment: float = 0.0
    objective: float | None = None
    warnings: tuple[Violation, ...] = ()
    checked: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    flexibility: Leeway | None = None
    fewer_units: tuple[Design, ...] = attrs.field(default=(), eq=False)
    run: Run | None = attrs.field(default=None, eq=False)
    drawn_by: Callable[[Design], str | None] | None = attrs.field(default=None, eq=False)

    @property
    def case(self) -> Case:
        """The case that the design serves."""
        return self.config.case

    @property
    def feasible(self) -> bool:
        """Whether the design passed every check."""
        return not self.violations

    @property
    def verdict(self) -> str:
        """The result of the check, in a sentence or two."""
        if not self.feasible:
            return "The design FAILS its check."
        tight = [unit.name for unit in self.equipment if periods_under_dt_min(self.case, unit)]
        if not tight:
            return "The design passes every check."
        inside = f"Inside {listing(tight)}, the approach is under dt_min."
        return f"The design passes its check. {inside}"

    def tables(self) -> Mapping[str, Table]:
        """The tables "equipment", "operation", "splits", "utilities" and "costs"."""
        return tabulate(self)

    def _repr_svg_(self) -> str | None:
        """The grid diagram, for notebooks. Without a plugin to draw it, they show the repr."""
        return self.drawn_by(self) if self.drawn_by else None

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"{len(self.violations)} violations"
        return f"<Design: {len(self.equipment)} units, TAC {self.tac:,.0f}, {verdict}>"


def periods_under_dt_min(case: Case, unit: Equipment) -> dict[int, float]:
    """The approach in a bypassed, installed or passive custom unit, where it is under dt_min."""
    if unit.bypass is None and not ((unit.is_custom or unit.installed) and not any(unit.power)):
        return {}
    inside = unit.bypass.approach if unit.bypass else unit.approach
    hot, cold = case.side(unit.hot), case.side(unit.cold)
    return {
        period: approach
        for period, approach in enumerate(inside)
        if unit.works(period)
        and -1e-3
        < approach
        < case.contribution(hot, period) + case.contribution(cold, period) - 1e-3
    }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `design` is the best feasible one so far, if there is one."""

    def __init__(self, design: Design | None) -> None:
        super().__init__()
        self.design = design
