import io
import zipfile

import openpyxl
import pytest

from henforge import InputError
from henforge_plugins.readers.excel import Excel
from henforge_plugins.readers.packages import MAX_CELLS, MAX_UNPACKED_BYTES

NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
ONE = '<row r="1"><c r="A1"><v>1</v></c></row>'


def rows(data, before="", after=""):
    """Read a workbook whose one sheet has this XML."""
    openpyxl.Workbook().save(blank := io.BytesIO())
    content = io.BytesIO()
    sheet = (
        f'<worksheet xmlns="{NAMESPACE}">{before}<sheetData>{data}</sheetData>{after}</worksheet>'
    )
    with zipfile.ZipFile(blank) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return Excel().read(content.getvalue(), "plant.xlsx")[0].rows


def test_a_formula_gives_its_stored_value_or_else_its_text():
    cells = '<c r="A1"><f>2*3</f><v>6</v></c><c r="B1"><f>A1+1</f></c>'
    cells += '<c r="C1" t="str"><f>""</f><v></v></c>'
    assert rows(f'<row r="1">{cells}</row>') == [[6, "=A1+1", ""]]


@pytest.mark.parametrize("size", ["A1:XFD1048576", "A1"])
def test_the_declared_size_is_not_believed(size):
    second = '<row r="2"><c r="B2"><v>2</v></c></row>'
    assert rows(ONE + second, before=f'<dimension ref="{size}"/>') == [[1], [None, 2]]


def test_a_merge_over_the_whole_grid_costs_nothing():
    merged = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    assert rows(ONE, after=merged) == [[1]]


OVERSIZED = {
    "unpacks": lambda: " " * (MAX_UNPACKED_BYTES + 1),
    "600,000 cells": lambda: f"<row>{'<c/>' * MAX_CELLS}</row>",
    "100,000 rows": lambda: '<row r="200000"><c r="A200000"><v>1</v></c></row>',
    "spans": lambda: "".join(f'<row r="{n}"><c r="XFD{n}"/></row>' for n in range(1, 1000)),
}


@pytest.mark.parametrize("limit", OVERSIZED)
def test_oversized_workbooks_are_refused(limit):
    with pytest.raises(InputError, match=f"plant.xlsx: is too large.*{limit}"):
        rows(OVERSIZED[limit]())


@pytest.mark.parametrize(
    ("content", "advice"), [(b"\xd0\xcf\x11\xe0", "without a password"), (b"a,b", "rename it")]
)
def test_other_files_with_this_ending(content, advice):
    with pytest.raises(InputError, match=advice):
        Excel().read(content, "plant.xlsx")
