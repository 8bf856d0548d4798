import codecs
import tomllib

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import henforge
from henforge._files.case import structure_case, unstructure_case
from henforge._model.validation import limits, validate_case

SEGMENTS = """
[[streams]]
name = "vapour"
segments = [
    { supply = 180, target = 120, cp = 2 },
    { target = 120, duty = 900 },
    { target = 100, cp = 4 },
]
"""


def faults_of(path, overrides=None, **options):
    with pytest.raises(henforge.InputError) as caught:
        henforge.load_case(path, overrides, **options)
    assert all(fault.startswith(str(path)) for fault in caught.value.faults)
    return caught.value.faults


def test_a_case_is_read_as_written(plant):
    case = henforge.load_case(plant())
    assert case.streams[0] == henforge.Stream("H1", 150, 50, cp=(10, 12))
    assert case.utilities[0] == henforge.Utility("MP steam", "hot", 200, 200, price=100)
    assert case.weights == (0.25, 0.75)
    assert case.costs.law() == henforge.CostLaw(0.2, 1000, 100, 1)


def test_shipped_cases_survive_a_round_trip(configs):
    cases = [henforge.load_case(path) for path in (configs / "cases").glob("*.toml")]
    assert len(cases) >= 12
    for case in cases:
        assert structure_case(unstructure_case(case)) == case


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_the_way_a_file_is_saved_changes_nothing(plant, encoding, line_end):
    path = plant()
    expected = henforge.load_case(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert henforge.load_case(path) == expected


def test_a_code_page_is_harmless_in_a_comment_but_never_guessed_in_a_name(plant):
    path = plant()
    text = path.read_text("utf-8")
    path.write_bytes("# in °C\n".encode("cp1252") + text.encode())
    assert henforge.load_case(path).name == "Kühler"
    path.write_bytes(text.encode("cp1252"))
    assert "line 1: 'K?hler' is not UTF-8" in faults_of(path)[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("dt_min = 10.0", "", "dt_min is missing"),
        ("dt_min", "dtmin", "unknown key 'dtmin'. Did you mean 'dt_min'?"),
        ("[costs]", "[cost]", "unknown key 'cost'. Did you mean 'costs'?"),
        ("supply = 150", "suply = 150", "stream H1: unknown key 'suply'. Did you mean 'supply'?"),
        ("target = 130.0", "", "stream C1: target is missing"),
        ("cp = 11.0", "", "stream C1: cp is missing"),
        ("cp = 11.0", "cp = nan", "stream C1: cp is NaN"),
        ("cp = 11.0", "cp = inf", "stream C1: cp is inf"),
        ("cp = 11.0", "cp = true", "stream C1: cp must be a number"),
        ("cp = 11.0", 'cp = "11"', 'not the text "11"'),
        ("cp = 11.0", "cp = 1" + "0" * 400, "stream C1: cp must be a number"),
        ("cp = 11.0", "cp = 11,5", "decimal point"),
        ("12.0]", "-12.0]", "stream H1, period winter: cp is -12, but must not be negative"),
        ("12.0]", "12.0, 13.0]", "stream H1: cp has 3 values, but the case has 2 periods"),
        ("cp = 11.0", "cp = [11.0]", "stream C1: cp has 1 value,"),
        ('name = "C1"', 'name = "H1"', "stream H1: duplicate name"),
        ('name = "water"', 'name = "H1"', "utility H1: duplicate name"),
        ('name = "winter"', 'name = "summer"', "period summer: duplicate name"),
        ('name = "C1"', "", "stream no. 2: name is missing"),
        ('name = "C1"', 'name = "C\\u001b"', "control character"),
        ("supply = 30.0", "supply = -274", "below absolute zero, -273.15 °C"),
        ("supply = 30.0", "supply = [30, 140]", "hot in period winter and cold in period summer"),
        ("supply = 30.0", "supply = 130", "stream C1: supply equals target"),
        ("supply = 30.0", 'supply = 130\nkind = "cold"', "stream C1: the temperature does not"),
        ("cp = 11.0", 'cp = 11\nkind = "hot"', "stream C1: kind is 'hot', but it warms"),
        ("cp = 11.0", "cp = 11\nduty = 1200", "makes 1100 kW, but duty is 1200 kW"),
        ('kind = "cold"', 'kind = "cool"', 'utility water: kind must be "hot" or "cold"'),
        ('kind = "cold"', 'kind = "hot"', "utility water: kind is 'hot', but it warms"),
        ("price = 10.0", "", "utility water: price is missing"),
        ("overall_u = 0.5", "", "h is missing for H1, C1, MP steam and water"),
        ("annualisation = 0.2", "", "[costs]: annualisation is missing"),
        ("annualisation = 0.2", "interest_rate = 8\nlifetime = 9", "write 0.1 for 10 %"),
        ("annualisation = 0.2", "annualisation = 1\nlifetime = 9", "but not both"),
        ("dt_min", "format = 2\ndt_min", "format is 2, but this release"),
        ("dt_min", 'plugins = ["my.py"]\ndt_min', "plugins belongs in a run config"),
        ("dt_min", 'origin = "elsewhere"\ndt_min', "unknown key 'origin'"),
        ("dt_min", 'limits.forbidden = [["H1", "c1"]]\ndt_min', "Did you mean 'C1'?"),
        ("dt_min", 'limits.forbidden = ["H1", "C1"]\ndt_min', "a list of lists of names"),
        ("dt_min", "limits.max_units = 2.5\ndt_min", "max_units must be a whole number"),
    ],
    ids=lambda text: text[:30],
)
def test_one_mistake_gives_one_message(plant, old, new, message):
    [fault] = faults_of(plant((old, new)))
    assert message in fault


