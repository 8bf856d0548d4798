import math

import attrs
import pytest

from henforge._applications.compare.analysis import analyse
from henforge._applications.compare.model import Budget, Result, Study, StudyCase


def analysed(costs, change=None, **case):
    """The comparison of one case, from each contender's costs by seed. None is a failed run."""
    study = Study(
        name="study",
        cases=(StudyCase(label="plant", budget=Budget(seconds=10), configs={}, **case),),
        contenders=tuple(costs),
        seeds=tuple(range(max(map(len, costs.values())))),
    )
    runs = [
        Result(
            case="plant",
            contender=contender,
            seed=seed,
            status="failed" if tac is None else "feasible",
            tac=tac,
            seconds=10.0,
            version="1.0",
        )
        for contender, sample in costs.items()
        for seed, tac in enumerate(sample)
    ]
    runs[0] = attrs.evolve(runs[0], **change or {})
    return analyse(study, runs)


def test_a_summary_by_hand():
    [summary] = analysed({"a": [130, 101, 110, 104]}, best_known=100, target=105).summaries
    assert (summary.best, summary.median, summary.worst) == (101, 107, 130)
    assert (summary.lower_quartile, summary.upper_quartile) == (103.25, 115)
    assert (summary.best_gap, summary.median_gap) == pytest.approx((0.01, 0.07))
    assert (summary.success_rate, summary.expected_seconds) == (0.5, 20.0)


def test_without_a_best_known_cost_the_lowest_of_all_contenders_serves():
    dearer, _ = analysed({"a": [201, 203], "b": [200, 210]}).summaries
    assert (dearer.best_known, dearer.target, dearer.success_rate) == (200, 202, 0.5)


def test_the_default_target_lies_above_a_negative_cost_too():
    [summary] = analysed({"a": [-200, -199]}).summaries
    assert (summary.target, summary.success_rate) == (-198, 1.0)


def test_a_contender_gains_nothing_by_failing():
    comparison = analysed({"lucky": [1] + [None] * 9, "steady": [5] * 10})
    assert comparison.summaries[0].median == math.inf
    assert comparison.tests[0].verdict == "steady is cheaper"
    assert "9 of 20 runs failed" in comparison.notes[0]


@pytest.mark.parametrize(
    ("seeds", "p_holm", "verdict"),
    [(4, 3 * 2 / 70, "too few seeds to tell"), (5, 3 * 2 / 252, "a is cheaper")],
)
def test_three_contenders_need_five_seeds(seeds, p_holm, verdict):
    costs = {name: [100 * i + seed for seed in range(seeds)] for i, name in enumerate("abc", 1)}
    comparison = analysed(costs)
    assert comparison.tests[0].p_holm == pytest.approx(p_holm)
    assert comparison.tests[0].verdict == verdict
    assert any("fewer than 5 seeds" in note for note in comparison.notes) == (seeds == 4)


def test_enough_seeds_that_overlap_show_no_difference():
    [test] = analysed({"a": [1, 3, 5, 7, 9], "b": [2, 4, 6, 8, 10]}).tests
    assert (test.verdict, test.effect) == ("no difference shown", 15 / 25)


def test_a_case_without_any_design_has_no_tests():
    assert analysed({"a": [None], "b": [None]}).tests == ()


@pytest.mark.parametrize(
    ("change", "note"),
    [({"seconds": 13.0}, "overran their time"), ({"version": "2.0"}, "henforge: 1.0, 2.0")],
)
def test_what_makes_a_comparison_unfair_is_noted(change, note):
    assert analysed({"a": [1, 2]}).notes == ()
    assert note in analysed({"a": [1, 2]}, change).notes[0]
