"""Processes that lack the same kernel take turns, so that only one compiles it."""

import shutil

import filelock
import pytest

from henforge._compiler import compilation
from henforge._compiler.linker import COMPILING, Linker

KERNEL = "def kernel(x):\n    return 2 * x\n"


@pytest.fixture
def rival(load, cache, tmp_path):
    """Holds a kernel's lock, as another process would. Calling it ends that one's compiling."""
    Linker(print, print).compiled(load(kernel=KERNEL).kernel)(1.0)
    [code] = {file.parent for file in cache.rglob("*.nbc")}
    aside = shutil.move(code, tmp_path / "aside")

    def finish():
        shutil.move(aside, code)
        lock.release()

    with filelock.FileLock(code.parent / "lock") as lock:
        yield finish


def test_the_second_process_says_that_it_waits_and_then_compiles_nothing(load, rival, monkeypatch):
    compiled = []
    monkeypatch.setattr(compilation, "_forget_outdated", compiled.append)
    assert Linker(lambda _: rival(), print).compiled(load().kernel)(10.0) == 20
    assert not compiled


def test_a_process_that_never_finishes_holds_up_no_other(load, rival, monkeypatch):
    monkeypatch.setattr(compilation, "LONGEST_WAIT_SECONDS", 0.01)
    notices = []
    assert Linker(notices.append, print).compiled(load().kernel)(10.0) == 20
    assert notices == [COMPILING]
