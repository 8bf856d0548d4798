"""A study notices a change in the code of the installed plugins that it uses, and no other."""

import json
import sys

import pytest

import henforge
from henforge import InputError

pytestmark = pytest.mark.usefixtures("in_process")

IDLE = "from henforge.plugin import hookimpl\n"


class Site:
    """Installs as pip does: `guesser`, which imports `sidekick` and `library`, and `idle`."""

    def __init__(self, bench, root, editable):
        self.packages = root / "site-packages"
        self.source = root / "project" if editable else self.packages
        optimiser = (bench.inputs / "guessing.py").read_text()
        self.files = {
            "guesser/__init__.py": optimiser + "\nimport library, sidekick\n",
            "guesser/deep/tuning.py": "STEP = 1\n",
            "sidekick.py": "STEP = 1\n",
            "idle.py": IDLE,
        }
        for name, text in self.files.items():
            self.write(self.source / name, text)
        self.write(self.packages / "library.py", "STEP = 1\n")
        for name, owned in (("guesser", list(self.files)[:3]), ("idle", ["idle.py"])):
            info = self.packages / f"{name}-1.0.dist-info"
            self.write(info / "METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
            self.write(info / "entry_points.txt", f"[henforge]\n{name} = {name}\n")
            self.write(info / "RECORD", "" if editable else "".join(f"{f},,\n" for f in owned))

    @staticmethod
    def write(path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    def edit(self, name):
        self.write(self.source / name, self.files[name] + "STEP = 2\n")


@pytest.fixture(params=[False, True], ids=["wheel", "editable"])
def site(request, bench, tmp_path, monkeypatch):
    site = Site(bench, tmp_path, request.param)
    monkeypatch.setattr(sys, "path", [str(site.packages), str(site.source), *sys.path])
    bench.write(seeds=2, contenders=[bench.contender() | {"plugins": []}])
    yield site
    for name in ("guesser", "sidekick", "library", "idle"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("file", "package"), [("guesser/deep/tuning.py", "guesser"), ("sidekick.py", "sidekick")]
)
def test_an_edit_is_named_and_only_force_replaces_the_runs(bench, site, file, package):
    henforge.compare(bench.study, bench.out)
    site.edit(file)
    with pytest.raises(InputError, match=f"the code of {package} changed since guess ran"):
        henforge.compare(bench.study, bench.out)
    henforge.compare(bench.study, bench.out, force=True)
    assert bench.started_seeds() == [1, 2, 1, 2]


def test_unused_plugins_libraries_line_ends_and_henforge_itself_do_not_count(bench, site):
    henforge.compare(bench.study, bench.out)
    site.edit("idle.py")
    (site.packages / "library.py").write_text("STEP = 2\n")
    (site.source / "sidekick.py").write_bytes(b"STEP = 1\r\n")
    (site.source / "guesser/notes.txt").write_text("not code")
    henforge.compare(bench.study, bench.out)
    assert bench.started_seeds() == [1, 2]
    last = json.loads((bench.out / "journal.jsonl").read_text().splitlines()[-1])
    assert sorted(last["code"]) == ["guesser", "sidekick"]


def test_runs_without_a_record_of_their_code_are_kept_and_watched_from_then_on(bench, site):
    henforge.compare(bench.study, bench.out)
    journal = bench.out / "journal.jsonl"
    entries = [json.loads(line) for line in journal.read_text().splitlines()]
    lines = [json.dumps({k: v for k, v in entry.items() if k != "code"}) for entry in entries]
    journal.write_text("\n".join(lines))
    henforge.compare(bench.study, bench.out)
    assert bench.started_seeds() == [1, 2]
    site.edit("sidekick.py")
    with pytest.raises(InputError, match="the code of sidekick changed"):
        henforge.compare(bench.study, bench.out)


def test_a_worker_that_finds_other_code_does_not_pass_it_off_as_the_studys(bench, site):
    def meddle(finished, planned):
        if finished == 1:
            site.edit("sidekick.py")

    first, second = henforge.compare(bench.study, bench.out, progress=meddle).runs
    assert (first.status, second.status) == ("feasible", "failed")
    assert "The code of sidekick is not what the study began with" in second.message


def test_a_module_that_a_local_plugin_imports_is_watched(bench, tmp_path, monkeypatch):
    Site.write(tmp_path / "mine/shortcuts.py", "STEP = 1\n")
    monkeypatch.syspath_prepend(tmp_path / "mine")
    bench.edit(
        "guessing.py", "def recovering", "def unused():\n    import shortcuts\ndef recovering"
    )
    henforge.compare(bench.write(seeds=1), bench.out)
    Site.write(tmp_path / "mine/shortcuts.py", "STEP = 2\n")
    with pytest.raises(InputError, match="the code of shortcuts changed"):
        henforge.compare(bench.study, bench.out)
