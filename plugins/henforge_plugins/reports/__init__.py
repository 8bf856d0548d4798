"""Reports: the page, the grid diagram and the workbook.

Every command imports this module, so each report loads its machinery only when it renders.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import attrs

from henforge import Design, InputError
from henforge.plugin import Method, Report, hookimpl


@attrs.frozen
class HtmlReport(Report):
    """One page with the diagram, costs, equipment and operating plan, which works offline."""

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
        from henforge_plugins.reports.grid.diagram import draw
        from henforge_plugins.reports.pinch import analyse

        names = [period.name for period in design.case.periods]
        if faults := self._unknown_period(names):
            raise InputError(*faults)
        period = 0 if self.period is None else names.index(self.period)
        (picture,) = draw(analyse(design), [period], self.marks)
        return {"grid.svg": picture.encode()}

    def _unknown_period(self, names: list[str]) -> list[str]:
        if self.period is None or self.period in names:
            return []
        return [
            f"reports.svg.period: the case has no period {self.period}. "
            f"Choose one of: {', '.join(names)}."
        ]


@attrs.frozen
class WorkbookReport(Report):
    """An Excel workbook with the equipment, the operation in each period, and the costs."""

    name = "workbook"
    files = ("design.xlsx",)

    def render(self, design: Design, command: str | None) -> Mapping[str, bytes]:
        from henforge_plugins.reports.workbook import workbook

        return {"design.xlsx": workbook(design, command)}


@hookimpl
def henforge_reports() -> Iterable[type[Report]]:
    return HtmlReport, SvgReport, WorkbookReport
