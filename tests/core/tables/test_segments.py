"""Streams that take several rows: segments, heating curves, and the states of a flowsheet."""

import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import henforge
from henforge.plugin.files import structure_case

HEADER = "Name,Ts (°C),Tt (°C),CP (kW/K),Duty (kW)\n"
TITLES = ["Name", "Ts (°C)", "Tt (°C)", "Duty (kW)"]
BOILING = [(0, 20), (160, 100), (660, 100), (710, 150)]


def corners(raw, period=0):
    """Each stream's (heat, °C), as the engine gets them."""
    case = structure_case({"dt_min": 10} | raw, partial=True)
    curves = {stream.name: case.curve(stream, period) for stream in case.streams}
    return {
        name: [
            (round(q, 6), round(t - 273.15, 6)) for q, t in zip(c.heat, c.temperature, strict=True)
        ]
        for name, c in curves.items()
    }


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


ONE_STREAM = {
    "repeated": HEADER + "Feed,20,100,2\nFeed,100,100,,500\nfeed,100,150,1\n",
    "blank": HEADER + "Feed,20,100,2\n,100,100,,500\n,100,150,1\n",
    "with phases": "Name,Ts °C,Tt °C,Duty,Seg,State\nFeed,20,100,160,1,liquid\n"
    "Feed,100,100,500,2,liquid\nFeed,100,150,50,3,vapour\n",
    "one flow": "Name,Ts °C,Tt °C,Flow kg/s,Cp kJ/kgK,Latent heat kJ/kg\nFeed,20,100,0.5,4\n"
    ",100,100,,,1000\n,100,150,,2\n",
    "no supply": HEADER + "Feed,20,100,2\n,,100,,500\n,,150,1\n",
    "hottest first": HEADER + "Feed,100,150,1\nFeed,100,100,,500\nFeed,20,100,2\n",
    "curve": "Feed\nTemperature (°C),Enthalpy (kW)\n20,0\n60,80\n100,160\n100,660\n150,710\n",
    "curve with names": "Stream,T (°C),H (MW)\nFeed,20,-1\n,100,-0.84\n,100,-0.34\n,150,-0.29\n",
    "curve per kg": "Feed\nPoint,T (°C),Enthalpy (kJ/kg),Flow (kg/s),Vapour fraction\n"
    "1,20,100,2,0\n2,100,180,,0\n3,100,430,,1\n4,150,455,,1\n",
    "curve listed backwards": "Name,Type,T °C,Q kW\nFeed,cold,150,710\nFeed,cold,100,660\n"
    "Feed,cold,100,160\nFeed,cold,20,0\n",
    "curve across": "Feed\nTemperature (°C),20,100,100,150\nDuty (kW),0,160,660,710\n",
    "curve of a listed stream": {
        "Streams": [TITLES, ["Feed", 20, 150, 710]],
        "Feed": [["Duty (kW)", "T (°C)"], *BOILING],
    },
}


@pytest.mark.parametrize("table", ONE_STREAM.values(), ids=ONE_STREAM)
def test_a_stream_that_boils(imported, table):
    assert corners(imported(table)) == {"Feed": BOILING}


def test_rows_that_do_not_meet_stay_apart(imported):
    table = HEADER + "Air,20,100,2\nAir,20,60,1\nOil,60,90,1\nOil,90,30,1\n"
    assert list(corners(imported(table))) == ["Air", "Air (2)", "Oil", "Oil (2)"]


def test_each_segment_keeps_its_film_coefficient(imported):
    [stream] = imported("Name,Ts °C,Tt °C,CP,h\nA,20,60,1,0.5\n,60,70,9,4\n,70,90,1,\n")["streams"]
    assert [segment.get("h", stream["h"]) for segment in stream["segments"]] == [0.5, 4, 0.5]


