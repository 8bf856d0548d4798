"""Where a table can be read in two ways the import asks, and each answer gives its own case."""

import re
import shlex

import pytest
from pytest import approx

from henforge._terminal.common import parse_overrides
from henforge.plugin.files import structure_case

HEADER = "Name;Ts (°C);Tt (°C);CP (kW/K)"
DUTIES = "Name;Ts °C;Tt °C;Duty kW\nH;150;60;180\nC;20;125;315\n"
BTU = 1.05505585262 / 3600

# A table, and the duties that each --set in its message must give. Where a --set has a
# placeholder, the answer is what a user would put for it.
QUESTIONS = {
    "decimal mark": (f"{HEADER}\nH;150;60;1.250\n", [[112.5], [112_500]]),
    "quoted comma": ('Name,Ts °C,Tt °C,CP\nH,150,60,"1,250"\n', [[112_500], [112.5]]),
    "temperature unit": ("Name;Ts;Tt;CP\nH;150;60;2\n", [[180]]),
    "either unit": ("Name;Ts [C or K];Tt [C or K];CP\nH;150;60;2\n", [[180]]),
    "a value in the title": ("Ambient 77 °F\nName;Ts;Tt;CP\nH;150;60;2\n", [[180]]),
    "strange temperature unit": ("Name;Ts (°X);Tt °C;CP\nH;150;60;2\n", [("degC", [180])]),
    "MBtu": ("Name;Ts;Tt;Q\n;K;K;MBtu/h\nH;150;60;2\n", [("MMBtu/h", [2e6 * BTU])]),
    "lone MBtu": ("Name;Ts K;Tt K;Q\n;;;MBtu/h\nH;150;60;2\n", [("kBtu/h", [2e3 * BTU])]),
    "two units": ("Name;Ts K;Tt K;Q (kW)\n;K;K;MW\nH;150;60;2\n", [("MW", [2000])]),
    "negative power": ("Name;Ts K;Tt K;Q x 10^-3 (kW)\nH;150;60;2\n", [("MW", [2000])]),
    "unit in a footnote": ("Name;Ts K;Tt K;Q\nH;150;60;2\n\nDuties in MW.\n", [("MW", [2000])]),
    "bare dt_min beside °F": ("dTmin;18\nName;Ts °F;Tt °F;Q kW\nH;9;6;2\n", [("degF", [2])]),
    "unit of something else": ("Name;Ts K;Tt K;CP (kg)\nH;150;60;2\n", [("kW/K", [180])]),
    "no unit beside °F": ("Name;Ts °F;Tt °F;CP\nH;150;60;2\n", [("Btu/h-F", [180 * BTU])]),
    "bare fouling": (f"{HEADER};Fouling\nH;150;60;2;0.0002\n", [("m2K/W", [180])]),
    "bare Cp": ("Name;Ts K;Tt K;Mass flow;Cp\nH;150;60;3;2\n", [("kJ/kgK", [540])]),
    "bare Cp that is a CP": ("Name;Ts K;Tt K;Flow;Cp\nH;150;60;3;2\n", [("kW/K", [180])]),
    "bare Cp by a strange flow": (
        "Name;Ts K;Tt K;Make (t/h);Cp\nH;150;60;36;2\n",
        [("kJ/kgK", [1800])],
    ),
    "bare Cp by a molar flow": (
        "Name;Ts K;Tt K;Rate (kmol/h);Cp\nH;150;60;36;100\n",
        [("kJ/kmolK", [90])],
    ),
    "strange numbers": (f"{HEADER};Rating\nH;150;60;2;7\n", [("ignore", [180])]),
    "contradiction": (
        f"{HEADER};Duty\nH;150;60;2;200\nC;20;30;1;\n",
        [("duty", [200, 10])],
    ),
    "two supplies": ("Name;Ts K;Tin K;Tt K;CP\nH;150;160;60;2\n", [("tink", [200])]),
    "periods or parts": (
        f"A\n{HEADER}\nH;9;6;2\nI;9;6;2\n\nB\n{HEADER}\nH;9;6;3\nJ;9;6;2\n",
        [[6, 6, 0, 9, 0, 6], [6, 6, 9, 6]],
    ),
    "periods under a strange title": (
        f"Feedstock;{HEADER}\nlight;H;9;6;2\nlight;C;1;5;1\nheavy;H;9;6;3\nheavy;C;1;5;5\n",
        [[6, 4, 9, 20], [6, 4, 9, 20]],
    ),
    "periods under no title": (
        f"{HEADER}\nH;9;6;2\nC;1;5;1\nH;9;6;3\nC;1;5;5\n",
        [[6, 4, 9, 20]],
    ),
    "a switch under a strange title": (
        f"{HEADER};Keep\nH;150;60;2;Y\nI;150;60;3;N\n",
        [[180], [180, 270]],
    ),
    "a remark that switches off": (
        f"{HEADER};Notes\nH;150;60;2;\nI;150;60;3;out of service\n",
        [[180, 270]],
    ),
    "a factor above the table": (f"Load factor;1.1\n\n{HEADER}\nH;150;60;2\n", [[180]]),
    "one utility by name, one not": (
        f"{DUTIES}Steam;200;199;150\nRiver;5;10;15\n",
        [("[Steam,River]", [180, 315]), [180, 315, 150, 15]],
    ),
    "hours of each stream": (f"{HEADER};Hours\nH;9;6;2;8000\nI;9;6;3;2000\n", [[6, 9]]),
    "utilities by name": (f"{DUTIES}LP steam;160;159;900\n", [[180, 315]]),
    "utilities by a word": (
        "Group;Name;Ts K;Tt K;Q\nDryer;H;9;6;2\nUtility;X-1;20;19;5\n",
        [[2]],
    ),
    "utilities by the balance": (
        f"{DUTIES}U1;200;199;150\nU2;5;10;15\n",
        [("[U1,U2]", [180, 315]), [180, 315, 150, 15]],
    ),
    "states of a flowsheet": (
        "Name;S1;S2\nTemperature [C];150;60\nMass flow [kg/h];900;900\nHeat flow [kW];-20;-200\n",
        [("[S1,S2]", [180])],
    ),
}


