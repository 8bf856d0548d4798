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


@attrs.frozen
class Violation:
    """A broken constraint: where, in which period (if in one), by how much, and in words."""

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


@attrs.frozen(kw_only=True, repr=False)
class Design:
    """A network with its equipment, its total annual cost and the result of the check.

    `outlets` gives each stream's final temperature, and `utility_loads` each utility's use in kW.
    """

    config: Config
    network: Network
    tac: float
    equipment: tuple[Equipment, ...]
    costs: CostBreakdown
    utility_loads: Mapping[str, ByPeriod]
    outlets: Mapping[str, ByPeriod]
    violations: tuple[Violation, ...]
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

    def tables(self) -> Mapping[str, Table]:
        """The tables "equipment", "operation", "splits", "utilities" and "costs"."""
        return tabulate(self)

    def _repr_svg_(self) -> str | None:
        """The grid diagram, for notebooks. Without a plugin to draw it, they show the repr."""
        return self.drawn_by(self) if self.drawn_by else None

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"{len(self.violations)} violations"
        return f"<Design: {len(self.equipment)} units, TAC {self.tac:,.0f}, {verdict}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `design` is the best feasible one so far, if there is one."""

    def __init__(self, design: Design | None) -> None:
        super().__init__()
        self.design = design
