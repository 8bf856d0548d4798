"""report.html: one file with no script and no outside resource."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import attrs

from henforge import Design, Table
from henforge.plugin import curves_svg, pages
from henforge.plugin.pages import Content, Html, Section, Switch, alert, note, table_html, tag
from henforge_plugins.reports import appendices, datasheets, findings, headline, schedules, text
from henforge_plugins.reports.first_screen import first_screen
from henforge_plugins.reports.grid.diagram import draw
from henforge_plugins.reports.review import Review

# A page stays quick to make and to open by leaving out the last periods of a very large design.
# The first two limits are on units (or streams, if they are more) × periods.
MOST_TABULATED = 5_000
MOST_DRAWN = 1_000
MOST_CURVE_PERIODS = 12
MOST_PERIODS_ACROSS = 12
MOST_CARDS = 120
MOST_SHEETS = 12
"""Of diagrams, for all periods together."""
WIDEST_FITTED = 1800
"""In pixels. A wider diagram starts at full size and scrolls, since fitted it is illegible."""

ELSEWHERE = {"correction", "bypass_side", "bypass_fraction", "bypass_approach"}
"""Columns of the operation that the datasheets and the table of bypasses have."""


def page(design: Design, command: str | None) -> str:
    """The whole page."""
    review, case = Review.of(design), design.case
    size = max(len(design.equipment), len(case.streams))
    periods = range(len(case.periods))
    tabulated, drawn = (periods[: max(most // size, 1)] for most in (MOST_TABULATED, MOST_DRAWN))
    switch = Switch("period", "Period", [case.periods[p].name for p in tabulated])
    body = _Body(review, dict(design.tables()), switch, tabulated, drawn)
    sections = [
        Section("network", "Network", body.network()),
        Section("equipment", "Equipment", body.equipment()),
        Section("costs", "Costs", body.costs()),
        Section("operation", "Operation", body.operation()),
        Section("energy", "Energy", body.energy()),
        Section("check", "Check", appendices.check(review)),
        Section("datasheets", "Datasheets", body.datasheets()),
        Section("streams", "Temperatures", body.temperatures()),
        Section("inputs", "Inputs", appendices.case_data(review, tabulated)),
        Section("method", "Method", appendices.method(design, command)),
    ]
    return pages.page(
        case.name or "Heat exchanger network",
        sections,
        kicker="Heat exchanger network design",
        summary=first_screen(review),
        controls=switch.controls(),
    )


@attrs.frozen
class _Body:
    """The sections on the design itself."""

    review: Review
    tables: dict[str, Table]
    switch: Switch
    tabulated: range
    drawn: range

    def network(self) -> Iterator[Content]:
        case = self.review.design.case
        pictures = draw(self.review.analysis, self.drawn)
        checked = " checked" if pictures[0].layout.width > WIDEST_FITTED else ""
        yield tag("label", Html(f'<input type="checkbox"{checked}>'), " Full size", class_="zoom")
        yield note(
            "Hot streams run left to right, and cold streams right to left. A temperature is that "
            "of the stream as it leaves a unit or a mixer, after any bypass has rejoined. Units in "
            "the tinted area work above the pinch; in a ringed one, the stream passes its pinch "
            "temperature. Percentages are parts of the flow."
        )
        if len(self.tabulated) < len(case.periods):
            yield alert(
                f"So that it stays quick to open, this page details the first {len(self.tabulated)}"
                f" of {len(case.periods)} periods. Costs and the check cover them all, and the "
                "workbook, design.xlsx, details every one."
            )
        sheets = [picture.sheets() for picture in pictures]
        print_all = sum(map(len, sheets)) <= MOST_SHEETS or len(pictures) == 1
        if not print_all:
            yield note(
                "The diagram takes several sheets, so only that of the period chosen on the screen "
                "is printed. The tables cover the others."
            )
        for picture, its_sheets in zip(pictures, sheets, strict=True):
            small = "This network is too large to print legibly here. Send grid.svg to a plotter."
            yield self.switch.panel(
                picture.period,
                None if its_sheets else tag("p", small, class_="paper-only"),
                pages.diagram(picture.whole(), its_sheets),
                print_all=print_all,
            )
        for period in self.tabulated[len(self.drawn) :]:
            words = (
                "A network of this size is drawn for its first periods only. For "
                f"{case.periods[period].name}, the operating plan has every figure, and the option "
                "reports.svg.period draws it in grid.svg."
            )
            yield self.switch.panel(period, tag("p", words))

    def equipment(self) -> Iterator[Content]:
        design = self.review.design
        if not design.equipment:
            yield tag("p", "The network has no units.")
            return
        if not any(unit.installed for unit in design.equipment):
            yield note("The area installed is the most that any period needs.")
        yield self._table(schedules.equipment(design, self.tables["equipment"]))

    def costs(self) -> Iterator[Content]:
        design, saving = self.review.design, self.review.saving
        plain = saving.plain if saving else None
        yield table_html(findings.cost_comparison(design, self.tables["costs"], plain), total=True)
        if plain:
            yield note(
                "The plant with no heat recovery is costed in the same way, with no limit on loads,"
                f" areas or units. Its investment is {text.quantity(plain.investment)}"
                f" {design.case.currency}".rstrip()
                + "."
            )
        if (installed := design.costs.installed_capital) is not None:
            yield tag(
                "p",
                f"The {design.config.cost.use} model does not charge for the installed areas. At "
                f"those, the units cost {text.quantity(installed)} a year.",
            )
        if design.feasible and (words := findings.against_target(self.review.analysis)):
            yield tag("p", words, id="cost-target")
        if design.fewer_units:
            yield table_html(headline.fewer_units(design), "With fewer units")
            yield note("These are the best that the search met on its way. Each passed the check.")

    def operation(self) -> Iterator[Content]:
        design = self.review.design
        yield note(
            "A heater or a cooler is turned down through its utility. A bypass leads part of one "
            "side's flow round a unit, so that the installed area gives the duty; inside the unit, "
            "the rest goes further than the mixture does. A split's fractions are parts of the "
            "flow that reaches it."
        )
        parts = {
            "Units": _without(schedules.operation(design, self.tables["operation"]), ELSEWHERE),
            "Inside the bypassed units": schedules.bypasses(design),
            "Settings of custom units": schedules.variables(design),
            "Splits": self.tables["splits"],
        }
        by_period = {words: self._by_period(table) for words, table in parts.items()}
        for p in self.tabulated:
            shown = ((words, tables[p]) for words, tables in by_period.items() if tables[p].rows)
            yield self.switch.panel(p, (self._table(t, self._heading(w, p)) for w, t in shown))

    def energy(self) -> Iterator[Content]:
        analysis, measures = self.review.analysis, self.review.measures
        dt_min = measures.show(measures.case.dt_min, "K")
        heading = f"Utility use against the pinch target, at a dt_min of {dt_min}"
        yield self._table(findings.utility_use(analysis), heading)
        yield note(
            "Heat that crosses the pinch must be bought once as heating and once as cooling. The "
            "cheapest network often lets some cross, to save area and units. The grand composite "
            "curve shows the utilities at their target loads, not at this design's."
        )
        utilities = self._by_period(self.tables["utilities"])
        for p in self.tabulated:
            loads = _without(utilities[p], {"year_fraction"})
            used = self._table(loads, self._heading("Utilities", p)) if loads.rows else None
            yield self.switch.panel(
                p, pages.side_by_side(self._crossings(p), used), self._curves(p)
            )

    def datasheets(self) -> Iterator[Content]:
        design = self.review.design
        yield note(
            "In each period, duty = U × area needed × F_T × LMTD, with any bypass shut. U includes "
            "fouling. The sizing period is the one that needs the most area."
        )
        if len(design.equipment) > MOST_CARDS:
            yield self._table(schedules.sizing(design))
        else:
            cards = (datasheets.card(unit, self.review.measures) for unit in design.equipment)
            yield tag("div", cards, class_="cards")

    def temperatures(self) -> Iterator[Content]:
        periods = self.tabulated[:MOST_PERIODS_ACROSS]
        others = len(periods) < len(self.review.design.case.periods)
        yield note(
            "Every stream from its supply to its target, after any bypass has rejoined. An idle "
            "stream or a shut branch has no temperatures.",
            " The workbook has the other periods." if others else None,
        )
        yield table_html(schedules.stream_temperatures(self.review.analysis, periods))

    def _crossings(self, period: int) -> Content:
        heading = self._heading("Heat across the pinch", period)
        table = findings.across_the_pinch(self.review.analysis, period)
        if table and table.rows:
            return self._table(_without(table, {"type"}), heading, total=True)
        words = "Nothing passes heat across the pinch." if table else "This period has no pinch."
        return tag("h3", heading), tag("p", words)

    def _curves(self, period: int) -> Content:
        if period not in self.drawn[:MOST_CURVE_PERIODS]:
            return note("For this period's curves, run henforge targets.")
        targets = self.review.analysis.targets
        curves = (
            curves_svg(targets, period, "composite"),
            curves_svg(targets, period, "grand-composite"),
        )
        return pages.side_by_side(*(tag("figure", Html(svg), class_="plot") for svg in curves))

    def _table(self, table: Table, heading: str | None = None, total: bool = False) -> Html:
        return table_html(self.review.measures.table(table), heading, total=total)

    def _heading(self, words: str, period: int) -> str:
        periods = self.review.design.case.periods
        return f"{words}: {periods[period].name}" if len(periods) > 1 else words

    def _by_period(self, table: Table) -> list[Table]:
        """A table whose first column is the period, as one table for each."""
        rows = defaultdict(list)
        for row in table.rows:
            rows[row[0]].append(row[1:])
        periods = self.review.design.case.periods
        return [Table(table.title, table.columns[1:], tuple(rows[each.name])) for each in periods]


def _without(table: Table, keys: set[str]) -> Table:
    kept = [index for index, column in enumerate(table.columns) if column.key not in keys]
    rows = tuple(tuple([row[index] for index in kept]) for row in table.rows)
    return Table(table.title, tuple(table.columns[index] for index in kept), rows)
