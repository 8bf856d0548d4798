"""The shapes that stand for units, shared by the diagram and its legend."""

from __future__ import annotations

from collections.abc import Collection

from henforge_plugins.reports.grid import svg
from henforge_plugins.reports.grid.svg import Font, Label

LETTERED = {"heater": ("H", svg.HOT), "cooler": ("C", svg.COLD)}
LEGEND_FONT = Font(svg.MUTED)
IDLE_DASHES = "4 4"
MEANINGS = {
    "exchanger": "exchanger",
    "heater": "heater",
    "cooler": "cooler",
    "custom": "custom unit",
    "bypass": "bypass",
    "split": "split",
    "pinch": "pinch",
    "ring": "pinch inside the unit",
}


def unit(kind: str, x: float, y: float, *, works: bool = True) -> str:
    """One end of a unit of this type. An idle one is pale."""
    if kind == "exchanger":
        return svg.circle(x, y, svg.RADIUS, svg.INK if works else svg.FAINT)
    if kind in LETTERED:
        letter, colour = LETTERED[kind]
        disc = svg.circle(x, y, svg.RADIUS, *((colour, colour) if works else (svg.FAINT, "#fff")))
        return disc + Label(letter, x, y + 4, Font("#fff" if works else svg.FAINT, bold=True)).at()
    side = 2 * svg.RADIUS
    return svg.box(x, y, side, side, *((svg.CUSTOM, "#fdebcf") if works else (svg.FAINT, "#fff")))


def bypass(x: float, y: float, *, is_open: bool = True) -> str:
    """A line that leaves the stream, passes under a unit and rejoins."""
    reach = svg.BYPASS_REACH
    corners = ((x - reach, y), (x - reach, y + reach), (x + reach, y + reach), (x + reach, y))
    return svg.line(*corners, colour=svg.BYPASS if is_open else svg.FAINT, width=1.25)


def mark(x: float, y: float) -> str:
    """Goes behind the end of a unit that is highlighted."""
    return svg.circle(x, y, svg.RADIUS + 5, svg.HIGHLIGHT, svg.HIGHLIGHT)


def pinch(*points: svg.Point) -> str:
    return svg.line(*points, colour=svg.PINCH, width=1.25, dashes="5 3")


def pinch_ring(x: float, y: float) -> str:
    """Goes behind the end of a unit in which the stream passes its pinch temperature."""
    return svg.circle(x, y, svg.RADIUS + 3, svg.PINCH_HALO, svg.PINCH_HALO)


def legend(shown: Collection[str], x: float, y: float, width: float) -> tuple[list[str], float]:
    """A key to those symbols that are shown, wrapped to a width, and the y of its last row."""
    elements, left = [], x
    for meaning, words in MEANINGS.items():
        if meaning not in shown:
            continue
        needed = 2 * svg.BYPASS_REACH + 10 + LEGEND_FONT.width(words)
        if x + needed > left + width:
            x, y = left, y + 28
        elements.append(_sample(meaning, x + svg.BYPASS_REACH, y))
        elements.append(
            Label(words, x + 2 * svg.BYPASS_REACH + 4, y + 4, LEGEND_FONT, "start").at()
        )
        x += needed
    return elements, y


def _sample(meaning: str, x: float, y: float) -> str:
    if meaning == "bypass":
        return bypass(x - 2, y - svg.BYPASS_REACH / 2)
    if meaning == "pinch":
        return pinch((x + 6, y - 11), (x + 6, y + 11))
    if meaning == "ring":
        return pinch_ring(x, y) + unit("exchanger", x, y)
    if meaning == "split":
        stem = svg.line((x - 16, y - 6), (x + 12, y - 6), colour=svg.MUTED)
        return stem + svg.line((x - 8, y - 6), (x - 2, y + 7), (x + 12, y + 7), colour=svg.MUTED)
    return unit(meaning, x, y)
