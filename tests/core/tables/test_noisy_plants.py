"""Designs are written out as an engineer would keep them, with noise, and imported again."""

import csv
import io
import random

import attrs
import pytest
from pytest import approx

import henforge
from henforge import Case, Costs, Network, Period, Segment, Splitter, Stream, Unit, Utility

TEMPERATURES = ("hot_in", "hot_out", "cold_in", "cold_out")
TITLES = {
    "area": "Area (m2)",
    "shells": "Shells",
    "duty": "Duty (kW)",
    **{end: f"{end.replace('_', ' ')} (°C)" for end in TEMPERATURES},
}


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def stream_table(case):
    rows = [["Period", "Stream", "Type", "Supply (°C)", "Target (°C)", "Duty (kW)", "h (kW/m2K)"]]
    for p, period in enumerate(case.periods):
        for stream in case.streams:
            curve, kind = case.curve(stream, p), "hot" if stream.is_hot else "cold"
            for n, h in enumerate(curve.h if curve.duty else ()):
                ends = [round(kelvin - 273.15, 9) for kelvin in curve.temperature[n : n + 2]]
                duty = round(curve.heat[n + 1] - curve.heat[n], 9)
                rows.append([period.name, stream.name, kind, *ends, duty, h if h == h else ""])
    rows += [[], ["Utility", "Type", "Supply (°C)", "Target (°C)", "h (kW/m2K)"]]
    for each in case.utilities:
        ends = [round(case.to_kelvin(end) - 273.15, 9) for end in (each.supply, each.target)]
        rows.append([each.name, f"{each.kind} utility", *ends, each.h])
    return as_csv(rows)


def exchanger_sheet(design, columns=("area", "duty", *TEMPERATURES), noise=0.0, seed=0):
    """With `noise` 1, duties are out by up to 1.5 % and temperatures by up to 0.5 K."""
    case, chance, rows = design.case, random.Random(seed), []
    for unit in chance.sample(design.equipment, len(design.equipment)):
        for p, period in enumerate(case.periods):
            values = {"area": unit.area, "shells": unit.shells}
            values["duty"] = unit.duty[p] * (1 + noise * chance.uniform(-0.015, 0.015))
            for end in TEMPERATURES:
                is_process = isinstance(case.side(getattr(unit, end.partition("_")[0])), Stream)
                celsius = case.to_kelvin(getattr(unit, end)[p]) - 273.15
                values[end] = celsius + noise * chance.uniform(-0.5, 0.5) if is_process else ""
            rows.append([unit.name, period.name, unit.hot, unit.cold, *map(values.get, columns)])
    return as_csv(
        [["Tag", "Period", "Hot stream", "Cold stream", *map(TITLES.get, columns)], *rows]
    )


def shape(path):
    """A path without its fractions, whichever way its splitters are nested."""

    def branches(splitter):
        for branch in splitter.branches:
            is_nested = len(branch) == 1 and isinstance(branch[0], Splitter)
            yield from branches(branch[0]) if is_nested else [shape(branch)]

    return tuple(s if isinstance(s, str) else frozenset(branches(s)) for s in path)


def shapes(network):
    return {name: shape(path) for name, path in network.paths.items()}


def made_up(seed):
    """A train in two periods, with splits and a condensing stream, fouled and then rated."""
    chance = random.Random(seed)
    between = chance.uniform
    steps = [Segment(260, cp=20), Segment(260, duty=900), Segment(70, cp=(25, 22))]
    streams = [
        Stream("Vapour", 300, 70, segments=steps, h=0.8),
        Stream("Residue", (340, 330), 80, (between(25, 35), between(25, 35)), h=0.5),
        Stream("Diesel", 240, 60, between(20, 30), h=0.6),
        Stream("Crude", (30, 20), 330, (between(70, 80), between(60, 70)), h=0.7),
    ]
    utilities = [Utility("Fuel", "hot", 600, 500, 90, 1), Utility("CW", "cold", 10, 20, 9, 1)]
    case = Case(
        dt_min=10,
        costs=Costs(annualisation=1, fixed=0, area_coefficient=100, area_exponent=1),
        periods=[Period("Summer"), Period("Winter")],
        streams=streams,
        utilities=utilities,
    )
    hot = {"E-1": "Diesel", "E-2": "Vapour", "E-3": "Residue", "E-4": "Vapour", "E-5": "Residue"}
    units = [
        Unit(tag, name, "Crude", area=between(25, 45), fouling=between(0.5, 1.5))
        for tag, name in hot.items()
    ]
    units += [Unit(f"{s.name} cooler", s.name, "CW") for s in streams[:3]]

    def split(first, second):
        return Splitter([between(0.35, 0.65), between(0.35, 0.65)], [first, second])

    crude = chance.choice(
        [
            ["E-1", split(["E-2", "E-4"], ["E-3"]), "E-5"],
            [split(["E-1"], [split(["E-2"], ["E-3"])]), split(["E-4"], ["E-5"])],
            [split([split(["E-1"], ["E-2"]), "E-4"], ["E-3"]), "E-5"],
        ]
    )
    paths = {
        "Vapour": ["E-4", "E-2", "Vapour cooler"],
        "Residue": [*chance.choice([["E-5", "E-3"], [split(["E-5"], ["E-3"])]]), "Residue cooler"],
        "Diesel": ["E-1", "Diesel cooler"],
        "Crude": [*crude, "F 1"],
    }
    rated = henforge.rate(case, Network([*units, Unit("F 1", "Fuel", "Crude")], paths))
    roomy = [
        attrs.evolve(u, area=u.area * 1.5) if u.type != "exchanger" else u for u in rated.equipment
    ]
    return attrs.evolve(rated, equipment=tuple(roomy))


@pytest.fixture
def round_trip(write):
    def round_trip(truth, **keys):
        sheets = write(stream_table(truth.case)), write(exchanger_sheet(truth, **keys), "units.csv")
        settings = {"dt_min": truth.case.dt_min, "overall_u": truth.case.overall_u}
        return henforge.import_tables(sheets, settings, network=True).network

    return round_trip


@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_plant_gives_back_its_branches_and_its_fouling(round_trip, seed):
    truth = made_up(seed)
    network = round_trip(truth, noise=1, seed=seed)
    assert shapes(network) == shapes(truth.network)
    design = henforge.rate(truth.case, network)
    assert design.feasible
    true = {unit.name: unit for unit in truth.equipment}
    for unit, rated in zip(network.units, design.equipment, strict=True):
        assert unit.duty == approx(true[unit.name].duty, rel=0.015)
        assert unit.fouling == approx(true[unit.name].fouling, abs=0.1)
        assert rated.duty == approx(unit.duty, abs=0.01)


@pytest.mark.parametrize("noise", [0, 1])
def test_a_generated_design_comes_back_and_meets_its_targets(round_trip, configs, noise):
    case = henforge.load_case(configs / "cases/hydrotreater.toml")
    truth = henforge.evaluate(case, henforge.load_network(configs / "records/hydrotreater.json"))
    network = round_trip(truth, noise=noise)
    assert shapes(network) == shapes(truth.network)
    design = henforge.rate(case, network)
    assert design.feasible
    for name, loads in truth.utility_loads.items():
        assert design.utility_loads[name] == approx(loads, rel=0.03 if noise else 1e-5)


def test_a_split_that_temperatures_alone_leave_open_is_asked_about(round_trip):
    with pytest.raises(henforge.InputError, match=r"stream Crude: both .* fit the sheet"):
        round_trip(made_up(2), noise=1, columns=("area", *TEMPERATURES))
