import math
import re

import pytest

from henforge import InputError, Search
from henforge._applications.compare.reading import load_study


def faults_of(path):
    with pytest.raises(InputError) as refusal:
        load_study(path)
    assert all(fault.startswith(f"{path}: ") for fault in refusal.value.faults)
    return refusal.value.faults


def test_runs_go_seed_by_seed_and_a_case_may_have_its_own_budget(bench):
    cases = [{"file": "plant.toml"}, {"file": "plant.toml", "label": "long", "seconds": 60}]
    trials = list(load_study(bench.write(seeds=[7, 3], cases=cases, workers=2)).trials())
    assert [(trial.key.case, trial.config.search) for trial in trials] == [
        ("plant", Search(seed=7, evaluations=5, workers=2)),
        ("long", Search(seed=7, seconds=60, workers=2)),
        ("plant", Search(seed=3, evaluations=5, workers=2)),
        ("long", Search(seed=3, seconds=60, workers=2)),
    ]


def test_a_config_gives_its_method_but_not_its_budget(bench):
    (bench.inputs / "config.toml").write_text(
        'case = "plant.toml"\nplugins = ["guessing.py"]\n'
        '[search]\nseconds = 99\nseed = 9\nworkers = 4\n[optimiser]\nuse = "guessing"\nmost = 5\n'
    )
    study = bench.write(cases=[{"file": "config.toml"}], contenders=[{"label": "as given"}])
    config = next(load_study(study).trials()).config
    assert config.search == Search(seed=1, evaluations=5, workers=1)
    assert config.optimiser.options == {"most": 5}


def test_a_contenders_overrides_come_after_the_cases_however_they_are_spelt(bench):
    case = {"file": "plant.toml", "set": {"dt_min": 5, "limits.splits": False}}
    contender = bench.contender()
    contender["set"] |= {"dt_min": 7, "utilities": {"steam": {"limit": 900}}, "search.workers": 2}
    config = next(load_study(bench.write(cases=[case], contenders=[contender])).trials()).config
    assert (config.case.dt_min, config.case.limits.splits) == (7, False)
    assert (config.case.utilities[0].limit, config.search.workers) == (900, 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"format": 2}, "Upgrade henforge"),
        ({"seeds": None}, "seeds is missing"),
        ({"seeds": []}, "there are no seeds"),
        ({"seeds": [1, 2, 1]}, "seed 1 is listed 2 times"),
        ({"seeds": [-1]}, "seed is -1"),
        ({"seeds": "ten"}, "seeds must be a whole number"),
        ({"seeds": 10**18}, "the limit is 100,000"),
        ({"seconds": 5}, "both given"),
        ({"evaluations": None}, "the budget is missing"),
        ({"evaluations": None, "seconds": math.nan}, "seconds is nan"),
        ({"evaluations": None, "evaluation": 5}, "Did you mean 'evaluations'"),
        ({"workers": 0}, "workers is 0"),
        ({"target_gap": 1}, "0.01 for 1 %"),
        ({"cases": []}, "there are no cases"),
        ({"cases": [{"label": "x"}]}, "case .*: file is missing"),
        ({"cases": [{"file": ""}]}, "file is empty"),
        ({"cases": [{"file": "plnat.toml"}]}, "no such file. Did you mean"),
        ({"cases": [{"file": "plant.toml"}] * 2}, "Give each its own"),
        ({"cases": [{"file": "plant.toml", "target": math.inf}]}, "case plant: target is inf"),
        ({"cases": [{"file": "plant.toml", "label": "a\nb"}]}, "label must be one line"),
        ({"cases": [{"file": "plant.toml", "set": 3}]}, "set must be a table"),
        ({"cases": [{"file": "plant.toml", "set": {"dt_mn": 5}}]}, "set.dt_mn.*'dt_min'"),
        ({"cases": [{"file": "plant.toml", "limits": {"splits": False}}]}, "set.limits"),
        ({"contenders": [{"label": "a", "optimiser": "tabu"}]}, "set.optimiser"),
        ({"contenders": [{"label": "a", "set": {"search.seconds": 9}}]}, "cannot be set"),
        ({"contenders": [{"label": "a", "plugins": ["gone.py"]}]}, "gone.py is not a file"),
    ],
)
def test_one_fault_gets_one_message(bench, keys, message):
    [fault] = faults_of(bench.write(**keys))
    assert re.search(message, fault)


def test_all_faults_come_at_once_each_under_the_party_at_fault(bench):
    cases = [{"file": "plant.toml"}, {"file": "plant.toml", "label": "b", "set": {"dt_min": -1}}]
    contenders = [bench.contender(), bench.contender("typo", mots=3)]
    faults = faults_of(bench.write(seeds=0, cases=cases, contenders=contenders))
    assert [fault.split(": ")[1] for fault in faults] == [
        "there are no seeds. Give a count, or a list.",
        "contender typo",
        "case b",
    ]


def test_a_case_is_not_taken_for_a_study(bench):
    [fault] = faults_of(bench.inputs / "plant.toml")
    assert "henforge run" in fault


def test_the_shipped_comparison_has_enough_seeds(configs):
    study = load_study(configs / "studies" / "optimisers.toml")
    assert study.contenders == ("annealing", "tabu", "genetic")
    assert 3 * 2 / math.comb(2 * len(study.seeds), len(study.seeds)) < 0.005
