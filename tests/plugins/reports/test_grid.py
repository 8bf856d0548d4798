"""The diagram is read back from its SVG, and compared with the network that it claims to show."""

import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from henforge import InputError, Splitter, evaluate, targets
from henforge.plugin import walk
from henforge.plugin.pages import grid_html

NS = "{http://www.w3.org/2000/svg}"


def groups(svg, kind):
    """The diagram's groups of one class, by the name that their tooltip starts with."""
    found = ElementTree.fromstring(svg).iter(f"{NS}g")
    return {
        group.findtext(f"{NS}title").split(":")[0]: group
        for group in found
        if kind in group.get("class", "").split()
    }


def words(element):
    return [text.text for text in element.iter(f"{NS}text")]


def centres(unit):
    return [(int(end.get("cx")), int(end.get("cy"))) for end in unit.iter(f"{NS}circle")]


def corners(element):
    return [
        tuple(map(int, point.split(",")))
        for line in element.iter(f"{NS}polyline")
        for point in line.get("points").split()
    ]


def bent(svg):
    return {name for name, unit in groups(svg, "unit").items() if len(set(dict(centres(unit)))) > 1}


def in_series(path):
    """Every pair of units of which the first is upstream of the second."""
    names = [[each for each in walk([step]) if isinstance(each, str)] for step in path]
    for earlier, later in combinations(names, 2):
        yield from ((first, second) for first in earlier for second in later)
    for step in path:
        if isinstance(step, Splitter):
            for branch in step.branches:
                yield from in_series(branch)


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6), streams=st.integers(2, 9))
def test_every_stream_meets_its_units_in_the_order_of_its_path(tangle, render, seed, streams):
    design = tangle(seed, streams)
    drawn = {name: centres(unit) for name, unit in groups(render("svg", design), "unit").items()}
    assert drawn.keys() == {unit.name for unit in design.equipment}
    for stream in design.case.streams:
        end, onward = (0, 1) if stream.is_hot else (-1, -1)
        for upstream, downstream in in_series(design.network.paths[stream.name]):
            assert onward * (drawn[downstream][end][0] - drawn[upstream][end][0]) > 20
    places = [centre for ends in drawn.values() for centre in ends]
    assert len(set(places)) == len(places)


def test_hot_streams_run_rightwards_above_cold_ones_that_run_leftwards(hydrotreater, render):
    lines = {name: corners(g) for name, g in groups(render("svg", hydrotreater), "stream").items()}
    assert list(lines) == ["H1", "H2", "H3", "C1", "C2", "C3", "C4"]
    assert all(upper[0][1] < lower[0][1] for upper, lower in pairwise(lines.values()))
    assert [start < end for start, end in lines.values()] == 3 * [True] + 4 * [False]


def test_only_a_cycle_bends_a_match_and_it_bends_one(hydrotreater, nested, render):
    assert bent(render("svg", hydrotreater)) == set()
    assert bent(render("svg", nested)) in ({"E4"}, {"E5"})


def test_a_match_shows_its_name_duty_and_both_outlets(textbook, render):
    units = groups(render("svg", textbook), "unit")
    assert words(units["E2"]) == ["E2", "90.0", "90", "125.0"]
    assert words(units["F"]) == ["H", "F", "20"]
    assert words(groups(render("svg", textbook), "stream")["H4"])[1:3] == ["150.0", "30.0"]


def test_nested_splits_show_their_shares_and_mixed_temperatures(nested, render):
    root = ElementTree.fromstring(render("svg", nested))
    splits = [words(g) for g in root.iter(f"{NS}g") if g.get("class") == "split"]
    # Effluent is at 260 °C; 2,400 kW leave a flow of 24 kW/K, and 5,000 kW all 40 kW/K.
    assert ["45%", "55%", "160.0"] in splits
    assert ["60%", "40%", "135.0"] in splits
    units = groups(render("svg", nested), "unit")
    assert len({centres(units[name])[0][1] for name in ("E2", "E3", "E4")}) == 3


def test_idle_streams_and_units_are_marked_in_their_own_period(nested, render):
    assert groups(render("svg", nested), "idle").keys() == {"F4"}
    assert groups(render("svg", nested, period="winter"), "idle").keys() == {"Jacket", "E7", "K4"}


def test_a_bypass_is_drawn_on_its_own_side_with_its_fraction(with_bypasses, render):
    units = groups(render("svg", with_bypasses), "unit")
    bypassed = [unit for unit in with_bypasses.equipment if unit.type == "exchanger"]
    assert {unit.bypass.side for unit in bypassed} == {"hot", "cold"}
    for unit in bypassed:
        _, y = centres(units[unit.name])[0 if unit.bypass.side == "hot" else 1]
        assert corners(units[unit.name])[2][1] == y
        (shown,) = re.findall(r"(\d+)%", " ".join(words(units[unit.name])))
        assert int(shown) == pytest.approx(100 * unit.bypass.fraction[0], abs=1)


