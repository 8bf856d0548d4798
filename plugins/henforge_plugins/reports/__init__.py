"""Reports: the page, the grid diagram and the workbook.

Every command imports this module, so each report loads its machinery only when it renders.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import attrs

from henforge import Design, InputError
from henforge.plugin import Method, Report, hookimpl

if TYPE_CHECKING:
    from henforge_plugins.reports.grid.diagram import Picture


@attrs.frozen
class HtmlReport(Report):
    """One page for a reviewer, from the inputs to each unit's datasheet, which works offline."""

    name = "html"
    files = ("report.html",)

    def render(self, design: Design, command: str | None) -> Mapping[str, bytes]:
        from henforge_plugins.reports.page import page

        return {"report.html": page(design, command).encode()}


@attrs.frozen
class SvgReport(Report):
    """The grid diagram of one period, by default the first, as a picture."""

    name = "svg"
    files = ("grid.svg",)

    period: str | None = None
    marks: Mapping[str, str] = attrs.field(factory=dict)
    """Units to highlight, by name, each with a short label."""

    def objections(self, method: Method) -> Iterable[str]:
        return self._unknown_period([period.name for period in method.case.periods])

    def render(self, design: Design, command: str | None) -> Mapping[str, bytes]:
        return {"grid.svg": self._picture(design).whole().encode()}

    def with_sheets(self, design: Design) -> tuple[str, list[str]]:
        """The diagram whole, and cut into sheets of paper, for `henforge.plugin.pages`."""
        picture = self._picture(design)
        return picture.whole(), picture.sheets()

    def _picture(self, design: Design) -> Picture:
        from henforge_plugins.reports.grid.diagram import draw
        from henforge_plugins.reports.review import Review

        names = [period.name for period in design.case.periods]
        if faults := self._unknown_period(names):
            raise InputError(*faults)
        period = 0 if self.period is None else names.index(self.period)
        return draw(Review.of(design).analysis, [period], self.marks)[0]

    def _unknown_period(self, names: list[str]) -> list[str]:
        if self.period is None or self.period in names:
            return []
        return [
            f"reports.svg.period: the case has no period {self.period}. "
            f"Choose one of: {', '.join(names)}."
        ]


@attrs.frozen
class WorkbookReport(Report):
    """An Excel workbook with the equipment, its operation, the costs and the inputs."""

    name = "workbook"
    files = ("design.xlsx",)

    def render(self, design: Design, command: str | None) -> Mapping[str, bytes]:
        from henforge_plugins.reports.workbook import workbook

        return {"design.xlsx": workbook(design, command)}


@hookimpl
def henforge_reports() -> Iterable[type[Report]]:
    return HtmlReport, SvgReport, WorkbookReport
