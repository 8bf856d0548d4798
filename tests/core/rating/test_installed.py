"""The checked design of installed equipment, and the commands that end in it."""

import json
from pathlib import Path

import attrs
import pytest
from pytest import approx
from typer.testing import CliRunner

import henforge
from henforge import Bypass, Limits, Network, Spread
from henforge._cli.program import program
from henforge._composition.building import compose
from henforge._running.checking import basis_of
from henforge._verification.check import Installation, check


@pytest.fixture
def loaded(pair):
    """Gives the pair with a duty on its exchanger, and the rest on its heater and cooler."""

    def build(duty, whole=2000, **keys):
        case, network = pair(**keys)
        loads = zip(network.units, (duty, whole - duty, whole - duty), strict=True)
        return case, Network([attrs.evolve(u, duty=[q]) for u, q in loads], network.paths)

    return build


def messages(design):
    return " ".join(violation.message for violation in design.violations)


def test_an_installed_unit_is_limited_by_its_area_and_any_other_by_dt_min(loaded):
    wide = {"whole": 2400, "hot": {"target": 80}, "cold": {"target": 200}}
    design = henforge.evaluate_installed(*loaded(2300, area=460.0, **wide))
    assert design.feasible
    assert not any("dt_min across each" in claim for claim in design.checked)
    short = henforge.evaluate_installed(*loaded(2300, area=450.0, **wide))
    assert "its 450 m² cannot pass 2,300 kW, which needs 460 m²" in messages(short)
    bare = loaded(2300, area=None, **wide)
    assert "dt_min" in messages(henforge.evaluate_installed(*bare))
    assert henforge.evaluate_installed(*bare, approaches={"E": 5}).feasible
    kept = henforge.evaluate_installed(*loaded(2300, area=460.0, **wide), approaches={"E": 6})
    assert "it must keep 6 K" in messages(kept)


def test_a_tolerance_counts_only_for_installed_equipment(loaded):
    plant = loaded(1000, whole=1960, hot={"target": 102}, cold={"target_tolerance": Spread(2, 0)})
    assert henforge.evaluate_installed(*plant).feasible
    assert not henforge.evaluate(*plant).feasible


def test_a_bypass_is_fitted_on_its_own_side_and_the_check_sees_a_wrong_one(loaded):
    case, network = loaded(1000, unit={"bypass": Bypass("cold", [0.1])})
    design = henforge.evaluate_installed(case, network)
    exchanger, *others = design.equipment
    assert exchanger.bypass.side == "cold"
    assert henforge.rate(case, design.network).equipment[0].duty == approx((1000,))
    terms = Installation(areas={"E": 50.0}, approaches={}, investment={}, splitters=0, new=False)
    basis = attrs.evolve(basis_of(compose(design.config)), installation=terms)
    for fraction, cause in ((0.1, "passes more than"), (0.9, "cannot pass")):
        wrong = attrs.evolve(exchanger, bypass=Bypass("cold", [fraction]))
        assert cause in messages(check(attrs.evolve(design, equipment=(wrong, *others)), basis))


def test_only_what_is_bought_is_charged_and_held_to_the_limits_on_building(loaded):
    plant = loaded(1000, limits=Limits(max_area=40))
    standing = henforge.evaluate_installed(*plant)
    assert (standing.feasible, standing.tac) == (True, approx(110_000))
    assert "over max_area" in standing.warnings[0].message
    bought = henforge.evaluate_installed(*plant, investment={"E": 700})
    assert (bought.feasible, bought.investment, bought.tac) == (False, 700, approx(110_700))
    new = henforge.evaluate_installed(*plant, new=True)
    assert new.tac == approx(110_000 + sum(unit.area for unit in new.equipment))
    with pytest.raises(henforge.InputError, match="'e', which is no unit"):
        henforge.evaluate_installed(*plant, investment={"e": 700})


def test_evaluate_sizes_afresh_and_tells_of_an_area_that_is_too_small(loaded):
    design = henforge.evaluate(*loaded(1600, area=30.0))
    assert (design.feasible, design.equipment[0].area) == (True, approx(40))
    assert "the 30 m² given are less. `henforge rate`" in design.warnings[0].message


def test_rounded_duties_are_accepted_when_asked(hydrotreater):
    case, network = hydrotreater
    units = [attrs.evolve(unit, duty=map(round, unit.duty)) for unit in network.units]
    rounded = Network(units, network.paths)
    assert not henforge.evaluate(case, rounded).feasible
    assert not henforge.evaluate(case, rounded, rounding=0.01).feasible
    design = henforge.evaluate(case, rounded, rounding=1)
    assert design.feasible
    assert design.tac == approx(henforge.evaluate(case, network).tac, rel=1e-4)
    assert "its rounded duty of" in design.warnings[0].message


def call(words, status=0):
    result = CliRunner().invoke(program(), words.split())
    assert result.exit_code == status, result.output
    return result


@pytest.fixture
def crude(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "henforge operate" in call("example akpomiemie-6").stderr
    return "akpomiemie-6.toml akpomiemie-6-existing.json --set reports.use=[]"


def test_rate_names_the_stream_that_misses_and_saves_what_it_found(crude):
    result = call(f"rate {crude} --without E7 --out rated", status=1)
    assert "stream H5, period all year" in result.stderr
    assert "it misses by 28 K" in result.stderr
    assert not henforge.load_network("rated/design.json").units[6].in_service
    assert "no such unit" in call(f"rate {crude} --without E77", status=2).stderr


def test_operate_gives_its_findings_and_overwrites_nothing(crude):
    assert "One" in call(f"operate {crude} --set throughput=0.8 --out best").stdout
    saved = Path("best/design.json").read_bytes()
    assert json.loads(saved)["tac"] == approx(4_295_185, abs=1)
    assert json.loads(Path("best/operation.json").read_bytes())["proved"] == [True]
    call(f"operate {crude} --out best", status=2)
    assert Path("best/design.json").read_bytes() == saved
    found = json.loads(call(f"operate {crude} --without E7 --json", status=1).stdout)
    assert (found["feasible"], found["largest_throughput"]) == (False, None)
