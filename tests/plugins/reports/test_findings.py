"""Heat across the pinch, and the plant with no heat recovery."""

import math

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import henforge
from henforge import Equipment, Limits, Network, Splitter, Stream, Unit, Utility
from henforge._running.baseline import without_recovery
from henforge.plugin.documents import saving_of
from henforge_plugins.reports.flow import every, trace
from henforge_plugins.reports.pinch import analyse


def crossings(design, period=0):
    analysis = analyse(design)
    found = analysis.pinches[period].crossings(analysis.flows)
    return {(crossing.name, crossing.cause): crossing.heat for crossing in found}


def baseline(design, **changes):
    config = attrs.evolve(design.config, case=attrs.evolve(design.case, **changes))
    design = attrs.evolve(design, config=config)
    return without_recovery(design)


def test_a_least_energy_network_passes_nothing_across(textbook):
    assert crossings(textbook) == {}


def test_the_hydrotreater_agrees_with_a_hand_calculation(hydrotreater):
    # The pinch is at 245 / 220 °C. H1 has given 6,134.0 + 5,572.8 kW before E2, and H3 3,553.6 +
    # 9,253.6 before E5. C1 takes what it needs above 220 °C from E2 and a 15,272.3 kW heater.
    e2 = 201.6 * (393 - 245) - 6134.0 - 5572.8 - (209.4 * (356 - 220) - 15272.3)
    e5 = 137.4 * (354 - 245) - 3553.6 - 9253.6
    expected = {("E2", "exchanger"): e2, ("E5", "exchanger"): e5}
    assert crossings(hydrotreater) == pytest.approx(expected, abs=0.2)


def test_utilities_on_the_wrong_side_count(textbook):
    assert crossings(baseline(textbook)) == pytest.approx(
        {("U0", "cooler"): 3 * 80, ("U1", "cooler"): 1.5 * 60, ("U2", "heater"): 2 * 60}
    )


def test_mixing_across_the_pinch_counts(textbook):
    plain = baseline(textbook).network
    units = [attrs.evolve(u, duty=[150]) if u.name == "U0" else u for u in plain.units]
    paths = {**plain.paths, "H2": [Splitter([0.5], [["U0"], []]), "K"]}
    network = Network([*units, Unit("K", "H2", "Water", [180])], paths)
    # Half of H2 is cooled to 70 °C, 20 K below the pinch, and the other half warms it again.
    assert crossings(henforge.evaluate(textbook.case, network))["H2", "mixing"] == pytest.approx(30)


@pytest.mark.parametrize("kind", ["hot", "cold"])
def test_a_phase_change_at_the_pinch_lies_on_its_proper_side(textbook, kind):
    level = 90 if kind == "hot" else 80
    latent = Stream("Latent", level, level, duty=50, kind=kind)
    plain = baseline(textbook, streams=[*textbook.case.streams, latent])
    assert sum(crossings(plain).values()) == pytest.approx(450)


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6), streams=st.integers(2, 9))
def test_the_crossings_add_up_to_the_heating_above_target(tangle, seed, streams):
    design = tangle(seed, streams, periods=2)
    for period, target in enumerate(henforge.targets(design.case).periods):
        if target.pinches:
            excess = design.utility_loads["Steam"][period] - target.hot_utility
            assert sum(crossings(design, period).values()) == pytest.approx(excess, abs=0.1)


def test_traced_temperatures_are_those_of_the_check(nested):
    for flow in trace(nested):
        for passage in every(flow.passages):
            if isinstance(unit := passage.step, Equipment):
                traced = nested.case.from_kelvin(flow.kelvin_at(passage.leaving[0], 0))
                assert traced == pytest.approx((unit.hot_out if flow.hot else unit.cold_out)[0])


def test_the_plant_without_recovery_agrees_with_a_hand_calculation(textbook):
    ends = {330: (155, 55), 180: (135, 25), 230: (380, 265), 240: (320, 260)}
    areas = [duty * math.log(a / b) / (a - b) / 0.5 for duty, (a, b) in ends.items()]
    capital = sum(0.2 * (2000 + 300 * area**0.8) for area in areas)
    assert baseline(textbook).tac == pytest.approx(capital + 470 * 100 + 510 * 10)


def test_the_saving_and_the_payback_agree_with_a_hand_calculation(textbook, broken):
    saving = saving_of(textbook)
    assert saving.running == pytest.approx((470 - 20) * 100 + (510 - 60) * 10)
    extra = (textbook.costs.capital - saving.plain.costs.capital) / 0.2
    assert saving.payback == pytest.approx(extra / 49_500)
    assert saving_of(saving.plain).payback is None
    assert saving_of(broken) is None


def test_each_stream_gets_the_cheapest_utility_that_is_able_and_allowed(nested):
    def served_by(**changes):
        heaters = (unit for unit in baseline(nested, **changes).equipment if unit.type == "heater")
        return {unit.cold: unit.hot for unit in heaters}

    assert served_by() == {"Feed": "Steam", "Reboiler": "LP steam", "Wash": "LP steam"}
    limits = Limits(forbidden=[["LP steam", "Wash"]], max_units=2)
    assert served_by(limits=limits)["Wash"] == "Steam"


def test_there_is_no_baseline_if_only_a_process_stream_can_serve(textbook):
    lukewarm = Utility("Steam", "hot", 146, 146, price=100)
    assert baseline(textbook, utilities=[lukewarm, textbook.case.utilities[1]]) is None
