"""`henforge front` as a user calls it, and its page in headless Chromium."""

import csv
import json
import os
import shlex
import shutil
from importlib.util import find_spec

import pytest
from typer.testing import CliRunner

import henforge
from henforge._cli.program import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def call(*words):
    return CliRunner().invoke(program(), list(map(str, words)))


def rows_in(folder):
    return list(csv.DictReader((folder / "front.csv").read_text().splitlines()))


@pytest.fixture
def no_page(monkeypatch):
    """Drawing is most of a small front's time."""
    monkeypatch.setattr("henforge._applications.front.page.front_page", lambda *_: "page")


@pytest.mark.usefixtures("no_page")
def test_each_row_names_a_design_that_passes_at_that_cost(file, tmp_path):
    out, config = tmp_path / "out", henforge.load_config(file)
    result = call("front", file, "--against", "investment", "--levels", 1, "--out", out, "--json")
    assert result.exit_code == 0, result.output
    rows, record = rows_in(out), json.loads(result.stdout)
    assert record == json.loads((out / "front.json").read_text())
    assert [row["design"] for row in rows] == [point["design"] for point in record["points"]]
    assert len(rows) == 2
    for row in rows:
        design = henforge.evaluate(config, henforge.load_network(out / row["design"]))
        assert design.feasible
        assert (design.tac, design.investment) == (float(row["tac"]), float(row["investment"]))
    again = call(*shlex.split(record["command"])[1:], "--out", tmp_path / "again")
    assert "Each design passes its check" in again.stdout
    assert rows_in(tmp_path / "again") == rows


@pytest.mark.usefixtures("no_page")
def test_only_force_replaces_a_front_and_then_leaves_none_of_it(file, tmp_path):
    out = tmp_path / "out"
    (out / "designs").mkdir(parents=True)
    (out / "front.csv").write_text("investment,tac,design\n1,2,designs/investment-01.json\n")
    (out / "designs" / "investment-01.json").write_text("{}")
    (out / "designs" / "units-mine.json").write_text("mine")
    before, refused = rows_in(out), call("front", file, "--out", out)
    assert (refused.exit_code, rows_in(out)) == (2, before)
    assert "front.csv: already exists" in refused.stderr
    assert call("front", file, "--out", out, "--force").exit_code == 0
    names = sorted(path.name for path in (out / "designs").iterdir())
    assert names == ["units-02.json", "units-03.json", "units-mine.json"]


@pytest.mark.usefixtures("no_page")
@pytest.mark.parametrize(
    ("words", "status"), [(["--set", "optimiser.stop_at=2"], 130), (["--at", 1, "--at", 2], 1)]
)
def test_a_front_that_falls_short_is_saved_and_its_status_says_so(file, tmp_path, words, status):
    assert call("front", file, *words, "--out", tmp_path / "out").exit_code == status
    assert [row["units"] for row in rows_in(tmp_path / "out")] == ["2", "3"]


def test_a_page_that_fails_loses_no_design(file, tmp_path, monkeypatch):
    monkeypatch.setattr("henforge._applications.front.page.front_page", lambda *_: 1 / 0)
    result = call("front", file, "--evaluations", 1, "--out", tmp_path / "out")
    assert (result.exit_code, len(rows_in(tmp_path / "out"))) == (0, 1)
    assert "report.html could not be made" in result.stderr


def test_a_folder_that_cannot_be_written_is_refused(file):
    result = call("front", file, "--out", file / "out")
    assert result.exit_code == 2
    assert "results cannot be written there" in result.stderr


def test_a_click_on_either_plot_shows_that_design(file, tmp_path):
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not (chromium and find_spec("playwright")):
        required = os.environ.get("HENFORGE_REQUIRE_BROWSER") == "1"
        (pytest.fail if required else pytest.skip)("needs playwright, and chromium on PATH")
    from playwright.sync_api import sync_playwright

    name, out, events = "<script>alert(1)</script>", tmp_path / "out", []
    overrides = {"name": name, "currency": "<b>$x$", "utilities.MP steam.price": 2.0}
    config = henforge.load_config(file, overrides | {"utilities.water.price": 2.0})
    henforge.front(config, "investment", levels=4, out=out)
    rows, address = rows_in(out), (out / "report.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        tab = browser.new_page(viewport={"width": 1280, "height": 1200})
        for kind in ("console", "pageerror", "dialog"):
            tab.on(kind, events.append)
        tab.on("request", lambda request: events.append(request.url))
        tab.goto(address)
        assert (tab.title(), tab.locator("script, b").count()) == (name, 0)
        assert rows[-1]["design"] in tab.locator("#chosen").inner_text()
        whole, near = (
            plot.locator("use[style*='fill']").all() for plot in tab.locator(".plot").all()
        )
        assert len(rows) == len(whole) > len(near) > 1
        for markers in (whole, near):
            boxes = sorted((marker.bounding_box() for marker in markers), key=lambda box: box["x"])
            for box, row in zip(boxes, rows[-len(boxes) :], strict=True):
                tab.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
                shown = tab.locator("#chosen").inner_text()
                assert [each for each in rows if each["design"] in shown] == [row]
                assert f"{float(row['tac']):,.0f}" in shown
                assert tab.locator("svg.grid:visible").count() == 1
        browser.close()
    assert events == [address]
