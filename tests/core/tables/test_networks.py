"""Exchanger sheets: the round trip, hand calculations, and what is asked about."""

import json
import math
import re
import shlex
import tomllib

import attrs
import pytest
from pytest import approx
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program

STREAMS = """Name,Type,Ts (°C),Tt (°C),CP (kW/K),h (kW/m2K),Price
Oil,hot,200,60,10,1,
Gas,hot,180,100,5,1,
Feed,cold,20,170,20,1,
Steam,hot utility,250,250,,1,100
Water,cold utility,10,20,,1,10

Annualisation factor,Fixed cost,Area cost coefficient,Area exponent
1,0,100,1
"""
SHEET = """Tag,Hot stream,Cold stream,Area (m2),Duty (kW),Hot position,Cold position
E-1,Gas,Feed,10,400,1,1
E-2,Oil,Feed,40,1000,1,2
F-1,Steam,Feed,,1600,,3
K-1,Oil,Water,,400,2,
"""
LMTD = 50 / math.log(110 / 60)  # E-2 takes Oil from 200 to 100 °C, and Feed from 40 to 90 °C
UNPLACED = re.sub(r",[^,\n]*,[^,\n]*\n", "\n", SHEET)
PARALLEL = SHEET.replace("1000,1,2", "1000,1,1")


def call(line):
    return CliRunner().invoke(program(), shlex.split(line))


def with_column(sheet, title, *cells):
    rows = zip(sheet.splitlines(), [title, *cells, *[""] * 9], strict=False)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


def duties(units):
    return {unit.name: approx(unit.duty, abs=0.01) for unit in units}


@pytest.fixture
def bring(write):
    def bring(sheet=SHEET, settings=None, streams=STREAMS):
        tables = [write(streams, "streams.csv"), write(sheet, "units.csv")]
        return henforge.import_tables(tables, {"dt_min": 10, **(settings or {})}, network=True)

    return bring


@pytest.fixture
def rated(write):
    def rated(imported, settings=None):
        config = henforge.load_config(write(imported.text, "case.toml"), settings)
        return henforge.rate(config, imported.network)

    return rated


