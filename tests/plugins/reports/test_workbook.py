import io

import attrs
import openpyxl
import pytest


@pytest.fixture
def book(render):
    return lambda design: openpyxl.load_workbook(io.BytesIO(render("workbook", design)))


def test_the_sheets_hold_the_designs_tables_unrounded(book, hydrotreater):
    sheets = book(hydrotreater)
    names = ["Summary", "Equipment", "Operation", "Splits", "Utilities", "Costs"]
    assert sheets.sheetnames[:6] == names
    for table in hydrotreater.tables().values():
        headings, *rows = (row[: len(table.columns)] for row in sheets[table.title].values)
        assert [heading.split("\n")[0] for heading in headings] == [
            c.heading for c in table.columns
        ]
        assert rows[: len(table.rows)] == [pytest.approx(row, abs=1e-8) for row in table.rows]
    assert list(sheets["Costs"].values)[-1] == ("Total", None, pytest.approx(6_247_691.53))


def test_the_summary_gives_the_verdict_and_the_command(book, hydrotreater, broken):
    summary = dict(book(hydrotreater)["Summary"].values)
    assert (summary["Check"], summary["Command"]) == ("passed", "henforge run plant.toml --seed 3")
    rows = list(book(broken)["Summary"].values)
    assert {("Check", "FAILED"), ("Violation", "U" + broken.violations[0].message[1:])} <= set(rows)


def test_names_are_never_formulas_or_errors(book, hostile):
    cells = [cell for sheet in book(hostile) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    names = {"<script>alert(1)</script>", "=1+1", "$x_1$", "[bold]", "#N/A", "冷却器 WWW"}
    names.add("A bell \ufffd cannot go in XML")
    assert names <= {cell.value for cell in cells}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+1")


@pytest.mark.parametrize("name", ["<r>a & b</r>", "<r></r>", "https://example.org", " 007 "])
def test_text_that_a_library_might_interpret_is_kept(book, textbook, name):
    config = attrs.evolve(textbook.config, case=attrs.evolve(textbook.case, name=name))
    assert dict(book(attrs.evolve(textbook, config=config))["Summary"].values)["Case"] == name
