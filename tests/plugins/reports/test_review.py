"""What a reviewer needs: their own units, datasheets, the inside of units, and a true record."""

import io
import math
import re

import attrs
import openpyxl
import pytest
from pytest import approx

import henforge
from henforge import Choice, Network, Period, Run, Search, Selection, Stream, Unit
from henforge.plugin.documents import why_unrepeatable
from henforge.plugin.pages import Measures


def said(content):
    """A page's or a picture's text."""
    markup = re.sub(r"<style.*?</style>", "", content.decode(), flags=re.DOTALL)
    return " ".join(re.sub(r"<[^>]*>", " ", markup).split())


def sheet(content, name):
    headings, *rows = openpyxl.load_workbook(io.BytesIO(content))[name].values
    return [dict(zip((h.replace("\n", " ") for h in headings), row, strict=True)) for row in rows]


def shown_in(case, temperature_unit="C", **units):
    display = attrs.evolve(case.display, **units)
    return attrs.evolve(case, temperature_unit=temperature_unit, display=display)


@pytest.fixture(scope="module")
def turned_down(textbook):
    """One match, bypassed in winter, and a heater that is turned down then."""
    streams = [Stream("H", (150, 190), 50, 10), Stream("C", 40, 200, 12.5)]
    case = attrs.evolve(
        textbook.case, streams=streams, periods=[Period("summer"), Period("winter")]
    )
    units = [
        Unit("E", "H", "C", [1000, 1100]),
        Unit("F", "Steam", "C", [1000, 900]),
        Unit("W", "H", "Water", [0, 300]),
    ]
    return henforge.evaluate(case, Network(units, {"H": ["E", "W"], "C": ["E", "F"]}))


@pytest.fixture(scope="module")
def american(turned_down):
    def fahrenheit(side):
        ends = {key: getattr(side, key) for key in ("supply", "target")}
        each = {key: end if isinstance(end, tuple) else (end, end) for key, end in ends.items()}
        return attrs.evolve(side, **{k: [1.8 * t + 32 for t in end] for k, end in each.items()})

    case = shown_in(turned_down.case, "F", heat="MMBtu/h", area="ft2")
    case = attrs.evolve(
        case, streams=map(fahrenheit, case.streams), utilities=map(fahrenheit, case.utilities)
    )
    return henforge.evaluate(case, turned_down.network)


@pytest.mark.parametrize(
    ("heat", "unit", "symbol", "value"),
    [
        ("MMBtu/h", "kW", "MMBtu/h", 3.412142e-3),
        ("MMBtu/h", "m²", "ft²", 10.76391),
        ("MMBtu/h", "K", "°F", 1.8),
        ("Btu/h", "kW/K", "Btu/h·°F", 1895.634),
        ("MMBtu/h", "kW/m²K", "Btu/h·ft²·°F", 176.1102),
        ("MMBtu/h", "m²K/kW", "h·ft²·°F/Btu", 5.678263e-3),
        ("MMBtu/h", "$/kW·year", "$/(MMBtu/h)·year", 293.0711),
        ("Gcal/h", "kW", "Gcal/h", 1 / 1163),
        ("GJ/h", "kW", "GJ/h", 3.6e-3),
    ],
)
def test_conversions_agree_with_the_handbook_factors(textbook, heat, unit, symbol, value):
    measures = Measures(shown_in(textbook.case, "F", heat=heat, area="ft2"))
    assert (measures.unit(unit), measures.value(1, unit)) == (symbol, approx(value, rel=1e-6))


def test_a_message_has_its_quantities_converted_but_not_its_names(textbook):
    case = attrs.evolve(textbook.case, streams=[Stream("Motor 500 kW", 90, 40, 1)])
    measures = Measures(shown_in(case, "F", heat="MW"))
    words = measures.sentence("Motor 500 kW lacks 1,500 kW, and is 0.1 K off.", exact=0.14)
    assert words == "Motor 500 kW lacks 1.5 MW, and is 0.252 °F off."


def test_people_get_their_units_and_programs_keep_theirs(american, render):
    for report in ("html", "svg"):
        words = said(render(report, american))
        assert "MMBtu/h" in words
        assert not re.search(r"\bK\b|m²|°C|(?<!every )kW", words)
    (match, *_) = sheet(render("workbook", american), "Equipment")
    assert match["Area (ft²)"] == approx(10.76391 * american.equipment[0].area)
    assert american.tables()["equipment"].columns[5].unit == "m²"
    law = sheet(render("workbook", american), "Cost law")[0]
    cost = (
        law["Fixed"] + law["Coefficient (cost/(ft²)ⁿ)"] * match["Area (ft²)"] ** law["Exponent n"]
    )
    assert cost == approx(match["Investment"])


def test_a_datasheet_multiplies_out_in_the_users_units(american, render):
    rows = sheet(render("workbook", american), "Datasheets")
    assert [row["Sizing period"] for row in rows] == ["summer", "summer", "winter"]
    assert rows[0]["LMTD (°F)"] == approx(1.8 * 20 / math.log(3))
    for row in rows:
        duty = row["U (Btu/h·ft²·°F)"] * row["Area (ft²)"] * row["F_T"] * row["LMTD (°F)"]
        assert duty == approx(1e6 * row["Duty (MMBtu/h)"])