def test_the_manual_leads_from_two_sheets_to_the_shipped_plant(configs, tmp_path, monkeypatch):
    page = (configs.parent / "docs" / "import-network.md").read_text("utf-8")
    commands, script, _ = re.findall(r"```\w*\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    results = [call(line.removeprefix("henforge")) for line in commands.splitlines()]
    assert [result.exit_code for result in results] == [0, 0, 0]
    assert re.search(r"E7 +duty +3,623 +3,623.2 +\+0.2 +kW", results[1].stdout)
    network, shipped = map(henforge.load_network, ["plant.json", "akpomiemie-6-existing.json"])
    assert network.paths == shipped.paths
    assert [(u.name, u.area) for u in network.units] == [(u.name, u.area) for u in shipped.units]
    case = henforge.load_case("plant.toml")
    assert henforge.rate(case, network).tac == approx(5_801_986, rel=2e-4)
    assert henforge.operate(case, network).tac == approx(5_801_986, rel=2e-4)
    exec(script, {})
    assert henforge.load_network("crude.json").paths == shipped.paths


def test_least_squares_weighs_each_duty_by_its_size(bring):
    # Oil's duties are 14 kW over. Gas fixes E-1, and F-1 is not measured.
    imported = bring(SHEET.replace("1000", "1014").replace("1600", ""))
    share = 1014**2 / (1014**2 + 400**2)
    assert {(a.name, a.given): a.reconciled for a in imported.adjustments} == {
        ("E-2", 1014): approx(1014 - 14 * share),
        ("K-1", 400): approx(400 - 14 * (1 - share)),
    }


def test_streams_that_meet_only_each_other_share_their_difference(bring):
    streams = "Name,Ts (°C),Tt (°C),Duty (kW)\nA,200,100,1010\nB,20,120,990\n"
    imported = bring("Tag,Hot,Cold,Duty (kW)\nE,A,B,1000\n", streams=streams)
    duty = approx(imported.network.units[0].duty[0])
    assert [stream["duty"] for stream in tomllib.loads(imported.text)["streams"]] == [duty, duty]
    assert [a.name for a in imported.adjustments if a.quantity == "stream_duty"] == ["A", "B"]


@pytest.mark.parametrize("correction", [None, "shell-and-tube"])
def test_u_and_fouling_are_those_of_the_textbook(bring, rated, correction):
    r, p, root = 2, 50 / 160, math.sqrt(5)
    factor = root * math.log((1 - p) / (1 - r * p)) / (r - 1)
    factor /= math.log((2 - p * (r + 1 - root)) / (2 - p * (r + 1 + root)))
    imported = bring(with_column(SHEET, "Shells", 1, 1), {"table.correction": correction})
    u, found = 1000 / (40 * factor * LMTD), imported.performance[1]
    assert (found.correction, found.overall_u, found.fouling) == approx((factor, u, 1 / u - 2))
    written = 1 / u - 2 if correction else 40 * LMTD / 1000 - 2
    assert imported.network.units[1].fouling == approx(written)
    design = rated(imported, {"correction.use": correction or "counter-current"})
    assert {u.name: u.duty for u in design.equipment} == duties(imported.network.units)


def test_spare_area_may_be_a_bypass(bring, rated):
    imported = bring(with_column(SHEET, "Bypass", "no", "yes"))
    assert imported.network.units[1].fouling is None
    assert rated(imported).equipment[1].duty == approx((1000,))


def test_a_unit_that_beats_its_clean_area_is_asked_about(bring, rated):
    small = SHEET.replace(",40,", ",18,")
    with pytest.raises(henforge.InputError, match=r"E-2: even when clean(?s:.*)table.areas=fit"):
        bring(small)
    fitted = bring(small, {"table.areas": "fit"})
    assert fitted.network.units[1].area == approx(2 * 1000 / LMTD)
    assert rated(fitted).equipment[1].duty == approx((1000,))
    assert bring(small, {"table.areas": "keep"}).network.units[1].area == 18


def test_a_workbook_in_us_units_with_shell_and_tube_sides(write):
    btu = 3412.141633
    rows = [
        ["Crude unit exchangers"],
        ["Item", "Exchanger", "Shell side", None, None, "Tube side", None, None, "UA", "Service"],
        [None, None, "Fluid", "In", "Out", "Fluid", "In", "Out"],
        [None, None, None, "°F", "°F", None, "°F", "°F", "Btu/h-F"],
        [1, "E-2", "Feed", 104, 194, "Oil", 392, 212, 1000 / LMTD * btu / 1.8, "Preheat"],
        [2, "E-1", "Gas", 356, 212, "Feed", 68, 104],
        [3, "[b]F-1", "Steam", None, None, "Feed", 194, 338],
        [4, "K-1", "Oil", 212, 140, "water"],
    ]
    book = write({"Streams": [line.split(",") for line in STREAMS.splitlines()], "HX": rows})
    network = henforge.import_tables(book, network=True).network
    assert network.paths["Feed"] == ("E-1", "E-2", "[b]F-1")
    assert [unit.duty[0] for unit in network.units] == approx([1000, 400, 1600, 400])
    assert network.units[0].area == approx(2 * 1000 / LMTD)


def test_periods_side_by_side_and_a_sheet_on_its_side(bring):
    streams = "Period,Name,Ts (°C),Tt (°C),CP\n" + "".join(
        f"{name},A,200,100,{cp}\n{name},B,20,120,{cp}\n" for name, cp in (("Dry", 1), ("Wet", 2))
    )
    sheet = "Tag,E\nHot stream,A\nCold stream,B\nDuty wet (MW),0.2\nDuty dry (MW),0.1\n"
    imported = bring(sheet, streams=streams)
    assert (imported.network.units[0].duty, imported.adjustments) == (approx((100, 200)), ())
    with pytest.raises(henforge.InputError, match="Add a Period column"):
        bring("Tag,Hot,Cold,Duty (kW)\nE,A,B,100\n", streams=streams)


def test_areas_alone_are_left_to_rate(bring, rated):
    sheet = re.sub(r",(400|1000|1600),", ",,", SHEET)
    assert not any(unit.duty for unit in bring(sheet).network.units)
    # With E-1 measured, E-2 is rated from 40 °C: its NTU is 2, at a ratio of 0.5.
    imported = bring(sheet.replace(",10,,", ",10,400,"))
    duty = 10 * 160 * (1 - math.exp(-1)) / (1 - 0.5 * math.exp(-1))
    assert imported.network.units[1].duty == approx(rated(imported).equipment[1].duty)
    assert imported.network.units[1].duty == approx((duty,))


def test_one_measured_period_gives_the_fouling_of_the_others(bring):
    streams = STREAMS.replace("CP (kW/K)", "CP dry (kW/K),CP wet (kW/K)")
    streams = re.sub(
        r"(?m)^((?:Oil|Gas|Feed|Steam|Water),[^,]+,\d+,\d+,)(\d*)", r"\1\2,\2", streams
    )
    unit = bring(SHEET.replace("Duty", "Duty dry"), streams=streams).network.units[1]
    assert (unit.duty, unit.bypass) == (approx((1000, 1000)), None)
    assert unit.fouling == approx(40 * LMTD / 1000 - 2)


def test_an_order_is_asked_for_and_can_be_set(bring):
    with pytest.raises(henforge.InputError, match=r"stream Feed: .*--set 'table.order.Feed="):
        bring(UNPLACED)
    assert bring(UNPLACED, {"table.order.Feed": "E-1 > E-2 > F-1"}).network == bring().network


def test_branch_flows_come_from_shares_or_are_asked_for(bring):
    with pytest.raises(henforge.InputError, match=r"stream Feed: .*table.splits=isothermal"):
        bring(PARALLEL)
    even = bring(PARALLEL, {"table.splits": "isothermal"})
    assert even.network.paths["Feed"][0].split == approx((400 / 1400,))
    shared = bring(with_column(PARALLEL, "Cold share (%)", 41, 61))
    assert shared.network.paths["Feed"][0].split == approx((0.4,))
    # 400 kW take 8 kW/K from 20 to 70 °C.
    traced = bring(with_column(PARALLEL, "Cold out (°C)", 70))
    assert traced.network.paths["Feed"][0].split == approx((0.4,))


BOOSTER = '''
import attrs
from henforge.plugin import UnitType, Variable, hookimpl

@attrs.frozen
class Booster(UnitType):
    """Adds power in proportion to its duty."""
    name = "booster"

    def variables(self, case):
        return [Variable("boost", 0.0, 1.0)]

    def delivered(self, state):
        return state.duty * (1 + state.variables[0])

    def size(self, plant, unit, states):
        for state in states:
            state.power, state.correction = state.duty * state.variables[0], 1.0

@hookimpl
def henforge_unit_types():
    return [Booster]
'''


def test_an_outside_type_balances_with_what_it_delivers(bring, write):
    sheet = with_column(SHEET.replace("1600", ""), "Type", "Shell & tube", "Booster", "Furnace")
    settings = {"table.plugins": [str(write(BOOSTER, "booster.py"))]}
    with pytest.raises(henforge.InputError, match="E-2: a booster needs a column for boost"):
        bring(sheet, settings)
    with pytest.raises(henforge.InputError, match=r"cell A3: .*boost is 1.2, outside its range"):
        bring(with_column(sheet, "Boost", "", 1.2), settings)
    _, booster, heater, _ = bring(with_column(sheet, "Boost", "", 0.25), settings).network.units
    assert (booster.type, booster.variables) == ("booster", {"boost": (0.25,)})
    assert heater.duty == approx((3000 - 400 - 1250,))


def test_a_store_gives_by_night_what_it_took_by_day(bring):
    pytest.importorskip("henforge_thermal_store")
    streams = """Period,Name,Type,Ts (°C),Tt (°C),CP (kW/K),h (kW/m2K)
Day,Oil,hot,200,100,10,1
Night,Feed,cold,20,70,20,1
all,Steam,hot utility,250,250,,1
all,Water,cold utility,10,20,,1
"""
    sheet = """Tag,Period,Hot,Cold,Type,Duty (kW),Draw
T,Day,Oil,Feed,Thermal store,600,0
,Night,,,,0,1
F,all,Steam,Feed
K,all,Oil,Water
"""
    _, heater, cooler = bring(sheet, streams=streams).network.units
    assert (heater.duty, cooler.duty) == (approx((0, 1000 - 0.97 * 600)), approx((400, 0)))


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (SHEET.replace("E-2,Oil", "E-2,Oyl"), r"cell B3: E-2: “Oyl” is no hot stream.*'Oil'"),
        (SHEET.replace("Oil,Feed", "Feed,Oil"), r"cell B3: E-2: “Feed” is not hot"),
        (SHEET.replace(",40,", ",-40,"), r"cell D3: E-2: .* must be above 0"),
        (SHEET.replace("1000", "1200"), r"E-2: its duty would have to go from 1,200.*1,600 of"),
        (SHEET.replace("K-1,Oil,Water,,400,2,\n", ""), r"Oil add up to 1,000 of its 1,400 kW"),
        (SHEET.replace("E-1,Gas,Feed,10,400,1,1\n", ""), r"stream Gas has 400 kW"),
        (SHEET.replace("400,1,1", "400,1,4"), r"E-1: it cannot pass 400 kW"),
        (SHEET.replace("F-1,Steam", "F-1,Steam,Water,,,,\nF-2,Steam"), r"F-1: both sides are"),
        (SHEET.replace("E-2", "E-1"), r"cell B3: E-1 has another “Hot stream”"),
        (SHEET.replace("E-2", ""), r"cell B3: this row has no tag"),
        (SHEET.replace("(m2)", "(acres)"), r"table.exchanger_units.areaacres=UNIT"),
        (with_column(SHEET, "Plugged", 0.2), r"table.exchanger_columns.plugged=MEANING"),
        (with_column(SHEET, "Notes", "bypassed since May"), r"may change the network"),
        (with_column(SHEET, "In service", "no", "yes"), r"E-1: it is out of service, but has"),
        (with_column(SHEET, "Shells", 1.5), r"must be a whole number"),
        (with_column(SHEET, "Type", "Widget"), r"E-1: no plugin gives the type “Widget”"),
        (with_column(SHEET, "Hot in (°C)", "", "", 200), r"F-1: its hot_in is 200 °C"),
    ],
)
def test_a_sheet_that_cannot_be_right_is_refused_at_its_row(bring, sheet, message):
    with pytest.raises(henforge.InputError, match=message):
        bring(sheet)


