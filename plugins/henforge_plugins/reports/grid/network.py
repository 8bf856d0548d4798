"""The branches and the units that lie in a window of the diagram."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import attrs

from henforge import Equipment
from henforge.plugin.pages import Measures
from henforge_plugins.reports import text
from henforge_plugins.reports.flow import Flow
from henforge_plugins.reports.grid import svg, symbols
from henforge_plugins.reports.grid.labels import branch_share, is_bypassed, load
from henforge_plugins.reports.grid.layout import Layout
from henforge_plugins.reports.grid.sheets import Window
from henforge_plugins.reports.grid.stops import Stop

OVERHANG = 8
"""How far a line that goes on to another sheet runs past the window's side."""


@attrs.frozen
class Drawing:
    layout: Layout
    measures: Measures
    period: int
    window: Window

    def pipe(self, flow: Flow, *points: svg.Point) -> str:
        if flow.is_idle(self.period):
            return svg.line(*points, colour=svg.FAINT, dashes=symbols.IDLE_DASHES)
        return svg.line(*points, colour=svg.HOT if flow.hot else svg.COLD)

    def marks(self) -> Iterator[str]:
        layout = self.layout
        for stop in layout.lines.stops if layout.marks else ():
            if stop.unit and stop.unit.name in layout.marks and self.window.holds(layout, stop):
                yield symbols.mark(layout.x[stop], layout.y[stop.lane])

    def branches(self) -> Iterator[str]:
        """Each splitter's second branch, out to its own lane and back to the mixer."""
        layout, window = self.layout, self.window
        for splitter in layout.lines.stops:
            if splitter.role != "splitter":
                continue
            flow, mixer, lane = splitter.flow, splitter.partner, splitter.branch_lane
            assert mixer and lane is not None
            start, end, slant = self._x(splitter), self._x(mixer), splitter.downstream * svg.SLANT
            main, branch = layout.y[splitter.lane], layout.y[lane]
            out = (
                [(start, main), (start + slant, branch)]
                if self._within(splitter)
                else [(start, branch)]
            )
            back = [(end - slant, branch), (end, main)] if self._within(mixer) else [(end, branch)]
            pieces = self._pieces([*out, *back]) if start != end else []
            if not pieces:
                continue
            shared = (
                self._within(splitter) and lane in window.lanes and not flow.is_idle(self.period)
            )
            yield svg.group(
                "split",
                f"Split of {flow.stream.name}",
                *(self.pipe(flow, *piece) for piece in pieces),
                branch_share(splitter, self.period, 1).at(start, branch) if shared else "",
                *self._labels(splitter),
                *self._labels(mixer),
            )

    def units(self) -> Iterator[str]:
        for stop in self.layout.lines.stops:
            leads = stop.flow.hot or stop.partner is None
            if stop.unit and leads and (drawn := self._unit(stop, stop.unit)):
                yield drawn

    def _unit(self, first: Stop, unit: Equipment) -> str | None:
        layout, period, works = self.layout, self.period, unit.works(self.period)
        colour = svg.FAINT if not works else svg.CUSTOM if unit.is_custom else svg.INK
        ends = [first, first.partner] if first.partner else [first]
        route = self._pieces(self._route(first, first.partner)) if first.partner else []
        elements = [svg.line(*piece, colour=colour, width=1.25) for piece in route]
        for end in (end for end in ends if self.window.holds(layout, end)):
            x, y = layout.x[end], layout.y[end.lane]
            if unit.bypass and is_bypassed(end):
                is_open = works and unit.bypass.fraction[period] > 1e-6
                elements.append(symbols.bypass(x, y, is_open=is_open))
            is_busy = load(end, period) > 0 if unit.stores else works
            elements += [symbols.unit(unit.type, x, y, works=is_busy), *self._labels(end)]
        if not elements:
            return None
        heat = self.measures.value(unit.duty[period] or unit.cold_duty[period], "kW")
        duty = f"{text.quantity(heat)} {self.measures.unit('kW')}" if works else "idle"
        tooltip = f"{unit.name}: {unit.hot} to {unit.cold}, {duty}"
        return svg.group("unit" if works else "unit idle", tooltip, *elements)

    def _route(self, hot: Stop, cold: Stop) -> list[svg.Point]:
        """A match's line, without the upright of an end that is on a sheet to one side."""
        layout = self.layout
        top, bottom = (
            [(self._x(end), layout.y[end.lane])] * self._within(end) for end in (hot, cold)
        )
        if hot not in layout.bends or self._x(hot) == self._x(cold):
            return [*top, *bottom]
        return [*top, *((self._x(end), layout.bends[hot]) for end in (hot, cold)), *bottom]

    def _within(self, stop: Stop) -> bool:
        return self.window.start <= self.layout.x[stop] < self.window.end

    def _x(self, stop: Stop) -> float:
        """A stop's x, or the window's side if it lies beyond that."""
        x, window = self.layout.x[stop], self.window
        if self._within(stop):
            return x
        return window.left - OVERHANG if x < window.start else window.right + OVERHANG

    def _pieces(self, points: list[svg.Point]) -> list[list[svg.Point]]:
        """The parts of a line that lie in the window's lanes."""
        lanes, edges = self.window.lanes, self.layout.edges
        top, bottom = edges[lanes.start], edges[lanes.stop]
        pieces: list[list[svg.Point]] = []
        for start, end in pairwise(points):
            if max(start[1], end[1]) < top or min(start[1], end[1]) > bottom:
                continue
            first, last = ((x, min(max(y, top), bottom)) for x, y in (start, end))
            if pieces and pieces[-1][-1] == first:
                pieces[-1].append(last)
            else:
                pieces.append([first, last])
        return pieces

    def _labels(self, stop: Stop) -> list[str]:
        if not self.window.holds(self.layout, stop):
            return []
        x, y = self.layout.x[stop], self.layout.y[stop.lane]
        return [label.at(x, y) for label in self.layout.labels[stop][self.period]]
