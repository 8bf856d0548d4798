"""Joins a run's kernels and data, so that Python can call into the compiled search."""

from __future__ import annotations

import ctypes
import struct
import threading
from collections.abc import Callable
from types import FunctionType, MethodType
from typing import Any, TypeVar, cast

import attrs
import numba
import numpy as np

from henforge._compiler import bridge
from henforge._compiler.compilation import Refusal, compile_function
from henforge._compiler.fields import FIELD_WORDS, Form, Shape, fields_of

F = TypeVar("F", bound=Callable[..., Any])

COMPILING = "Compiling the search. This takes some 15 seconds, once; later runs start at once."
_SCALARS = {float: Form.FLOAT, int: Form.INT, bool: Form.BOOL}
_ARRAYS = {Form.FLOATS: np.dtype(np.float64), Form.INTS: np.dtype(np.int64)}


class Linker:
    """Compiles on demand, and keeps alive all that compiled code points to.

    An object's fields are read once, when it is first passed. So what changes must live inside
    its arrays and records. `announce` hears that compiling begins, and `warn` of each kernel that
    stays in Python.
    """

    def __init__(self, announce: Callable[[str], None], warn: Callable[[str], None]) -> None:
        self._announce, self._warn = announce, warn
        self._notices: set[str] = set()
        self._addresses: dict[int, int] = {}
        self._objects: dict[int, Any] = {}
        self._kept: list[Any] = []
        self._compiled: dict[Any, Any] = {}
        self._lock = threading.RLock()

    def compiled(self, function: F) -> F:
        """A function or method of attrs objects and numbers, compiled at its first call."""
        if numba.config.DISABLE_JIT:
            return function
        plain, owner = _unbound(function)

        def call(*arguments: Any) -> Any:
            values = (*owner, *arguments)
            entry = self._entry(plain, values)
            if entry is None:
                return function(*arguments)
            words = [v if type(v) in _SCALARS else self._address(v) for v in values]
            try:
                return entry(*words)
            except SystemError as failure:
                raise vars(bridge.pending).pop("error", failure) from None

        return cast("F", call)

    def prepare(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Compile now what a call with such arguments would need."""
        if not numba.config.DISABLE_JIT:
            plain, owner = _unbound(function)
            self._entry(plain, (*owner, *arguments))
            for value in (*owner, *arguments):
                if type(value) not in _SCALARS:
                    self._address(value)

    def _entry(self, function: FunctionType, values: tuple[Any, ...]) -> Any:
        key = (function, *map(type, values))
        if key not in self._compiled:
            result = self._compile(function, tuple(map(_shape_of_value, values)), None)
            self._compiled[key] = result and result.entry_point
        return self._compiled[key]

    def _compile(
        self, function: FunctionType, arguments: tuple[Shape, ...], result: Shape | None
    ) -> Any:
        if getattr(function, "interpreted", False):
            return None
        compiled = compile_function(
            function, arguments, result, lambda: self._once(self._announce, COMPILING)
        )
        if not isinstance(compiled, Refusal):
            return compiled
        self._once(
            self._warn,
            f"{function.__qualname__} runs as plain Python, which is much slower. "
            f"Numba cannot compile it: {compiled.reason}",
        )
        return None

    def _once(self, tell: Callable[[str], None], notice: str) -> None:
        if notice not in self._notices:
            self._notices.add(notice)
            tell(notice)

    def _address(self, value: Any) -> int:
        if id(value) not in self._addresses:
            with self._lock:
                fields = fields_of(cast("type", type(value)))
                words = np.zeros((len(fields) + 1, FIELD_WORDS), np.int64)
                for row, (name, shape) in zip(words, fields.items(), strict=False):
                    packed = self._words(getattr(value, name), shape, f"{type(value)}.{name}")
                    row[: len(packed)] = packed
                self._objects[self._keep(words)] = value
                self._addresses[id(value)] = words.ctypes.data
        return self._addresses[id(value)]

    def _words(self, value: Any, shape: Shape, label: str) -> list[int]:
        if shape.form is Form.FLOAT:
            return list(struct.unpack("q", struct.pack("d", value)))
        if shape.form in (Form.INT, Form.BOOL):
            return [int(value)]
        if shape.form is Form.OBJECT:
            return [self._address(value)]
        if shape.form is Form.KERNEL:
            return self._kernel(value, shape.signature)
        if shape.form is Form.KERNELS:
            pairs = [self._kernel(kernel, shape.signature) for kernel in value]
            return [self._keep(np.array(pairs, np.int64)), len(pairs)]
        if shape.form is Form.RECORD:
            self._kept.append(value)
            return [np.frombuffer(value.data, np.uint8).ctypes.data]
        array = np.array(value, np.float64) if isinstance(value, tuple) else value
        expected = shape.of.layout if shape.of else _ARRAYS[shape.form]
        axes = 2 if shape.form is Form.GRID else 1
        if array.dtype != expected or array.ndim != axes or not array.flags.c_contiguous:
            raise TypeError(f"{label} does not hold the kind of array that its annotation names")
        return [self._keep(array), *array.shape]

    def _keep(self, array: np.ndarray[Any, Any]) -> int:
        self._kept.append(array)
        return array.ctypes.data

    def _kernel(self, kernel: MethodType, signature: tuple[Shape, ...]) -> list[int]:
        function, (owner,) = _unbound(kernel)
        key = (function, type(owner), signature)
        if key not in self._compiled:
            result, *arguments = signature
            shapes = (_shape_of_value(owner), *arguments)
            self._compiled[key] = self._compile(function, shapes, result)
        if compiled := self._compiled[key]:
            address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
            return [address, self._address(owner)]
        callback = bridge.bridge(kernel, signature, self._objects)
        self._kept.append(callback)
        return [ctypes.cast(callback, ctypes.c_void_p).value or 0, 0]


def _unbound(function: Any) -> tuple[FunctionType, tuple[Any, ...]]:
    if isinstance(function, MethodType):
        return _unbound(function.__func__)[0], (function.__self__,)
    return getattr(function, "py_func", function), ()


def _shape_of_value(value: Any) -> Shape:
    if type(value) in _SCALARS:
        return Shape(_SCALARS[type(value)])
    if not attrs.has(type(value)):
        raise TypeError(f"compiled code takes numbers and attrs objects, not {type(value)}")
    return Shape(Form.OBJECT, type(value))
