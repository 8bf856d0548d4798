"""The caps on emissions and investment, against figures worked by hand."""

import math

import pytest
from hypothesis import strategies as st

import henforge
from henforge import Network, Unit
from henforge.plugin.files import compose
from henforge.testing import check_constraint
from henforge_plugins.constraints.caps import MaxEmissions, MaxInvestment

FACTORS = {"utilities.MP steam.emission_factor": 2.0, "utilities.water.emission_factor": 0.1}
NETWORK = Network(
    (
        Unit("E1", "H1", "C1", (1000, 1000)),
        Unit("HU1", "MP steam", "C1", (100, 100)),
        Unit("CU1", "H1", "water", (0, 200)),
    ),
    {"H1": ("E1", "CU1"), "C1": ("E1", "HU1")},
)
EMISSIONS = 2.0 * 100 + 0.1 * 200 * 3 / 4


def area(duty, first, second):
    return duty / 0.5 / ((first - second) / math.log(first / second))


# E1 is sized by the summer, and CU1 by the winter. C1 is between them at 120.9 °C.
BETWEEN = 30 + 1000 / 11
AREAS = area(1000, 150 - BETWEEN, 20) + area(100, 200 - BETWEEN, 70) + area(200, 140 / 3, 40)
INVESTMENT = 3 * 1000 + 100 * AREAS


def capped(plant, name, most, others=FACTORS):
    return henforge.load_config(plant(), {f"constraints.{name}.most": most, **others})


@pytest.mark.parametrize(
    ("name", "figure"), [("max-emissions", EMISSIONS), ("max-investment", INVESTMENT)]
)
def test_the_check_reports_a_breach_and_its_amount(plant, name, figure):
    assert henforge.evaluate(capped(plant, name, figure), NETWORK).feasible
    (breach,) = henforge.evaluate(capped(plant, name, 0.99 * figure), NETWORK).violations
    assert breach.subject == name
    assert breach.amount == pytest.approx(0.01 * figure)
    assert breach.message.startswith(f"{name}: the design has ")


@pytest.mark.parametrize("cap", [MaxEmissions(0.0), MaxInvestment(12_000.0)])
def test_the_search_and_the_check_agree_at_a_cap_of_zero_and_on_valves(plant, cap):
    case = henforge.load_case(plant(), FACTORS | {"costs.splitter": 500, "costs.bypass": 3000})
    check_constraint(cap, cases=st.just(case), examples=1)


@pytest.mark.parametrize(
    ("name", "most", "others", "words"),
    [
        ("max-emissions", 10.0, {}, "no utility of the case has an emission_factor"),
        ("max-emissions", math.inf, FACTORS, "most"),
        ("max-investment", -1.0, {}, "most"),
        ("max-investment", 1e4, {"costs.heater.annualisation": 0}, "annualisation"),
    ],
)
def test_a_cap_that_cannot_be_kept_is_refused(plant, name, most, others, words):
    with pytest.raises(henforge.InputError, match=f"{name}.*{words}"):
        compose(capped(plant, name, most, others))


def test_a_cap_needs_its_figure(plant):
    config = henforge.load_config(plant(), {"constraints.use": ["max-investment"]})
    with pytest.raises(henforge.InputError, match=r"max-investment.*most"):
        compose(config)
