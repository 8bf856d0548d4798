"""A comparison as CSV files, with one observation a row."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence

import attrs

from henforge._applications.compare.analysis import Comparison, RankTest, Summary
from henforge._applications.compare.folder import run_directory
from henforge._applications.compare.model import Result
from henforge._applications.compare.statistics import first_hit, gap

RUN_COLUMNS = (
    *("case", "optimiser", "seed", "tac", "evaluations", "seconds", "status", "gap"),
    *("seconds_to_target", "evaluations_to_target", "units", "setup_seconds", "design", "message"),
)
HISTORY_COLUMNS = ("case", "optimiser", "seed", "evaluations", "seconds", "tac")


def csv_files(comparison: Comparison) -> dict[str, bytes]:
    """Each file's content, by name."""
    summaries = {summary.case: summary for summary in comparison.summaries}
    runs = (_run_row(run, summaries[run.case]) for run in comparison.runs)
    histories = (
        (*run.key, point.evaluations, point.seconds, point.best)
        for run in comparison.runs
        for point in run.history
    )
    return {
        "runs.csv": _csv(RUN_COLUMNS, runs),
        "histories.csv": _csv(HISTORY_COLUMNS, histories),
        "summary.csv": _csv(_columns(Summary), map(attrs.astuple, comparison.summaries)),
        "tests.csv": _csv(_columns(RankTest), map(attrs.astuple, comparison.tests)),
    }


def _run_row(run: Result, summary: Summary) -> tuple[object, ...]:
    hit = first_hit(run, summary.target)
    return (
        *run.key,
        run.tac,
        run.evaluations,
        run.seconds,
        run.status,
        gap(run.cost, summary.best_known),
        hit.seconds if hit else None,
        hit.evaluations if hit else None,
        run.units,
        run.setup_seconds,
        f"{run_directory(run.key)}/design.json" if run.status == "feasible" else None,
        run.message,
    )


def _columns(record: type) -> list[str]:
    return ["optimiser" if name == "contender" else name for name in attrs.fields_dict(record)]


def _csv(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _cell(value: object) -> object:
    """A value as a spreadsheet may safely read it.

    >>> _cell("=1+1"), _cell(-1.5), _cell(math.inf), _cell("two\\nlines")
    ("'=1+1", -1.5, None, 'two lines')
    """
    if isinstance(value, str):
        text = " ".join(value.strip().splitlines())
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
    return None if isinstance(value, float) and math.isinf(value) else value