def test_turndown_and_the_inside_of_a_bypassed_unit_are_shown(turned_down, render):
    book, page = render("workbook", turned_down), said(render("html", turned_down))
    heater = [row for row in sheet(book, "Operation") if row["Unit"] == "F"]
    assert [row["Turndown (% of largest)"] for row in heater] == approx([100, 90])
    assert "Turndown, % 100 90" in page
    winter = sheet(book, "Bypasses")[1]
    ends = [winter[f"{end} (°C)"] for end in ("Hot in", "Hot out", "Cold in", "Cold out")]
    first, second = ends[0] - ends[3], ends[1] - ends[2]
    passed = 0.5 * turned_down.equipment[0].area * (first - second) / math.log(first / second)
    assert passed == approx(1100, rel=1e-4)
    assert winter["Approach inside (K)"] == approx(min(first, second))
    assert (min(first, second) < 10, winter["Remark"]) == (True, "under dt_min")
    assert "Inside E, the approach is under dt_min." in page.split("Network")[0]
    assert all(words in page for words in turned_down.unchecked)


def test_every_streams_temperatures_are_listed_along_its_branches(nested, render):
    rows = sheet(render("workbook", nested), "Stream temperatures")
    jacket = [tuple(row.values())[1:] for row in rows if row["Stream"] == "Jacket"]
    assert jacket == [
        ("supply", None, 200, None),
        ("after E7", "1", approx(200 - 600 / (0.8 * 8)), None),
        ("after mixing", None, approx(125), None),
        ("after K4", None, approx(100), None),
        ("target", None, 100, None),
    ]


def test_a_store_whose_type_is_not_installed_is_still_reported(turned_down, render):
    changes = {"type": "ice-bank", "stores": True, "bypass": None, "variables": {"draw": (0, 0.75)}}
    store = attrs.evolve(turned_down.equipment[0], duty=(1000, 0), cold_duty=(0, 970), **changes)
    design = attrs.evolve(
        turned_down,
        config=attrs.evolve(turned_down.config, units=Selection(options={"ice-bank": {}})),
        equipment=(store, *turned_down.equipment[1:]),
    )
    assert "1,000 in" in said(render("svg", design))
    assert "970 out" in said(render("svg", design, period="winter"))
    page = said(render("html", design))
    assert "Saving a year" in page
    assert "Heat taken, kW 1,000.0 0.0 Heat given, kW 0.0 970.0" in page
    assert "E draw 0.7500" in page
    assert sheet(render("workbook", design), "Variables")[1]["Value"] == 0.75


def test_a_cost_model_that_is_not_installed_loses_only_the_saving(textbook, render):
    design = attrs.evolve(textbook, config=attrs.evolve(textbook.config, cost=Choice("gone")))
    assert "There is no saving to give" in said(render("html", design))


def test_a_unit_whose_temperatures_cross_is_named_and_given_no_area(broken, render):
    crossed = [unit.name for unit in broken.equipment if math.isinf(unit.area)]
    assert said(render("svg", broken)).count("temperatures cross") == len(crossed) > 0
    rows = sheet(render("workbook", broken), "Datasheets")
    assert [row["Unit"] for row in rows if row["Remark"] and not row["Area (m²)"]] == crossed


@pytest.mark.parametrize(
    ("search", "interrupted", "repeats"),
    [
        (Search(evaluations=1000), False, True),
        (Search(evaluations=1000), True, False),
        (Search(), False, False),
        (Search(seconds=2), False, False),
        (Search(evaluations=1000, seconds=5), False, False),
        (Search(evaluations=1000, seconds=600), False, True),
    ],
)
def test_only_a_search_that_the_clock_left_alone_is_said_to_repeat(
    textbook, render, search, interrupted, repeats
):
    run = Run(
        config=attrs.evolve(textbook.config, search=search),
        evaluations=1000,
        seconds=2.0,
        setup_seconds=0.0,
        interrupted=interrupted,
        history=(),
        versions={},
    )
    assert (why_unrepeatable(run) is None) == repeats
    summary = sheet(render("workbook", attrs.evolve(textbook, run=run)), "Summary")
    assert ("gives the same design" in summary[-2]["Value"]) == repeats


def test_designs_with_fewer_units_are_listed_with_their_cost(textbook, render):
    other = attrs.evolve(textbook, equipment=textbook.equipment[:5], tac=1.02 * textbook.tac)
    design = attrs.evolve(textbook, fewer_units=(other,))
    assert "also met 5 units at +2.0%" in said(render("html", design))
    assert sheet(render("workbook", design), "Fewer units")[1]["Above this design (%)"] == approx(2)


def test_installed_equipment_is_given_a_saving_but_no_payback(textbook, render):
    units = tuple(attrs.evolve(unit, installed=True) for unit in textbook.equipment)
    rows = sheet(render("workbook", attrs.evolve(textbook, equipment=units)), "Summary")
    summary = {row["Item"]: row["Value"] for row in rows}
    assert summary["Saving a year in running costs"] == approx(49_500)
    assert "Payback, years" not in summary