def test_no_fault_hides_another_even_in_the_same_stream(plant):
    path = plant(
        ("dt_min = 10.0", ""),
        ("supply = 150.0", "suply = 150.0\nh = 0"),
        ("12.0]", "-12.0]"),
        ("target = 130.0", 'target = "hot"'),
        ("price = 10.0", "price = nan"),
    )
    faults = faults_of(path)
    expected = ["dt_min", "'suply'", "h is 0", "cp is -12", "C1: target", "price is NaN"]
    assert len(faults) == len(expected)
    assert all(any(part in fault for fault in faults) for part in expected)


@pytest.mark.parametrize(
    ("old", "new", "duties"),
    [
        ("cp = 11.0", "cp = [0, 11]", [0, 1100]),
        ("cp = 11.0", "duty = [500, 0]", [500, 0]),
        ("cp = 11.0", "cp = 11\nduty = 1100.4", [1100.4, 1100.4]),
        ("supply = 30.0", "supply = -70", [2200, 2200]),
        ("supply = 30.0", "supply = [130, 30]", [0, 1100]),
        ("dt_min", 'format = 1\ntemperature_unit = "F"\ndt_min', [1100 / 1.8, 1100 / 1.8]),
    ],
)
def test_ordinary_streams_are_accepted(plant, old, new, duties):
    case = henforge.load_case(plant((old, new)))
    assert [case.curve(case.streams[1], p).duty for p in (0, 1)] == pytest.approx(duties)


