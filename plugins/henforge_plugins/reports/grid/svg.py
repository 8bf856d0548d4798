"""The diagram's colours, type and shapes, as SVG that needs no style sheet.

Presentation attributes alone are used, because office programs ignore most CSS.
"""

from __future__ import annotations

import unicodedata
from functools import lru_cache
from html import escape
from typing import Literal

import attrs

from henforge_plugins.reports.text import printable

HOT, COLD = "#c8372d", "#1f66b3"
INK, MUTED, FAINT = "#1f2933", "#5f6b7a", "#b4bcc6"
BYPASS, CUSTOM = "#14805e", "#a85d00"
PINCH, PINCH_HALO, ABOVE_PINCH = "#7a4fb5", "#c3a9e6", "#fdf6ee"
HIGHLIGHT = "#ffd54a"
FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"

RADIUS = 10
"""Of a unit's circle. All lengths are in pixels."""
BYPASS_REACH = RADIUS + 6
"""How far a bypass runs from the centre of its unit."""
SLANT = 14
"""The width of the sloping line to a branch."""
LINE_HEIGHT = 14
LONGEST_NAME = 36

Point = tuple[float, float]


@attrs.frozen
class Font:
    colour: str = INK
    size: int = 11
    bold: bool = False

    def width(self, text: str) -> float:
        """A width that the text will not exceed in any common sans-serif face."""
        return _ems(text) * self.size * (1.12 if self.bold else 1.0)


@attrs.frozen
class Label:
    """Text whose baseline is at `y`, and which starts, is centred or ends at `x`."""

    text: str
    x: float
    y: float
    font: Font
    anchor: Literal["start", "middle", "end"] = "middle"

    @property
    def span(self) -> tuple[float, float]:
        """Its left and right edges."""
        width = self.font.width(self.text)
        left = self.x - width * {"start": 0.0, "middle": 0.5, "end": 1.0}[self.anchor]
        return left, left + width

    def at(self, x: float = 0, y: float = 0) -> str:
        """The SVG element, moved by so much."""
        font = self.font
        return (
            f'<text x="{self.x + x:.0f}" y="{self.y + y:.0f}" fill="{font.colour}"'
            + (f' text-anchor="{self.anchor}"' if self.anchor != "middle" else "")
            + (f' font-size="{font.size}"' if font.size != 11 else "")
            + (' font-weight="bold"' if font.bold else "")
            + f">{markup(self.text)}</text>"
        )


def markup(text: str) -> str:
    """Text that stays text inside an element or an attribute."""
    return escape(printable(text))


def shorten(name: str, limit: int = LONGEST_NAME) -> str:
    """A name that fits a label. It keeps its end, which is where similar names differ.

    >>> shorten("Crude preheat train 2", 12)
    'Crude pr…n 2'
    """
    tail = limit // 4
    return name if len(name) <= limit else f"{name[: limit - tail - 1]}…{name[-tail:]}"


def in_two(name: str) -> list[str]:
    """A long name on two lines, parted at the space nearest its middle.

    >>> in_two("Heavy vacuum gas oil"), in_two("Raw crude")
    (['Heavy vacuum', 'gas oil'], ['Raw crude'])
    """
    spaces = [index for index, character in enumerate(name) if character == " "]
    if len(name) <= 10 or not spaces:
        return [name]
    at = min(spaces, key=lambda index: max(index, len(name) - index - 1))
    return [name[:at], name[at + 1 :]]


def line(*points: Point, colour: str, width: float = 2, dashes: str = "") -> str:
    dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f'<polyline points="{_list(points)}" stroke="{colour}" stroke-width="{width}"{dashed}/>'


def polygon(*points: Point, fill: str) -> str:
    return f'<polygon points="{_list(points)}" fill="{fill}"/>'


def circle(x: float, y: float, radius: float, colour: str, fill: str = "#fff") -> str:
    return (
        f'<circle cx="{x:.0f}" cy="{y:.0f}" r="{radius}" fill="{fill}" stroke="{colour}"'
        ' stroke-width="1.5"/>'
    )


def box(x: float, y: float, width: float, height: float, colour: str, fill: str = "#fff") -> str:
    """A rounded rectangle about a centre."""
    return (
        f'<rect x="{x - width / 2:.0f}" y="{y - height / 2:.0f}" width="{width:.0f}"'
        f' height="{height:.0f}" rx="4" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>'
    )


def group(kind: str, tooltip: str, *elements: str) -> str:
    return f'<g class="{kind}"><title>{markup(tooltip)}</title>{"".join(elements)}</g>'


def document(
    width: float, height: float, description: str, elements: list[str], scale: float = 1.0
) -> str:
    """A whole picture, on white so that it reads on a dark page too."""
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="grid" width="{scale * width:.0f}"'
            f' height="{scale * height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" role="img"'
            f' aria-label="{markup(description)}" font-family="{FONTS}" font-size="11"'
            ' text-anchor="middle" fill="none" stroke-linejoin="round">',
            f'<rect width="{width:.0f}" height="{height:.0f}" fill="#fff"/>',
            *elements,
            "</svg>\n",
        ]
    )


def _list(points: tuple[Point, ...]) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return sum(map(_em, text))


@lru_cache(maxsize=1024)
def _em(character: str) -> float:
    if character in " .,:;'|!ijl":
        return 0.33
    if character in "mwMW@%…":
        return 1.0
    plain = unicodedata.normalize("NFD", character)[0]
    if not plain.isascii():
        return 1.1
    return 0.64 if plain.isdigit() or plain.islower() else 0.8
