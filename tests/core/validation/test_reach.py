import pytest

import henforge
from henforge._model.validation import unreachable_targets


def test_the_message_gives_the_place_the_fact_and_the_way_out(plant):
    path = plant()
    case = henforge.load_case(path, {"streams.C1.target": [130, 370]})
    assert unreachable_targets(case) == [
        f"{path}: stream C1, period winter: no hot utility or stream can reach its target of "
        "370 °C. The hottest, MP steam, is at 200 °C and dt_min is 10 K. "
        "Add a hot utility above 380 °C."
    ]


@pytest.mark.parametrize(
    "overrides",
    [
        {"streams.C1.target": 190},
        {"streams.C1.target": 370, "streams.C1.soft": True},
        {"streams.C1.target": [130, 370], "streams.C1.cp": [11, 0]},
        {"streams.C1.target": 370, "streams.H1.supply": 380},
        {"streams.C1.target": 194, "streams.C1.dt_contribution": 1},
        {"limits.forbidden": [["MP steam", "C1"]]},
    ],
)
def test_what_can_be_reached_passes(plant, overrides):
    assert unreachable_targets(henforge.load_case(plant(), overrides)) == []


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"streams.H1.target": 15}, "Add a cold utility below 5 °C"),
        ({"streams.C1.target": 190, "streams.C1.dt_contribution": 6}, "least approach is 11 K"),
        ({"streams.C1.target": 185, "temperature_unit": "F"}, "above 203 °F"),
        ({"streams.C1.target": 180, "limits.forbidden": [["MP steam", "C1"]]}, "[limits] forbids"),
        ({"streams.C1.target": 180, "utilities.MP steam.target": 35}, "MP steam leaves at 35 °C"),
        (
            {"streams.C1.target": 370, "streams.H1.supply": 380, "streams.H1.cp": [10, 0]},
            "stream C1, period winter",
        ),
    ],
)
def test_what_cannot_be_reached_is_explained(plant, overrides, message):
    [fault] = unreachable_targets(henforge.load_case(plant(), overrides))
    assert message in fault