def test_the_tolerance_can_be_set(bring):
    rough = SHEET.replace("1000", "1080")
    with pytest.raises(henforge.InputError, match=r"table.tolerance allows 5 %"):
        bring(rough)
    assert bring(rough, {"table.tolerance": "10%"}).adjustments


def test_exchangers_are_never_read_as_streams(write):
    sheet = "Name,Hot stream,Cold stream,Inlet T (°C),Outlet T (°C),Duty (kW),Area (m2)\n"
    sheet += "E-1,Oil,Feed,200,100,1000,40\n"
    alone = henforge.import_tables(write(STREAMS))
    together = henforge.import_tables(write(f"{STREAMS}\n{sheet}"))
    assert together == attrs.evolve(alone, notes=together.notes)
    assert "the exchangers are left out" in together.notes[-1]
    with pytest.raises(henforge.InputError, match="Name the table of their streams"):
        henforge.import_tables(write(sheet))
    with pytest.raises(henforge.InputError, match="no exchanger sheet found"):
        henforge.import_tables(write(STREAMS), network=True)


def test_hot_and_cold_streams_side_by_side_are_no_exchangers(imported):
    titles = "Name,Inlet (°C),Outlet (°C),Duty (kW)"
    case = imported(f"Hot streams,,,,,Cold streams\n{titles},,{titles}\nA,90,40,50,,B,20,60,40\n")
    assert [stream["name"] for stream in case["streams"]] == ["A", "B"]