def test_a_custom_unit_shows_its_type_and_power(with_custom_unit, render):
    pump = groups(render("svg", with_custom_unit), "unit")["E3"]
    assert {"heat-pump", "+ 12.5 power"} <= set(words(pump))
    assert len(pump.findall(f"{NS}rect")) == 2


def test_a_heater_names_its_utility_only_if_there_is_a_choice(nested, render):
    units = groups(render("svg", nested), "unit")
    assert "LP steam" in words(units["F1"])
    assert "Water" not in words(units["K2"])


def test_the_pinch_of_a_least_energy_network_is_one_straight_line(textbook, render):
    svg = render("svg", textbook)
    (pinch,) = groups(svg, "pinch").values()
    (x,) = {x for x, _ in corners(pinch)}
    assert words(pinch) == ["Pinch 90.0 °C", "80.0 °C"]
    left = {name for name, unit in groups(svg, "unit").items() if centres(unit)[0][0] < x}
    assert left == {"F", "E1", "E2"}


def test_the_pinch_rings_the_ends_in_which_a_stream_passes_it(hydrotreater, render):
    svg = render("svg", hydrotreater)
    (pinch,) = groups(svg, "pinch").values()
    units = groups(svg, "unit")
    assert set(centres(pinch)) == {*centres(units["E2"]), centres(units["E5"])[0]}


def sides_of_the_pinch(svg):
    """Whether each end of each unit is left of the pinch, which must be one straight line."""
    (pinch,) = groups(svg, "pinch").values()
    (line,) = {x for x, _ in corners(pinch)}
    return {name: [x < line for x, _ in centres(g)] for name, g in groups(svg, "unit").items()}


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6), streams=st.integers(2, 9))
def test_without_mixers_the_pinch_is_straight_and_true(tangle, render, seed, streams):
    design = tangle(seed, streams)
    series = {
        s: [n for n in walk(p) if isinstance(n, str)] for s, p in design.network.paths.items()
    }
    design = evaluate(design.case, attrs.evolve(design.network, paths=series))
    for pinch in sorted(targets(design.case).periods[0].pinches, key=lambda each: each.hot)[-1:]:
        is_left = sides_of_the_pinch(render("svg", design))
        for unit in design.equipment:
            ends = [(unit.hot_in[0], unit.hot_out[0], pinch.hot)] * (unit.type != "heater")
            ends += [(unit.cold_out[0], unit.cold_in[0], pinch.cold)] * (unit.type != "cooler")
            for left, (top, bottom, level) in zip(is_left[unit.name], ends, strict=True):
                assert top > level if left else bottom < level


def test_the_pinch_is_straight_in_every_period_of_a_page(hydrotreater, render):
    pictures = re.findall(
        r'<figure class="diagram.*?(<svg.*?</svg>)',
        render("html", hydrotreater).decode(),
        re.DOTALL,
    )
    assert [sides_of_the_pinch(each)["UC1"] for each in pictures] == 3 * [[True]]


def test_marked_units_are_highlighted_and_labelled(textbook):
    pages = grid_html(textbook), grid_html(textbook, 0, {"E2": "<new>"})
    plain, marked = (page[page.index("<svg") :].partition("</figure>")[0] for page in pages)
    assert "<new>" in words(groups(marked, "unit")["E2"])
    assert marked.count("<circle") == plain.count("<circle") + 2


def test_an_unknown_period_is_refused_with_the_known_ones(nested, render):
    with pytest.raises(InputError, match=r"no period spring.*summer, winter"):
        render("svg", nested, period="spring")


def test_names_stay_text_in_a_well_formed_file(hostile, render):
    root = ElementTree.fromstring(render("svg", hostile))
    assert {"<script>alert(1)</script>", "=1+1", hostile.case.name} <= set(words(root))
    assert not {f"{NS}script", f"{NS}img", f"{NS}b"} & {element.tag for element in root.iter()}


def test_a_network_with_no_units_still_has_its_streams(textbook, render):
    bare = attrs.evolve(textbook, equipment=(), network=attrs.evolve(textbook.network, paths={}))
    assert len(groups(render("svg", bare), "stream")) == 4


def test_temperatures_and_the_pinch_are_in_the_cases_unit(textbook, render):
    def fahrenheit(side):
        return attrs.evolve(side, supply=side.supply * 1.8 + 32, target=side.target * 1.8 + 32)

    case = attrs.evolve(
        textbook.case,
        temperature_unit="F",
        streams=map(fahrenheit, textbook.case.streams),
        utilities=map(fahrenheit, textbook.case.utilities),
    )
    svg = render("svg", evaluate(case, textbook.network))
    (pinch,) = groups(svg, "pinch").values()
    assert words(pinch) == ["Pinch 194.0 °F", "176.0 °F"]
    assert len({x for x, _ in corners(pinch)}) == 1
    assert words(groups(svg, "unit")["E2"]) == ["E2", "194.0", "90", "257.0"]


def test_final_coolers_stand_right_of_every_match_despite_a_cycle(nested, render):
    x = {name: centres(unit)[-1][0] for name, unit in groups(render("svg", nested), "unit").items()}
    assert min(x["K2"], x["K3"], x["K4"]) > x["E5"]
