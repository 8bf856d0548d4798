"""Every kind of workbook gives its values, and what its formatting says about them."""

import io
import zipfile

import attrs
import openpyxl
import pytest
import xlwt

from henforge import InputError
from henforge._applications.importing.loading import _reader_for
from henforge.plugin import TableReader
from henforge_plugins.readers.excel import Excel
from henforge_plugins.readers.opendocument import OpenDocument

MEGAWATTS = '0" MW"'
CELLS = [(0, 0, "Raw\r\nmilk", "General"), (0, 1, 1.5, MEGAWATTS), (1, 1, 0.08, "0%")]


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def xlsx():
    book = openpyxl.Workbook()
    sheet = book.active
    for row, column, value, code in CELLS:
        typed = value.replace("\r", "_x000D_") if isinstance(value, str) else value
        sheet.cell(row + 1, column + 1, typed).number_format = code
    sheet.merge_cells("A1:A2")
    sheet["B1"].font = openpyxl.styles.Font(strike=True)
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True
    book.create_sheet("old").sheet_state = "hidden"
    book.save(content := io.BytesIO())
    return content.getvalue()


def strict():
    def renamed(part):
        for name in (b"spreadsheetml", b"officeDocument"):
            old = b"http://schemas.openxmlformats.org/%s/2006/" % name
            part = part.replace(old, b"http://purl.oclc.org/ooxml/%s/" % name)
        return part

    with zipfile.ZipFile(io.BytesIO(xlsx())) as archive:
        return zipped({name: renamed(archive.read(name)) for name in archive.namelist()})


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    sheet.write_merge(0, 1, 0, 0, CELLS[0][2])
    for row, column, value, code in CELLS[1:]:
        font = "font: struck_out on" * (code == MEGAWATTS)
        sheet.write(row, column, value, xlwt.easyxf(font, num_format_str=code))
    sheet.row(1).hidden = sheet.col(1).hidden = True
    book.add_sheet("old").visibility = 1
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods(more_rows=""):
    spaces = {name: name for name in ("office", "table", "text", "style")} | {"number": "datastyle"}
    declared = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in spaces.items()
    )
    xml = f"""<office:document-content {declared}><office:automatic-styles>
    <number:number-style style:name="N1"><number:number/><number:text> MW</number:text>
    </number:number-style><style:style style:name="ce1" style:data-style-name="N1">
    <style:text-properties style:text-line-through-style="solid"/></style:style>
    <style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
    </office:automatic-styles><office:body><office:spreadsheet><table:table table:name="Sheet">
    <table:table-column/>
    <table:table-column table:visibility="collapse" table:default-cell-style-name="ce1"/>
    <table:table-row><table:table-cell table:number-rows-spanned="2" office:value-type="string">
    <office:annotation><text:p>a comment</text:p></office:annotation>
    <text:p>Raw</text:p><text:p>milk</text:p></table:table-cell>
    <table:table-cell office:value-type="float" office:value="1.5"/>
    <table:table-cell table:number-columns-repeated="16382"/></table:table-row>
    <table:table-row table:visibility="filter"><table:covered-table-cell/>
    <table:table-cell office:value-type="percentage" office:value="0.08"
    table:style-name="Default"/></table:table-row>
    {more_rows}<table:table-row table:number-rows-repeated="1048574"><table:table-cell/>
    </table:table-row></table:table><table:table table:name="old" table:style-name="ta2"/>
    </office:spreadsheet></office:body></office:document-content>"""
    return zipped({"content.xml": xml})


@pytest.mark.parametrize("make", [xlsx, strict, xls, ods])
def test_values_and_formatting(make):
    sheet, old = (OpenDocument if make is ods else Excel)().read(make(), "plant")
    [name, duty], second = sheet.rows
    assert (name.split(), duty, second) == (["Raw", "milk"], 1.5, [None, 0.08])
    assert sheet.formats == {(0, 1): MEGAWATTS, (1, 1): "0%"}
    assert list(sheet.merges) == [(0, 0, 1, 0)]
    assert (set(sheet.hidden_rows), set(sheet.hidden_columns)) == ({1}, {1})
    assert set(sheet.struck) == {(0, 1)}
    assert (sheet.name, sheet.hidden, old.hidden) == ("Sheet", False, True)


def test_repeated_cells_count_towards_the_limits():
    cell = '<table:table-cell table:number-columns-repeated="999"><text:p>1</text:p>'
    cell += "</table:table-cell>"
    row = f'<table:table-row table:number-rows-repeated="9999">{cell}</table:table-row>'
    with pytest.raises(InputError, match="too large"):
        OpenDocument().read(ods(row), "plant.ods")


@pytest.mark.parametrize(("reader", "make"), [(Excel, xls), (OpenDocument, ods)])
def test_a_file_that_is_cut_short(reader, make):
    with pytest.raises(InputError, match="plant: is not a readable"):
        reader().read(make()[:700], "plant")


def test_another_reader_of_these_endings_is_preferred(tmp_path):
    @attrs.frozen
    class Mine(TableReader):
        name = "mine"
        suffixes = (".ods",)

    assert _reader_for(tmp_path / "plant.ods", [OpenDocument(), Mine()]) == Mine()
