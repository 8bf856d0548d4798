"""The cattrs converter. It is strict: neither text nor true is ever taken for a number."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import attrs
import cattrs
from cattrs.gen import make_dict_unstructure_fn, override

from henforge._model.validation.faults import shorten

_NOUNS = {
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    str: "text in quotes",
    Path: "a path in quotes",
}

converter = cattrs.Converter(
    detailed_validation=False, forbid_extra_keys=True, unstruct_collection_overrides={tuple: list}
)


def alternatives(annotation: Any) -> tuple[Any, ...]:
    """The members of a union other than None; for any other type, that type."""
    if get_origin(annotation) in (Union, UnionType):
        return tuple(member for member in get_args(annotation) if member is not NoneType)
    return (annotation,)


def expected(annotation: Any) -> str:
    """A type in a user's words.

    >>> expected(float | tuple[float, ...] | None)
    'a number, or a list of numbers'
    """
    if len(members := alternatives(annotation)) > 1:
        return ", or ".join(map(expected, members))
    origin, arguments = get_origin(members[0]), get_args(members[0])
    if origin is Literal:
        return " or ".join(map(_spelt, arguments))
    if origin in (tuple, list, Sequence):
        return f"a list of {_plural(arguments[0])}"
    if origin in (dict, Mapping):
        return f"a table of {_plural(arguments[1])}"
    return _NOUNS.get(members[0], "a table" if attrs.has(members[0]) else "another kind of value")


def found(value: object) -> str:
    """A value of a file in a user's words."""
    if isinstance(value, Mapping):
        return "a table"
    return ("the text " if isinstance(value, str) else "") + shorten(_spelt(value))


def _spelt(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_spelt, value[:20]))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if value is None:
        return "null"
    return f'"{value}"' if isinstance(value, str) else str(value)


def _plural(annotation: Any) -> str:
    if get_origin(annotation) in (tuple, list, Sequence):
        return f"lists of {_plural(get_args(annotation)[0])}"
    nouns = {float: "numbers", int: "whole numbers", str: "names", Path: "paths"}
    return nouns.get(annotation, "tables" if attrs.has(annotation) else "values")


def _number(value: object, _: object) -> float:
    if type(value) is float:  # by far the commonest, and the check below is slow
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError
    return float(value)


def _whole_number(value: Any, _: object) -> int:
    if not math.isfinite(_number(value, float)) or value != int(value):
        raise TypeError
    return int(value)  # 5e6 is a fair way to write a budget


def _exactly(value: object, wanted: type) -> object:
    if not isinstance(value, wanted):
        raise TypeError
    return value


def _literal(value: object, annotation: Any) -> object:
    options = get_args(annotation)
    same = [option for option in options if value == option and type(value) is type(option)]
    if not same and isinstance(value, str):  # "HOT" is "hot", but "mW" is not "MW"
        word = value.strip()
        same = [o for o in options if o == word or (o == word.lower() and o.isalpha())]
    if not same:
        raise TypeError
    return same[0]


def _first_that_fits(value: object, union: Any) -> object:
    if value is None and NoneType in get_args(union):
        return None
    for member in alternatives(union):
        try:
            return converter.structure(value, member)
        except (TypeError, ValueError):
            continue
    raise TypeError


def _sequence(value: object, annotation: Any) -> object:
    if not isinstance(value, list | tuple):
        raise TypeError
    origin, members = get_origin(annotation), get_args(annotation)
    if origin is tuple and members[-1] is not Ellipsis:
        return tuple(converter.structure(*pair) for pair in zip(value, members, strict=True))
    structure = converter.get_structure_hook(members[0])
    items = [structure(item, members[0]) for item in value]
    return items if origin is list else tuple(items)


def _made_from(*origins: object) -> Callable[[Any], bool]:
    return lambda annotation: get_origin(annotation) in origins


def _omitting_defaults(cls: type) -> Any:
    hidden: dict[str, Any] = {
        field.name: override(omit=True)
        for field in attrs.fields(cls)
        if not field.metadata.get("key", True)
    }
    return make_dict_unstructure_fn(cls, converter, _cattrs_omit_if_default=True, **hidden)


converter.register_structure_hook(float, _number)
converter.register_structure_hook(int, _whole_number)
converter.register_structure_hook(bool, _exactly)
converter.register_structure_hook(str, _exactly)
converter.register_structure_hook_func(_made_from(Literal), _literal)
converter.register_structure_hook_func(_made_from(Union, UnionType), _first_that_fits)
converter.register_structure_hook_func(_made_from(tuple, list, Sequence), _sequence)
converter.register_unstructure_hook_factory(attrs.has, _omitting_defaults)
