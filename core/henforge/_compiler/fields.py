"""What compiled code can see of an attrs object, read from its annotations.

An object is passed as one pointer to a row of machine words. That costs the same however many
arrays it holds, and needs no reference counting.
"""

from __future__ import annotations

import collections.abc
import enum
import functools
import hashlib
import inspect
import sys
from typing import Any, get_args, get_origin

import attrs

from henforge._compiler.records import Floats, Grid, Ints, Record, Table


class Form(enum.Enum):
    """The kinds of value that cross into compiled code."""

    NONE = enum.auto()
    FLOAT = enum.auto()
    INT = enum.auto()
    BOOL = enum.auto()
    FLOATS = enum.auto()
    INTS = enum.auto()
    RECORD = enum.auto()
    TABLE = enum.auto()
    GRID = enum.auto()
    OBJECT = enum.auto()
    KERNEL = enum.auto()
    KERNELS = enum.auto()


@attrs.frozen
class Shape:
    """A form, with its class (of records, or the object's) or a kernel's result and arguments."""

    form: Form
    of: Any = None
    signature: tuple[Shape, ...] = ()

    def __str__(self) -> str:
        if self.form is Form.OBJECT:
            return f"{self.of.__module__}.{self.of.__qualname__}"
        detail = _described(self.of) if self.of else ", ".join(map(str, self.signature))
        return f"{self.form.name}({detail})"


@functools.cache
def _described(kind: type[Record]) -> str:
    return str(kind.layout.descr)


FIELD_WORDS = 3
"""Every field has room for the widest, a grid: its address, rows and columns."""

_PLAIN: dict[Any, Form] = {
    None: Form.NONE,
    float: Form.FLOAT,
    int: Form.INT,
    bool: Form.BOOL,
    Floats: Form.FLOATS,
    tuple[float, ...]: Form.FLOATS,
    Ints: Form.INTS,
}


def shape_of(hint: Any) -> Shape | None:
    """The shape of an annotation, or None if compiled code cannot use such a value."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is collections.abc.Callable:
        parameters = arguments[0] if isinstance(arguments[0], list) else [object]
        parts = [shape_of(part) for part in (arguments[1], *parameters)]
        return Shape(Form.KERNEL, signature=tuple(filter(None, parts))) if all(parts) else None
    if origin is tuple and arguments and get_origin(arguments[0]) is collections.abc.Callable:
        kernel = shape_of(arguments[0])
        return kernel and Shape(Form.KERNELS, signature=kernel.signature)
    if origin in (Table, Grid):
        return Shape(Form.TABLE if origin is Table else Form.GRID, arguments[0])
    if isinstance(hint, type) and issubclass(hint, Record):
        return Shape(Form.RECORD, hint)
    if isinstance(hint, type) and attrs.has(hint):
        return Shape(Form.OBJECT, hint)
    return next((Shape(form) for plain, form in _PLAIN.items() if plain == hint), None)


@functools.cache
def fields_of(kind: type) -> dict[str, Shape]:
    """A class's fields and annotated properties that have a shape. The rest stay in Python."""
    if not attrs.has(kind):
        return {}
    hints = {}
    for base in reversed(kind.__mro__):
        for name, hint in inspect.get_annotations(base).items():
            if name in attrs.fields_dict(kind):
                hints[name] = _resolve(hint, base)
        for name, member in vars(base).items():
            if isinstance(member, property):
                hints[name] = _resolve(member.fget.__annotations__.get("return", object), base)
    shapes = {name: shape_of(hint) for name, hint in hints.items()}
    return {name: shape for name, shape in shapes.items() if shape and shape.form is not Form.NONE}


@functools.cache
def layout_digest(shape: Shape) -> str:
    """Changes with the layout of anything that can be reached from a value of this shape."""
    digest, reached = hashlib.sha256(), [shape]
    for each in reached:
        fields = fields_of(each.of) if each.form is Form.OBJECT else {}
        digest.update(f"{each}{[(name, str(part)) for name, part in fields.items()]}".encode())
        reached += [part for part in (*each.signature, *fields.values()) if part not in reached]
    return digest.hexdigest()


def _resolve(hint: Any, owner: type) -> Any:
    """One annotation at a time, so that a name kept for type checkers hides only its field."""
    if not isinstance(hint, str):
        return hint
    try:
        return eval(hint, getattr(sys.modules.get(owner.__module__), "__dict__", {}))
    except NameError:
        return object
