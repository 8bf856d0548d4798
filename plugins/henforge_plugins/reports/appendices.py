"""The sections of the page that vouch for the design: its check, its inputs and its method."""

from __future__ import annotations

from collections.abc import Iterator

from henforge import Column, Config, Design, Run, Table
from henforge.plugin.pages import Content, bullets, note, side_by_side, table_html, tag
from henforge_plugins.reports import headline, inputs
from henforge_plugins.reports.history import history_plot
from henforge_plugins.reports.review import Review


def check(review: Review) -> Iterator[Content]:
    design = review.design
    yield tag("p", tag("strong", "Passed." if design.feasible else "Failed."), " ", design.verdict)
    for heading, faults in (("Violations", design.violations), ("Warnings", design.warnings)):
        if faults:
            yield tag("h3", heading), bullets(map(review.in_words, faults))
    scope = (("What was checked", design.checked), ("What was not", design.unchecked))
    yield side_by_side(*((tag("h3", heading), bullets(items)) for heading, items in scope if items))


def case_data(review: Review, periods: range) -> Iterator[Content]:
    design, measures, case = review.design, review.measures, review.design.case
    yield side_by_side(
        table_html(inputs.limits(design.config), "Limits and basis"),
        table_html(inputs.periods(case), "Periods"),
    )
    yield table_html(inputs.cost_laws(measures), "Cost law")
    model = design.config.cost.use
    yield note(
        "A unit's investment is fixed + coefficient × areaⁿ.",
        f" The cost model {model} builds on that." if model != Config(case=case).cost.use else None,
    )
    yield table_html(measures.table(inputs.utilities(case, periods)), "Utilities")
    yield note("A price is for that load all year round, before any price of CO₂.")
    yield table_html(
        measures.table(inputs.streams(case, review.analysis.flows, periods)), "Streams"
    )
    if case.throughput != 1:
        yield note("CP and duty are at each period's throughput.")


def method(design: Design, command: str | None) -> Iterator[Content]:
    run = design.run
    if run is None:
        yield tag("p", "This network was given, not searched for.")
        yield table_html(_components(design.config, searched=False))
    else:
        yield side_by_side(list(_search(run)), history_plot(run))
    yield tag(
        "div",
        tag("h3", "To repeat it"),
        tag("p", headline.to_repeat(design, command)),
        command and tag("pre", command, id="command"),
        class_="whole",
    )


def _search(run: Run) -> Iterator[Content]:
    effort = (
        f"Seed {run.config.search.seed}: {run.evaluations:,} evaluations in {run.seconds:.1f} s."
    )
    cut_short = " The search was interrupted; this is the best design that it had found."
    yield tag("p", effort, tag("strong", cut_short) if run.interrupted else None)
    yield map(note, run.notes)
    yield table_html(_components(run.config, searched=True))
    yield note(", ".join(f"{package} {version}" for package, version in run.versions.items()))


def _components(config: Config, searched: bool) -> Table:
    """The components that sized and costed the design, and those that found it."""
    kinds = ["optimiser", "representation", "acceptance", "cooling"] if searched else []
    choices = (
        (kind, getattr(config, kind)) for kind in [*kinds, "objective", "correction", "cost"]
    )
    rows = [(kind, each.use, inputs.written(each.options) or None) for kind, each in choices]
    rows += [
        ("unit type", name, inputs.written(options) or None)
        for name, options in config.units.options.items()
    ]
    columns = (Column("kind", "Part"), Column("use", "Component"), Column("options", "Options"))
    return Table("Method", columns, tuple(rows))
