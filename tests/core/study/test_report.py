import math
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from typer.testing import CliRunner

from henforge import Progress
from henforge._applications.compare.analysis import analyse
from henforge._applications.compare.model import Budget, Result, Study, StudyCase
from henforge._applications.compare.plots import best_so_far
from henforge._applications.compare.report import render
from henforge._cli.program import program

LABELS = ["<script>", "=1+1", "$x_1$", "[bold]", "_温度 :fire: {{ 1 }}"]


class Page(HTMLParser):
    """A page's tags, links and ids, and its texts by the tag that holds them."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.links, self.ids, self.texts = [], [], [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.texts.append((self.tags[-1] if self.tags else None, data))


def result(seed, tac, history=(), contender="a", case="plant"):
    return Result(
        case=case,
        contender=contender,
        seed=seed,
        status="infeasible" if tac is None else "feasible",
        tac=tac,
        seconds=4.0,
        evaluations=400,
        history=tuple(Progress(*point) for point in history),
    )


def page_of(runs, contenders):
    labels = dict.fromkeys(run.case for run in runs)
    cases = [StudyCase(label=label, budget=Budget(seconds=4), configs={}) for label in labels]
    study = Study(name="<script>", cases=cases, contenders=contenders, seeds=(1, 2))
    return Page(render(study, analyse(study, runs)))


def test_a_curve_holds_each_cost_until_the_next():
    run = result(1, 7.0, [(0.5, 50, None), (1.0, 100, 9.0), (3.0, 300, 8.0)])
    grid = np.array([0.5, 1.0, 2.9, 3.0, 4.0, 5.0])
    expected = [math.inf, 9, 9, 8, 7, 7]
    assert best_so_far(run, "seconds", grid).tolist() == expected
    assert best_so_far(run, "evaluations", 100 * grid).tolist() == expected


def test_the_page_is_self_contained_and_labels_stay_text():
    runs = [
        result(seed, 100.0 + seed + index, [(1.0, 100, 150.0)], label, "</h2><script>")
        for index, label in enumerate(LABELS)
        for seed in (1, 2)
    ]
    page = page_of(runs, LABELS)
    assert "script" not in page.tags
    assert page.tags.count("svg") == 3
    assert len(set(page.ids)) == len(page.ids)
    assert {link.removeprefix("#") for link in page.links} <= {"data:,", *page.ids}
    for label in LABELS:
        assert ("td", label) in page.texts
        assert page.texts.count(("text", label)) == 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("costs", [(0.0, 0.0), (-5.0, None)])
def test_odd_results_are_drawn(costs):
    runs = [result(seed, tac) for seed, tac in enumerate(costs)]
    page = page_of([*runs, result(1, None, contender="b"), result(1, None, case="none")], "abc")
    assert page.tags.count("svg") == 3
    assert not any(re.search(r"\b(nan|inf|None)\b", text) for _, text in page.texts)


def test_labels_stay_text_in_the_terminal_and_in_csv(bench, in_process):
    study = bench.write(seeds=2, contenders=[*map(bench.contender, LABELS[:4])])
    outcome = CliRunner().invoke(program(), ["compare", str(study), "--out", str(bench.out)])
    assert outcome.exit_code == 0
    assert all(label in outcome.stdout for label in LABELS[:4])
    assert "Too few seeds to tell" in outcome.stdout
    assert f"{float(bench.rows('summary.csv')[0]['median']):,.0f}" in outcome.stdout
    for name in ("runs.csv", "summary.csv", "histories.csv"):
        labels = {row["optimiser"] for row in bench.rows(name)}
        assert labels == {"<script>", "'=1+1", "$x_1$", "[bold]"}


@pytest.mark.parametrize(
    ("keys", "options", "status"),
    [
        ({"cases": [{"file": "plant.toml", "set": {"utilities.steam.limit": 1}}]}, [], 1),
        ({"seeds": 0}, [], 2),
        ({}, ["--jobs", "0"], 2),
    ],
)
def test_exit_statuses(bench, in_process, keys, options, status):
    arguments = ["compare", str(bench.write(**keys)), "--out", str(bench.out), *options]
    outcome = CliRunner().invoke(program(), arguments)
    assert (outcome.exit_code, type(outcome.exception)) == (status, SystemExit)
    assert bench.out.exists() == (status == 1)
