"""The page of an analysis: the feasible region with the box in it, and what to enlarge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from henforge._applications.flexibility.display import enlargement_table, range_table, sentences
from henforge._applications.flexibility.result import Flexibility
from henforge.plugin import Floats
from henforge.plugin.flexibility import LARGEST_INDEX, Drift, DriftModel, limits_in_words
from henforge.plugin.pages import (
    COLOURS,
    Content,
    Section,
    alert,
    key_figures,
    note,
    page,
    plot_axes,
    plot_html,
    table_html,
    tag,
)

_RAYS_A_SIDE = 12
_STRIP_POINTS = 241
_PRECISION = 5e-3
_CORNERS = np.array([(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (1.0, 1.0)])


def flexibility_page(model: DriftModel, result: Flexibility, command: str) -> str:
    """One file, with no script."""
    say = tag if result.operable else lambda _, text: alert(text)
    sections = [Section("findings", "Findings", [say("p", each) for each in sentences(result)])]
    if result.ranges:
        alone = (
            f"“Alone” is with every other value nominal, up to {LARGEST_INDEX:g} times its range."
        )
        sections += [
            Section("region", "Feasible region", _region(model, result)),
            Section("enlarge", "What to enlarge", _advice(result)),
            Section("values", "Uncertain values", [table_html(range_table(result)), note(alone)]),
        ]
    summary = [key_figures(*_figures(result)), note(tag("code", command))]
    return page(model.case.name or "Network", sections, kicker="Flexibility", summary=summary)


def _figures(result: Flexibility) -> Iterator[tuple[str, str, str]]:
    if result.index is not None:
        yield "Flexibility index", f"{result.index:.3f}", _how(result.proved)
    if chance := result.chance:
        interval = f"{100 * chance.low:.1f} to {100 * chance.high:.1f} %"
        yield "Chance of meeting every target", f"{100 * chance.estimate:.1f} %", interval
    if blends := result.blends:
        yield "Blends of the periods", "work" if blends.operable else "fail", _how(blends.proved)


def _how(proved: bool) -> str:
    return "proved" if proved else "searched for"


def _advice(result: Flexibility) -> Content:
    if result.enlargements:
        remark = (
            "The reach is a multiple of the ranges, as the index is. Another point may fail first."
        )
        return [table_html(enlargement_table(result)), note(remark)]
    if not result.limits:
        return tag("p", "Nothing limits it.")
    return tag(
        "p",
        f"No unit's area binds at the critical point, only {limits_in_words(result.limits)}. "
        "It takes another unit, a smaller approach or a wider target tolerance to go further.",
    )


def _region(model: DriftModel, result: Flexibility) -> Content:
    ranges = result.ranges
    chosen = sorted(range(len(ranges)), key=lambda n: (ranges[n].index, not ranges[n].critical))[:2]
    if len(chosen) == 1:
        return _strip(model, result.index or 0.0)
    drifts = [model.drifts[n] for n in chosen]
    rays = np.linspace(_CORNERS[:-1], _CORNERS[1:], _RAYS_A_SIDE, endpoint=False, axis=1).reshape(
        -1, 2
    )
    directions = np.zeros((len(rays), len(ranges)))
    directions[:, chosen] = rays
    index = result.index or 0.0
    reach = [max(index, model.reach(each, precision=_PRECISION)) for each in directions]
    with plot_axes("region", 6.4, 4.8) as axes:
        edge = _offsets(drifts, rays * np.array(reach)[:, None])
        axes.fill(*edge, color=COLOURS["good"], alpha=0.2, label="Can be operated")
        axes.plot(*_offsets(drifts, _CORNERS), "--", color=COLOURS["muted"], label="The ranges")
        box = _offsets(drifts, index * _CORNERS)
        axes.plot(*box, color=COLOURS["cold"], label=f"The box at {index:.3f}")
        axes.plot(0, 0, "+", color=COLOURS["ink"], label="Nominal")
        if result.limits:
            point = (ranges[n].critical for n in chosen)
            axes.plot(*point, "o", color=COLOURS["hot"], label="Critical point")
        axes.set(xlabel=_label(drifts[0]), ylabel=_label(drifts[1]))
        plot = plot_html(axes, "The two values that matter most")
    remark = (
        f"The region is what can be reached in a straight line from the nominal point, up to "
        f"{LARGEST_INDEX:g} times the ranges. Any other value is nominal here, so the box need not "
        "touch the edge."
    )
    return [plot, note(remark)]


def _strip(model: DriftModel, index: float) -> Content:
    """With one value the region is a line, and may have gaps."""
    (drift,) = model.drifts
    ends = -LARGEST_INDEX * bool(drift.down), LARGEST_INDEX * bool(drift.up)
    edges = np.clip([-index, index], *ends)
    shares = np.union1d(np.linspace(*ends, _STRIP_POINTS), edges).tolist()
    works = [model.works([share]) for share in shares]
    with plot_axes("region", 6.4, 2.2) as axes:
        offsets, good = [drift.offset(share) for share in shares], COLOURS["good"]
        axes.fill_between(offsets, 0, 3, works, color=good, alpha=0.2, label="Can be operated")
        box = [drift.offset(-index), drift.offset(index)]
        axes.plot(box, [2, 2], "|-", color=COLOURS["cold"], label=f"The box at {index:.3f}")
        axes.plot([-drift.down, drift.up], [1, 1], "|--", color=COLOURS["muted"], label="The range")
        axes.set(xlabel=_label(drift), yticks=[], ylim=(0, 3))
        return plot_html(axes, "Where the one uncertain value may lie")


def _offsets(drifts: Sequence[Drift], points: Floats) -> list[list[float]]:
    return [[d.offset(x) for x in shares] for d, shares in zip(drifts, points.T, strict=True)]


def _label(drift: Drift) -> str:
    return f"Change in {drift.name}, {drift.unit}"
