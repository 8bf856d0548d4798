"""A comparison as tables of text, which the terminal and the report both show."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import attrs

from henforge._applications.compare.analysis import Comparison, RankTest, Summary
from henforge._applications.compare.model import Study, StudyCase

NOTHING = "–"


@attrs.frozen
class Table:
    """Headings and rows. The columns in `words` hold words; the others hold numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: Sequence[int] = (0,)


@attrs.frozen
class Section:
    """All that is said of one case. `terms` gives its budget, best known cost and target."""

    case: StudyCase
    summaries: Sequence[Summary]
    terms: str
    tables: Sequence[Table]


def sections(study: Study, comparison: Comparison) -> Iterator[Section]:
    """A section for each case that has runs. One without any design has no tables."""
    for case in study.cases:
        summaries = [summary for summary in comparison.summaries if summary.case == case.label]
        tests = [test for test in comparison.tests if test.case == case.label]
        if any(summary.feasible for summary in summaries):
            tables = [_costs(summaries), _targets(summaries)] + ([_tests(tests)] if tests else [])
            yield Section(case, summaries, _terms(case, summaries[0]), tables)
        elif summaries:
            run = next(run for run in comparison.runs if run.case == case.label)
            yield Section(case, summaries, f"No design ({run.status}): {run.message}", [])


def amount(value: float | None) -> str:
    """A cost or an effort, without digits that mean nothing.

    >>> amount(6203070.4), amount(12.345), amount(0.05678), amount(math.inf)
    ('6,203,070', '12.3', '0.0568', '–')
    """
    if value is None or math.isinf(value):
        return NOTHING
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _percent(gap: float | None) -> str:
    return NOTHING if gap is None else f"{100 * gap:+z.3f} %"


def _terms(case: StudyCase, summary: Summary) -> str:
    reference = "Lowest cost here" if case.best_known is None else "Best known cost"
    return (
        f"{case.budget} a run. {reference} {amount(summary.best_known)}; "
        f"target {amount(summary.target)}."
    )


def _costs(summaries: Sequence[Summary]) -> Table:
    return Table(
        ("Contender", "Designs", "Best", "Lower quartile", "Median", "Upper quartile"),
        [
            (
                s.contender,
                f"{s.feasible} of {s.runs}",
                *map(amount, (s.best, s.lower_quartile, s.median, s.upper_quartile)),
            )
            for s in summaries
        ],
    )


def _targets(summaries: Sequence[Summary]) -> Table:
    return Table(
        (
            "Contender",
            "Gap of best",
            "Gap of median",
            "Success rate",
            "Expected seconds",
            "Expected evaluations",
        ),
        [
            (
                s.contender,
                _percent(s.best_gap),
                _percent(s.median_gap),
                f"{100 * s.success_rate:.0f} %",
                amount(s.expected_seconds),
                amount(s.expected_evaluations),
            )
            for s in summaries
        ],
    )


def _tests(tests: Sequence[RankTest]) -> Table:
    return Table(
        ("First", "Second", "p", "p (Holm)", "Effect A", "Verdict"),
        [
            (t.first, t.second, f"{t.p:.2g}", f"{t.p_holm:.2g}", f"{t.effect:.2f}", t.verdict)
            for t in tests
        ],
        words=(0, 1, 5),
    )
