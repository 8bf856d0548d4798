"""Tables as plants keep them: other words and units, switches, sums beside them, utilities."""

import tomllib

import pytest
from openpyxl.styles import Font
from pytest import approx

import henforge

HOT = {"name": "H1", "supply": 150, "target": 60, "cp": 2}
COLD = {"name": "C1", "supply": 20, "target": 125, "cp": 3}
HEADER = "Name,Ts (°C),Tt (°C),CP (kW/K)"
ROWS = "H1,150,60,2\nC1,20,125,3\n"
TITLES = ["Name", "Ts (°C)", "Tt (°C)"]
BTU = 1.05505585262 / 3600


def beside(titles, first, second):
    return f"{HEADER},{titles}\nH1,150,60,2,{first}\nC1,20,125,3,{second}\n"


SAME_PLANT = {
    "input and output": "Name,Input T (°C),Output temperature (°C),CP\n" + ROWS,
    "German": "Bezeichnung,T ein (°C),T aus (°C),Waermekapazitaetsstrom\n" + ROWS,
    "German in full": "Strom,Anfangstemperatur °C,Zieltemperatur °C,CP\n" + ROWS,
    "French": "Flux,Température d'entrée (°C),Température de sortie (°C),"
    "Débit de capacité thermique\n" + ROWS,
    "French symbols": "Nom du courant,Te (°C),Ts (°C),mCp\n" + ROWS,
    "start and end": "Name,Ts (°C),Te (°C),mCp\n" + ROWS,
    "Spanish": "Corriente,Tipo,Temperatura de entrada (°C),Temperatura objetivo (°C),"
    "Flujo másico (kg/s),Calor específico (kJ/kgK)\nH1,Caliente,150,60,1,2\nC1,Fría,20,125,2,1.5\n",
    "Portuguese": "Corrente,Temperatura inicial (°C),Temperatura de saída (°C),"
    "Taxa de capacidade térmica\n" + ROWS,
    "Chinese": "物流名称,进口温度（℃）,出口温度/℃,热容流率\n" + ROWS,
    "spaces": "Name Supply temp (°C) Target temp (°C) CP (kW/K)\nH1 150 60 2\nC1 20 125 3\n",
    "include": beside("Include?", "TRUE", "TRUE") + "X,9,6,1,FALSE\n",
    "active": beside("Active", "1", "1") + "X,,,,0\n",
    "ticks": beside("Use", "x", "x") + "X,9,6,1,\n",
    "exclude": beside("Exclude", "", "") + "X,9,6,1,yes\n",
    "status": beside("Status", "on", "on") + "X,9,6,1,off\n",
    "a use that describes": beside("Use", "drying", "washing"),
    "utility first": f"Utility,{HEADER}\nCW,H1,150,60,2\nSteam,C1,20,125,3\n",
    "utility before a tag": "Utility,Tag,Ts °C,Tt °C,CP\nCW,H1,150,60,2\nSteam,C1,20,125,3\n",
    "empty utility first": f"Utility,{HEADER}\n,H1,150,60,2\n,C1,20,125,3\n",
    "sums beside": beside(",Total hot,180", ",Total cold,315", ",Net,135"),
    "shifted streams beside": beside(",Stream,Tin,Tout", ",H1,145,55", ",C1,25,130"),
    "shifted streams, no gap": beside("Stream,Tin,Tout", "H1,145,55", "C1,25,130"),
    "shifted streams with CP": beside(",Stream,Ts*,Tt*,CP", ",H1,145,55,2", ",C1,25,130,3"),
    "shifted columns": beside("Ts* (°C),Tt* (°C),ΔT (K)", "145,55,90", "25,130,105"),
    "a cascade beside": beside(",From,To,ΔH (kW)", ",145,130,30", ",130,55,-75") + ",,,,,55,25,-90",
    "a header beside a row": beside("", ",Interval,From,To,CP,Duty,Sum", ",1,145,130,2,30,30"),
    "a duty worked out": beside("Recovered (MW)", "0.18", "0.315"),
    "properties": beside("Pressure,Viscosity (cP),Flow (t/h),Zone", "4,0.3,9,1", "2,1.1,7,3"),
    "a spacer column": "Name,Ts °C,Tt °C,,CP\nH1,150,60,,2\nC1,20,125,,3\n",
    "a composite curve below": f"{HEADER}\n{ROWS}\nHot composite\nT (°C),H (kW)\n60,0\n150,180\n",
    "the weather above": f"Temperature (°C),5,25\n\n{HEADER}\n{ROWS}",
    "a steam table below": f"{HEADER}\n{ROWS}\nT (°C),Enthalpy (kJ/kg)\n100,2676\n150,2746\n",
    "a flowsheet on another sheet": {
        "Streams": [HEADER.split(","), ["H1", 150, 60, 2], ["C1", 20, 125, 3]],
        "Balance": [["Name", "S1", "S2"], ["Temperature [C]", 9, 6], ["Heat flow [kW]", 5, 1]],
    },
}


