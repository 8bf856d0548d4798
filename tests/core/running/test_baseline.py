"""The plant with no heat recovery, against which a saving is measured."""

from pytest import approx

import henforge
from henforge import Case, Costs, Network, Stream, Unit, Utility
from henforge.plugin.documents import saving_of


def test_tower_water_takes_a_stream_as_far_as_it_can_before_brine():
    case = Case(
        dt_min=5,
        overall_u=1,
        costs=Costs(0, 0, 1, annualisation=1),
        streams=[Stream("milk", 75, 4, cp=10)],
        utilities=[Utility("brine", "cold", -6, -2, 200), Utility("tower", "cold", 20, 30, 10)],
    )
    on_brine = Network([Unit("K", "milk", "brine", [710])], {"milk": ["K"]})
    plain = saving_of(henforge.evaluate(case, on_brine)).plain
    assert plain.tac == approx(10 * (75 - 25) * 10 + 10 * (25 - 4) * 200)
