"""What is wrong gets a message with its cell."""

import re

import pytest

HEADER = "Name;Ts (°C);Tt (°C);CP (kW/K)\n"


def test_other_numbers_settle_the_decimal_mark(imported):
    assert imported(HEADER + "H1;150,5;60;1.250\n")["streams"][0]["cp"] == 1250
    assert imported(HEADER + "H1;150.5;60;1.250\n")["streams"][0]["cp"] == 1.25


def test_unknown_titles_are_listed_and_can_be_explained(imported, refusal):
    table = "Virta;Tulo [°C];Meno [°C];Teho [MW]\nAbgas;300;120;1,5\n"
    assert "virta, tuloc, menoc" in refusal(table)
    meanings = {"Virta": "name", "tuloc": "supply", "Meno": "target", "Teho": "duty"}
    streams = imported(table, settings={"table.columns": meanings})["streams"]
    assert streams == [{"name": "Abgas", "supply": 300, "target": 120, "duty": 1500}]


WRONG = {
    "words": (HEADER + "H1;about 150;60;2\n", "cell B2: .*not a number"),
    "only words": (HEADER + "H1;tbc;tbc;tbc\nH2;9;6;2\n", "cell B2: .*not a number"),
    "NaN": (HEADER + "H1;NaN;60;2\n", "cell B2: .*not a number"),
    "error": (HEADER + "H1;150;60;#DIV/0!\n", "cell D2.*not a number"),
    "range": (HEADER + "H1;150-160;60;2\n", "cell B2: .*not a number"),
    "empty CP": (HEADER + "H1;150;60;\n", "cell D2.*has no heat capacity"),
    "empty target": (HEADER + "H1;150;;2\n", "cell C2.*has no target"),
    "no temperatures": (HEADER + "H1;9;6;2\nH2;;;2\n", "cell B3.*has no supply"),
    "negative CP": (HEADER + "H1;150;60;-2\n", "cell D2.*negative"),
    "too cold": (HEADER + "H1;150;-300;2\n", "cell C2.*absolute zero"),
    "wrong way": ("Type;" + HEADER + "cold;H1;150;60;2\n", "cell A2.*marked cold"),
    "CP without a span": (HEADER + "H1;150;150;2\n", "Give its duty"),
    "hot or cold": ("Name;Ts K;Tt K;Duty\nH1;400;400;2\n", "cell A2.*could be hot or cold"),
    "sign": ("Name;Ts K;Tt K;Q\nA;9;6;2\nB;9;6;2\nC;6;9;-2\nD;9;6;-2\n", "cell A5.*sign"),
    "bare decimal comma": ("Name,Ts K,Tt K,CP\nH1,150,60,2,5\n", "cell E2.*more cells"),
    "open quote": (HEADER + 'H1;9;6;2\n"H2;9;6;2\nH3;9;6;2\n', "row 3.*quote"),
    "no load column": ("Name;Ts K;Tt K\nH1;150;60\n", "no column gives"),
    "no target column": ("Name;Ts K;Tx K;CP\nH1;150;60;2\n", "no column gives the target"),
    "prices for other periods": (
        f"Period;{HEADER}a;H;9;6;2\nb;H;9;6;2\n\nPeriod;Utility;Ts K;Tt K\nc;Oil;9;6\n",
        "Oil is given for c",
    ),
    "misspelt kind": ("Type;" + HEADER + "hott;H1;9;6;2\nhot;H2;9;6;2\n", "cell A2.*no kind"),
    "header alone": (HEADER, "no process streams"),
    "empty": ("", "no stream table"),
    "formula": ({"S": [HEADER.split(";"), ["H1", 150, 60, "=1+1"]]}, "sheet S, cell D2.*stored"),
    "too many": (HEADER + "H;9;6;2\n" * 1200, "limits are 1,000 streams"),
}


@pytest.mark.parametrize(("table", "message"), WRONG.values(), ids=WRONG)
def test_faults_name_their_place(refusal, table, message):
    assert re.search(message, refusal(table))


def test_all_faults_come_at_once(refusal):
    message = refusal(HEADER + "H1;x;y;2\nH2;150;60;-1\n")
    assert re.findall(r"cell (\w+)", message) == ["B2", "C2", "D3"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"table.decimals": "comma"}, "Did you mean decimal"),
        ({"table.hours": 10_000}, "8784"),
        ({"table.encoding": "klingon"}, "not an encoding"),
        ({"table.separator": "ab"}, "one character"),
        ({"table.columns.CP": "heat"}, "not one of"),
        ({"table.columns.Remarks": "ignore"}, "no such column"),
        ({"table.sheets": "Winter"}, "no sheet is called"),
        ({"temperature_unit": "R"}, "C, K or F"),
        ({"dt_min": -5}, "dt_min"),
        ({"dtmin": 5}, "dt_min"),
    ],
)
def test_bad_settings_are_refused(refusal, settings, message):
    assert message in refusal(HEADER + "H1;150;60;2\n", settings=settings)


def test_files_that_cannot_be_read(refusal, write, tmp_path):
    message = refusal(write("x", "old.xlsb"), write("x", "plant.pdf"), tmp_path / "absent.csv")
    old, unknown, absent = message.splitlines()
    assert "Save it as .xlsx" in old
    assert ".csv" in unknown
    assert "cannot be read" in absent
