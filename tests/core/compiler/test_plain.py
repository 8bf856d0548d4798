"""Plain functions take the short route, others Numba's own, and the two may call each other."""

import subprocess
import sys

import pytest

from henforge._compiler import libraries, pipelines
from henforge._compiler.linker import Linker

HELPERS = """
import math
import numba
import numpy as np

def twice(x):
    return 2 * x

def series(x):
    total = 0.0
    for term in range(3):
        total += twice(x) if term else math.sqrt(x)
    return total

def allocated(x):
    return np.full(2, series(x))

def first(values):
    return values[0]

@numba.njit
def jitted(x):
    return series(x)

def unless_given(x, given=None):
    return x if given is None else given[0]
"""


def kernel(*lines):
    return "from helper import *\n\ndef kernel(x):\n" + "".join(f"    {line}\n" for line in lines)


def refuse(notice):
    pytest.fail(notice)


@pytest.fixture
def short_route(monkeypatch):
    """The names of the functions that were compiled as plain. Every helper becomes a part."""
    names, compile_plain = [], pipelines._compile_plain

    def noting(state):
        if compiled := compile_plain(state):
            names.append(state.func_id.func_name)
        return compiled

    monkeypatch.setattr(pipelines, "_compile_plain", noting)
    monkeypatch.setattr(libraries, "_LONGEST_INLINED", 0)
    return names


@pytest.mark.parametrize(
    ("lines", "is_plain"),
    [
        (["a, b = x, 1", "while a > 1: a, b = a - 1, a", "return a - b + series(x)"], True),
        (["return unless_given(x)"], True),
        (["return first(allocated(x))"], False),
        (["return jitted(x)"], False),
        (["try: raise ValueError", "except Exception: return series(x)"], False),
    ],
)
def test_either_route_gives_what_python_gives(load, short_route, lines, is_plain):
    function = load(kernel=kernel(*lines), helper=HELPERS).kernel
    assert Linker(print, refuse).compiled(function)(4.0) == function(4.0)
    assert ("kernel" in short_route) == is_plain


def test_a_new_kernel_finds_its_helpers_in_the_cache_unless_they_are_damaged(
    load, cache, short_route
):
    def compiled_for(factor):
        short_route.clear()
        function = load(kernel=kernel(f"return {factor} * series(x)"), helper=HELPERS).kernel
        assert Linker(print, refuse).compiled(function)(4.0) == factor * 18
        return short_route

    assert compiled_for(1) == ["twice", "series", "kernel"]
    assert compiled_for(2) == ["kernel"]
    for file in cache.rglob("*.helper"):
        file.write_bytes(file.read_bytes()[:100])
    assert compiled_for(3) == ["twice", "series", "kernel"]


def test_another_process_needs_only_the_kernel_s_own_files(load, cache, tmp_path, short_route):
    function = load(kernel=kernel("return series(x)"), helper=HELPERS).kernel
    Linker(print, refuse).compiled(function)(4.0)
    for file in cache.rglob("*.helper"):
        file.unlink()
    script = tmp_path / "again.py"
    script.write_text(
        "from henforge._compiler.linker import Linker\nfrom kernel import kernel\n"
        "print(Linker(print, print).compiled(kernel)(4.0))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout == "18.0\n"


NESTED = """
import attrs

@attrs.frozen
class Inner:
    {}: float
    {}: float

@attrs.frozen
class Outer:
    inner: Inner

def kernel(outer):
    return outer.inner.wanted
"""


def test_a_class_redefined_inside_another_is_read_in_its_new_layout(load):
    for names in (("wanted", "other"), ("other", "wanted")):
        module = load(kernel=NESTED.format(*names))
        outer = module.Outer(module.Inner(wanted=1.0, other=2.0))
        assert Linker(print, refuse).compiled(module.kernel)(outer) == 1
