import functools
import tomllib
from pathlib import Path

import openpyxl
import pytest

import henforge
from henforge._applications.importing import reading


@pytest.fixture(scope="module", autouse=True)
def readers_found_once():
    """Finding the plugins takes longer than reading a small table."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "table_readers", functools.cache(reading.table_readers))
        yield


@pytest.fixture
def fixtures():
    return Path(__file__).parent / "fixtures"


@pytest.fixture
def write(tmp_path):
    """Save text as a CSV file, or a dict of sheets as a workbook whose first sheet is styled."""

    def write(content, name=None, *, style=None):
        if isinstance(content, Path):
            return content
        if isinstance(content, str):
            path = tmp_path / (name or "plant.csv")
            path.write_text(content, encoding="utf-8")
            return path
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in content.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if style:
            style(workbook.worksheets[0])
        workbook.save(path := tmp_path / (name or "plant.xlsx"))
        return path

    return write


@pytest.fixture
def imported(write):
    """The raw case that some tables give."""

    def imported(*tables, settings=None):
        return tomllib.loads(henforge.import_tables(map(write, tables), settings).text)

    return imported


@pytest.fixture
def refusal(imported):
    """The message with which some tables are refused."""

    def refusal(*tables, settings=None):
        with pytest.raises(henforge.InputError) as caught:
            imported(*tables, settings=settings)
        return str(caught.value)

    return refusal
