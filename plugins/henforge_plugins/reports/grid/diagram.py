"""The picture: the network between its streams' names, with a heading and a legend."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs

from henforge.plugin import in_period
from henforge.plugin.pages import Measures
from henforge_plugins.reports import text
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.grid import pinch_line, sheets, svg, symbols
from henforge_plugins.reports.grid.labels import NOTE, TEMPERATURE
from henforge_plugins.reports.grid.layout import Layout, lay_out
from henforge_plugins.reports.grid.network import Drawing
from henforge_plugins.reports.grid.sheets import Window
from henforge_plugins.reports.grid.svg import Font, Label
from henforge_plugins.reports.pinch import Analysis

MARGIN, HEADING_HEIGHT, ABOVE_LEGEND = 16, 80, 42
LEAD = 18
"""The bare line at each end of a stream."""
TITLE, STREAM_NAME = Font(size=14, bold=True), Font("#fff", bold=True)


def draw(
    analysis: Analysis, periods: Sequence[int], marks: Mapping[str, str] | None = None
) -> list[Picture]:
    """A picture of each of these periods."""
    flows, measures = analysis.flows, Measures(analysis.design.case)
    layouts = lay_out(analysis, periods, marks or {})
    ends = [words for flow in flows for p in periods for words in _ends(analysis, flow, p)]
    names = [svg.shorten(flow.stream.name) for flow in flows]
    gutters = Gutters(
        name=max(STREAM_NAME.width(row) for name in names for row in svg.in_two(name)) + 10,
        temperature=max(map(NOTE.width, ends)) + 14,
        cp=max(70, NOTE.width(f"CP, {measures.unit('kW/K')}") - 40),
    )
    return [Picture(analysis, measures, layouts[period], gutters, period) for period in periods]


@attrs.frozen
class Gutters:
    """The widths of the columns on either side of the streams."""

    name: float
    temperature: float
    cp: float

    @property
    def left(self) -> float:
        return MARGIN + self.name + self.temperature + LEAD

    def right(self, on_paper: bool) -> float:
        """Paper saves the room of the second name and of the CP, which the inputs have."""
        return self.left - self.name if on_paper else self.left + self.cp


@attrs.frozen
class Picture:
    """One period's diagram."""

    analysis: Analysis
    measures: Measures
    layout: Layout
    gutters: Gutters
    period: int

    def whole(self) -> str:
        """All of it as one SVG."""
        return self._document(sheets.whole(self.layout), None)

    def sheets(self) -> list[str]:
        """An SVG for each sheet of paper, at its printed size; none if there would be too many."""
        _, two_rows = symbols.legend(self._shown(), 0, 0, sheets.UPRIGHT[0] - 2 * MARGIN)
        frame = (
            self.gutters.left + self.gutters.right(on_paper=True),
            HEADING_HEIGHT + ABOVE_LEGEND + two_rows + MARGIN,
        )
        windows, paper = sheets.cut(self.layout, frame)
        return [self._document(window, paper) for window in windows]

    def _document(self, window: Window, paper: tuple[float, float] | None) -> str:
        layout, gutters, on_paper = self.layout, self.gutters, paper is not None
        top, bottom = layout.edges[window.lanes.start], layout.edges[window.lanes.stop]
        width = gutters.left + window.right - window.left + gutters.right(on_paper)
        if paper:  # sheets that go together have one scale
            width = max(width, paper[0] / (sheets.SMALLEST_SCALE if window.place else 1))
        legend_y = HEADING_HEIGHT + bottom - top + ABOVE_LEGEND
        legend, legend_y = symbols.legend(self._shown(), MARGIN, legend_y, width - 2 * MARGIN)
        pinch = self.analysis.pinches[self.period]
        drawing = Drawing(layout, self.measures, self.period, window)
        flows = [flow for flow, lanes in layout.lines.lanes.items() if lanes[0] in window.lanes]
        cp = Label(
            f"CP, {self.measures.unit('kW/K')}", width - MARGIN, HEADING_HEIGHT - 4, NOTE, "end"
        )
        dx, dy = gutters.left - window.left, HEADING_HEIGHT - top
        elements = [
            *self._heading(width - 2 * MARGIN, window),
            "" if on_paper else cp.at(),
            f'<g transform="translate({dx:.0f} {dy:.0f})">',
            *(pinch_line.tint(layout, pinch, window) if pinch else ()),
            *drawing.marks(),
            *(pinch_line.draw(layout, pinch, window) if pinch else ()),
            *(self._stream(flow, drawing, on_paper) for flow in flows),
            *drawing.branches(),
            *drawing.units(),
            "</g>",
            svg.group("legend", "Legend", *legend),
        ]
        height = legend_y + MARGIN
        scale = min(paper[0] / width, paper[1] / height) if paper else 1.0
        return svg.document(width, height, f"Grid diagram: {self._title}", elements, scale)

    @property
    def _title(self) -> str:
        return self.measures.case.name or "Heat exchanger network"

    def _heading(self, width: float, window: Window) -> Iterator[str]:
        case = self.measures.case
        caption = f"Temperatures in {case.degrees}, duties in {self.measures.unit('kW')}."
        if len(case.periods) > 1:
            caption = f"Period: {svg.shorten(case.periods[self.period].name)}. {caption}"
        if window.place:
            caption += f" Sheet in {window.place}."
        if not self.analysis.design.feasible:
            caption += " This design fails its check."
        title = " ".join(self._title.split())
        fitting = int(len(title) * width / max(TITLE.width(title), 1))
        yield Label(svg.shorten(title, fitting), MARGIN, 28, TITLE, "start").at()
        yield Label(caption, MARGIN, 46, NOTE, "start").at()

    def _shown(self) -> set[str]:
        """The symbols that the legend must explain."""
        units, pinch = self.analysis.design.equipment, self.analysis.pinches[self.period]
        shown = {"custom" if unit.is_custom else unit.type for unit in units}
        present = {
            "bypass": any(unit.bypass for unit in units),
            "split": any(stop.role == "splitter" for stop in self.layout.lines.stops),
            "pinch": pinch is not None,
            "ring": pinch is not None and any(pinch_line.ringed(self.layout, pinch)),
        }
        return shown | {symbol for symbol, is_there in present.items() if is_there}

    def _stream(self, flow: Flow, drawing: Drawing, on_paper: bool) -> str:
        """The line with its name, its supply at its start, and an arrow to its outlet.

        Where it goes on to another sheet, it has dots in place of a temperature.
        """
        gutters, window, idle = self.gutters, drawing.window, flow.is_idle(self.period)
        y = self.layout.y[self.layout.lines.lanes[flow][0]]
        onward = 1 if flow.hot else -1
        start, end = (window.left - LEAD, window.right + LEAD)[::onward]
        has_start, has_end = (window.start < 0, window.end > self.layout.width + 1)[::onward]
        colour = svg.FAINT if idle else svg.HOT if flow.hot else svg.COLD
        font = NOTE if idle else TEMPERATURE[flow.hot]
        supply, outlet = _ends(self.analysis, flow, self.period)
        to_temperature = onward * gutters.temperature / 2
        name = svg.in_two(svg.shorten(flow.stream.name))
        to_name = onward * (gutters.temperature + gutters.name / 2)
        name_x = end + to_name if on_paper and not flow.hot else start - to_name
        elements = [
            drawing.pipe(flow, (start, y), (end - onward * 8, y)),
            svg.polygon((end, y), *((end - onward * 11, y + dy) for dy in (-5, 5)), fill=colour),
            svg.box(name_x, y, gutters.name, 6 + svg.LINE_HEIGHT * len(name), colour, colour),
            *_rows(name, name_x, y, STREAM_NAME),
            Label(supply if has_start else "…", start - to_temperature, y + 4, font).at(),
            Label(outlet if has_end else "…", end + to_temperature, y + 4, font).at(),
        ]
        if not on_paper:
            cp_x = window.right + gutters.right(on_paper) - MARGIN
            elements += _rows(name, end + to_name, y, NOTE)
            elements.append(Label(self._cp(flow), cp_x, y + 4, NOTE, "end").at())
        return svg.group("stream idle" if idle else "stream", flow.stream.name, *elements)

    def _cp(self, flow: Flow) -> str:
        curve = flow.curves[self.period]
        span = abs(curve.temperature[-1] - curve.temperature[0])
        if flow.is_idle(self.period):
            return "0"
        if span == 0:
            return "latent"
        if len(curve.heat) > 2:
            return "varies"
        cp = self.measures.value(curve.duty / span, "kW/K")
        return f"{cp:.1f}" if 10 <= cp < 1000 else text.quantity(cp)


def _rows(rows: Sequence[str], x: float, y: float, font: Font) -> list[str]:
    """Lines of text about a centre."""
    top = y + 4 - svg.LINE_HEIGHT * (len(rows) - 1) / 2
    return [Label(words, x, top + n * svg.LINE_HEIGHT, font).at() for n, words in enumerate(rows)]


def _ends(analysis: Analysis, flow: Flow, period: int) -> tuple[str, str]:
    """The supply, and the outlet that the stream really reaches."""
    if flow.is_idle(period):
        return "idle", ""
    outlet = analysis.design.outlets[flow.stream.name][period]
    return text.temperature(in_period(flow.stream.supply, period)), text.temperature(outlet)
