import json
import shutil

import pytest

import henforge
from henforge import InputError
from henforge._applications.compare import fingerprint
from henforge._applications.compare.folder import locked
from henforge.plugin.files import unstructure_config

pytestmark = pytest.mark.usefixtures("in_process")


def test_each_row_has_a_design_that_evaluates_to_its_cost(bench):
    comparison = henforge.compare(bench.write(), bench.out)
    rows = bench.rows()
    assert list(rows[0])[:6] == ["case", "optimiser", "seed", "tac", "evaluations", "seconds"]
    assert [(row["seed"], row["evaluations"]) for row in rows] == [(s, "5") for s in "123"]
    case = henforge.load_case(bench.inputs / "plant.toml")
    for row, run in zip(rows, comparison.runs, strict=True):
        design = henforge.evaluate(case, henforge.load_network(bench.out / row["design"]))
        assert design.feasible
        assert float(row["tac"]) == run.tac == pytest.approx(design.tac)
        history = [at for at in bench.rows("histories.csv") if at["seed"] == row["seed"]]
        assert float(history[-1]["tac"]) == pytest.approx(design.tac)
    assert (
        float(bench.rows("summary.csv")[0]["median"]) == sorted(r.tac for r in comparison.runs)[1]
    )


def test_a_limit_that_cannot_be_met_is_a_row(bench):
    tight = {"file": "plant.toml", "label": "tight", "set": {"utilities.steam.limit": 100}}
    missed = {"file": "plant.toml", "label": "missed", "set": {"utilities.steam.limit": 200.001}}
    henforge.compare(bench.write(seeds=1, cases=[tight, missed, {"file": "plant.toml"}]), bench.out)
    rows = bench.rows()
    assert [row["status"] for row in rows] == ["infeasible", "infeasible", "feasible"]
    assert (rows[0]["tac"], rows[0]["design"]) == ("", "")
    assert "steam" in rows[0]["message"]
    assert rows[1]["evaluations"] == "5"


def test_a_second_compare_repeats_nothing_and_gives_the_same_files(bench):
    first = henforge.compare(bench.write(), bench.out)
    files = {path: path.read_bytes() for path in bench.out.glob("*.csv")}
    assert henforge.compare(bench.study, bench.out).summaries == first.summaries
    assert bench.started_seeds() == [1, 2, 3]
    assert {path: path.read_bytes() for path in files} == files


def test_a_study_can_grow_and_shrink_without_losing_runs(bench):
    for seeds in ([1, 2], [2, 3], [1, 2, 3]):
        comparison = henforge.compare(bench.write(seeds=seeds), bench.out)
        assert [run.seed for run in comparison.runs] == seeds
    assert bench.started_seeds() == [1, 2, 3]


@pytest.mark.parametrize("tail", [b"", b"\0" * 50, b"\xff\n"])
def test_a_torn_last_line_costs_only_its_own_run(bench, tail):
    henforge.compare(bench.write(), bench.out)
    designs, journal = bench.designs(), bench.out / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-40] + tail)
    notices = []
    henforge.compare(bench.study, bench.out, notify=notices.append)
    assert "line 4 is incomplete" in notices[0]
    assert bench.started_seeds() == [1, 2, 3, 3]
    assert [json.loads(line).get("seed") for line in journal.open()] == [None, 1, 2, 3]
    assert bench.designs() == designs


def test_a_lost_design_is_made_again(bench):
    henforge.compare(bench.write(), bench.out)
    (bench.out / bench.rows()[1]["design"]).unlink()
    henforge.compare(bench.study, bench.out)
    assert bench.started_seeds() == [1, 2, 3, 2]


