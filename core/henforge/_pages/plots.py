"""Matplotlib's figures in the house style, as SVG for a file or for a page."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from henforge._pages.markup import Html, printable, tag
from henforge._pages.switch import Switch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {
    "hot": "#c8372d",
    "cold": "#1f66b3",
    "good": "#14805e",
    "mark": "#a85d00",
    "ink": "#1f2933",
    "muted": "#5f6b7a",
}
"""The house colours, by what they mean."""

_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text, in whichever script
    "text.parse_math": False,
    "font.size": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": COLOURS["muted"],
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
    "lines.linewidth": 1.8,
}
# Margins are in inches, and fixed: fitting them to the text would draw everything twice.
_LEFT, _RIGHT, _TOP, _BOTTOM, _LEGEND_ROW = 1.1, 0.25, 0.35, 0.55, 0.23
_LEGEND_CHARACTERS_AN_INCH = 11


@contextmanager
def plot_axes(key: str, width: float = 5.2, height: float = 3.4) -> Iterator[Axes]:
    """Fresh axes in the house style, whatever the user's own, on a figure of so many inches.

    `key` keeps the ids of a page's plots apart. Call `plot_svg` or `plot_html` inside the block.
    """
    from matplotlib import style
    from matplotlib.figure import Figure

    colours = [COLOURS[name] for name in ("cold", "hot", "good", "mark", "ink")]
    with style.context(["default", _STYLE | {"svg.hashsalt": key}]), warnings.catch_warnings():
        # The viewer's fonts draw the text, so glyphs that matplotlib lacks do no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        axes = Figure(figsize=(width, height)).add_axes((0, 0, 1, 1))
        axes.set_prop_cycle(color=colours)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _: f"{value:z,.12g}".replace("-", "−"))
        axes.locator_params(axis="x", nbins=5)
        yield axes


def plot_svg(axes: Axes, title: str) -> Html:
    """The plot, once drawn, as SVG. Whatever has a label goes in a legend below it."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    width, height = figure.get_size_inches()
    handles, labels = axes.get_legend_handles_labels()
    legend = 0.0
    if labels:
        fitting = int(width * _LEGEND_CHARACTERS_AN_INCH / (max(map(len, labels)) + 4))
        columns = max(1, min(fitting, len(labels)))
        legend = _LEGEND_ROW * -(-len(labels) // columns) + 0.1
        figure.legend(handles, labels, loc="lower center", ncols=columns, borderaxespad=0.1)
    figure.set_size_inches(width, tall := height + legend)
    inside = ((width - _LEFT - _RIGHT) / width, (height - _TOP - _BOTTOM) / tall)
    axes.set_position((_LEFT / width, (_BOTTOM + legend) / tall, *inside))
    figure.text(0.02, 1 - 0.08 / tall, title, size=11.5, va="top")
    text = io.StringIO()
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(text, format="svg", metadata=no_metadata)
    svg = text.getvalue()
    # Inlined in a page, the numbered groups would repeat and the style rule would reach all of it.
    svg = re.sub(r'<g id="[\w.]+_\d+"', "<g", svg[svg.index("<svg") :])
    svg = re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.DOTALL)
    return Html(printable(svg.replace("<svg ", '<svg role="img" stroke-linejoin="round" ', 1)))


def plot_html(
    axes: Axes,
    title: str,
    switch: Switch | None = None,
    points: Sequence[tuple[float, float]] = (),
) -> Html:
    """The plot for a page. A click on the nth of `points` makes the nth choice of `switch`."""
    svg, figure = plot_svg(axes, title), axes.get_figure(root=True)
    assert figure is not None
    places = ((axes.transData - figure.transFigure).transform(point) for point in points)
    spots = [switch.spot(n, x, 1 - y) for n, (x, y) in enumerate(places)] if switch else []
    return tag("figure", svg, spots, class_="plot", style=f"max-width: {figure.get_figwidth():g}in")