def test_periods_may_have_different_segments(imported):
    rows = "a,Feed,20,100,2\n,,100,150,1\nb,Feed,30,150,3\nc,Other,90,40,1\n"
    case = imported(f"Period,{HEADER}{rows}")
    assert corners(case, 0)["Feed"] == [(0, 20), (160, 100), (210, 150)]
    assert corners(case, 1)["Feed"] == [(0, 30), (360, 150)]
    assert corners(case, 2)["Feed"][-1][0] == 0


def test_a_merged_duty_counts_once(imported, write):
    rows = [TITLES, ["Feed", 20, 100, 260], [None, 100, 150]]
    case = imported(write({"S": rows}, style=merging("A2:A3", "D2:D3")))
    assert corners(case) == {"Feed": [(0, 20), (160, 100), (260, 150)]}


def test_a_merged_duty_is_checked_against_the_rows_own_loads(imported, refusal, write):
    def table(duty):
        rows = [[*TITLES, "CP"], ["Feed", 20, 100, duty, 2], [None, 100, 150, None, 1]]
        return write({"S": rows}, style=merging("D2:D3"))

    assert corners(imported(table(210))) == {"Feed": [(0, 20), (160, 100), (210, 150)]}
    assert "cell D2: this duty is merged" in refusal(table(300))


def test_a_tall_row_is_one_stream(imported, write):
    rows = [[*TITLES, "Notes"], ["Feed", 20, 100, 260, "measured"], [*[None] * 4, "in May"]]
    path = write({"S": rows}, style=merging(*(f"{c}2:{c}3" for c in "ABCD")))
    assert corners(imported(path)) == {"Feed": [(0, 20), (260, 100)]}


def test_a_missing_supply_is_not_taken_from_another_period(refusal):
    assert "no supply" in refusal(f"Period,{HEADER}a,Feed,20,100,2\nb,Feed,,150,1\n")


def test_two_streams_cannot_share_a_duty(refusal, write):
    rows = [TITLES, ["A", 20, 100, 260], ["B", 30, 150]]
    assert "Give each row its own duty" in refusal(write({"S": rows}, style=merging("D2:D3")))


@pytest.mark.parametrize("error", [0.2, 2])
def test_a_curve_is_followed_within_the_stated_error(write, error):
    temperatures = np.linspace(250, 40, 85)
    heats = 4 * (250 - temperatures) + 900 / (1 + np.exp((temperatures - 140) / 12))
    rows = "".join(f"{t},{q}\n" for t, q in zip(temperatures, heats, strict=True))
    table = write("T (°C),Duty (kW)\n" + rows, "overhead.csv")
    result = henforge.import_tables(table, {"table.curve_error": error})
    heat, temperature = zip(*corners(tomllib.loads(result.text))["overhead"], strict=True)
    missed = abs(np.interp(heats - heats[0], heat, temperature) - temperatures).max()
    stated = float(re.search(r"within (\S+) K", " ".join(result.notes))[1])
    assert missed <= error
    assert stated == approx(missed, rel=0.05)
    assert len(heat) < 30
    assert heat[-1] == approx(heats[-1] - heats[0])


