"""The curves of pinch analysis as SVG, for files and for inlining in a page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from henforge._model.case import in_period
from henforge._model.measures import Measures
from henforge._pages.plots import COLOURS, plot_axes, plot_svg
from henforge._verification.pinch.results import PeriodTargets, Points, Targets, TradeOff
from henforge._verification.pinch.wording import figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HOT, COLD, INK, FAINT = (COLOURS[name] for name in ("hot", "cold", "ink", "muted"))
SHADES = {True: (HOT, "#e08a1e", "#8c1d5b"), False: (COLD, "#17a2a8", "#5b4fc4")}
"""For hot utilities, and for cold ones."""
LONGEST_NAME = 30


def curves_svg(
    targets: Targets, period: int, kind: Literal["composite", "grand-composite"] = "composite"
) -> str:
    """The composite curves or the grand composite curve of a period, by its index, as SVG.

    Heat is in the case's display unit.
    """
    if kind not in ("composite", "grand-composite"):
        raise ValueError(f'kind must be "composite" or "grand-composite", not {kind!r}')
    found, measures = targets.periods[period], Measures(targets.case)
    title = "Composite curves" if kind == "composite" else "Grand composite curve"
    if len(targets.periods) > 1:
        title += f", {_printable(found.name)}"
    with plot_axes(f"{kind}-{period}", height=3.8) as axes:
        if kind == "composite":
            _composites(axes, found, measures)
        else:
            _grand_composite(axes, found, measures, period)
        axes.set_xlim(left=0)
        return plot_svg(axes, title)


def trade_off_svg(targets: Targets, points: Sequence[TradeOff]) -> str:
    """Cost against dt_min as SVG, or heating and cooling against it if there are no costs."""
    case, measures = targets.case, Measures(targets.case)
    spaced = [(measures.value(point.dt_min, "K"), point) for point in points]
    costs = [(dt, point.cost) for dt, point in spaced if point.cost]
    with plot_axes("trade-off", 6.0, 3.8) as axes:
        if costs:
            title = "Estimated cost against dt_min"
            total = [(dt, cost.tac) for dt, cost in costs]
            _line(axes, total, INK, "Total", marker="o", markersize=3)
            _line(axes, [(dt, cost.operating) for dt, cost in costs], HOT, "Utilities")
            _line(axes, [(dt, cost.tac - cost.operating) for dt, cost in costs], COLD, "Capital")
            axes.set_ylabel(f"{_printable(case.currency) or 'Cost'} a year")
        else:
            title, per_kw = "Least utility against dt_min", measures.value(1, "kW")
            _line(axes, [(dt, each.hot_utility * per_kw) for dt, each in spaced], HOT, "Heating")
            _line(axes, [(dt, each.cold_utility * per_kw) for dt, each in spaced], COLD, "Cooling")
            axes.set_ylabel(f"Mean load ({measures.unit('kW')})")
        own, degree = measures.value(case.dt_min, "K"), measures.unit("K")
        axes.axvline(own, color=FAINT, linestyle=":", label=f"Case, {own:g} {degree}")
        axes.set_xlabel(f"dt_min ({degree})")
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=min(0.0, axes.dataLim.ymin * 1.05))
        return plot_svg(axes, title)


def _composites(axes: Axes, found: PeriodTargets, measures: Measures) -> None:
    degrees = measures.case.degrees
    _line(axes, _shown(found.hot_composite, measures), HOT, "Hot streams")
    _line(axes, _shown(found.cold_composite, measures), COLD, "Cold streams")
    recovered = found.cold_utility + found.recovery
    for start, heat, colour, label in (
        (recovered, found.hot_utility, HOT, "Heating"),
        (0.0, found.cold_utility, COLD, "Cooling"),
    ):
        if heat:
            left, right = measures.value(start, "kW"), measures.value(start + heat, "kW")
            text = f"{label} {_load(heat, measures)}"
            axes.axvspan(left, right, color=colour, alpha=0.08, linewidth=0, label=text)
    for pinch in found.pinches[:1]:
        text = f"Pinch {pinch.hot:.5g} / {pinch.cold:.5g} {degrees}"
        axes.axhline(pinch.hot, color=FAINT, linestyle=":", linewidth=1, label=text)
        axes.axhline(pinch.cold, color=FAINT, linestyle=":", linewidth=1)
    axes.set(xlabel=f"Heat ({measures.unit('kW')})", ylabel=f"Temperature ({degrees})")


def _grand_composite(axes: Axes, found: PeriodTargets, measures: Measures, period: int) -> None:
    curve, degrees = found.grand_composite, measures.case.degrees
    _line(axes, _shown(curve, measures), INK, "Process")
    if found.utility_loads and curve:
        _utility_levels(axes, found, measures, period)
    else:
        for ends, colour, label in ((curve[-1:], HOT, "Heating"), (curve[:1], COLD, "Cooling")):
            for heat, level in ends:
                if heat:
                    line = _shown(((0, level), (heat, level)), measures)
                    _line(axes, line, colour, f"{label} {_load(heat, measures)}")
    for index, pinch in enumerate(found.pinches):
        text = "" if index else f"Pinch {pinch.shifted:.5g} {degrees}"
        axes.axhline(pinch.shifted, color=FAINT, linestyle=":", linewidth=1, label=text)
    axes.set(
        xlabel=f"Net heat flow ({measures.unit('kW')})", ylabel=f"Shifted temperature ({degrees})"
    )


def _utility_levels(axes: Axes, found: PeriodTargets, measures: Measures, period: int) -> None:
    """Each utility at its shifted temperatures, as long as its load, from the pinch outwards."""
    case = measures.case
    in_sight = [level for _, level in found.grand_composite]
    for hot, outward in ((True, 1), (False, -1)):
        levels = []
        for utility in (each for each in case.utilities if each.is_hot == hot):
            shift = -outward * measures.value(case.contribution(utility, period), "K")
            near, far = (in_period(end, period) + shift for end in (utility.target, utility.supply))
            levels.append((near, far, utility.name))
        start = 0.0
        for n, (near, far, name) in enumerate(sorted(levels, reverse=not hot)):
            colour, load = SHADES[hot][n % 3], found.utility_loads.get(name, 0.0)
            if load > 0:
                line = _shown(((start, near), (start + load, far)), measures)
                _line(axes, line, colour, f"{_printable(name)} {_load(load, measures)}", lw=2.6)
                in_sight.append(near)
                start += load
            else:
                label = f"{_printable(name)}, not used"
                axes.axhline(far, color=colour, linestyle="--", linewidth=0.9, label=label)
    # Flue gas starts so hot that to show all of it would flatten the process.
    margin = 0.1 * (max(in_sight) - min(in_sight)) or 1.0
    axes.set_ylim(min(in_sight) - margin, max(in_sight) + margin)


def _shown(points: Points, measures: Measures) -> Points:
    per_kw = measures.value(1, "kW")
    return tuple((heat * per_kw, level) for heat, level in points)


def _load(heat: float, measures: Measures) -> str:
    return f"{figure(measures.value(heat, 'kW'))} {measures.unit('kW')}"


def _line(
    axes: Axes, points: Points | list[tuple[float, float]], colour: str, label: str, **style: Any
) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), color=colour, label=label, **style)


def _printable(text: str) -> str:
    """One short line, without the control characters that XML forbids."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"
