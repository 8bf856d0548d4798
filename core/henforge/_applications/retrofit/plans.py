"""What a retrofit gives: plans, each with its list of work."""

from __future__ import annotations

import math
from typing import Literal

import attrs

from henforge._api import Column, Design, Network, Run, Table
from henforge._applications.retrofit.diagnosis import Diagnosis

Kind = Literal["new", "move", "repipe", "split", "join", "area", "enlarge", "remove"]


@attrs.frozen
class Work:
    """One item of work on a unit or, for a split or its end ("join"), on a stream.

    `price` is not annualised.
    """

    kind: Kind
    subject: str
    price: float
    words: str
    units: tuple[str, ...] = attrs.field()
    """The units that it touches."""

    @units.default
    def _the_subject(self) -> tuple[str, ...]:
        return (self.subject,)

    @property
    def is_change(self) -> bool:
        """Whether it counts as a change. Added area and removals do not."""
        return self.kind in ("new", "move", "repipe", "split")


@attrs.frozen(repr=False)
class Plan:
    """A checked design of the plant after some work.

    `saving` is the running cost that it saves in a year. It is None if there is no running cost
    to compare with, since the plant cannot be run on the case even with more utility.
    """

    design: Design
    work: tuple[Work, ...]
    saving: float | None

    @property
    def changes(self) -> int:
        """How many new units, moves, repiped sides and new splitters it has."""
        return sum(item.is_change for item in self.work)

    @property
    def tac(self) -> float:
        """The running cost, plus the annual share of the investment."""
        return self.design.tac

    @property
    def investment(self) -> float:
        """The price of all its work."""
        return self.design.investment

    @property
    def payback(self) -> float | None:
        """The years in which the saving repays the investment: infinity if it never does."""
        if self.saving is None:
            return None
        return self.investment and (self.investment / self.saving if self.saving > 0 else math.inf)

    @property
    def emissions(self) -> float:
        """The utilities' tonnes of CO2 a year."""
        return self.design.emissions

    def __repr__(self) -> str:
        return f"<Plan: {self.changes} changes, TAC {self.tac:,.0f}>"


@attrs.frozen(kw_only=True)
class Plans:
    """The best plan for each number of changes, the fewest first. Each beats all before it.

    `today` is the plant left alone. If that cannot serve the case, it is not `served`, and has
    heaters and coolers that make up what it falls short by; or it is None, if none could.
    `diagnosis` has each period's network pinch, and the heat across the process pinch.
    """

    plans: tuple[Plan, ...]
    existing: Network = attrs.field(repr=False)
    today: Design | None
    served: bool
    diagnosis: tuple[Diagnosis, ...]
    run: Run = attrs.field(repr=False, eq=False)

    @property
    def best(self) -> Plan:
        """The plan with the least total annual cost."""
        return self.plans[-1]

    def table(self) -> Table:
        """A row for each plan."""
        case = self.best.design.case
        money, a_year = case.currency, f"{case.currency}/year" if case.currency else "a year"
        columns = (
            Column("changes", "Changes", decimals=0),
            Column("tac", "Total annual cost", a_year, 0),
            Column("investment", "Investment", money, 0),
            Column("saving", "Saving", a_year, 0),
            Column("payback", "Payback", "years", 2),
            Column("emissions", "Emissions", "t CO2/year", 1),
        )
        rows = (tuple(getattr(plan, column.key) for column in columns) for plan in self.plans)
        return Table("Plans", columns, tuple(rows))