@pytest.mark.parametrize(
    "table",
    [
        "Name,Ts (°C),Tt (°C),CP\nHot,90,40,1\nCold,20,60,1\nA,20,50,1\n",
        "Name,Hot,Cold,A\nTs (°C),90,20,20\nTt (°C),40,60,50\nCP,1,1,1\n",
    ],
)
def test_streams_named_like_titles_are_no_exchangers(imported, table):
    assert [stream["name"] for stream in imported(table)["streams"]] == ["Hot", "Cold", "A"]


def test_both_files_are_written_or_neither(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(f"{STREAMS}\n{SHEET}")
    mine = write("mine", "mine.json")
    for outputs in (
        "--out case.toml --network mine.json",
        "--out mine.json --network new.json",
        "--out plant.csv/case.toml --network new.json",
        "--out plant.csv/case.toml --network mine.json --force",
        "--out mine.json --network plant.csv/new.json --force",
        "--out mine.json --network mine.json --force",
        "--out case.toml --network plant.csv --force",
    ):
        assert call(f"import plant.csv {outputs}").exit_code == 2
        assert sorted(path.name for path in tmp_path.iterdir()) == ["mine.json", "plant.csv"]
        assert mine.read_text() == "mine"
    result = call("import plant.csv --out case.toml --network mine.json --force --json")
    assert json.loads(result.stdout)["network"] == json.loads(mine.read_text())
    assert len(list(tmp_path.iterdir())) == 3
