"""A front, and its table."""

from __future__ import annotations

import attrs

from henforge._api import Column, Config, Design, Interrupted, Table
from henforge._applications.front.axes import AXES, Axis

DESIGNS = "designs"


@attrs.frozen(kw_only=True, repr=False)
class Front:
    """Checked designs, from the best level to the least cost. None is beaten on both.

    `levels` are the values of the objective `against` that they reach. `evaluations` and `seconds`
    are what the whole search spent, and `notes` say which levels it did not reach.
    """

    config: Config
    against: str
    levels: tuple[float, ...]
    designs: tuple[Design, ...]
    evaluations: int
    seconds: float = attrs.field(eq=False)
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    on_cluster: bool = False

    def table(self) -> Table:
        """A row for each design, as in front.csv. `design` is its file in a folder of results."""
        case, axis, least = self.config.case, AXES[self.against], self.designs[-1].tac
        others = [each for each in _figures(self) if each is not axis]
        per_year = f"{case.currency}/year" if case.currency else "a year"
        columns = (
            axis.column(case),
            Column("tac", "Annual cost", per_year, decimals=0),
            Column("extra_percent", "Above cheapest", "%", decimals=2),
            *(other.column(case) for other in others),
            Column("design", "Design"),
        )
        rows = tuple(
            (
                level,
                design.tac,
                100 * (design.tac - least) / abs(least) if least else None,
                *(other.measure(design) for other in others),
                file,
            )
            for level, design, file in zip(self.levels, self.designs, files_of(self), strict=True)
        )
        return Table(f"Cost against {self.against}", columns, rows)

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()

    def __repr__(self) -> str:
        costs = f"TAC {self.designs[-1].tac:,.0f} to {self.designs[0].tac:,.0f}"
        return f"<Front against {self.against}: {len(self.designs)} designs, {costs}>"


class FrontInterrupted(Interrupted):
    """Ctrl-C ended the search. `front` is the front so far, and `design` its cheapest, if any."""

    def __init__(self, front: Front | None) -> None:
        super().__init__(front.designs[-1] if front else None)
        self.front = front


def files_of(front: Front) -> list[str]:
    """Where each design is saved: by its count, or else by its place in the front."""
    whole = AXES[front.against].whole
    return [
        f"{DESIGNS}/{front.against}-{int(level) if whole else place:02}.json"
        for place, level in enumerate(front.levels, 1)
    ]


def _figures(front: Front) -> list[Axis]:
    emits = any(utility.emission_factor for utility in front.config.case.utilities)
    return [AXES[name] for name in ("units", "investment", *["emissions"] * emits)]
