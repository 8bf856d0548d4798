"""A study's report.html: one file, with no script and nothing to fetch."""

from __future__ import annotations

from collections import defaultdict
from importlib import resources

import jinja2

from henforge._applications.compare import plots
from henforge._applications.compare.analysis import Comparison
from henforge._applications.compare.display import Section, Table, amount, sections
from henforge._applications.compare.model import Result, Study


def render(study: Study, comparison: Comparison) -> bytes:
    """The page."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = resources.files(__package__).joinpath("report.html.j2").read_text("utf-8")
    cases = list(sections(study, comparison))
    page = environment.from_string(template).render(
        study=study,
        workers=sorted({c.search.workers for case in study.cases for c in case.configs.values()}),
        notes=comparison.notes,
        overview=_overview(study, cases),
        cases=[(case, _figures(study, comparison, case)) for case in cases],
        mishaps=_mishaps(comparison),
        versions=sorted({run.version for run in comparison.runs if run.version}),
    )
    return page.encode(errors="replace")


def _overview(study: Study, cases: list[Section]) -> Table:
    rows = []
    for section in cases:
        medians = {summary.contender: summary.median for summary in section.summaries}
        rows.append([section.case.label, *(amount(medians.get(c)) for c in study.contenders)])
    return Table(("Case", *study.contenders), rows)


def _figures(study: Study, comparison: Comparison, section: Section) -> dict[str, str]:
    if not section.tables:
        return {}
    field: dict[str, list[Result]] = {contender: [] for contender in study.contenders}
    for run in comparison.runs:
        if run.case == section.case.label:
            field[run.contender].append(run)
    return plots.figures(field, section.summaries[0])


def _mishaps(comparison: Comparison) -> Table:
    seeds = defaultdict[tuple[str, str, str, str], list[str]](list)
    for run in comparison.runs:
        if run.status != "feasible":
            seeds[run.case, run.contender, run.status, run.message].append(str(run.seed))
    rows = [(*key[:2], ", ".join(found), *key[2:]) for key, found in seeds.items()]
    return Table(("Case", "Contender", "Seeds", "Status", "Why"), rows, words=range(5))
