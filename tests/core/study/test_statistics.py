import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from henforge import Progress
from henforge._applications.compare import ranks, statistics
from henforge._applications.compare.model import Result

samples = st.lists(st.sampled_from([1.0, 2.0, 3.0, 4.0, 5.0, math.inf]), min_size=1, max_size=5)


def run(*history, seconds=10.0, evaluations=1000):
    return Result(
        case="case",
        contender="contender",
        seed=1,
        status="feasible",
        tac=history[-1][2],
        seconds=seconds,
        evaluations=evaluations,
        history=tuple(Progress(*point) for point in history),
    )


def wins(first, second):
    return sum((a < b) + (a == b) / 2 for a in first for b in second)


@given(st.lists(st.floats(-1e9, 1e9), min_size=1), st.sampled_from([0.25, 0.5, 0.75]))
def test_quantiles_of_finite_costs_are_numpys(costs, share):
    assert statistics.quantile(costs, share) == pytest.approx(np.quantile(costs, share), abs=1e-6)


def test_expected_effort_charges_misses_in_full_and_hits_up_to_the_target():
    runs = [
        run((1.0, 100, 120.0), (2.0, 200, 100.0), (9.0, 900, 90.0)),
        run((0.5, 50, None), (4.0, 400, 99.0)),
        run((1.0, 100, 101.0)),
    ]
    assert statistics.expected_effort(runs, 100.0) == ((2 + 4 + 10) / 2, (200 + 400 + 1000) / 2)
    assert statistics.expected_effort(runs, 80.0) == (math.inf, math.inf)


def test_the_checked_cost_decides_success_whatever_the_history_says():
    base = {"case": "c", "contender": "o", "seed": 1, "status": "feasible", "seconds": 3.0}
    hopeful = Result(**base, tac=101.0, history=(Progress(1.0, 10, 99.0),))
    silent = Result(**base, tac=99.0, evaluations=30)
    assert statistics.first_hit(hopeful, 100.0) is None
    assert statistics.first_hit(silent, 100.0) == Progress(3.0, 30, 99.0)


def test_five_runs_wholly_cheaper_than_five_are_two_orders_in_252():
    p, effect = statistics.rank_test([1, 2, 3, 4, 5], [6, 7, 8, 9, 10])
    assert (p, effect) == (pytest.approx(2 / 252), 1.0)


def test_three_tied_runs_a_side_are_not_significant():
    # The normal approximation gives 0.047 here.
    assert statistics.rank_test([2.0] * 3, [1.0] * 3) == (pytest.approx(2 / 20), 0.0)


def test_ten_tied_runs_against_six_and_four_dearer_are_not_significant():
    # The normal approximation gives 0.034 here.
    p, effect = statistics.rank_test([1.0] * 10, [1.0] * 6 + [2.0] * 4)
    assert (p, effect) == (pytest.approx(2 * math.comb(10, 4) / math.comb(20, 4)), 0.7)


@pytest.mark.parametrize(("runs", "misses"), [(10, (2, 8)), (100, (30, 45)), (5000, (1, 7))])
def test_two_costs_make_it_fishers_exact_test(runs, misses):
    first, second = ([1.0] * (runs - n) + [2.0] * n for n in misses)
    fisher = stats.fisher_exact([[runs - n, n] for n in misses], alternative="greater")
    assert statistics.rank_test(first, second)[0] == pytest.approx(2 * fisher.pvalue)


def test_without_ties_it_is_scipys_exact_test():
    first, second = np.arange(30.0), np.arange(25.0) * 1.001 + 7.5
    exact = stats.mannwhitneyu(first, second, method="exact")
    assert statistics.rank_test(first, second)[0] == pytest.approx(exact.pvalue)


@pytest.mark.parametrize("tied", [1, 4, 20])
def test_a_hundred_seeds_a_side_are_exact_however_they_tie(monkeypatch, tied):
    monkeypatch.delattr(ranks, "_normal_p")
    first, second = (np.arange(start, start + 200, 2) // tied + 1.0 for start in (0, 15))
    normal = stats.mannwhitneyu(first, second, method="asymptotic").pvalue
    assert statistics.rank_test(first, second)[0] == pytest.approx(normal, rel=0.02)


def test_too_many_orders_take_the_normal_approximation_with_its_tie_correction(monkeypatch):
    monkeypatch.setattr(ranks, "MOST_ADDITIONS", 0)
    first, second = [1.0] * 8 + [2.0] * 2, [1.0] * 2 + [2.0] * 8
    variance = 100 / 12 * (21 - 2 * (10**3 - 10) / (20 * 19))
    z = (80 - 50 - 0.5) / math.sqrt(variance)
    assert statistics.rank_test(first, second) == pytest.approx((math.erfc(z / math.sqrt(2)), 0.8))


def test_costs_that_differ_in_the_last_digits_are_ties():
    first = [6_203_070.01 + 0.01 * i for i in range(6)]
    assert statistics.rank_test(first, [cost + 1 for cost in first]) == (1.0, 0.5)


@given(samples, samples)
def test_rank_test_agrees_with_counting_every_order(first, second):
    pool = first + second
    orders = [
        wins([pool[i] for i in chosen], [c for i, c in enumerate(pool) if i not in chosen])
        for chosen in itertools.combinations(range(len(pool)), len(first))
    ]
    seen = wins(first, second)
    tail = min(sum(u <= seen for u in orders), sum(u >= seen for u in orders)) / len(orders)
    p, effect = statistics.rank_test(first, second)
    assert effect == pytest.approx(seen / (len(first) * len(second)))
    assert p == pytest.approx(min(1.0, 2 * tail))


def test_holm_steps_down_and_never_reorders():
    adjusted = statistics.holm([0.01, 0.04, 0.03, 0.005, 0.9])
    assert adjusted == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])