@pytest.mark.parametrize("table", SAME_PLANT.values(), ids=SAME_PLANT)
def test_the_same_plant(imported, table):
    case = imported(table)
    assert case["streams"] == [HOT, COLD]
    assert not case.keys() & {"periods", "utilities", "display"}


@pytest.mark.parametrize(
    ("titles", "cells", "duty", "shown"),
    [
        ("Duty (MM Btu/h)", "2", 2e6 * BTU, "MMBtu/h"),
        ("Duty MM kcal/hr", "2", 2 * 1163, "Gcal/h"),
        ("Duty (10⁶ kJ/h)", "3.6", 1000, "GJ/h"),
        ("Duty (×10^6 Btu/hr)", "2", 2e6 * BTU, "MMBtu/h"),
        ("Q [1e3 kcal/h]", "2", 2 * 1.163, "Gcal/h"),
        ("Duty (kW x 1000)", "2", 2000, "MW"),
        ("Duty (x1000) [kW]", "2", 2000, "MW"),
        ("热负荷 (万kcal/h)", "2", 2 * 11.63, "Gcal/h"),
        ("Duty (thousands) (kW)", "2", 2000, "MW"),
        ("Duty,Unit", "2,MW", 2000, "MW"),
        ("CP (kcal/h°C)", "10", 1.163, "kcal/h"),
        ("Flow (kgmole/h),Cp (kJ/kgmole-C)", "36,150", 150, None),
        ("Molar flow (lbmol/h),Molar heat capacity (Btu/lbmol-F)", "10,5", 9000 * BTU, "MMBtu/h"),
        ("Flow (mol/s),Molecular weight,Cp (kJ/kgK)", "100,18,4", 720, None),
        ("Flow (Nm3/h),Cp (kJ/Nm3K)", "3600,1.3", 130, None),
        ("Flow (Nm³/h),Density (kg/Nm³),Cp (kJ/kgK)", "3600,1.25,1", 125, None),
        ("Volume flow (L/min),Density (g/cm3),Cp (kJ/kgK)", "60,0.8,2", 160, None),
        ("Flow (gpm),Density (kg/m3),Cp (kJ/kgK)", "60,1000,1", 378.5411784, None),
        ("Flow (kg/s),Inlet enthalpy (kJ/kg),Outlet enthalpy (kJ/kg)", "2,700,300", 800, None),
        ("Enthalpy in (MW),Enthalpy out (MW)", "-3,-4.5", 1500, "MW"),
    ],
)
def test_loads_in_other_terms(imported, titles, cells, duty, shown):
    case = imported(f"Name,Ts °C,Tt °C,{titles}\nH1,150,50,{cells}\n")
    [stream] = case["streams"]
    assert stream.get("duty", stream.get("cp", 0) * 100) == approx(duty)
    assert case.get("display", {}).get("heat") == shown


def test_us_tables_are_shown_in_their_own_units(write):
    table = write("Name,Ts °F,Tt °F,Duty (MMBtu/h),h (Btu/h-ft2-F)\nH1,300,100,2,80\n")
    text = henforge.import_tables(table, {"dt_min": "18 F", "throughput": 1.5}).text
    case = henforge.load_case(write(text, "case.toml"), partial=True)
    assert (case.display.heat, case.display.area) == ("MMBtu/h", "ft2")
    assert (case.dt_min, case.throughput) == (10, 1.5)


