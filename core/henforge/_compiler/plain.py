"""Recognises plain functions: arithmetic, branches, loops and calls on data that others own.

They allocate nothing, and need few of Numba's passes. Whatever is not listed here is not plain.
"""
# mypy: allow-untyped-calls, disable-error-code="attr-defined"

from __future__ import annotations

from collections.abc import Iterable
from types import FunctionType
from typing import Any

from numba.core import ir, types

from henforge._compiler.numba_types import ObjectType, WordsType

helpers: set[FunctionType] = set()
"""The Python functions that kernels call, which Numba has been told to compile."""

_STATEMENTS = (ir.Assign, ir.SetAttr, ir.SetItem, ir.Branch, ir.Jump, ir.Return)
_OPERATIONS = {
    *("binop", "inplace_binop", "unary", "cast", "call"),
    *("getattr", "getitem", "static_getitem", "build_tuple", "exhaust_iter"),
    *("getiter", "iternext", "pair_first", "pair_second"),
}
_BUILT_IN = {abs, bool, float, int, len, max, min, range, round}
_VALUES = (
    *(types.Number, types.Boolean, types.NoneType, types.Record, ObjectType, WordsType),
    *(types.RangeType, types.RangeIteratorType, types.Module, types.Omitted),
    *(types.NumberClass, types.NamedTupleClass),
)


def has_plain_syntax(function: ir.FunctionIR) -> bool:
    """Whether it does without containers, closures, `with`, `try`, `raise` and `yield`."""
    statements = [each for block in function.blocks.values() for each in block.body]
    values = [each.value for each in statements if isinstance(each, ir.Assign)]
    return (
        not function.is_generator
        and all(isinstance(each, _STATEMENTS) for each in statements)
        and all(each.op in _OPERATIONS for each in values if isinstance(each, ir.Expr))
    )


def has_plain_types(variables: Iterable[Any], calls: Iterable[Any], result: types.Type) -> bool:
    """Whether it only borrows its arrays, so that no references need counting."""
    results = {result, *(call.return_type for call in calls if call)}
    return all(map(_is_value, results)) and all(
        _is_value(kind) or _is_plain_function(kind) or isinstance(kind, types.Array)
        for kind in set(variables)
    )


def _is_value(kind: types.Type) -> bool:
    if isinstance(kind, types.BaseTuple):
        return all(map(_is_value, kind))
    if isinstance(kind, types.Pair):
        return _is_value(kind.first_type)
    if isinstance(kind, types.UniTupleIter):
        return _is_value(kind.container)
    return isinstance(kind, _VALUES)


def _is_plain_function(kind: types.Type) -> bool:
    if not isinstance(kind, types.Function):
        return False
    called = kind.typing_key
    return called in helpers or called in _BUILT_IN or getattr(called, "__module__", "") == "math"
