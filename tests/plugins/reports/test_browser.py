"""The page in headless Chromium. With HENFORGE_REQUIRE_BROWSER=1, having none is a failure."""

import os
import re
import shutil
from importlib.util import find_spec

import pytest

from henforge.plugin import pages

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

COLLISIONS = """grid => {
  const frame = grid.getBoundingClientRect();
  const boxed = selector => [...grid.querySelectorAll(selector)].map(node => ({
    node, name: node.textContent || node.tagName, box: node.getBoundingClientRect()}));
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const labels = boxed('text').filter(label => label.node.textContent);
  const symbols = boxed('.unit circle, .unit rect');
  const lines = [...grid.querySelectorAll('polyline')].flatMap(line => {
    const ends = [...line.points].map(point => point.matrixTransform(line.getScreenCTM()));
    return ends.slice(1).map((end, i) => ({name: 'line', box: {
      left: Math.min(end.x, ends[i].x), right: Math.max(end.x, ends[i].x),
      top: Math.min(end.y, ends[i].y), bottom: Math.max(end.y, ends[i].y)}}));
  });
  const found = [];
  labels.forEach(({node, name, box}, i) => {
    const isLetter = /^[HC]$/.test(name) && node.previousSibling.tagName === 'circle';
    for (const other of [...labels.slice(i + 1), ...(isLetter ? [] : [...symbols, ...lines])])
      if (meet(box, other.box)) found.push(`${name} meets ${other.name}`);
    if (box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom)
      found.push(`${name} is cut off`);
  });
  return {labels: labels.length, found};
}"""


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not (chromium and find_spec("playwright")):
        required = os.environ.get("HENFORGE_REQUIRE_BROWSER") == "1"
        (pytest.fail if required else pytest.skip)("needs playwright, and chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser, render, tmp_path):
    """Opens a design's page. Any console message, dialog or other request fails the test."""
    tab, file, events = browser.new_page(), tmp_path / "report.html", []
    for kind in ("console", "pageerror", "dialog"):
        tab.on(kind, events.append)
    tab.on("request", lambda request: events.append(request.url))

    def go(design):
        file.write_bytes(render("html", design))
        tab.goto(file.as_uri())
        return tab

    yield go
    tab.close()
    assert events == [file.as_uri()]


def visible_periods(tab):
    return {
        part.get_attribute("data-period") for part in tab.locator("[data-period]:visible").all()
    }


def test_the_switch_changes_the_diagram_the_plan_and_the_curves(visit, hydrotreater):
    tab = visit(hydrotreater)
    assert visible_periods(tab) == {"0"}
    tab.get_by_label("end-of-run", exact=True).check()
    assert visible_periods(tab) == {"2"}
    assert "45,192" in tab.locator("svg.grid:visible").text_content()
    assert "45,191.5" in tab.locator("#operation").inner_text()
    assert "40,881.6" not in tab.locator("#operation").inner_text()
    assert "end-of-run" in tab.locator("#energy .plot:visible").first.text_content()
    tab.keyboard.press("ArrowLeft")
    assert visible_periods(tab) == {"1"}


def test_paper_shows_every_period_within_its_width(visit, with_bypasses):
    tab = visit(with_bypasses)
    tab.get_by_label("Full size").check()
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": 703, "height": 1016})  # A4, less its margins
    assert visible_periods(tab) == {"0", "1", "2"}
    assert not tab.locator("nav").is_visible()
    assert tab.evaluate("document.documentElement.scrollWidth") <= 703


SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll('.sheet text')].map(
  text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a))"""


def test_a_large_diagram_is_printed_whole_on_sheets_in_7_pt_or_more(visit, tangle):
    design = tangle(3, 16)
    tab = visit(design)
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": 964, "height": 688})
    sheets = tab.locator("svg.grid:visible").all()
    assert len(sheets) > 1
    assert 0.75 * tab.evaluate(SMALLEST_TEXT) >= 7
    for box in (sheet.bounding_box() for sheet in sheets):  # inside both A4 and Letter
        width, height = box["width"], box["height"]
        assert (width <= 703 and height <= 948) or (width <= 964 and height <= 688)
    assert [found for sheet in sheets for found in sheet.evaluate(COLLISIONS)["found"]] == []
    printed = tab.locator(".sheet .unit text, .sheet .split text").all_text_contents()
    shown = tab.locator(".diagram .unit text, .diagram .split text").all_text_contents()
    assert sorted(printed) == sorted(shown)


def test_the_first_screen_has_the_answers(visit, hydrotreater):
    tab = visit(hydrotreater)
    tab.set_viewport_size({"width": 1366, "height": 768})
    header = tab.locator("header")
    assert header.bounding_box()["height"] < 740
    answers = "Investment.*Saving a year.*Payback.*Emissions.*What to build.*What to watch"
    assert re.search(answers, header.inner_text(), re.DOTALL)


def test_a_click_on_a_plotted_point_shows_its_panel(browser):
    switch = pages.Switch("design", "Design", ["nine", "ten"], print_all=False)
    points = [(9, 6.0), (10, 5.0)]
    with pages.plot_axes("front") as axes:
        axes.plot(*zip(*points, strict=True), "o", label="Front", gid="points")
        plot = pages.plot_html(axes, "Front", switch, points)
    panels = [switch.panel(n, label) for n, label in enumerate(switch.labels)]
    tab = browser.new_page()
    tab.set_content(
        pages.page("", [pages.Section("a", "", [plot, panels])], controls=switch.controls())
    )
    box = tab.locator("#points use").last.bounding_box()
    tab.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    for media in ("screen", "print"):
        tab.emulate_media(media=media)
        assert tab.locator("[data-design]:visible").all_inner_texts() == ["ten"]
    tab.close()


def collisions(tab, font=None):
    """What overlaps a label, in any period's diagram at full size."""
    tab.add_style_tag(content="[data-period] { display: block !important }")
    if font:
        tab.add_style_tag(content=f"svg.grid {{ font-family: {font} }}")
    tab.get_by_label("Full size").check()
    results = [grid.evaluate(COLLISIONS) for grid in tab.locator("svg.grid:visible").all()]
    assert results
    assert all(result["labels"] > 20 for result in results)
    return [collision for result in results for collision in result["found"]]


@pytest.mark.parametrize(
    "name", ["with_bypasses", "nested", "bjork_39", "with_custom_unit", "hostile"]
)
def test_no_label_meets_another_or_a_symbol_or_a_line(visit, request, name):
    tab = visit(request.getfixturevalue(name))
    assert collisions(tab) == []
    assert collisions(tab, font="'DejaVu Sans', Verdana") == []  # the widest common faces


def test_no_label_meets_another_in_a_large_tangle(visit, tangle):
    assert collisions(visit(tangle(5, 39, periods=2))) == []


def test_the_overlap_check_can_fail(visit, hydrotreater):
    tab = visit(hydrotreater)
    tab.add_style_tag(content="svg.grid text { font-size: 24px }")
    assert collisions(tab)


def test_names_stay_text(visit, hostile):
    tab = visit(hostile)
    assert tab.title() == hostile.case.name
    assert tab.locator("script, img, b, i").count() == 0
    tab.get_by_label("</style><script>", exact=True).check()
    assert visible_periods(tab) == {"1"}
    for name in ("<script>alert(1)</script>", "=1+1", "$x_1$", "[bold]"):
        assert name in tab.locator("#equipment").inner_text()
