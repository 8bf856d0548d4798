"""The best so far against the evaluations made."""

from __future__ import annotations

from henforge import Run
from henforge.plugin.pages import Html, plot_axes, plot_html

VIEW = 0.1
"""The plot reaches this far above the final cost, so that the poor start does not flatten it."""


def history_plot(run: Run) -> Html | None:
    """The plot, or None if the run recorded no cost."""
    points = [(step.evaluations, step.best) for step in run.history if step.best is not None]
    if not points:
        return None
    final, objective = points[-1][1], run.config.objective.use
    evaluations, costs = zip(*points, (max(run.evaluations, points[-1][0]), final), strict=True)
    reach = min(max(costs) - final, VIEW * abs(final)) or VIEW * abs(final) or 1.0
    with plot_axes("history") as axes:
        axes.step(evaluations, costs, where="post")
        axes.set(
            xlabel="Evaluations",
            ylabel="Total annual cost" if objective == "cost" else f"Objective: {objective}",
            ylim=(final - 0.08 * reach, final + 1.08 * reach),
        )
        axes.set_xlim(left=0)
        axes.locator_params(axis="x", nbins=4, integer=True)
        return plot_html(axes, "Best cost so far" if objective == "cost" else "Best so far")
