"""Convergence bands, box plots and target ECDFs, as SVG to set into a page."""

from __future__ import annotations

import contextlib
import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, PercentFormatter
from numpy.typing import NDArray

from henforge._api import Progress
from henforge._applications.compare.analysis import Summary
from henforge._applications.compare.model import Result
from henforge._applications.compare.statistics import first_hit, quantile

Effort = Literal["evaluations", "seconds"]
Field = Mapping[str, Sequence[Result]]
"""One case's runs, for every contender of the study."""

EFFORTS: tuple[Effort, ...] = ("evaluations", "seconds")
# Okabe and Ito's palette, which colour-blind readers can tell apart. Dashes serve in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
LINEAR_GAP = 0.1  # per cent: the gap axis is linear within this and logarithmic beyond
WIDTH = 9.0
STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
}


def figures(field: Field, summary: Summary) -> dict[str, str]:
    """The figures of a case that has a design. `summary` gives its best known cost and target."""
    drawn = {}
    for name, draw in (("convergence", _convergence), ("boxes", _boxes), ("ecdf", _target_ecdf)):
        with _style(salt=name + summary.case):
            drawn[name] = _svg(draw(field, summary))
    return drawn


def best_so_far(run: Result, effort: Effort, grid: NDArray[np.float64]) -> NDArray[np.float64]:
    """A run's best cost once each effort of the grid is spent; infinite before it has one."""
    steps = [(getattr(at, effort), at.best) for at in run.history if at.best is not None]
    if run.tac is None:
        return np.full(len(grid), math.inf)
    spent, costs = zip(*steps, (getattr(run, effort), run.tac), strict=True)
    return np.array([math.inf, *costs])[np.searchsorted(spent, grid, side="right")]


def _convergence(field: Field, summary: Summary) -> Figure:
    points = (at for runs in field.values() for run in runs for at in run.history)
    figure, panels = _effort_panels(field, [at for at in points if at.best is not None], 3.2)
    # A gap to a best known cost of zero has no meaning, so the costs themselves are shown.
    reference = summary.best_known or 0.0
    scale = 100 / abs(reference) if reference else 1.0
    for effort, axes in panels.items():
        start, _ = axes.get_xlim()
        for index, runs in enumerate(field.values()):
            if not runs:
                continue
            # A curve ends where its runs do: drawn further, it would look like a stall.
            grid = np.geomspace(start, max(start, *(getattr(run, effort) for run in runs)), 160)
            costs = np.array([best_so_far(run, effort, grid) for run in runs]).T.tolist()
            low, median, high = (
                (np.ma.masked_invalid([quantile(at, share) for at in costs]) - reference) * scale
                for share in (0.25, 0.5, 0.75)
            )
            line = _line(index)
            axes.fill_between(grid, low, high, color=line["color"], alpha=0.18, linewidth=0)
            axes.plot(grid, median, marker="o", markersize=3, markevery=[-1], **line)
        if summary.target is not None:
            axes.axhline((summary.target - reference) * scale, **_TARGET_LINE)
    first = panels["evaluations"]
    first.set_yscale("symlog", linthresh=LINEAR_GAP, linscale=0.5)
    first.autoscale(axis="y")
    first.yaxis.set_major_formatter(FuncFormatter(_plain))
    first.set_ylabel("gap to the best known cost (%)" if reference else "total annual cost")
    return figure


def _target_ecdf(field: Field, summary: Summary) -> Figure:
    hits = {
        contender: [hit for run in runs if (hit := first_hit(run, summary.target))]
        for contender, runs in field.items()
    }
    figure, panels = _effort_panels(field, [hit for each in hits.values() for hit in each], 2.6)
    for effort, axes in panels.items():
        start, end = axes.get_xlim()
        for index, (contender, runs) in enumerate(field.items()):
            spent = sorted(max(getattr(hit, effort), start) for hit in hits[contender])
            if runs:
                shares = np.append(np.arange(len(spent) + 1), len(spent)) / len(runs)
                axes.step([start, *spent, end], shares, where="post", **_line(index))
    first = panels["evaluations"]
    first.set(ylim=(-0.03, 1.03), ylabel="runs at the target")
    first.yaxis.set_major_formatter(PercentFormatter(1.0))
    return figure