def duties(raw):
    """Every stream's duty, period by period."""
    case = structure_case({"dt_min": 10} | raw, partial=True)
    periods = range(len(case.periods))
    return [case.curve(stream, period).duty for period in periods for stream in case.streams]


def suggestions(message):
    found = re.findall(r'--set ("[^"]+"|\S+=\S*[^\s,.;])', message)
    return list(dict.fromkeys(shlex.split(text)[0] for text in found))


@pytest.mark.parametrize(("table", "outcomes"), QUESTIONS.values(), ids=QUESTIONS)
def test_each_suggestion_gives_the_case_that_it_promises(imported, refusal, table, outcomes):
    message = refusal(table)
    assert "plant.csv" in message
    for setting, outcome in zip(suggestions(message), outcomes, strict=True):
        if isinstance(outcome, tuple):
            # A placeholder that is copied as it stands must not pass.
            assert refusal(table, settings=parse_overrides([setting]))
            answer, outcome = outcome
            setting = re.sub(r"TITLE|(?<==)[][A-Z,]+$", answer, setting)
        assert duties(imported(table, settings=parse_overrides([setting]))) == approx(outcome)


def test_the_answer_decides_between_periods_and_one_plant(imported):
    table = QUESTIONS["periods under a strange title"][0]
    as_periods = imported(table, settings={"table.columns.feedstock": "period"})
    assert [period["name"] for period in as_periods["periods"]] == ["light", "heavy"]
    assert len(imported(table, settings={"table.periods": False})["streams"]) == 4


def test_a_stream_may_be_called_steam(imported):
    case = imported(f"{DUTIES}Steam;160;159;135\n", settings={"table.utilities": []})
    assert duties(case) == [180, 315, 135]


def test_an_interest_rate_of_a_twelfth_of_a_per_cent(imported, refusal):
    table = f"{DUTIES}\nInterest rate (%);0.08\n"
    [setting] = suggestions(refusal(table))
    assert imported(table, settings=parse_overrides([setting]))["costs"]["interest_rate"] == 0.08
    as_typed = imported(table, settings={"table.units.interestrate": "%"})
    assert as_typed["costs"]["interest_rate"] == approx(0.0008)


CARRIES_LOAD = {
    "a second heat": f"{HEADER};Phase change (kW)\nH;150;60;2;500\n",
    "parts of a duty": "Name;Ts K;Tt K;Sensible duty (kW);Latent duty (kW)\nH;150;60;180;500\n",
    "two CPs": "Name;Ts K;Tt K;CP;mCp\nH;150;60;2;3\n",
    "no density": "Name;Ts K;Tt K;Flow (m3/h);Cp (kJ/kgK)\nH;150;60;2;3\n",
    "no molar mass": "Name;Ts K;Tt K;Flow (kmol/h);Cp (kJ/kgK)\nH;150;60;2;3\n",
    "a unit in some cells only": "Name;Ts K;Tt K;Duty\nH;150;60;2 MW\nI;150;60;3\n",
    "an empty switch": f"{HEADER};Use\nH;9;6;2;yes\nI;9;6;2;no\nJ;9;6;2;\n",
}


@pytest.mark.parametrize("table", CARRIES_LOAD.values(), ids=CARRIES_LOAD)
def test_no_setting_is_offered_that_would_lose_a_load(refusal, table):
    message = refusal(table)
    assert "cell" in message
    assert suggestions(message) == []
