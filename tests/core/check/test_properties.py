"""What holds for any network of any case."""

import json

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import henforge
from henforge._composition.registry import Registry
from henforge._files.design import design_json
from henforge._files.network import structure_network
from henforge._model.network import STANDARD_UNITS
from henforge._running import specifying
from henforge.testing import cases, check_energy_balance, designs, networks
from henforge.testing._samples import Booster
from henforge.testing._trial import Trial, for_all
from henforge_plugins.simulators import nodal

CORRECTIONS = [entry.component for entry in Registry().of_kind("correction")]
CUSTOM_UNITS = [
    entry.component()
    for entry in Registry(extra=[Booster]).of_kind("units")
    if entry.component.name not in STANDARD_UNITS
]


@given(st.data(), cases(), st.sampled_from(CORRECTIONS))
def test_energy_balances_with_every_unit_type_correction_and_kind_of_stream(data, case, correction):
    network = data.draw(networks(case, CUSTOM_UNITS))
    check_energy_balance(Trial.of(*CUSTOM_UNITS, correction).evaluate(case, network))


@given(designs(cases(plain=True)))
def test_hot_less_cold_utility_is_the_streams_net_demand_whatever_the_network(design):
    per_kelvin = 1.8 if design.case.temperature_unit == "F" else 1.0
    for period in range(len(design.case.periods)):
        needs = [
            stream.cp[period] * (stream.target[period] - stream.supply[period]) / per_kelvin
            for stream in design.case.streams
        ]
        bought = design.utility_loads["furnace"][period] - design.utility_loads["brine"][period]
        assert bought == approx(sum(needs), abs=1e-9 * sum(map(abs, needs)))


@given(designs())
def test_a_design_survives_a_round_trip_through_json(design):
    written = design_json(design)
    again = henforge.evaluate(design.case, structure_network(json.loads(written)))
    assert design_json(again) == written
    assert again.equipment == design.equipment


@settings(max_examples=20)
@given(cases(limits=False))
def test_no_feasible_design_uses_less_utility_than_the_pinch_target(case):
    # With free equipment the search presses against the target, which random networks do not.
    free = attrs.evolve(case, costs=henforge.Costs(0, 0, 1, annualisation=1))
    design = Trial.of().design(free, henforge.Search(evaluations=4000, workers=1))
    for period, target in enumerate(henforge.targets(free).periods):
        rounding = 1e-6 * sum(case.curve(stream, period).duty for stream in case.streams)
        for kind, least in (("hot", target.hot_utility), ("cold", target.cold_utility)):
            loads = [design.utility_loads[u.name][period] for u in case.utilities if u.kind == kind]
            assert sum(loads) >= least - rounding


def test_the_properties_fail_if_a_mixer_loses_heat(monkeypatch):
    add_node = nodal.NodeEquations.node

    def leaking(equations, *terms, constant=0.0):
        if len(terms) == 2:
            terms = [(upstream, 0.999 * weight) for upstream, weight in terms]
        return add_node(equations, *terms, constant=constant)

    monkeypatch.setattr(nodal.NodeEquations, "node", leaking)
    with pytest.raises(AssertionError, match=r"energy does not balance\. The inlet"):
        for_all(designs(), check_energy_balance, 100)


def test_the_properties_fail_if_utility_goes_uncounted(monkeypatch):
    count = specifying._utility_loads
    monkeypatch.setattr(specifying, "_utility_loads", lambda *given: 0.999 * count(*given))
    with pytest.raises(AssertionError, match=r"energy does not balance\. Hot utility"):
        for_all(designs(), check_energy_balance, 100)
