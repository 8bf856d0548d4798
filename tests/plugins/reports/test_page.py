"""What the page says. test_browser.py tests how it behaves."""

import re
import subprocess
import sys
from html.parser import HTMLParser

import attrs
import pytest

import henforge
from henforge import Network, Progress, Run, Splitter, Stream, Unit
from henforge_plugins.reports import page


class Page(HTMLParser):
    """A page's tags, and its text by section."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.sections, self.section = [], {"header": ""}, "header"
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "section":
            self.section = dict(attributes)["id"]

    def handle_data(self, data):
        so_far = self.sections.get(self.section, "")
        self.sections[self.section] = " ".join([so_far, *data.split()])


def test_the_hydrotreater_page_has_its_costs_targets_and_plan(hydrotreater, render):
    said = Page(render("html", hydrotreater)).sections
    assert "Total annual cost 6,247,692" in said["costs"]
    assert re.search(r"Saving a year [\d,]+ .*against no heat recovery", said["header"])
    assert "start-of-run 33.3 245.0 / 220.0 26,344.7 19,251.4 40,072.3 32,979.0" in said["energy"]
    assert "E5 H3 C2 2,169.5 Total 7,093.3" in said["energy"]
    assert said["energy"].count("Grand composite curve") == 3
    assert "E2 exchanger H1 C1 45,191.5" in said["equipment"]
    assert "E2 H1 C1 40,881.6 334.9 132.1 87.8 283.1" in said["operation"]
    assert "H2 1 E1 0.530 E9 0.470" in said["operation"]
    assert "Passed" in said["check"]
    assert "henforge run plant.toml --seed 3" in said["method"]


def test_a_broken_design_is_never_shown_as_a_success(broken, render):
    said = Page(render("html", broken)).sections
    assert "Failed" in said["header"]
    assert "Saving" not in said["header"] + said["costs"]
    assert b"This design fails its check." in render("svg", broken)
    assert broken.violations[0].message[1:] in said["check"]


def test_a_search_shows_its_history_and_its_interruption(textbook, render):
    history = (Progress(0.1, 10, None), Progress(0.2, 500, 9000.0), Progress(1, 4000, textbook.tac))
    run = Run(
        config=textbook.config,
        evaluations=12345,
        seconds=2.0,
        setup_seconds=0.0,
        interrupted=True,
        history=history,
        versions={"henforge": "1.2"},
    )
    said = Page(render("html", attrs.evolve(textbook, run=run))).sections["method"]
    for words in ("12,345 evaluations", "interrupted", "Best cost so far", "henforge 1.2"):
        assert words in said


def test_names_add_no_tag_and_keep_their_text(hostile, render):
    parsed = Page(render("html", hostile, command="henforge run '<u>.toml'"))
    assert not {"script", "img", "b", "i", "u"} & {tag for tag, _ in parsed.tags}
    for name in ("<script>alert(1)</script>", "=1+1", "$x_1$", "[bold]"):
        assert name in parsed.sections["equipment"]
    assert "Composite curves, $y_2$" in parsed.sections["energy"]
    assert hostile.case.name in parsed.sections["header"]


def test_the_page_refers_to_nothing_outside_itself(hydrotreater, render):
    tags = Page(render("html", hydrotreater)).tags
    links = [v for _, keys in tags for k, v in keys.items() if k in ("href", "src", "xlink:href")]
    ids = [keys["id"] for _, keys in tags if "id" in keys]
    assert len(set(ids)) == len(ids)
    assert set(links) <= {"data:,", *(f"#{name}" for name in ids)}


def test_a_design_too_large_for_one_page_says_what_is_left_out(tangle, render, monkeypatch):
    design = tangle(2, 6, periods=5)
    monkeypatch.setattr(page, "MOST_DRAWN", len(design.equipment))
    monkeypatch.setattr(page, "MOST_TABULATED", 3 * len(design.equipment))
    parsed = Page(render("html", design))
    assert sum("diagram" in keys.get("class", "") for _, keys in parsed.tags) == 1
    assert "the first 3 of 5 periods" in parsed.sections["network"]
    assert "For month 2, the operating plan has every figure" in parsed.sections["network"]
    assert re.findall(r"Units: month (\d)", parsed.sections["operation"]) == ["1", "2", "3"]
    assert "month 5" in parsed.sections["energy"]


def test_registering_the_reports_loads_no_heavy_library():
    code = "import sys, henforge_plugins.reports; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jinja2", "matplotlib", "xlsxwriter", "pandas"} & set(loaded)


H, C = Stream("H", 150, 50, 2), Stream("C", 40, 140, 2)
COOLER, MATCH = Unit("K", "H", "Water", [200]), Unit("E", "H", "C", [200])
ODD = {
    "only hot streams": ([H], [COOLER], {"H": ["K"]}),
    "no utility used": ([H, C], [MATCH], {"H": ["E"], "C": ["E"]}),
    "no units at all": ([H, C], [], {"H": [], "C": []}),
    "a soft stream left alone": ([attrs.evolve(H, soft=True)], [], {"H": []}),
    "a duty on a dry branch": ([H], [COOLER], {"H": [Splitter([0], [["K"], []])]}),
    "tiny duties": ([Stream("H", 51, 50, 0.01)], [attrs.evolve(COOLER, duty=[0.01])], {"H": ["K"]}),
}


@pytest.mark.parametrize(("streams", "units", "paths"), ODD.values(), ids=ODD)
def test_odd_designs_get_every_report_and_no_nan(textbook, render, streams, units, paths):
    design = henforge.evaluate(attrs.evolve(textbook.case, streams=streams), Network(units, paths))
    said = Page(render("html", design)).sections
    assert ("Passed" in said["check"]) == design.feasible
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(said.values()))
    assert not re.search(rb"\b(nan|inf)\b", render("svg", design))
    assert render("workbook", design).startswith(b"PK")