@pytest.mark.parametrize(
    ("titles", "cells", "price"),
    [
        ("T (°C),Price (€/kW-y)", "180,95", 95),
        ("Temperature (°C),Price (cents/kWh)", "180,3", 240),
        ("Saturation temperature (°C),Cost (p/kWh)", "180,3", 240),
        ("T (°C),Price,Unit", "180,10,$/GJ", 288),
        ("T (°C),Price ($/t),Latent heat (kJ/kg)", "180,20,2000", 288),
        ("T (°C),Price ($/1000 lb),Latent heat (Btu/lb)", "180,5,1000", 5 * 8000 / (1e6 * BTU)),
        ("Ts °C,Tt °C,Price ($/m3),Cp (kJ/kgK),Density (kg/m3)", "90,70,0.8,4,1000", 288),
    ],
)
def test_prices_of_utilities(imported, titles, cells, price):
    table = f"{HEADER}\n{ROWS}\nUtility,{titles}\nSteam,{cells}\n"
    [steam] = imported(table, settings={"table.hours": 8000})["utilities"]
    assert (steam["kind"], steam["price"]) == ("hot", approx(price))


def test_steam_by_the_tonne_needs_its_latent_heat(write):
    table = write(f"{HEADER}\n{ROWS}\nUtility,T °C,Price $/t\nSteam,180,20\n")
    result = henforge.import_tables(table, {"table.hours": 8000})
    assert "# GAP: price" in result.text
    assert any("latent heat" in note for note in result.notes)


WITH_UTILITIES = {
    "a price": beside("Cost ($/kW-y)", "", "0") + "U,200,190,9,80\n",
    "a flag": beside("Utility", "no", "no") + "U,200,190,9,yes\n",
    "a kind": beside("Type", "hot", "cold") + "U,200,190,9,hot utility\n",
    "a type of fluid": beside("Type", "hot", "cold") + "U,200,190,9,Hot oil\n",
    "its own column": f"Utility,{HEADER}\n,H1,150,60,2\n,C1,20,125,3\nU,,200,190,9\n",
    "a table beside": beside(",Utility,Ts °C,Tt °C", ",U,200,190", ""),
}


@pytest.mark.parametrize("table", WITH_UTILITIES.values(), ids=WITH_UTILITIES)
def test_a_utility_with_a_load_is_no_stream(imported, table):
    case = imported(table)
    assert case["streams"] == [HOT, COLD]
    assert [(u["name"], u["kind"], u["target"]) for u in case["utilities"]] == [("U", "hot", 190)]


@pytest.mark.parametrize("title", ["OC", "Operating point", "Betriebsfall", "工况"])
def test_titles_of_periods(imported, title):
    case = imported(f"{title},{HEADER}\n1,H1,150,60,2\n2,H1,150,60,4\n")
    assert case["streams"] == [HOT | {"cp": [2, 4]}]


def test_a_fouling_coefficient_is_the_inverse_of_a_resistance(imported):
    streams = imported(beside("Fouling coefficient (W/m2K)", 5000, 2000))["streams"]
    assert [stream["fouling"] for stream in streams] == [0.2, 0.5]


def test_fouling_tags_and_emissions(imported):
    streams = beside(
        "Rf (h·ft²·°F/Btu),Tags,Forbidden,Required matches", '0.001,"raw; wet",,', "0,,raw,Oil"
    )
    utilities = "Utility,Ts K,Tt K,Fouling (10^-4 m2K/W),CO2 (kg/MWh)\nOil,500,450,2,200\n"
    case = imported(f"{streams}\n{utilities}", settings={"table.hours": 8000})
    assert case["streams"][0] == HOT | {
        "fouling": approx(0.17611, rel=1e-4),
        "tags": ["raw", "wet"],
    }
    assert case["limits"] == {"forbidden": [["raw", "C1"]], "required": [["Oil", "C1"]]}
    [oil] = case["utilities"]
    assert (oil["fouling"], oil["emission_factor"]) == approx((0.2, 1.6))


