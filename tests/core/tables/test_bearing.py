"""Words and numbers in or beside a table that could change the answer are used or asked about."""

import re

import pytest

import henforge

HEAD = "Stream,Ts (°C),Tt (°C),Duty (kW)"
PLANT = f"{HEAD}\nFlue,240,120,900\nOil,40,160,600\n"
BY_FLOW = "Stream,Ts (°C),Tt (°C),Flow (kg/s),Cp (kJ/kgK)"


def duties(case):
    return {stream["name"]: stream["duty"] for stream in case["streams"]}


def advised(message):
    return dict(re.findall(r"--set (table\.[\w.]+)=(ignore|true)", message))


def seasonal(label):
    return (
        f'{HEAD},Season\nOil,40,160,600,Summer\nAir,5,30,200,Winter\nFlue,240,120,900,"{label}"\n'
    )


@pytest.mark.parametrize(
    "label",
    ["all year", "Year-round", "Both", "Summer, Winter", "winter & summer", "Annual", "ganzjährig"],
)
def test_a_stream_of_every_season_runs_in_each(imported, label):
    case = imported(seasonal(label))
    assert [period["name"] for period in case["periods"]] == ["Summer", "Winter"]
    assert duties(case) == {"Oil": [600, 0], "Air": [0, 200], "Flue": 900}


@pytest.mark.parametrize("label", ["Winter only", "not summer", "all except Summer"])
def test_a_stream_of_one_season_is_idle_in_the_other(imported, label):
    assert duties(imported(seasonal(label)))["Flue"] == [0, 900]


def test_one_season_beside_the_whole_year_leaves_the_rest(imported):
    case = imported(
        f"{HEAD},Season,Hours (h/y)\nFlue,240,120,900,all year,8000\nAir,5,30,200,winter only,3000"
    )
    assert [tuple(period.values()) for period in case["periods"]] == [
        ("winter", 3000),
        ("rest of the year", 5000),
    ]
    assert duties(case) == {"Flue": 900, "Air": [200, 0]}


def test_a_label_that_lists_the_same_streams_is_one_period(imported):
    case = imported(f"{HEAD},Case\nFlue,240,120,900,Base\nFlue,240,120,700,Base + fouling\n")
    assert duties(case) == {"Flue": [900, 700]}


def test_unnamed_streams_of_all_periods_and_of_one_stay_apart(imported):
    case = imported("Ts (°C),Tt (°C),Duty (kW),Period\n90,50,1,A\n90,50,2,B\n80,40,3,both\n")
    assert duties(case) == {"H1": 3, "H2": [1, 2]}


def test_an_unknown_word_among_seasons_is_asked_about(imported, refusal):
    assert "would be idle in all the others" in refusal(seasonal("Baseload"))
    assert len(imported(seasonal("Baseload"), settings={"table.periods": True})["periods"]) == 3


def test_a_format_that_scales_is_asked_about(write, imported, refusal):
    def style(sheet):
        sheet["D2"].number_format = "#,##0.0,"

    rows = [["Stream", "Ts (°C)", "Tt (°C)", "Load (MW)"], ["Flue", 240, 120, 2500]]
    book = write({"Streams": rows}, style=style)
    assert "holds 2500, but its number format shows 2.5" in refusal(book)
    assert duties(imported(book, settings={"table.units.loadmw": "kW"})) == {"Flue": 2500}


@pytest.mark.parametrize(
    ("title", "value", "unit", "key", "right"),
    [
        ("Rf (m2K/W x 10^4)", 4, "10^-4 m2K/W", "fouling", 0.4),
        ("Rf (m2K/kW)", 0.0004, "m2K/W", "fouling", 0.4),
        ("h (kW/m2K)", 750, "W/m2K", "h", 0.75),
        ("h (W/m2K)", 0.75, "kW/m2K", "h", 0.75),
    ],
)
def test_an_absurd_resistance_is_asked_about(imported, refusal, title, value, unit, key, right):
    table = f"{HEAD},{title}\nFlue,240,120,900,{value}\n"
    setting = re.search(r"--set (\S+)=UNIT", refusal(table))[1]
    assert imported(table, settings={setting: unit})["streams"][0][key] == pytest.approx(right)


@pytest.mark.parametrize(
    "more",
    [
        "\nDecommissioned streams\nKiln,300,200,50",
        "Future streams\nKiln,300,200,50",
        f"\nNot in use\n{HEAD}\nKiln,300,200,50",
        "Kiln (standby),300,200,50",
        "Kiln - spare,300,200,50",
        "Kiln (x2),300,200,50",
        "Kiln,300,200,50,MW",
        "Kiln,300,200,50,standby",
        "\nLoads are for one train",
        "\nNote:,duties are in GJ/h",
        "\nOil is shut down in winter.",
    ],
)
def test_words_around_the_rows_are_asked_about(imported, refusal, more):
    message = refusal(PLANT + more)
    assert "may change the answer" in message
    assert duties(imported(PLANT + more, settings=advised(message)))["Flue"] == 900


