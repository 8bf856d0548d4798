import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import henforge
from henforge import Case, Limits, Period, Stream, Utility
from henforge._verification.pinch import unmeetable_limits

STEAM = Utility("steam", "hot", 250, 250, price=100)
WATER = Utility("water", "cold", 5, 15, price=10)
HOT, COLD = Stream("H", 200, 50, cp=1), Stream("C", 100, 230, cp=2)


def faults(*streams, utilities=(STEAM, WATER), **keys):
    return unmeetable_limits(Case(dt_min=10, streams=streams, utilities=utilities, **keys))


def with_limit(case, limit):
    heating, cooling = case.utilities
    return attrs.evolve(case, utilities=[attrs.evolve(heating, limit=limit), cooling])


def test_a_limit_below_what_a_period_needs(hydrotreater):
    (fault,) = unmeetable_limits(with_limit(hydrotreater, 20_000))
    for part in ("hydrotreater.toml", "middle-of-run", "20,587.7 kW", "HU", "20,000.0 kW"):
        assert part in fault
    assert unmeetable_limits(with_limit(hydrotreater, 20_587.7)) == []


def test_no_shipped_case_is_refused(configs):
    paths = list((configs / "cases").glob("*.toml"))
    assert paths
    assert [fault for path in paths for fault in unmeetable_limits(henforge.load_case(path))] == []


def test_a_missing_kind_of_utility():
    (fault,) = faults(HOT, COLD, utilities=[STEAM])
    assert "60.0 kW of cooling, but the case has no cold utility" in fault
    assert "at 40 °C or below" in fault


def test_a_missing_level_though_each_target_is_in_reach():
    # H reaches C's target, but above 145 °C shifted it has 100 kW for a need of 200 kW.
    streams = Stream("H", 250, 50, cp=1), Stream("C", 100, 190, cp=4)
    (fault,) = faults(*streams, utilities=[Utility("LP", "hot", 150, 150), WATER])
    assert "100.0 kW of heating, that no hot utility is hot enough to give" in fault
    assert "at 183.33 °C or above" in fault


def test_a_limit_on_the_only_level_that_is_hot_enough():
    low = Utility("LP", "hot", 150, 150)
    (fault,) = faults(HOT, COLD, utilities=[attrs.evolve(STEAM, limit=100), low, WATER])
    assert "130.0 kW of heating, but the limit on steam is 100.0 kW" in fault


def test_a_utility_whose_return_is_too_cold():
    boiler = Stream("boiler", 150, 150, duty=100, kind="cold")
    (fault,) = faults(boiler, utilities=[Utility("oil", "hot", 250, 120)])
    assert "from its supply to its target" in fault


def test_forbidden_matches_that_leave_a_stream_no_partner():
    (fault,) = faults(HOT, COLD, limits=Limits(forbidden=[("steam", "C")]))
    assert "keeps C from steam" in fault
    assert "Allow a match" in fault


def test_forbidden_matches_that_raise_the_need_past_a_limit():
    utilities = [attrs.evolve(STEAM, limit=200), WATER]
    assert faults(HOT, COLD, utilities=utilities) == []
    (fault,) = faults(HOT, COLD, utilities=utilities, limits=Limits(forbidden=[("H", "C")]))
    assert "260.0 kW of heating" in fault


def test_too_few_units(hydrotreater):
    (fault,) = unmeetable_limits(attrs.evolve(hydrotreater, limits=Limits(max_units=6)))
    assert "fewer than 7 units" in fault
    assert unmeetable_limits(attrs.evolve(hydrotreater, limits=Limits(max_units=7))) == []


@pytest.mark.parametrize(("max_area", "refused"), [(0.49, True), (0.5, False)])
def test_too_little_area(max_area, refused):
    boiler = Stream("boiler", 150, 150, duty=100, kind="cold")
    found = faults(boiler, overall_u=1, limits=Limits(max_units=2, max_area=max_area))
    assert bool(found) == refused


def test_many_periods_give_few_messages_with_the_worst_first():
    periods = [Period(f"p{k}") for k in range(9)]
    stream = Stream("C", 100, 200, cp=range(1, 10))
    found = faults(stream, utilities=[attrs.evolve(STEAM, limit=50)], periods=periods)
    assert len(found) == 4
    assert "period p8" in found[0]
    assert "6 more periods" in found[-1]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["exchanger", "heater", "cooler"]),
            st.floats(50, 200),
            st.sampled_from([0, 0.1, 30]),
            st.floats(0.01, 1e6),
            st.booleans(),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_a_case_made_from_a_network_is_never_refused(units):
    """Each unit gets streams of its own, and every limit is set to just what the units use."""
    streams, matches, used = [], set(), {"steam": 0.0, "water": 0.0}
    for k, (service, inlet, span, duty, soft) in enumerate(units):
        hot = "steam" if service == "heater" else f"H{k}"
        cold = "water" if service == "cooler" else f"C{k}"
        matches.add((hot, cold))
        for name in used.keys() & {hot, cold}:
            used[name] += duty
        if hot not in used:
            ends = inlet + span + 10, inlet + 10 - span * soft
            streams.append(Stream(hot, *ends, duty=duty * (1 + soft), kind="hot", soft=soft))
        if cold not in used:
            streams.append(Stream(cold, inlet, inlet + span, duty=duty, kind="cold"))
    utilities = [attrs.evolve(each, limit=used[each.name]) for each in (STEAM, WATER)]
    sides = [*streams, *utilities]
    pairs = {(a.name, b.name) for a in sides for b in sides if a.is_hot and not b.is_hot}
    limits = Limits(forbidden=sorted(pairs - matches), max_units=len(units), max_area=1e5)
    assert faults(*streams, utilities=utilities, limits=limits, overall_u=1) == []
