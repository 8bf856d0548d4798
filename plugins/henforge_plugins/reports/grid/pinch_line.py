"""The pinch, as a dashed line with everything above it on its left.

The layout sorts the units to either side of one straight line, and an end in which a stream passes
its pinch temperature is ringed. Only where mixing takes a stream back over the pinch does the line
step aside.
"""

from __future__ import annotations

from collections.abc import Iterator

from henforge_plugins.reports import text
from henforge_plugins.reports.grid import svg, symbols
from henforge_plugins.reports.grid.layout import Layout
from henforge_plugins.reports.grid.sheets import Window
from henforge_plugins.reports.grid.sides import SLIVER
from henforge_plugins.reports.grid.stops import Stop
from henforge_plugins.reports.grid.svg import Font, Label
from henforge_plugins.reports.pinch import Pinch

FONT = Font(svg.PINCH, bold=True)


def tint(layout: Layout, pinch: Pinch, window: Window) -> Iterator[str]:
    """The ground of the side above the pinch."""
    outline = _outline(layout, pinch, window)
    corners = ((window.left, outline[0][1]), *outline, (window.left, outline[-1][1]))
    yield svg.polygon(*corners, fill=svg.ABOVE_PINCH)


def draw(layout: Layout, pinch: Pinch, window: Window) -> Iterator[str]:
    """The rings, the line, and the temperatures at its two ends."""
    elements = [
        symbols.pinch_ring(layout.x[stop], layout.y[stop.lane])
        for stop in ringed(layout, pinch)
        if window.holds(layout, stop)
    ]
    if window.left <= layout.pinch_x <= window.right:
        outline, degrees = _outline(layout, pinch, window), pinch.case.degrees
        (first_x, first_y), (last_x, last_y) = outline[0], outline[-1]
        elements.append(symbols.pinch((first_x, first_y - 6), *outline, (last_x, last_y + 6)))
        if window.lanes.start <= layout.lines.middle:
            words = f"Pinch {text.temperature(pinch.hot)} {degrees}"
            elements.append(Label(words, first_x, first_y - 11, FONT).at())
        if window.lanes.stop > layout.lines.middle + 1:
            words = f"{text.temperature(pinch.cold)} {degrees}"
            elements.append(Label(words, last_x, last_y + 19, FONT).at())
    yield svg.group("pinch", "The pinch", *elements)


def ringed(layout: Layout, pinch: Pinch) -> Iterator[Stop]:
    """The ends in which a stream passes its pinch temperature."""
    for stop in layout.lines.stops:
        if stop.unit and SLIVER <= (pinch.part_above(stop.flow, stop.passage) or 0) < 1 - SLIVER:
            yield stop


def _outline(layout: Layout, pinch: Pinch, window: Window) -> list[svg.Point]:
    places = dict.fromkeys(window.lanes, layout.pinch_x)
    for stop in layout.lines.stops:
        if stop.unit and stop.lane in places and layout.x[stop] < places[stop.lane]:
            above = pinch.part_above(stop.flow, stop.passage)
            if above is not None and above < SLIVER:
                places[stop.lane] = layout.x[stop] - layout.rooms[stop].left
    return [
        (min(max(x, window.left), window.right), layout.edges[edge])
        for lane, x in places.items()
        for edge in (lane, lane + 1)
    ]
