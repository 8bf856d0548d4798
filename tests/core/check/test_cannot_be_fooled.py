"""A good design or component, spoilt in one way, fails with a message that names the cause."""

import functools
import math

import attrs
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import henforge
from henforge import Choice, Config, InputError, Network, PluginError, Unit, plugin
from henforge._composition.building import compose
from henforge._running.checking import basis_of
from henforge._verification.check import ComponentFault, check
from henforge.testing import check_component, designs
from henforge.testing._samples import PLAIN
from henforge.testing._trial import Trial
from henforge_plugins.costs.power_law import PowerLaw
from henforge_plugins.units.exchanger import Exchanger, Heater

CORRECTIONS = [
    Choice("counter-current"),
    Choice("constant"),
    Choice("shell-and-tube"),
    Choice("shell-and-tube", {"min_factor": 0.95, "max_shell_area": 40.0}),
    Choice("cross-flow"),
    Choice("cross-flow", {"mixed": "hot"}),
    Choice("cross-flow", {"mixed": "cold"}),
]
COSTS = [
    Choice("power-law"),
    Choice("mean-area"),
    Choice("per-shell"),
    Choice("per-shell", {"fixed_once": True}),
    Choice("materials", {"pressures": [{"up_to": 10, "factor": 1.2}]}),
]


def network(type=None, heater=None, duty=(1200.0, 1000.0)):
    """H1 heats C1, and utilities do the rest."""
    return Network(
        [
            Unit("E", "H1", "C1", duty, type),
            Unit("F1", "steam", "C1", [2200 - duty[0], 2640 - duty[1]], heater),
            Unit("F2", "steam", "C2", [2400, 2800]),
            Unit("K1", "H1", "water", [3600 - duty[0], 3630 - duty[1]]),
            Unit("K2", "H2", "water", [1650, 1650]),
        ],
        {"H1": ["E", "K1"], "H2": ["K2"], "C1": ["E", "F1"], "C2": ["F2"]},
    )


@functools.cache
def good(correction, cost):
    config = Config(case=PLAIN, correction=CORRECTIONS[correction], cost=COSTS[cost])
    return henforge.evaluate(config, network()), basis_of(compose(config))


def scaled(value, factor):
    if isinstance(value, dict):
        return {key: scaled(part, factor) for key, part in value.items()}
    return tuple(each * factor for each in value) if isinstance(value, tuple) else value * factor


def messages(design):
    return " ".join(violation.message for violation in design.violations)


@given(designs(), st.sampled_from(CORRECTIONS), st.sampled_from(COSTS))
def test_the_checks_own_formulas_agree_with_the_built_in_components(design, correction, cost):
    config = attrs.evolve(design.config, correction=correction, cost=cost)
    again = henforge.evaluate(config, design.network)
    assert [each.message for each in again.violations if isinstance(each, ComponentFault)] == []


MODELS = st.tuples(st.integers(0, len(CORRECTIONS) - 1), st.integers(0, len(COSTS) - 1))
FACTORS = st.floats(0.5, 0.999) | st.floats(1.001, 2.0) | st.just(math.nan)
UNIT_FIELDS = {
    "duty": "kW too",
    "cold_duty": "kW too",
    "required_area": "its area is given as",
    "correction": "its F_T of",
    "hot_in": "its hot inlet is given as",
    "cold_out": "its cold outlet is given as",
    "capital": "its capital cost is",
    "area": "but needs|but the cost law|it passes|do not fit",
}


@settings(max_examples=200)
@given(MODELS, st.sampled_from(list(UNIT_FIELDS)), FACTORS)
def test_a_wrong_figure_of_a_unit_is_found(models, field, factor):
    assume(not (math.isnan(factor) and "duty" in field))  # no file or search gives such a duty
    design, basis = good(*models)
    assert check(design, basis).feasible
    first, *others = design.equipment
    wrong = attrs.evolve(first, **{field: scaled(getattr(first, field), factor)})
    found = messages(check(attrs.evolve(design, equipment=(wrong, *others)), basis))
    assert any(cause in found for cause in UNIT_FIELDS[field].split("|")), found
    assert "E" in found


@given(
    MODELS, st.sampled_from(["tac", "utility_loads", "outlets", "capital", "utilities"]), FACTORS
)
def test_a_wrong_total_is_found(models, field, factor):
    design, basis = good(*models)
    holder = design if hasattr(design, field) else design.costs
    wrong = attrs.evolve(holder, **{field: scaled(getattr(holder, field), factor)})
    wrong = wrong if holder is design else attrs.evolve(design, costs=wrong)
    cause = {"utility_loads": "kW are counted", "outlets": "its outlet is"}.get(
        field, "annual cost"
    )
    assert cause in messages(check(wrong, basis))