FLOWSHEETS = {
    "ends by name": """Name,Oil in,Oil out,Water_IN,Water_OUT
Vapour Fraction,0,0,0,0
Temperature [C],150,60,20,80
Pressure [kPa],400,350,300,250
Molar Flow [kgmole/h],30,30,100,100
Mass Flow [kg/h],3600,3600,1800,1800
Liquid Volume Flow [m3/h],4.4,4.4,1.8,1.8
Heat Flow [kJ/h],-7.2e6,-7.848e6,-2.8e7,-2.7568e7
""",
    "ends by block": """Material
Stream Name,Units,1,2,3,4,5
Description,,,,,,
From,,,E-101,P-1,,E-101
To,,E-101,P-1,,E-101,
Phase,,Liquid,Liquid,Liquid,Liquid,Liquid
Temperature,C,150,60,61,20,80
Pressure,bar,4,3.5,20,3,2.5
Mass Enthalpy,kJ/kg,-2000,-2180,-2177,-15000,-14760
Mass Density,kg/cum,800,850,850,998,972
Average MW,,120,120,120,18,18
Mass Flows,kg/hr,3600,3600,3600,1800,1800
WATER,kg/hr,0,0,0,1800,1800
Liquid Phase,,,,,,
Mass Flows,kg/hr,3600,3600,3600,1800,1800
""",
    "no title over the names": """,,A in,A out,B in,B out
Temperature,°C,150,60,20,80
Molar flow,kmol/h,36,36,100,100
Molar enthalpy,kJ/kmol,20000,2000,0,4320
""",
    "units last": """Object,A in,A out,B in,B out
Vapour fraction,1,0,0,0
Temperature,150,60,20,80,C
Mass Flow,1,1,0.5,0.5,kg/s
Specific Enthalpy (Mixture),380,200,80,320,kJ/kg
""",
    "heat capacities": """Stream,A inlet,A outlet,B inlet,B outlet
Temperature (°C),150,60,20,80
Mass flow (kg/s),1,1,0.5,0.5
Mass heat capacity (kJ/kg-C),2.1,1.9,4,4
""",
    "states in rows": "Stream,T (°C),Enthalpy flow (kW)\n"
    "A in,150,200\nA out,60,20\nB in,20,0\nB out,80,120\n",
    "both ends in a column": """Stream,Unit,A,B
Inlet temperature,C,150,20
Outlet temperature,C,60,80
Inlet pressure,bar,4,3
Mass flow,kg/h,3600,1800
Inlet enthalpy,kJ/kg,380,80
Outlet enthalpy,kJ/kg,200,320
""",
}


@pytest.mark.parametrize("table", FLOWSHEETS.values(), ids=FLOWSHEETS)
def test_a_simulators_table(imported, table):
    assert list(corners(imported(table)).values()) == [[(0, 150), (180, 60)], [(0, 20), (120, 80)]]


def test_a_flowsheets_utility_is_asked_about(imported, refusal):
    table = FLOWSHEETS["ends by name"].replace("Water_", "CW_")
    assert "table.utilities=[CW]" in refusal(table)
    assert imported(table, settings={"table.utilities": ["CW"]})["utilities"] == [
        {"name": "CW", "kind": "cold", "supply": 20, "target": 80}
    ]


def test_a_path_through_several_states_has_segments(imported):
    table = "Name,1,2,3,4\nTemperature [C],20,100,100,150\nHeat flow [kW],0,160,660,710\n"
    case = imported(table, settings={"table.pairs.Feed": [1, 2, 3, 4]})
    assert corners(case) == {"Feed": BOILING}


UNSOUND = {
    "turns back": ("T °C,Duty kW\n20,0\n60,90\n90,40\n120,200\n", "cell A4.*turns back"),
    "a point without its temperature": ("T °C,Duty kW\n,0\n60,90\n90,99\n", "B2.*no temperature"),
    "no flow": ("T °C,Enthalpy kJ/kg\n20,0\n60,90\n", "column with the flow"),
    "a condenser that warms": ("Condenser\nT °C,Duty kW\n20,0\n60,90\n", "Type column"),
    "a block of unknown kind": (
        FLOWSHEETS["ends by block"].replace("P-1", "B7"),
        "B7 may or may not.*table.pairs",
    ),
    "flows differ": (
        "Name,A in,A out\nTemperature [C],90,40\nFlow [kg/s],1,2\nHeat flow [kW],9,1\n",
        "differ in flow",
    ),
    "another curve than the row's": (
        {"S": [TITLES, ["Feed", 20, 150, 900]], "Feed": [["Duty (kW)", "T (°C)"], *BOILING]},
        "does not have the ends and the duty",
    ),
}


@pytest.mark.parametrize(("table", "message"), UNSOUND.values(), ids=UNSOUND)
def test_points_that_make_no_stream(refusal, table, message):
    assert re.search(message, refusal(table))
