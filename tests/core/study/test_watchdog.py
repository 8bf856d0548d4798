"""When a run counts as hung, on a made-up clock."""

import pytest

import henforge
from henforge import Progress, Search
from henforge._applications.compare.watchdog import Patience, Watchdog

TIMED, COUNTED = Search(seconds=20), Search(evaluations=1000)


def stopped_at(search, report, **patience):
    """The second at which a run is stopped, given what it says each second. None if it is not."""
    watchdog = Watchdog(search, Patience(**patience))
    for now in range(1, 5000):
        watchdog.wait(1.0)
        if said := report(now):
            watchdog.hear(Progress(*said, None))
        if watchdog.complaint:
            return now
    return None


def test_a_timed_run_has_three_budgets_and_ten_seconds_whether_it_speaks_or_not():
    assert stopped_at(TIMED, lambda now: (now, 100 * now)) == 71
    assert stopped_at(TIMED, lambda now: now < 5 and (now, 0)) == 71
    assert stopped_at(TIMED, lambda now: (now, 0), overrun=10, stall_seconds=1) == 211


def test_compiling_is_not_counted_before_the_search_or_within_it():
    assert stopped_at(TIMED, lambda now: now > 500 and (now - 500, 0)) == 571
    assert stopped_at(TIMED, lambda now: (max(min(now, 5), now - 500), 0)) == 571
    assert stopped_at(COUNTED, lambda now: (max(1, now - 500), 7), stall_seconds=30) == 532


def test_starting_and_compiling_do_not_last_for_ever():
    assert stopped_at(TIMED, lambda now: None) == 601
    assert stopped_at(COUNTED, lambda now: (min(now, 5), 0)) == 606
    assert stopped_at(TIMED, lambda now: None, stall_seconds=2000) == 2001


def test_a_counted_run_may_be_slow_but_may_not_stand_still():
    assert stopped_at(COUNTED, lambda now: (now, now // 500)) is None
    assert stopped_at(COUNTED, lambda now: (now, min(now, 50))) == 651


def test_a_counted_run_has_three_times_what_its_evaluations_took():
    assert stopped_at(COUNTED, lambda now: (now, 100 * now)) == 41


@pytest.mark.parametrize(("key", "value"), [("overrun", 0.5), ("stall_seconds", 0)])
def test_limits_that_no_run_could_keep_are_refused(bench, key, value):
    with pytest.raises(henforge.InputError, match=f"{key} is {value}, but must be"):
        henforge.compare(bench.write(**{key: value}), bench.out)
