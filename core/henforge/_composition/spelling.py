"""Methods that a component meant to write, and did not. The base class's would run in silence."""

from __future__ import annotations

import difflib
import dis
import functools
import itertools
import sys
from collections.abc import Iterable, Iterator
from types import CodeType

import attrs

_ALIKE = 0.75
_ANSWERING = {
    "capital",
    "delivered",
    "excess",
    "factor",
    "of_network",
    "of_unit",
    "prepared",
    "shells",
    "unit_excess",
}
_ONE_OF: dict[str, list[tuple[str, ...]]] = {
    "units": [("size",)],
    "cost": [("capital",)],
    "correction": [("factor",)],
    "constraints": [("excess", "unit_excess")],
    "objective": [("of_unit", "of_network")],
}
"""By kind, the groups of methods of which a component must write at least one."""


def misspellings(component: type) -> tuple[str, ...]:
    """A sentence for each member that is named nearly like one of the base's, or is missing."""
    return _misspellings(component)


@functools.cache
def _misspellings(component: type) -> tuple[str, ...]:
    bases = [
        cls
        for cls in component.__mro__
        if cls.__module__.startswith("henforge._") and _is_base(cls)
    ]
    own = [cls for cls in component.__mro__[:-1] if cls not in bases]
    written = _public(own) - attrs.fields_dict(component).keys()
    offered = _public(bases) - attrs.fields_dict(component).keys()
    causes = []
    for name in sorted(written - offered):
        meant = difflib.get_close_matches(name.lower(), offered - written, 1, _ALIKE)
        if meant and name not in _names_used(own):
            causes.append(
                f"{component.__name__} has {name!r}, which nothing uses. Did you mean {meant[0]!r}?"
            )
    needed: list[tuple[str, ...]] = _ONE_OF.get(getattr(component, "kind", ""), [])
    if "stores" in written and getattr(component, "stores", False):
        needed = [*needed, ("carry",)]
    for name in sorted(written & offered & _ANSWERING):
        if _returns_nothing(getattr(component, name)):
            causes.append(f"{component.__name__}.{name} must return its answer, and has no return.")
    lacking = [" or ".join(group) for group in needed if written.isdisjoint(group)]
    return tuple(causes or (f"{component.__name__} lacks the method {each}." for each in lacking))


def _returns_nothing(method: object) -> bool:
    """Whether a function has an end, and every way out of it gives None."""
    code = getattr(method, "__code__", None)
    steps = list(dis.get_instructions(code)) if isinstance(code, CodeType) else []
    gives_none = [
        step.argval is None
        if step.opname == "RETURN_CONST"
        else before.opname == "LOAD_CONST" and before.argval is None and not step.is_jump_target
        for before, step in itertools.pairwise(steps)
        if step.opname in ("RETURN_VALUE", "RETURN_CONST")
    ]
    return bool(gives_none) and all(gives_none)


def _is_base(cls: type) -> bool:
    return "name" not in vars(cls)


def _public(classes: Iterable[type]) -> set[str]:
    return {name for cls in classes for name in vars(cls) if not name.startswith("_")}


def _names_used(classes: Iterable[type]) -> set[str]:
    """Every name that the code of these classes, or of their modules' functions, reads."""
    spaces = [s for cls in classes for s in (cls, sys.modules.get(cls.__module__)) if s is not None]
    members = [getattr(each, "fget", each) for space in spaces for each in vars(space).values()]
    codes = (getattr(getattr(member, "__func__", member), "__code__", None) for member in members)
    return {name for code in codes if isinstance(code, CodeType) for name in _names_in(code)}


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
