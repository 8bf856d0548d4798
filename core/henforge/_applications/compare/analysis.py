"""From a study's results to its summaries, rank tests and warnings."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from henforge._applications.compare import statistics
from henforge._applications.compare.model import Result, Study, StudyCase

TOO_FEW_SEEDS = "too few seeds to tell"
NO_DIFFERENCE = "no difference shown"


@attrs.frozen(kw_only=True)
class Summary:
    """One contender on one case. A cost is infinite where too few runs found a design.

    Gaps are shares of `best_known`, which is the study's lowest cost unless its file gives one.
    """

    case: str
    contender: str
    runs: int
    feasible: int
    best: float
    lower_quartile: float
    median: float
    upper_quartile: float
    worst: float
    best_known: float | None
    best_gap: float | None
    median_gap: float | None
    target: float | None
    success_rate: float
    expected_seconds: float
    expected_evaluations: float


@attrs.frozen(kw_only=True)
class RankTest:
    """Two contenders on one case. `effect` is the chance that a run of `first` is the cheaper."""

    case: str
    first: str
    second: str
    p: float
    p_holm: float
    effect: float
    verdict: str


@attrs.frozen(kw_only=True)
class Comparison:
    """What a study found: every run, a summary by case and contender, and pairwise rank tests.

    `notes` say what to bear in mind in reading them, such as that there are too few seeds.
    """

    runs: tuple[Result, ...] = attrs.field(repr=False)
    summaries: tuple[Summary, ...]
    tests: tuple[RankTest, ...]
    notes: tuple[str, ...]


def analyse(study: Study, results: Iterable[Result]) -> Comparison:
    """Compare the results, which need not be complete. They are put in the study's order."""
    samples = defaultdict[tuple[str, str], list[Result]](list)
    for run in sorted(results, key=lambda run: run.seed):
        samples[run.case, run.contender].append(run)
    runs: list[Result] = []
    summaries: list[Summary] = []
    tests: list[RankTest] = []
    for case in study.cases:
        field = {name: found for name in study.contenders if (found := samples[case.label, name])}
        runs += itertools.chain(*field.values())
        summaries += _summaries(case, field, study.target_gap)
        tests += _rank_tests(case, field)
    return Comparison(
        runs=tuple(runs),
        summaries=tuple(summaries),
        tests=tuple(tests),
        notes=tuple(_notes(study, runs, tests)),
    )


def _summaries(
    case: StudyCase, field: Mapping[str, Sequence[Result]], target_gap: float
) -> Iterator[Summary]:
    found = [run.tac for runs in field.values() for run in runs if run.tac is not None]
    best_known = min(found, default=None) if case.best_known is None else case.best_known
    target = case.target
    if target is None and best_known is not None:
        target = best_known + target_gap * abs(best_known)
    for contender, runs in field.items():
        costs = [run.cost for run in runs]
        median = statistics.quantile(costs, 0.5)
        seconds, evaluations = statistics.expected_effort(runs, target)
        yield Summary(
            case=case.label,
            contender=contender,
            runs=len(runs),
            feasible=sum(map(math.isfinite, costs)),
            best=min(costs),
            lower_quartile=statistics.quantile(costs, 0.25),
            median=median,
            upper_quartile=statistics.quantile(costs, 0.75),
            worst=max(costs),
            best_known=best_known,
            best_gap=statistics.gap(min(costs), best_known),
            median_gap=statistics.gap(median, best_known),
            target=target,
            success_rate=sum(bool(statistics.first_hit(run, target)) for run in runs) / len(runs),
            expected_seconds=seconds,
            expected_evaluations=evaluations,
        )


def _rank_tests(case: StudyCase, field: Mapping[str, Sequence[Result]]) -> Iterator[RankTest]:
    costs = {contender: [run.cost for run in runs] for contender, runs in field.items()}
    if all(map(math.isinf, itertools.chain(*costs.values()))):
        return
    pairs = list(itertools.combinations(costs, 2))
    found = [statistics.rank_test(costs[first], costs[second]) for first, second in pairs]
    adjusted = statistics.holm([p for p, _ in found])
    for (first, second), (p, effect), p_holm in zip(pairs, found, adjusted, strict=True):
        if p_holm <= statistics.SIGNIFICANCE:
            verdict = f"{first if effect > 0.5 else second} is cheaper"
        elif statistics.can_tell(len(costs[first]), len(costs[second]), len(pairs)):
            verdict = NO_DIFFERENCE
        else:
            verdict = TOO_FEW_SEEDS
        yield RankTest(
            case=case.label,
            first=first,
            second=second,
            p=p,
            p_holm=p_holm,
            effect=effect,
            verdict=verdict,
        )


def _notes(study: Study, runs: Sequence[Result], tests: Sequence[RankTest]) -> Iterator[str]:
    planned = len(study.cases) * len(study.contenders) * len(study.seeds)
    if len(runs) < planned:
        yield f"The study is unfinished: it has {len(runs)} of {planned} runs."
    if any(test.verdict == TOO_FEW_SEEDS for test in tests):
        needed = statistics.seeds_needed(math.comb(len(study.contenders), 2))
        yield (
            f"Too few seeds to tell: among {len(study.contenders)} contenders no difference can "
            f"be significant with fewer than {needed} seeds, and a small one takes many more."
        )
    for status, verb in (("failed", "failed"), ("infeasible", "found no feasible network")):
        if count := sum(run.status == status for run in runs):
            yield f"{count} of {len(runs)} runs {verb}. Such runs rank last; runs.csv says why."
    deadlines = {case.label: case.budget.seconds or math.inf for case in study.cases}
    late = [run for run in runs if run.seconds > 1.1 * deadlines[run.case] + 0.5]
    if late:
        names = ", ".join(dict.fromkeys(run.contender for run in late))
        yield f"{len(late)} of {len(runs)} runs overran their time by more than 10 %: {names}."
    if len(versions := sorted({run.version for run in runs if run.version})) > 1:
        yield f"The runs come from different versions of henforge: {', '.join(versions)}."
