"""Compiles one function, through a cache on disk that never serves stale code."""

from __future__ import annotations

import contextlib
import functools
import gc
import re
import shutil
import threading
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType
from typing import Any

import attrs
import numba
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from henforge._compiler import inference, plain
from henforge._compiler.dependencies import survey
from henforge._compiler.fields import Shape
from henforge._compiler.numba_types import numba_type
from henforge._compiler.pipelines import HelperCompiler, KernelCompiler, with_environments
from henforge._compiler.storage import KernelCache, folder_for

LONGEST_WAIT_SECONDS = 120.0  # for another process, which may have been suspended
# A helper serves all its callers, so it must not take `fastmath` from one of them.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": False}

_lock = threading.RLock()
_compiled_as: dict[FunctionType, str] = {}
_results: dict[tuple[FunctionType, str, bool], Any] = {}


@attrs.frozen
class Refusal:
    """Why Numba could not compile a function."""

    reason: str


def compile_function(
    function: FunctionType,
    arguments: tuple[Shape, ...],
    result: Shape | None,
    announce: Callable[[], None],
) -> Any:
    """Numba's compile result, or a Refusal. `announce` is called if the cache does not have it.

    A kernel has a fixed `result`. An entry point, which Python calls, has None.
    """
    helpers, fingerprint = survey(function, filter(None, (*arguments, result)))
    key = (function, fingerprint, result is None)

    @functools.cache  # Numba also reports the start of each helper
    def on_a_miss() -> None:
        announce()
        _forget_outdated(helpers)

    with _lock:
        if key not in _results:
            for helper in set(helpers) - plain.helpers:
                register_jitable(**_OPTIONS, pipeline_class=HelperCompiler)(helper)
                plain.helpers.add(helper)
            folder = folder_for(fingerprint)
            with (
                _taking_turns(folder, announce),
                _without_collections(),
                event.install_listener("numba:compile", _Announcer(on_a_miss)),
            ):
                _results[key] = _compile(function, arguments, result, folder)
        return _results[key]


@contextlib.contextmanager
def _taking_turns(folder: Path, announce: Callable[[], None]) -> Iterator[None]:
    """Of the processes that lack a kernel, let one compile it and the others then load it.

    This only saves work, so where the lock cannot be had, each compiles for itself.
    """
    with contextlib.ExitStack() as turn:
        with contextlib.suppress(OSError, NotImplementedError):
            if not any(folder.glob("*/*.nbc")):
                import filelock

                folder.mkdir(parents=True, exist_ok=True)
                lock = filelock.FileLock(folder / "lock")
                try:
                    turn.enter_context(lock.acquire(blocking=False))
                except filelock.Timeout:
                    announce()
                    turn.enter_context(lock.acquire(LONGEST_WAIT_SECONDS))
        yield


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """Compiling makes many objects that last, which the collector would search again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _forget_outdated(helpers: list[FunctionType]) -> None:
    """Numba keeps a helper's code for the whole process, though a notebook may change its names."""
    context = cpu_target.typing_context
    for helper in helpers:
        _, fingerprint = survey(helper, ())
        if _compiled_as.get(helper, fingerprint) != fingerprint:
            context.refresh()
            inference.answers.clear()
            for template in context.resolve_value_type(helper).templates:
                template._impl_cache.clear()
        _compiled_as[helper] = fingerprint


def _compile(
    function: FunctionType, arguments: tuple[Shape, ...], result: Shape | None, folder: Path
) -> Any:
    kinds = tuple(map(numba_type, arguments))
    signature = kinds if result is None else numba_type(result)(*kinds)
    flags = {"nogil": True} if result is None else {"no_cpython_wrapper": True}
    reason = ""
    for attempt in ("cached", "fresh"):  # a damaged or read-only cache must not stop a run
        dispatcher = numba.njit(**_OPTIONS, **flags, pipeline_class=KernelCompiler)(function)
        try:
            if attempt == "cached":
                with _caching_in(folder):
                    dispatcher._cache = KernelCache(function)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", numba.NumbaWarning)
                dispatcher.compile(signature)
            return with_environments(dispatcher.overloads[kinds])
        except numba.core.errors.NumbaError as error:
            return Refusal(_cause(error))
        except Exception as error:
            reason = _cause(error)
            shutil.rmtree(folder, ignore_errors=True)
    return Refusal(reason)


def _cause(error: Exception) -> str:
    """The innermost cause among the many lines of a Numba error."""
    lines = [line.strip() for line in re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines()]
    starts = [i for i, line in enumerate(lines) if "Failed in nopython mode" in line]
    rest = [line for line in lines[starts[-1] + 1 if starts else 0 :] if line]
    cause = " ".join(rest[:2]) if rest and rest[0].endswith(":") else "".join(rest[:1])
    return cause[:200] or type(error).__name__


@contextlib.contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    folder.touch()
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce = announce

    def on_start(self, _: Any) -> None:
        self.announce()

    def on_end(self, _: Any) -> None:
        pass
