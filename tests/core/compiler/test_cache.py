"""The cache saves compiling, never serves stale code, and never stops a run."""

import os
import sys

import attrs
import numba
import pytest

from henforge._compiler import storage
from henforge._compiler.linker import COMPILING, Linker
from henforge.plugin import Floats

KERNEL = "from helper import *\nimport helper\n\ndef kernel(x):\n    return {}\n"
DOUBLING = {"kernel": KERNEL.format("scale(x)"), "helper": "def scale(x):\n    return 2 * x\n"}


def run(module):
    notices = []
    return Linker(notices.append, notices.append).compiled(module.kernel)(10.0), notices


def test_only_the_first_run_compiles_and_says_so(load):
    assert run(load(**DOUBLING)) == (20, [COMPILING])
    assert run(load()) == (20, [])


@pytest.mark.parametrize(
    ("expression", "helper"),
    [
        ("scale(x)", "def scale(x): return {} * x"),
        ("helper.scale(x)", "def scale(x): return {} * x"),
        ("scale(x)", "def scale(x): return _deep(x)\ndef _deep(x): return {} * x"),
        ("scale(x)", "_FACTOR = {}\ndef scale(x): return _FACTOR * x"),
        ("scale(x)", "def scale(x, factor={}): return factor * x"),
        ("scale(x)", "import numba\n@numba.njit\ndef scale(x): return {} * x"),
        ("scale(x)", "def make(k): return lambda x: k * x\nscale = make({})"),
        ("helper.FACTOR * x", "FACTOR = {}"),
        ("TABLE[1] * x", "import numpy\nTABLE = numpy.array([0, {}])"),
        ("Mode.FAST.value * x", "import enum\nclass Mode(enum.Enum): FAST = {}"),
        ("pick(2.0, 3.0) * x", "pick = {{2: min, 3: max}}[{}]"),
    ],
)
def test_an_edit_in_another_file_never_runs_stale_code(load, expression, helper):
    assert run(load(kernel=KERNEL.format(expression), helper=helper.format(2)))[0] == 20
    assert run(load(helper=helper.format(3))) == (30, [COMPILING])


def test_a_constant_changed_in_a_notebook_is_not_stale_then_or_later(load):
    helper = "FACTOR = {}\ndef scale(x): return FACTOR * x"
    module = load(kernel=KERNEL.format("scale(x)"), helper=helper.format(2))
    assert run(module)[0] == 20
    sys.modules["helper"].FACTOR = 3
    assert run(module)[0] == 30
    assert run(load(helper=helper.format(3)))[0] == 30


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_cache_is_replaced(load, cache, suffix, kept):
    run(load(**DOUBLING))
    (file,) = cache.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert run(load()) == (20, [COMPILING])
    run(load())
    assert run(load()) == (20, [])


def test_a_recursive_call_which_another_process_could_not_link_is_not_cached(load, cache):
    helper = (
        "import numba\n"
        "@numba.njit\ndef scale(x):\n    if x > 15: return x\n    return doubled(x)\n"
        "@numba.njit\ndef doubled(x): return scale(2 * x)"
    )
    assert run(load(kernel=KERNEL.format("scale(x)"), helper=helper)) == (20, [COMPILING])
    assert not list(cache.rglob("*.nbc"))


def test_a_cache_that_cannot_be_made_is_done_without(load, cache):
    cache.write_text("a file stands where the folder should be")
    assert run(load(**DOUBLING)) == (20, [COMPILING])


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() == 0, reason="needs permissions")
def test_a_read_only_cache_is_done_without(load, cache):
    cache.mkdir(mode=0o500)
    assert run(load(**DOUBLING)) == (20, [COMPILING])


def test_only_kernels_unused_for_a_month_are_deleted(load, cache):
    old, recent, foreign = (
        cache / f"kernel-{'a' * 20}",
        cache / f"kernel-{'b' * 20}",
        cache / "mine",
    )
    for folder in (old, recent, foreign):
        folder.mkdir(parents=True)
    for folder in (old, foreign):
        os.utime(folder, (0, 0))
    storage.cache_folder()
    assert set(cache.iterdir()) == {recent, foreign}


@attrs.frozen
class Series:
    values: Floats


def element(series, index):
    return series.values[index]


def test_asking_for_bounds_checks_is_not_answered_from_the_cache(monkeypatch):
    series = Series((1.0, 2.0))
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", None)
    assert Linker(print, print).compiled(element)(series, 1) == 2
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        Linker(print, print).compiled(element)(series, 2)
