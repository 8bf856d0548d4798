"""The strategies give what they promise, so that properties over them are not empty."""

import pytest
from hypothesis import given

from henforge import Splitter
from henforge._model.validation import unreachable_targets, validate_case
from henforge.plugin import walk
from henforge.testing import cases, designs, exchanger_temperatures
from henforge.testing._trial import for_all


def splitters(path):
    return [step for step in walk(path) if isinstance(step, Splitter)]


def features(design):
    case, limits = design.case, design.case.limits
    curves = [case.curve(s, period) for s in case.streams for period in range(len(case.periods))]
    split = [splitter for path in design.network.paths.values() for splitter in splitters(path)]
    return {
        "several periods": len(case.periods) > 1,
        "idle": any(curve.duty == 0 for curve in curves),
        "latent": any(stream.supply == stream.target for stream in case.streams),
        "segments": any(stream.segments for stream in case.streams),
        "soft": any(stream.soft for stream in case.streams),
        "contribution": any(stream.dt_contribution for stream in case.streams),
        "negative price": any(utility.price < 0 for utility in case.utilities),
        "utility limit": any(utility.limit for utility in case.utilities),
        "forbidden": limits.forbidden,
        "max_units": limits.max_units,
        "max_area": limits.max_area,
        "no splits": not limits.splits,
        "nested": any(splitters(way) for splitter in split for way in splitter.branches),
        "empty branch": any(() in splitter.branches for splitter in split),
        "feasible": design.feasible,
        "infeasible": not design.feasible,
    }


def test_designs_have_every_kind_of_stream_limit_and_structure():
    seen = []
    for_all(designs(), lambda design: seen.append(features(design)), 60)
    assert [name for name in seen[0] if not any(each[name] for each in seen)] == []


@given(cases(limits=False))
def test_cases_are_valid_and_their_targets_within_reach(case):
    validate_case(case)
    assert unreachable_targets(case) == []


@given(exchanger_temperatures())
def test_exchanger_temperatures_are_possible_in_counter_current(ends):
    hot_in, hot_out, cold_in, cold_out = ends
    assert hot_in >= hot_out > cold_in <= cold_out < hot_in
    assert hot_in - hot_out + cold_out - cold_in != pytest.approx(0)
