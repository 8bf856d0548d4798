"""The picture: streams, units and labels in their places, with a heading and a legend."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs

from henforge import Design, Equipment
from henforge.plugin import in_period
from henforge_plugins.reports import text
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.grid import pinch_line, svg, symbols
from henforge_plugins.reports.grid.labels import (
    NOTE,
    STANDARD_TYPES,
    TEMPERATURE,
    branch_share,
    is_bypassed,
)
from henforge_plugins.reports.grid.layout import Layout, lay_out
from henforge_plugins.reports.grid.stops import Stop
from henforge_plugins.reports.grid.svg import Font, Label
from henforge_plugins.reports.pinch import Analysis, Pinch

MARGIN, HEADING_HEIGHT = 16, 84
LEAD = 18
"""The bare line at each end of a stream."""
TITLE, STREAM_NAME = Font(size=14, bold=True), Font("#fff", bold=True)


def draw(
    analysis: Analysis, periods: Sequence[int], marks: Mapping[str, str] | None = None
) -> list[str]:
    """An SVG picture of each of these periods, all in one layout."""
    design, flows, pinches = analysis.design, analysis.flows, analysis.pinches
    first_pinch = next(filter(None, (pinches[period] for period in periods)), None)
    layout = lay_out(design.case, flows, periods, first_pinch, marks or {})
    ends = [
        words
        for flow in flows
        for period in periods
        for words in _end_temperatures(design, flow, period)
    ]
    gutters = Gutters(
        name=max(STREAM_NAME.width(svg.shorten(flow.stream.name)) for flow in flows) + 14,
        temperature=max(map(NOTE.width, ends)) + 14,
    )
    return [
        Picture(design, layout, gutters, period, pinches[period]).document() for period in periods
    ]


@attrs.frozen
class Gutters:
    """The widths of the columns on either side of the streams."""

    name: float
    temperature: float
    cp: float = 70

    @property
    def side(self) -> float:
        return LEAD + self.temperature + self.name


@attrs.frozen
class Picture:
    """One period's diagram."""

    design: Design
    layout: Layout
    gutters: Gutters
    period: int
    pinch: Pinch | None

    def document(self) -> str:
        layout, side = self.layout, self.gutters.side
        width = layout.width + 2 * (MARGIN + side) + self.gutters.cp
        legend_y = HEADING_HEIGHT + layout.edges[-1] + 52
        legend, legend_y = symbols.legend(self._shown(), MARGIN, legend_y, width - 2 * MARGIN)
        elements = [
            *self._heading(width - 2 * MARGIN),
            f'<g transform="translate({MARGIN + side:.0f} {HEADING_HEIGHT})">',
            *(pinch_line.draw(layout, self.pinch) if self.pinch else ()),
            Label("CP, kW/K", layout.width + side + self.gutters.cp, -4, NOTE, "end").at(),
            *map(self._stream, layout.lines.lanes),
            *(self._branch(stop) for stop in layout.lines.stops if stop.role == "splitter"),
            *(
                self._unit(stop, stop.unit)
                for stop in layout.lines.stops
                if _leads(stop) and stop.unit
            ),
            "</g>",
            svg.group("legend", "Legend", *legend),
        ]
        return svg.document(width, legend_y + 10 + MARGIN, f"Grid diagram: {self._title}", elements)

    @property
    def _title(self) -> str:
        return self.design.case.name or "Heat exchanger network"

    def _heading(self, width: float) -> Iterator[str]:
        case = self.design.case
        caption = f"Temperatures in {text.degrees(case)}, duties in kW."
        if len(case.periods) > 1:
            caption = f"Period: {svg.shorten(case.periods[self.period].name)}. {caption}"
        if not self.design.feasible:
            caption += " This design fails its check."
        title = " ".join(self._title.split())
        fitting = int(len(title) * width / max(TITLE.width(title), 1))
        yield Label(svg.shorten(title, fitting), MARGIN, 28, TITLE, "start").at()
        yield Label(caption, MARGIN, 46, NOTE, "start").at()

    def _shown(self) -> set[str]:
        """The symbols that the legend must explain."""
        units = self.design.equipment
        shown = {unit.type if unit.type in STANDARD_TYPES else "custom" for unit in units}
        present = {
            "bypass": any(unit.bypass for unit in units),
            "split": any(stop.role == "splitter" for stop in self.layout.lines.stops),
            "pinch": self.pinch is not None,
            "ring": self.pinch is not None and pinch_line.has_ring(self.layout, self.pinch),
        }
        return shown | {symbol for symbol, is_there in present.items() if is_there}

    def _pipe(self, flow: Flow, *points: svg.Point) -> str:
        if flow.is_idle(self.period):
            return svg.line(*points, colour=svg.FAINT, dashes=symbols.IDLE_DASHES)
        return svg.line(*points, colour=svg.HOT if flow.hot else svg.COLD)

    def _stream(self, flow: Flow) -> str:
        """The line, with the name and supply at its start, and an arrow to its outlet."""
        width, gutters, idle = self.layout.width, self.gutters, flow.is_idle(self.period)
        y = self.layout.y[self.layout.lines.lanes[flow][0]]
        onward = 1 if flow.hot else -1
        start, end = (-LEAD, width + LEAD)[::onward]
        colour = svg.FAINT if idle else svg.HOT if flow.hot else svg.COLD
        font = NOTE if idle else TEMPERATURE[flow.hot]
        supply, outlet = _end_temperatures(self.design, flow, self.period)
        name, to_name = svg.shorten(flow.stream.name), gutters.temperature + gutters.name / 2
        return svg.group(
            "stream idle" if idle else "stream",
            flow.stream.name,
            self._pipe(flow, (start, y), (end - onward * 8, y)),
            svg.polygon((end, y), *((end - onward * 11, y + dy) for dy in (-5, 5)), fill=colour),
            svg.box(start - onward * to_name, y, gutters.name, 20, colour, colour),
            Label(name, start - onward * to_name, y + 4, STREAM_NAME).at(),
            Label(supply, start - onward * gutters.temperature / 2, y + 4, font).at(),
            Label(outlet, end + onward * gutters.temperature / 2, y + 4, font).at(),
            Label(name, end + onward * to_name, y + 4, NOTE).at(),
            Label(self._cp(flow), width + gutters.side + gutters.cp, y + 4, NOTE, "end").at(),
        )

    def _cp(self, flow: Flow) -> str:
        curve = flow.curves[self.period]
        span = abs(curve.temperature[-1] - curve.temperature[0])
        if flow.is_idle(self.period):
            return "0"
        if span == 0:
            return "latent"
        if len(curve.heat) > 2:
            return "varies"
        cp = curve.duty / span
        return f"{cp:.1f}" if 10 <= cp < 1000 else text.quantity(cp)

    def _branch(self, splitter: Stop) -> str:
        """A splitter's second branch, out to its own lane and back to the mixer."""
        layout, flow, mixer = self.layout, splitter.flow, splitter.partner
        assert mixer and splitter.branch_lane is not None
        start, end, slant = layout.x[splitter], layout.x[mixer], splitter.downstream * svg.SLANT
        main, branch = layout.y[splitter.lane], layout.y[splitter.branch_lane]
        corners = ((start, main), (start + slant, branch), (end - slant, branch), (end, main))
        shares = [] if flow.is_idle(self.period) else [branch_share(splitter, self.period, 1)]
        return svg.group(
            "split",
            f"Split of {flow.stream.name}",
            self._pipe(flow, *corners),
            *(label.at(start, branch) for label in shares),
            *self._labels(splitter),
            *self._labels(mixer),
        )

    def _unit(self, first: Stop, unit: Equipment) -> str:
        layout, period = self.layout, self.period
        works = unit.duty[period] > 0
        ends = [first, first.partner] if first.partner else [first]
        centres = [(layout.x[end], layout.y[end.lane]) for end in ends]
        elements = []
        if first.partner:
            bend = [(x, layout.bends[first]) for x, _ in centres] if first in layout.bends else []
            colour = svg.INK if unit.type in STANDARD_TYPES else svg.CUSTOM
            route = (centres[0], *bend, centres[1])
            elements.append(svg.line(*route, colour=colour if works else svg.FAINT, width=1.25))
        for end, (x, y) in zip(ends, centres, strict=True):
            if unit.name in layout.marks:
                elements.append(symbols.mark(x, y))
            if unit.bypass and is_bypassed(end):
                is_open = works and unit.bypass.fraction[period] > 1e-6
                elements.append(symbols.bypass(x, y, is_open=is_open))
            elements += [symbols.unit(unit.type, x, y, works=works), *self._labels(end)]
        duty = f"{text.quantity(unit.duty[period])} kW" if works else "idle"
        tooltip = f"{unit.name}: {unit.hot} to {unit.cold}, {duty}"
        return svg.group("unit" if works else "unit idle", tooltip, *elements)

    def _labels(self, stop: Stop) -> Iterator[str]:
        x, y = self.layout.x[stop], self.layout.y[stop.lane]
        return (label.at(x, y) for label in self.layout.labels[stop][self.period])


def _leads(stop: Stop) -> bool:
    """Whether a stop is its unit's hot end, or its only one."""
    return stop.flow.hot or stop.partner is None


def _end_temperatures(design: Design, flow: Flow, period: int) -> tuple[str, str]:
    """The supply, and the outlet that the stream really reaches."""
    if flow.is_idle(period):
        return "idle", ""
    supply, outlet = in_period(flow.stream.supply, period), design.outlets[flow.stream.name][period]
    return text.temperature(supply), text.temperature(outlet)