@given(MODELS, st.floats(0.0, 0.9))
def test_a_wrong_bypass_is_found(models, factor):
    design, basis = good(*models)
    first, *others = design.equipment
    bypass = attrs.evolve(first.bypass, fraction=scaled(first.bypass.fraction, factor))
    wrong = attrs.evolve(design, equipment=(attrs.evolve(first, bypass=bypass), *others))
    assert "with its bypass as set it passes" in messages(check(wrong, basis))


@attrs.frozen
class Spoilt(plugin.UnitType):
    """A sound heat pump, unless `fault` says what it gets wrong."""

    name = "spoilt"

    fault: str = ""
    work: float = 0.5

    @plugin.interpreted
    def delivered(self, state):
        return state.duty * (1.0 + self.work + 0.01 * (self.fault == "creates heat"))

    @plugin.interpreted
    def size(self, plant, unit, states):
        unit.area = {"no area": 0.0, "small area": 4.0, "free": 0.0}.get(self.fault, 5.0)
        unit.extra_capital = -1e6 * (self.fault == "pays back")
        unit.utility = unit.hot if self.fault == "buys a stream" else plugin.NOWHERE
        for state in states:
            state.area = {"free": 0.0, "NaN area": math.nan}.get(self.fault, 5.0)
            state.power = self.work * state.duty
            state.running_cost = 100 * state.power
            if self.fault == "misspelt":
                state.margni = 1.0


COLD_SOURCE = attrs.evolve(
    PLAIN,
    periods=PLAIN.periods[:1],
    streams=(henforge.Stream("H", 100, 40, cp=10), henforge.Stream("C", 120, 180, cp=20)),
)


def lifted(duty, **options):
    given = duty * (1 + Spoilt(**options).work)
    units = [
        Unit("X", "H", "C", [duty], "spoilt"),
        Unit("K", "H", "water", [600 - duty]),
        Unit("F", "steam", "C", [1200 - given]),
    ]
    paths = {"H": ["X", "K"], "C": ["X", "F"]}
    return Trial.of(Spoilt(**options)).evaluate(COLD_SOURCE, Network(units, paths))


COMPONENT_FAULTS = {
    "creates heat": "it takes in",
    "no area": "it has an area of 0 m², but needs 5",
    "small area": "it has an area of 4 m², but needs 5",
    "NaN area": "negative or NaN",
    "free": "neither an area nor a capital cost",
    "pays back": "which is no price",
    "buys a stream": "it buys H, which is no utility",
}


@given(st.sampled_from(list(COMPONENT_FAULTS)), st.floats(10.0, 500.0))
def test_a_unit_type_with_one_fault_fails_by_that_cause(fault, duty):
    assert lifted(duty).feasible
    assert COMPONENT_FAULTS[fault] in messages(lifted(duty, fault=fault))


def test_work_must_pay_for_the_lift_as_carnot_says():
    # With no entropy made, 10 ln(373.15 / 343.15) = 20 ln(T / 393.15) gives the least work.
    least = (20 * 393.15 * (math.sqrt(373.15 / 343.15) - 1) - 300) / 300
    assert lifted(300, work=1.001 * least).feasible
    assert "negative entropy" in messages(lifted(300, work=0.999 * least))


def test_heat_does_not_go_uphill_by_itself_and_such_a_unit_has_no_area():
    design = lifted(300, work=0.0)
    assert "it moves heat 50 K uphill" in messages(design)
    assert (design.equipment[0].approach, design.equipment[0].area) == (approx((-50,)), math.inf)


def test_a_field_that_does_not_exist_cannot_be_set():
    with pytest.raises(AttributeError, match=r"no field 'margni'\. Did you mean 'margin'"):
        lifted(300, fault="misspelt")


@attrs.frozen
class Careless(plugin.UnitType):
    """Sets an area, and neither a margin nor a purchase."""

    name = "careless"

    @plugin.interpreted
    def size(self, plant, unit, states):
        unit.area = 500.0


@attrs.frozen
class CarelessHeater(Careless):
    """The same, on a utility."""

    role = plugin.HEATER


@attrs.frozen
class HeaterWithADrain(CarelessHeater):
    """Rejects a tenth of what it takes to the cooling water."""

    @plugin.interpreted
    def delivered(self, state):
        return 0.9 * state.duty

    @plugin.interpreted
    def size(self, plant, unit, states):
        unit.area, unit.utility = 500.0, plant.stream_count + 1
        for state in states:
            state.utility_load = 0.1 * state.duty


def test_the_approach_of_a_custom_unit_is_that_between_its_sides():
    design = Trial.of(Careless).evaluate(PLAIN, network("careless"))
    assert design.feasible
    assert design.equipment[0].approach == approx((180 - 85, 170 - 25 - 1000 / 24))


def test_a_utility_on_one_side_is_charged_and_limited_though_the_type_says_nothing():
    plain = Trial.of().evaluate(PLAIN, network())
    design = Trial.of(CarelessHeater).evaluate(PLAIN, network(heater="careless"))
    assert design.costs.utilities == approx(plain.costs.utilities)
    steam, water = PLAIN.utilities
    limited = attrs.evolve(PLAIN, utilities=(attrs.evolve(steam, limit=3000), water))
    assert "400 kW over" in messages(
        Trial.of(CarelessHeater).evaluate(limited, network(heater="careless"))
    )