def _boxes(field: Field, summary: Summary) -> Figure:
    figure = Figure(figsize=(WIDTH, 0.7 + 0.45 * len(field)), layout="constrained")
    axes = figure.subplots()
    for index, runs in enumerate(field.values()):
        costs = [run.tac for run in runs if run.tac is not None]
        if not costs:
            continue
        colour = _line(index)["color"]
        box = {"whislo": min(costs), "whishi": max(costs)}
        box |= {"q1": quantile(costs, 0.25), "med": quantile(costs, 0.5)}
        axes.bxp(
            [box | {"q3": quantile(costs, 0.75)}],
            positions=[index],
            widths=0.6,
            orientation="horizontal",
            showfliers=False,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": (colour, 0.18), "edgecolor": colour},
            medianprops={"color": colour, "linewidth": 2},
            whiskerprops={"color": colour},
            capprops={"color": colour},
        )
        spread = np.linspace(-0.2, 0.2, len(costs) + 2)[1:-1]
        axes.plot(costs, index + spread, "o", color=colour, markersize=3)
    if summary.target is not None:
        axes.axvline(summary.target, **_TARGET_LINE)
    axes.set_yticks(range(len(field)), [textwrap.fill(label, 32) for label in field])
    axes.set(ylim=(len(field) - 0.5, -0.5), xlabel="total annual cost")
    axes.xaxis.set_major_formatter(FuncFormatter(_plain))
    axes.grid(visible=False, axis="y")
    return figure


def _effort_panels(
    field: Field, events: Sequence[Progress], height: float
) -> tuple[Figure, dict[Effort, Axes]]:
    """A panel against evaluations and one against time, under one legend."""
    columns = max(1, min(len(field), 120 // (max(map(len, field)) + 10)))
    legend_height = 0.2 * math.ceil(len(field) / columns)
    figure = Figure(figsize=(WIDTH, height + legend_height), layout="constrained")
    panels = dict(zip(EFFORTS, figure.subplots(1, 2, sharey=True), strict=True))
    for effort, axes in panels.items():
        start, end = _span(field, effort, events)
        axes.set(xscale="log", xlim=(start, end), xlabel=effort)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if end < 300 * start else (1,)))
        axes.xaxis.set_major_formatter(FuncFormatter(_short))
        axes.tick_params(which="minor", labelbottom=False)
    handles = [Line2D([], [], **_line(index)) for index in range(len(field))]
    legend = figure.legend(
        handles, ["x"] * len(field), loc="outside upper center", ncols=columns, frameon=False
    )
    for text, label in zip(legend.get_texts(), field, strict=True):
        text.set_text(label)  # given to legend(), a label that starts with _ may be dropped
    return figure, panels


def _span(field: Field, effort: Effort, events: Sequence[Progress]) -> tuple[float, float]:
    """From before the first event, but at most three decades back, to past the longest run."""
    end = 1.1 * (max(getattr(run, effort) for runs in field.values() for run in runs) or 1)
    first = min((getattr(event, effort) for event in events), default=end)
    return min(max(first / 2, end / 1e3), end / 12), end


def _line(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


_TARGET_LINE: dict[str, Any] = {"color": "#666666", "linewidth": 0.8, "linestyle": (0, (1, 2))}


def _plain(value: float, _position: int) -> str:
    return f"{value:,.10g}".replace("-", "−")


def _short(value: float, _position: int) -> str:
    for size, prefix in ((1e9, " G"), (1e6, " M"), (1e3, " k")):
        if value >= size:
            return f"{value / size:g}{prefix}"
    return f"{value:g}"


@contextlib.contextmanager
def _style(salt: str) -> Iterator[None]:
    """Matplotlib's defaults and ours, whatever the user's are. Ids differ with the salt."""
    style: list[Any] = ["default", STYLE | {"svg.hashsalt": salt}]
    with matplotlib.style.context(style), warnings.catch_warnings():
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", message=r"Glyph \d+ .* missing from")
        yield


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
    )
    svg = text.getvalue()
    # Matplotlib gives the groups of every figure the same ids, and one page holds many figures.
    return re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
