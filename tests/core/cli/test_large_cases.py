"""What the command line does differently for a large case."""

import attrs
import pytest

from henforge import Column, Config, Search, Selection, Table
from henforge._applications.benchmark.cases import synthetic
from henforge._cli import reserve
from henforge._terminal import grids

LARGE = Config(case=synthetic(100, 12), search=Search(seconds=60))


def seconds_for(monkeypatch, config=LARGE, slowness=1.0, **changes):
    monkeypatch.setattr(reserve, "_slowness", lambda: slowness)
    kept = reserve.Reserve.of(attrs.evolve(config, **changes))
    seconds = kept.config.search.seconds
    assert kept.note is None if seconds == 60 else f"had {seconds:g} of the 60 s" in kept.note
    return seconds


def test_a_search_leaves_time_by_the_machine_and_the_reports_but_keeps_half(monkeypatch):
    slow, usual = (seconds_for(monkeypatch, slowness=each) for each in (2.0, 1.0))
    assert 30 < slow < usual < seconds_for(monkeypatch, reports=Selection(())) < 60
    assert seconds_for(monkeypatch, slowness=100.0) == 30


def test_small_cases_and_budgets_in_evaluations_keep_all_their_time(monkeypatch):
    assert seconds_for(monkeypatch, case=synthetic(40, 12)) == 60
    assert seconds_for(monkeypatch, search=Search(seconds=60, evaluations=1000)) == 60


@pytest.mark.parametrize("name", ["E", "冷却器", "a long name " * 30])
def test_a_long_table_is_printed_as_rich_would_print_it(monkeypatch, capsys, name):
    columns = (Column("a", "Unit"), Column("b", "Area needed", "m²", 1), Column("c", "Side"))
    table = Table("", columns, tuple((f"{name}{n}", 7.0**n, n % 2 * "hot") for n in range(8)))
    grids.print_grid(table)
    by_rich = capsys.readouterr().out
    monkeypatch.setattr(grids, "_MANY_ROWS", 0)
    grids.print_grid(table)
    assert capsys.readouterr().out == by_rich != ""