def test_an_include_column_settles_a_heading(imported):
    table = f"{HEAD},Include\nFlue,240,120,900,yes\nNot in use\nKiln (spare),300,200,50,no\n"
    assert duties(imported(table)) == {"Flue": 900}


@pytest.mark.parametrize(
    "remark",
    ["MW", "load in MJ/h", "per shell", "3 trains", "2 in parallel", "at 60% load", "in °F"],
)
def test_a_remark_on_a_load_is_asked_about(refusal, remark):
    assert f"says “{remark}” in cell E2" in refusal(f"{HEAD},Notes\nFlue,240,120,900,{remark}\n")


@pytest.mark.parametrize(
    "words",
    [
        "Duty in kW",
        "From the crude unit",
        "About 0.9 MW at design",
        "Has a standby pump",
        "Most of it is off-gas",
        "Condensing overhead",
        "Cost per unit area from the vendor",
    ],
)
def test_a_description_passes(write, words):
    table = f"Future plant\n{HEAD},Notes\nFlue,240,120,900,{words}\n\n{words}\n"
    result = henforge.import_tables(write(table))
    assert result.columns[-1].meaning is None
    assert any(words in note for note in result.notes)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Vapour fraction in,Vapour fraction out", "1,0.2"),
        ("Inlet phase,Outlet phase", "Vapour,Liquid"),
        ("Phase", "V->L"),
        ("Phase", "condensing"),
        ("Notes", "partly condenses"),
    ],
)
def test_a_change_of_phase_needs_its_heat(imported, refusal, titles, cells):
    assert "no latent heat" in refusal(f"{BY_FLOW},{titles}\nTops,120,70,2,2,{cells}\n")
    assert duties(imported(f"{HEAD},{titles}\nTops,120,70,950,{cells}\n")) == {"Tops": 950}


def test_a_stream_of_one_phase_passes(imported):
    case = imported(f"{BY_FLOW},Phase,VF in,VF out\nTops,120,70,2,3,gas,1,1\n")
    assert case["streams"][0]["cp"] == 6


@pytest.mark.parametrize("title", ["Latent duty (kW)", "Reaction heat (kW)", "Trains"])
def test_what_bears_on_loads_counts_beyond_a_blank_column(refusal, title):
    table = f"{HEAD},,{title}\nFlue,240,120,900,,3\nOil,40,160,600\nAir,5,30,200\n"
    assert title in refusal(table)


def test_a_result_beyond_a_blank_column_is_left_out(imported):
    table = f"{HEAD},,Net heat (kW)\nFlue,240,120,900,,100\nOil,40,160,600\nAir,5,30,200\n"
    assert len(imported(table)["streams"]) == 3


def test_a_count_is_no_row_number(imported, refusal):
    rows = "\nFlue,240,120,900,1\nOil,40,160,600,2\nAir,5,30,200,3\n"
    assert "copies" in refusal(f"{HEAD},Number of sections{rows}")
    assert "not understood" in refusal(f"{HEAD},Banks{rows}")
    assert len(imported(f"{HEAD},Serial no.{rows}")["streams"]) == 3


@pytest.mark.parametrize(
    ("labels", "hours"),
    [
        ("Operating days,300", 7200),
        ("Operating days,300,d/y", 7200),
        ("Operating days per year,300\nOperating hours per day,8", 2400),
        ("Working days,250\nHours per day,16", 4000),
    ],
)
def test_operating_days_give_the_hours(imported, labels, hours):
    table = f"{HEAD},Price (€/MWh)\nFlue,240,120,900,\nSteam,260,259,,50\n\n{labels}\n"
    assert imported(table)["utilities"][0]["price"] == pytest.approx(0.05 * hours)


def test_a_year_of_heat_needs_the_hours_and_one_period(imported, refusal):
    table = "Stream,Ts (°C),Tt (°C),Duty (GJ/y)\nFlue,240,120,18000\n"
    hours = {"table.hours": 5000}
    assert "table.hours" in refusal(table)
    assert duties(imported(table, settings=hours)) == {"Flue": pytest.approx(1000)}
    by_period = "Stream,Ts (°C),Tt (°C),Duty (GJ/y),Period\nFlue,240,120,9,A\nFlue,240,120,8,B\n"
    assert "in each period" in refusal(by_period, settings=hours)


def test_specific_gravity_is_a_density_for_liquids(imported, refusal):
    head = "Stream,Ts (°C),Tt (°C),Flow (m3/h),Specific gravity,Cp (kJ/kgK)\n"
    assert imported(head + "Gas oil,200,90,18,0.9,2")["streams"][0]["cp"] == pytest.approx(9)
    assert "against air" in refusal(head + "Fuel gas,200,90,18,0.6,2")


@pytest.mark.parametrize(("unit", "value"), [("t/kW yr", 1.8), ("kg CO2/kW-y", 1800)])
def test_an_emission_factor_for_a_year_needs_no_hours(imported, unit, value):
    table = f"{HEAD},Price,Emission factor ({unit})\nFlue,240,120,900,,\nSteam,260,259,,90,{value}"
    assert imported(table)["utilities"][0]["emission_factor"] == pytest.approx(1.8)