@pytest.mark.parametrize(
    ("file", "old", "new", "part"),
    [
        ("plant.toml", "price = 100.0", "price = 90.0", "the case's utilities"),
        ("plant.toml", "[costs]", "[limits]\nsplits = false\n[costs]", "the case's limits"),
        ("guessing.py", "800.0", "700.0", "the local plugins"),
        ("study.toml", "evaluations = 5", "evaluations = 6", "the budget"),
        ("study.toml", "use =", "most = 700\nuse =", "[optimiser]"),
    ],
)
def test_a_change_is_named_and_only_force_replaces_the_runs(bench, file, old, new, part):
    henforge.compare(bench.write(seeds=1), bench.out)
    before = {path: path.read_bytes() for path in bench.out.rglob("*.*") if path.suffix}
    bench.edit(file, old, new)
    with pytest.raises(InputError) as refusal:
        henforge.compare(bench.study, bench.out)
    assert f"{part} changed since guess ran on plant" in str(refusal.value)
    assert {path: path.read_bytes() for path in before} == before
    henforge.compare(bench.study, bench.out, force=True)
    henforge.compare(bench.study, bench.out)
    assert bench.started_seeds() == [1, 1]


def test_a_table_that_a_later_release_adds_counts_only_once_it_is_set(bench, monkeypatch):
    def with_a_new_table(config):
        is_set = config.optimiser.options.get("most") == 700
        return unstructure_config(config) | {"later": {"use": "other" if is_set else "usual"}}

    henforge.compare(bench.write(seeds=1), bench.out)
    monkeypatch.setattr(fingerprint, "unstructure_config", with_a_new_table)
    henforge.compare(bench.study, bench.out)
    assert bench.started_seeds() == [1]
    with pytest.raises(InputError, match=r"\[later\] changed"):
        henforge.compare(bench.write(seeds=1, contenders=[bench.contender(most=700)]), bench.out)


def test_force_keeps_the_runs_that_have_not_changed(bench):
    for most in (500, 600):
        contenders = [bench.contender(), bench.contender("tuned", most=most)]
        henforge.compare(bench.write(seeds=1, contenders=contenders), bench.out, force=True)
    assert len(bench.starts()) == 3


def test_comments_line_ends_targets_and_a_move_are_no_change(bench, tmp_path):
    henforge.compare(bench.write(), bench.out)
    bench.write(cases=[{"file": "plant.toml", "target": 1e9}])
    bench.edit("plant.toml", "dt_min = 10.0", "dt_min = 10  # K")
    for name in ("plant.toml", "guessing.py"):
        bench.edit(name, "\n", "\r\n")
    moved = shutil.move(bench.inputs, tmp_path / "moved")
    assert henforge.compare(moved / "study.toml", bench.out).summaries[0].success_rate == 1
    assert len(bench.starts()) == 3


def test_a_failed_run_stays_failed_until_it_is_retried(bench):
    study = bench.write(contenders=[bench.contender(trouble="raise")])
    henforge.compare(study, bench.out)
    [error] = bench.out.rglob("error.txt")
    assert "a slip in the plugin" in bench.rows()[1]["message"]
    assert "guessing.py" in error.read_text()
    bench.calm()
    assert henforge.compare(study, bench.out).runs[1].status == "failed"
    assert henforge.compare(study, bench.out, retry_failed=True).runs[1].status == "feasible"
    assert bench.started_seeds() == [1, 2, 3, 2]
    assert not error.exists()


def test_two_compares_cannot_share_a_folder(bench):
    with locked(bench.out), pytest.raises(InputError, match="another `henforge compare`"):
        henforge.compare(bench.write(), bench.out)
    assert not bench.starts()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("report.html", "from a single run", "already exists"),
        ("journal.jsonl", "someone's diary", "cannot be read as a study's journal"),
        ("journal.jsonl", '{"format": 2}', "Upgrade henforge"),
    ],
)
def test_other_files_are_not_overwritten(bench, name, content, message):
    bench.out.mkdir()
    (bench.out / name).write_text(content)
    with pytest.raises(InputError, match=message):
        henforge.compare(bench.write(), bench.out)
    assert (bench.out / name).read_text() == content


def test_a_file_is_no_folder(bench):
    with pytest.raises(InputError, match="Choose another --out"):
        henforge.compare(bench.write(), bench.study)


def test_labels_that_look_alike_or_like_paths_get_folders_of_their_own(bench, tmp_path):
    labels = ["a b", "a-b", "A-b", "../../../a", "温度", "圧力"]
    henforge.compare(bench.write(seeds=1, contenders=[*map(bench.contender, labels)]), bench.out)
    assert len({str(path).lower() for path in bench.designs()}) == len(labels)
    assert [row["optimiser"] for row in bench.rows()] == labels