@pytest.mark.parametrize("line", ["Area cost,100,$/ft2", "Area cost,100 $/ft2"])
def test_the_note_on_a_converted_coefficient_has_the_number_in_the_case(write, line):
    result = henforge.import_tables(write(f"{HEADER}\n{ROWS}\n{line}\nExponent,0.5\n"))
    written = tomllib.loads(result.text)["costs"]["area_coefficient"]
    assert written == approx(100 / 0.3048)
    [note] = [note for note in result.notes if "area_coefficient =" in note]
    assert note.endswith(f"{written}.")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("H1,150,60,2\nC1,20,110,2\n", "both be zero"),
        (ROWS + "H1,90,70,1\n", "given twice"),
        (ROWS + "H2,90,70,90000\n", "times the load"),
        (ROWS + "Steam,190,189,900\n\nUtility,Ts °C,Tt °C\nOil,250,200\n", "like a utility"),
    ],
)
def test_what_is_odd_is_said(write, rows, words):
    assert words in " ".join(henforge.import_tables(write(f"{HEADER}\n{rows}")).notes)


def formatted(**codes):
    def style(sheet):
        for reference, code in codes.items():
            sheet[reference].number_format = code

    return style


@pytest.mark.parametrize(
    ("title", "value", "code"),
    [
        ("Duty", 1.5, '0.0" MW"'),
        ("Duty", 1.5, r"0.0\ \M\W;[Red]\-0.0"),
        ("Duty", 1500, '0.0," MW"'),
        ("Duty (kW)", 1500, '0.0," MW"'),
        ("Duty (kW)", 1500, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)'),
        ("Duty (kW)", 1500, "0.00E+00"),
    ],
)
def test_a_unit_in_a_number_format(imported, write, title, value, code):
    path = write({"S": [[*TITLES, title], ["H1", 150, 60, value]]}, style=formatted(D2=code))
    assert imported(path)["streams"][0]["duty"] == 1500


def test_a_format_against_its_title_is_asked_about(imported, refusal, write):
    rows = [[*TITLES, "Duty (kW)"], ["H1", 150, 60, 1.5]]
    path = write({"S": rows}, style=formatted(D2='0.0" MW"'))
    assert "D2 is shown in MW" in refusal(path)
    for unit, duty in (("MW", 1500), ("kW", 1.5)):
        assert imported(path, settings={"table.units.duty": unit})["streams"][0]["duty"] == duty


@pytest.mark.parametrize("label", ["Interest rate", "Interest rate (%)"])
@pytest.mark.parametrize(("value", "code"), [(0.07, "0.0%"), (7, '0"%"')])
def test_a_percentage_is_divided_once(imported, write, label, value, code):
    rows = [[label, value], [], [*TITLES, "CP"], ["H1", 150, 60, 2]]
    assert imported(write({"S": rows}, style=formatted(B1=code)))["costs"]["interest_rate"] == 0.07


@pytest.mark.parametrize("across", [False, True])
def test_hidden_streams_are_asked_about(imported, refusal, write, across):
    def hide(sheet):
        (sheet.column_dimensions["C"] if across else sheet.row_dimensions[3]).hidden = True

    rows = [[*TITLES, "CP"], ["H1", 150, 60, 2], ["C1", 20, 125, 3]]
    path = write({"S": list(zip(*rows, strict=True)) if across else rows}, style=hide)
    assert "“C1” is hidden" in refusal(path)
    assert imported(path, settings={"table.hidden": "read"})["streams"] == [HOT, COLD]
    assert imported(path, settings={"table.hidden": "skip"})["streams"] == [HOT]


def striking(*references):
    def strike(sheet):
        for reference in references:
            sheet[reference].font = Font(strike=True)

    return strike


@pytest.mark.parametrize("cells", ["A3 B3 C3 D3", "A3", "C1 C2 C3 C4"])
def test_struck_out_streams_are_asked_about(imported, refusal, write, cells):
    rows = [[*TITLES, "CP"], ["H1", 150, 60, 2], ["C1", 20, 125, 3]]
    rows = list(zip(*rows, strict=True)) if cells.startswith("C") else rows
    path = write({"S": rows}, style=striking(*cells.split()))
    assert "“C1” is struck out" in refusal(path)
    assert imported(path, settings={"table.struck": "read"})["streams"] == [HOT, COLD]
    assert imported(path, settings={"table.struck": "skip"})["streams"] == [HOT]


def test_one_struck_out_value_never_drops_its_stream(refusal, write):
    rows = [[*TITLES, "CP"], ["H1", 150, 60, 2], ["C1", 20, 125, 3]]
    path = write({"S": rows}, style=striking("C3"))
    assert "“125” is struck out, but" in refusal(path, settings={"table.struck": "skip"})
