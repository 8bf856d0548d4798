import pytest

from henforge import InputError
from henforge_plugins.readers.delimited import MAX_ROWS, Delimited


def rows(content, **options):
    [sheet] = Delimited(**options).read(content, "plant.csv")
    return sheet.rows


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Réchauffeur à bière"),
        ("cp1252", "Zoë Ångström façade"),
        ("cp1250", "Ciepło odpadowe"),
        ("cp1251", "Сырая нефть"),
        ("cp1251", "мазут"),
        ("cp1253", "Ατμός"),
        ("cp1254", "Sıcak akış"),
        ("cp1256", "ماء التبريد"),
        ("cp932", "原料フィード"),
        ("cp936", "常压塔顶"),
        ("cp949", "원유 공급"),
        ("cp950", "原油進料"),
    ],
)
def test_code_pages_are_told_by_their_words(page, name):
    [sheet] = Delimited().read(f"Name;Ts °C\n{name};1".encode(page), "plant.csv")
    assert sheet.rows == [["Name", "Ts °C"], [name, "1"]]
    assert page in sheet.notes[0]


def test_an_unclear_code_page_is_asked_for():
    content = "Name;Ts\nSoğutma suyu;1".encode("cp1254")
    with pytest.raises(InputError, match=r"line 2.*cp1254 gives “Soğutma”.*table\.encoding"):
        rows(content)
    assert rows(content, encoding="cp1254")[1][0] == "Soğutma suyu"


def test_a_stray_byte_does_not_make_utf8_a_code_page():
    with pytest.raises(InputError, match="line 2: the file is UTF-8"):
        rows("Кипяток\nZo".encode() + b"\xeb")


def test_commas_in_titles_and_numbers_do_not_make_the_separator():
    content = b"Type [H, C, HU];Ts, K;Tt, K\nH;150,5;60,5\n"
    assert rows(content)[1] == ["H", "150,5", "60,5"]


def test_the_separator_can_be_declared():
    assert rows(b"sep=:\r\na:1,2,3\r\n")[1] == ["a", "1,2,3"]
    assert rows(b"a\t1,2,3", separator="tab") == [["a", "1,2,3"]]


def test_too_many_rows():
    with pytest.raises(InputError, match="more than 100,000 rows"):
        rows(b"1\n" * (MAX_ROWS + 1))


TITLES = ["Stream", "Ts (C)", "Tt (C)", "CP"]
SPACED = {
    "single": "Stream Ts (C) Tt (C) CP\nRaw milk 2 5 72,5 3\nWhey 60 8 2\n",
    "quoted": 'Stream "Ts (C)" "Tt (C)" CP\n"Raw milk 2" 5 72,5 3\nWhey 60 8 2\n',
    "ragged": "Stream  Ts (C)  Tt (C)  CP\nRaw milk 2  5  72,5  3\nWhey   60   8   2\n",
    "ruled": "Stream      Ts (C)  Tt (C)  CP\n------  --\nRaw milk 2       5    72,5   3\n"
    "Whey            60       8   2\n",
}


@pytest.mark.parametrize("text", SPACED.values(), ids=SPACED)
def test_columns_parted_by_spaces(text):
    expected = [TITLES, ["Raw milk 2", "5", "72,5", "3"], ["Whey", "60", "8", "2"]]
    assert [row for row in rows(text.encode()) if row] == expected


def test_an_empty_cell_is_placed_only_where_the_columns_line_up():
    lined_up = (
        b"Name   Ts   Tt   CP   Duty\nFeed   20   90    2    140\nBoil   90   90         500\n"
    )
    assert rows(lined_up)[2] == ["Boil", "90", "90", "", "500"]
    with pytest.raises(InputError, match="line 3: has 4 cells"):
        rows(b"Name Ts Tt CP Duty\nFeed 20 90 2 140\nBoil 90 90 500\n")