def test_a_utility_on_one_side_is_charged_beside_a_third():
    design = Trial.of(HeaterWithADrain).evaluate(PLAIN, network(heater="careless"))
    assert design.equipment[1].operating == approx((0.75 * 1000 + 0.25 * 1640) * (100 + 1.5))
    assert not any(isinstance(each, ComponentFault) for each in design.violations)


def test_a_type_that_sets_no_margin_fails_its_contract_and_its_run():
    with pytest.raises(AssertionError, match="uphill"):
        check_component(Careless)
    cheap = attrs.evolve(COLD_SOURCE, costs=henforge.Costs(1, 0.001, 1, annualisation=1))
    with pytest.raises(PluginError, match="uphill"):
        Trial.of(Careless).design(cheap, henforge.Search(evaluations=500, workers=1))


@attrs.frozen
class Leaky(Careless):
    """A store that gives out in the second period what it took in the first, times `gain`."""

    stores = True

    gain: float = 1.0

    @plugin.interpreted
    def carry(self, plant, unit, states):
        states[0].cold.load, states[1].cold.load = 0.0, self.gain * 3 * states[0].duty


def test_a_store_must_balance_over_the_periods_and_give_its_heat_downhill():
    def faults(gain, duty=300.0):
        design = Trial.of(Leaky(gain=gain)).evaluate(PLAIN, network("careless", duty=(duty, 0.0)))
        return " ".join(each.message for each in design.violations if each.subject == "E")

    assert faults(1.0) == ""
    assert "over all periods, it takes in 225 kW and gives 247.5 kW" in faults(1.1)
    assert "over all periods, it moves heat 7.5 K uphill" in faults(1.0, 1300.0)


@attrs.frozen
class Undersized(Exchanger):
    """Stands in for the built-in exchanger, with a slip in its formula."""

    def size(self, plant, unit, states):
        Exchanger.size(self, plant, unit, states)
        unit.area *= 0.99
        for state in states:
            state.area *= 0.99


@attrs.frozen
class BuysTooLittle(Heater):
    """Stands in for the built-in heater, likewise."""

    def size(self, plant, unit, states):
        Heater.size(self, plant, unit, states)
        states[0].utility_load *= 0.9


def test_a_slip_in_the_searchs_own_formulas_is_found(monkeypatch):
    assert "its area is given as" in messages(Trial.of(Undersized).evaluate(PLAIN, network()))
    assert "kW are counted" in messages(Trial.of(BuysTooLittle).evaluate(PLAIN, network()))
    right = PowerLaw.capital
    monkeypatch.setattr(PowerLaw, "capital", lambda *given: 0.99 * right(*given))
    assert "but the cost law makes it" in messages(henforge.evaluate(PLAIN, network()))


def test_the_verdict_says_what_it_took_on_trust():
    @attrs.frozen
    class Flat(plugin.CostModel):
        name = "flat"

        def capital(self, plant, unit, states):
            return 1.0

    own, trusted = (Trial.of(*each).evaluate(PLAIN, network()) for each in ((), (Flat,)))
    assert set(own.checked) - set(trusted.checked) == {"Each unit's capital, by the cost law."}
    assert "the cost model flat" in trusted.unchecked[0]


@pytest.mark.parametrize(
    ("base", "members", "cause"),
    [
        (Careless, {"deliverd": lambda self, state: 0.0}, "Did you mean 'delivered'"),
        (Careless, {"rol": plugin.HEATER}, "Did you mean 'role'"),
        (Careless, {"stores": True}, "lacks the method carry"),
        (plugin.UnitType, {"sizing": lambda *_: None}, "lacks the method size"),
        (plugin.Correction, {"factor": lambda *_: 1.0, "shell": lambda *_: 2}, "mean 'shells'"),
        (plugin.CostModel, {"capital": lambda *_: None}, "Slip.capital must return its answer"),
        (plugin.Constraint, {"exces": lambda *_: 1.0}, "Did you mean 'excess'"),
    ],
)
def test_a_misspelt_or_missing_member_is_refused(base, members, cause):
    component = type("Slip", (base,), {"name": "slip", **members})
    with pytest.raises(InputError, match=cause):
        Trial.of(component).composed(PLAIN)


def test_an_objective_that_is_no_number_fails():
    class Undefined(plugin.Objective):
        name = "undefined"

        def of_network(self, plant, network):
            return math.nan

    assert "the objective undefined gives nan" in messages(
        Trial.of(Undefined).evaluate(PLAIN, network())
    )


def test_a_helper_with_a_similar_name_is_no_misspelling():
    class Helped(Careless):
        def deliver(self):
            return 5.0

        def size(self, plant, unit, states):
            unit.area = self.deliver()

    assert Trial.of(Helped).objection(PLAIN) is None
