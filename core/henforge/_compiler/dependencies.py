"""Everything that a kernel's machine code depends on.

Numba's cache notices an edit only in the kernel's own file. The fingerprint covers the functions
that it calls, the constants that it reads and the layout of its arguments, wherever they live.
"""

from __future__ import annotations

import enum
import functools
import hashlib
import pickle
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from henforge._compiler.fields import Shape, layout_digest

_KNOWN_TO_NUMBA = {"numba", "numpy", "scipy", *sys.stdlib_module_names}


def survey(kernel: FunctionType, shapes: Iterable[Shape]) -> tuple[list[FunctionType], str]:
    """The plain functions that a kernel calls, at any depth, and its fingerprint."""
    digest = hashlib.sha256(_compiler_digest() + sys.version.encode())
    digest.update(f"{numba.config.BOUNDSCHECK}{numba.config.OPT}".encode())
    helpers: list[FunctionType] = []
    functions = [kernel]
    for function in functions:
        digest.update(_code_digest(function.__code__))
        for value in _used_values(function):
            called = getattr(value, "py_func", value)  # a helper may be jitted already
            if not (isinstance(called, FunctionType) and _is_ours(called.__module__)):
                digest.update(_constant_digest(value))
            else:
                digest.update(called.__qualname__.encode())
                if called not in functions:
                    functions.append(called)
                    if called is value:
                        helpers.append(called)
    digest.update("".join(map(layout_digest, shapes)).encode())
    return helpers, digest.hexdigest()[:20]


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _KNOWN_TO_NUMBA


def _used_values(function: FunctionType) -> Iterator[Any]:
    names = list(_names(function.__code__))
    values = [function.__globals__[name] for name in names if name in function.__globals__]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    values += function.__defaults__ or ()
    opened = []
    for value in values:
        if not isinstance(value, ModuleType):
            yield value
        elif _is_ours(value.__name__) and value not in opened:
            opened.append(value)
            values += [vars(value)[name] for name in names if name in vars(value)]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _code_digest(code: CodeType) -> bytes:
    constants = (
        _code_digest(constant) if isinstance(constant, CodeType) else repr(constant).encode()
        for constant in code.co_consts
    )
    return b"|".join([code.co_code, repr((code.co_names, code.co_varnames)).encode(), *constants])


def _constant_digest(value: Any) -> bytes:
    if isinstance(value, tuple | enum.EnumType):
        return b"(" + b",".join(map(_constant_digest, value)) + b")"
    if isinstance(value, int | float | complex | str | enum.Enum | np.generic):
        return repr(value).encode()
    if isinstance(value, np.ndarray):
        return pickle.dumps(value)
    return str(getattr(value, "__name__", "")).encode()  # a library's function, under any alias


@functools.cache
def _compiler_digest() -> bytes:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()
