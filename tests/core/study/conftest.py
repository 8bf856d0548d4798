import csv
import shutil
import time
from pathlib import Path

import pytest
import tomlkit


class Bench:
    """A folder with a small case and a local optimiser, for studies to be written in."""

    def __init__(self, root):
        self.inputs, self.out, self.signals = root / "inputs", root / "out", root / "signals"
        self.study = self.inputs / "study.toml"
        shutil.copytree(Path(__file__).with_name("data"), self.inputs)
        self.signals.mkdir()

    def contender(self, label="guess", **options):
        optimiser = {"use": "guessing", "signals": str(self.signals), **options}
        return {"label": label, "plugins": ["guessing.py"], "set": {"optimiser": optimiser}}

    def write(self, **keys):
        """Write the study. A key that is None is left out."""
        cases, contenders = [{"file": "plant.toml"}], [self.contender()]
        tables = {"seeds": 3, "evaluations": 5, "cases": cases, "contenders": contenders, **keys}
        text = tomlkit.dumps({key: value for key, value in tables.items() if value is not None})
        self.study.write_text(text, encoding="utf-8")
        return self.study

    def edit(self, name, old, new):
        text = (self.inputs / name).read_text()
        assert old in text
        (self.inputs / name).write_text(text.replace(old, new))

    def calm(self):
        (self.signals / "calm").touch()

    def starts(self):
        """The seed, process and parent process of every run that has started."""
        log = self.signals / "starts"
        lines = log.read_text().splitlines() if log.exists() else []
        return [tuple(map(int, line.split())) for line in lines]

    def started_seeds(self):
        return [seed for seed, *_ in self.starts()]

    def rows(self, name="runs.csv"):
        with (self.out / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def designs(self):
        return {
            path.relative_to(self.out): path.read_bytes() for path in self.out.rglob("design.json")
        }

    @staticmethod
    def wait_for(condition):
        give_up = time.monotonic() + 100
        while not (found := condition()):
            assert time.monotonic() < give_up
            time.sleep(0.02)
        return found


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture
def no_page(monkeypatch):
    """Drawing takes longer than these studies do, and test_report.py covers it."""
    monkeypatch.setattr(
        "henforge._applications.compare.report.render", lambda study, comparison: b"page"
    )


@pytest.fixture
def in_process(monkeypatch, no_page):
    """Make runs in this process, for tests that are not about processes."""
    from henforge._applications.compare.worker import execute

    def run_here(trials, rehearsals, jobs):
        yield from map(execute, trials)

    monkeypatch.setattr("henforge._applications.compare.processes.run_locally", run_here)