def test_segments_give_a_stream_its_ends(plant):
    case = henforge.load_case(plant(extra=SEGMENTS))
    vapour = case.streams[-1]
    assert (vapour.supply, vapour.target) == (180, 100)
    assert case.curve(vapour, 0).heat == pytest.approx((0, 120, 1020, 1100))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{ target = 100", "{ supply = 110, target = 100", "no. 3: supply is 110 °C, but the"),
        ("target = 100", "target = 130", "no. 3: runs from 120 °C to 130 °C, against"),
        ("duty = 900", "cp = 900", "no. 2: the temperature does not change"),
        ("cp = 4", "cp = 0", "no. 3: changes temperature without heat"),
        (", cp = 4", "", "segment no. 3: cp is missing"),
        ("segments", "target = 90\nsegments", "the last segment ends at 100 °C"),
        ("segments", "cp = 3\nsegments", "a cp or duty of its own"),
    ],
)
def test_segments_must_make_one_curve(plant, old, new, message):
    [fault] = faults_of(plant(extra=SEGMENTS.replace(old, new)))
    assert "stream vapour" in fault
    assert message in fault


def test_gaps_are_named_for_a_design_and_allowed_for_targets(plant):
    path = plant()
    gaps = {"costs": None, "utilities": None, "overall_u": None}
    costs, utilities, films = faults_of(path, gaps)
    assert "[costs] is missing" in costs
    assert "utilities are missing" in utilities
    assert "h is missing for H1 and C1" in films
    assert len(henforge.load_case(path, gaps, partial=True).streams) == 2
    assert henforge.load_case(path, {"costs.fixed": None}, partial=True).costs is None
    assert "dt_min is missing" in faults_of(path, {"dt_min": None}, partial=True)[0]


def test_streams_that_balance_need_no_utility(plant):
    assert henforge.load_case(plant(), {"utilities": None, "streams.H1.cp": 11}).utilities == ()


def test_a_case_built_in_python_is_held_to_the_same_rules():
    case = henforge.Case(dt_min=10, streams=[henforge.Stream("H1", 100, 50, cp=-1)])
    with pytest.raises(henforge.InputError, match="case: stream H1: cp is -1"):
        validate_case(case, partial=True)


def test_the_limits_lie_above_real_use_and_are_kept():
    def tables(streams, periods):
        return {
            "dt_min": 10,
            "periods": [{"name": f"p{i}"} for i in range(periods)],
            "streams": [
                {"name": f"H{i}", "supply": 90, "target": 40, "cp": 1} for i in range(streams)
            ],
        }

    assert len(structure_case(tables(500, 100), partial=True).streams) == 500
    with pytest.raises(henforge.InputError, match="1,001 streams, and the limit is 1,000"):
        structure_case(tables(limits.MAX_STREAMS + 1, 1))
    with pytest.raises(henforge.InputError, match="201 periods, and the limit is 200"):
        structure_case(tables(1, limits.MAX_PERIODS + 1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (codecs.BOM_UTF8, "is empty"),
        (b"PK\x03\x04\x00\x00x", "is not a text file"),
        (b"#" * (limits.MAX_TOML_BYTES + 1), "larger than the limit of 8 MB"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
    ],
    ids=["empty", "mark alone", "binary", "huge", "deep"],
)
def test_files_that_are_no_case_are_refused(tmp_path, content, message):
    (tmp_path / "case.toml").write_bytes(content)
    assert message in faults_of(tmp_path / "case.toml")[0]


def test_a_missing_file_suggests_its_neighbour(plant):
    path = plant()
    assert f"Did you mean {path}?" in faults_of(path.with_name("plnat.toml"))[0]
    assert "is a folder" in faults_of(path.parent)[0]


VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def test_any_value_anywhere_gives_a_valid_case_or_a_message(plant):
    text = plant(extra=SEGMENTS + '[limits]\nforbidden = [["H1", "C1"]]').read_text("utf-8")

    def slots(holder):
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], dict | list):
                yield from slots(holder[key])

    @settings(max_examples=15)
    @example([])
    @example({})
    @example("")
    @example([[]])
    @given(VALUES)
    def check(value):
        tables = tomllib.loads(text)
        for holder, key in list(slots(tables)):
            original, holder[key] = holder[key], value
            try:
                validate_case(structure_case(tables, "plant.toml"))
            except henforge.InputError as error:
                assert error.faults
            holder[key] = original

    check()
