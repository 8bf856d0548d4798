"""The curves of pinch analysis as SVG, for files and for inlining in a page."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from henforge._verification.pinch.results import PeriodTargets, Points, Targets, TradeOff
from henforge._verification.pinch.wording import DEGREES, figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HOT, COLD, INK, FAINT = "#c0392b", "#1f6fb2", "#222b35", "#77818c"
LONGEST_NAME = 40

_STYLE: Any = {
    "svg.fonttype": "none",  # text stays text, in whichever script
    "text.parse_math": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": FAINT,
    "axes.grid": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
}


def curves_svg(
    targets: Targets, period: int, kind: Literal["composite", "grand-composite"] = "composite"
) -> str:
    """The composite curves or the grand composite curve of a period, by its index, as SVG."""
    if kind not in ("composite", "grand-composite"):
        raise ValueError(f'kind must be "composite" or "grand-composite", not {kind!r}')
    found, degrees = targets.periods[period], DEGREES[targets.case.temperature_unit]
    title = "Composite curves" if kind == "composite" else "Grand composite curve"
    if len(targets.periods) > 1:
        title += f", {_printable(found.name)}"
    with _axes(f"{kind}-{period}") as axes:
        (_composites if kind == "composite" else _grand_composite)(axes, found, degrees)
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        axes.locator_params(axis="x", nbins=6)
        axes.set_xlim(left=0)
        return _svg(axes, title)


def trade_off_svg(targets: Targets, points: Sequence[TradeOff]) -> str:
    """Cost against dt_min as SVG, or heating and cooling against it if there are no costs."""
    case = targets.case
    costs = [(point.dt_min, point.cost) for point in points if point.cost]
    with _axes("trade-off") as axes:
        if costs:
            title = "Estimated cost against dt_min"
            total = [(dt, cost.tac) for dt, cost in costs]
            _line(axes, total, INK, "Total", marker="o", markersize=3)
            _line(axes, [(dt, cost.operating) for dt, cost in costs], HOT, "Utilities")
            _line(axes, [(dt, cost.tac - cost.operating) for dt, cost in costs], COLD, "Capital")
            axes.set_ylabel(f"{_printable(case.currency) or 'Cost'} a year")
        else:
            title = "Least utility against dt_min"
            _line(axes, [(each.dt_min, each.hot_utility) for each in points], HOT, "Heating")
            _line(axes, [(each.dt_min, each.cold_utility) for each in points], COLD, "Cooling")
            axes.set_ylabel("Mean load (kW)")
        axes.axvline(case.dt_min, color=FAINT, linestyle=":", label=f"Case, {case.dt_min:g} K")
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        axes.set_xlabel("dt_min (K)")
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=min(0.0, axes.dataLim.ymin * 1.05))
        return _svg(axes, title)


def _composites(axes: Axes, found: PeriodTargets, degrees: str) -> None:
    _line(axes, found.hot_composite, HOT, "Hot streams")
    _line(axes, found.cold_composite, COLD, "Cold streams")
    recovered = found.cold_utility + found.recovery
    for start, heat, colour, label in (
        (recovered, found.hot_utility, HOT, "Heating"),
        (0.0, found.cold_utility, COLD, "Cooling"),
    ):
        if heat:
            text = f"{label} {figure(heat)} kW"
            axes.axvspan(start, start + heat, color=colour, alpha=0.08, linewidth=0, label=text)
    for pinch in found.pinches[:1]:
        text = f"Pinch {pinch.hot:.5g} / {pinch.cold:.5g} {degrees}"
        axes.axhline(pinch.hot, color=FAINT, linestyle=":", linewidth=1, label=text)
        axes.axhline(pinch.cold, color=FAINT, linestyle=":", linewidth=1)
    axes.set(xlabel="Heat (kW)", ylabel=f"Temperature ({degrees})")


def _grand_composite(axes: Axes, found: PeriodTargets, degrees: str) -> None:
    curve = found.grand_composite
    _line(axes, curve, INK, "Process")
    for ends, colour, label in ((curve[-1:], HOT, "Heating"), (curve[:1], COLD, "Cooling")):
        for heat, level in ends:
            if heat:
                _line(axes, [(0, level), (heat, level)], colour, f"{label} {figure(heat)} kW")
    for index, pinch in enumerate(found.pinches):
        text = "" if index else f"Pinch {pinch.shifted:.5g} {degrees}"
        axes.axhline(pinch.shifted, color=FAINT, linestyle=":", linewidth=1, label=text)
    axes.set(xlabel="Net heat flow (kW)", ylabel=f"Shifted temperature ({degrees})")


def _line(
    axes: Axes, points: Points | list[tuple[float, float]], colour: str, label: str, **style: Any
) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), color=colour, linewidth=1.8, label=label, **style)


def _printable(text: str) -> str:
    """One short line, without the control characters that XML forbids."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"


@contextmanager
def _axes(salt: str) -> Iterator[Axes]:
    """Fresh axes in this style, whatever the user's own. The salt keeps a page's ids apart."""
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE | {"svg.hashsalt": salt}]), warnings.catch_warnings():
        # The viewer's fonts draw the text, so glyphs that matplotlib lacks do no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=(6.0, 4.2)).add_axes((0.14, 0.22, 0.82, 0.70))


def _svg(axes: Axes, title: str) -> str:
    axes.set_title(title)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.47, -0.15), ncols=3)
    canvas, text = axes.get_figure(root=True), io.StringIO()
    assert canvas is not None
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    canvas.savefig(text, format="svg", metadata=no_metadata, bbox_inches="tight")
    svg = text.getvalue()
    # Inlined in a page, the numbered groups would repeat and the style rule would reach all of it.
    svg = re.sub(r'<g id="[\w.]+_\d+"', "<g", svg[svg.index("<svg") :])
    svg = re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.DOTALL)
    return svg.replace("<svg ", '<svg role="img" stroke-linejoin="round" ', 1)
