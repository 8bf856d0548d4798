"""Tables read into attrs classes, so that no fault hides another."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import attrs

from henforge._model.uncertainty import Spread
from henforge._model.validation.faults import Fault, Place, nearest, shorten, suggest
from henforge._model.validation.values import alternatives, converter, expected, found

T = TypeVar("T")

_MEANINGS = {
    "name": "it a name, in quotes",
    "dt_min": "the least approach temperature, in K",
    "supply": "the temperature at which it starts",
    "target": "the temperature at which it ends",
    "fixed": "the cost of a unit whatever its area",
    "area_coefficient": "the factor on area^area_exponent in a unit's cost",
    "streams": "a [[streams]] table for each stream",
}


@functools.cache
def keys_of(cls: type) -> dict[str, attrs.Attribute[Any]]:
    """The fields that a table may set, by key, with their types resolved."""
    return {
        field.alias or field.name: field.evolve(type=_resolved_type(cls, field))
        for field in attrs.fields(cls)
        if field.init and field.metadata.get("key", True)
    }


def _resolved_type(cls: type, field: attrs.Attribute[Any]) -> Any:
    # One field at a time: a plugin's other annotations may name types that it never imports.
    owner = next((c for c in cls.__mro__ if field.name in _own_annotations(c)), cls)
    namespace = getattr(sys.modules.get(owner.__module__), "__dict__", {})
    holder = type("Holder", (), {"__annotations__": {"value": field.type or Any}})
    try:
        return get_type_hints(holder, namespace)["value"]
    except NameError:
        return Any


def _own_annotations(cls: type) -> list[str]:
    fields = vars(cls).get("__attrs_attrs__", ())
    return [field.name for field in fields if not field.inherited]


@attrs.define
class Reader:
    """Collects faults. A value that cannot be read gets a stand-in, so that reading goes on."""

    faults: list[Fault] = attrs.Factory(list)

    def table(self, raw: object, cls: type[T], place: Place) -> T:
        """An instance of an attrs class, from a table with its fields as keys."""
        known = len(self.faults)
        arguments = self.arguments(raw, cls, place)
        try:
            return cls(**arguments)
        except ValueError as error:  # a validator of a table among a plugin's options
            if len(self.faults) == known:  # else it may have met a stand-in
                cause = str(error.args[0] if error.args else error).rstrip(".")
                self.faults.append(place.fault(f"{cause}."))
            return cls.__new__(cls)

    def arguments(self, raw: object, cls: type, place: Place, noun: str = "key") -> dict[str, Any]:
        """The arguments that make an instance of an attrs class."""
        fields = keys_of(cls)
        required = [key for key, field in fields.items() if field.default is attrs.NOTHING]
        if not isinstance(raw, Mapping):
            self.faults.append(place.fault(f"must be a table, not {found(raw)}."))
            return {key: self._stand_in(fields[key].type) for key in required}
        table = self.known_keys(raw, fields, place, noun)
        arguments = {key: self.value(table[key], fields[key].type, place, key) for key in table}
        for key in required:
            if key not in table:
                meaning = _MEANINGS.get(key, expected(fields[key].type))
                self.faults.append(place.fault(f"{key} is missing. Give {meaning}.", key))
                arguments[key] = self._stand_in(fields[key].type)
        return arguments

    def known_keys(
        self, raw: Mapping[str, Any], known: Iterable[str], place: Place, noun: str = "key"
    ) -> dict[str, Any]:
        """The table without its unknown keys. A misspelt one is read as what it seems to be."""
        keys = list(known)
        table = {key: value for key, value in raw.items() if key in keys}
        for key in map(str, raw):
            if key in keys:
                continue
            meant = nearest(key, (other for other in keys if other not in table))
            advice = suggest(key, [meant] if meant else keys) if keys else f"It has no {noun}s."
            self.faults.append(place.fault(f"unknown {noun} {shorten(key)!r}. {advice}", key))
            if meant is not None:
                table[meant] = raw[key]
        return table

    def value(self, raw: object, annotation: Any, place: Place, key: str) -> Any:
        """The value of one key."""
        [member, *others] = alternatives(annotation)
        if raw is not None and not others:
            if member is Spread and not isinstance(raw, Mapping):
                either_way = self.value(raw, float, place, key)
                return Spread(either_way, either_way)
            if attrs.has(member):
                return self.table(raw, member, place.table(key))
            if (entry := _entry_class(member)) and isinstance(raw, list | tuple):
                return tuple(
                    self.table(item, entry, place.entry(key, index, _name(item)))
                    for index, item in enumerate(raw)
                )
            if (entry := _named_class(member)) and isinstance(raw, Mapping):
                within = place.table(key)
                return {name: self.table(raw[name], entry, within.table(name)) for name in raw}
        try:
            return converter.structure(raw, annotation)
        except Exception:  # cattrs passes on whatever a type's constructor raises
            wanted = f"[[{key}]] tables" if _entry_class(member) else expected(annotation)
            self.faults.append(place.fault(f"{key} must be {wanted}, not {found(raw)}.", key))
            return self._stand_in(annotation)

    def add(self, faults: Iterable[Fault]) -> None:
        """Add what validation found, except where it may have met a stand-in."""
        read = {fault.keys for fault in self.faults}
        holders = {keys[:length] for keys in read for length in range(len(keys))}
        self.faults += [
            fault
            for fault in faults
            if fault.keys not in holders
            and not any(fault.keys[: length + 1] in read for length in range(len(fault.keys)))
        ]

    def _stand_in(self, annotation: Any) -> Any:
        member = alternatives(annotation)[0]
        if get_origin(member) is Literal:
            return get_args(member)[0]
        if attrs.has(member):
            return Reader().table({}, member, Place())
        if get_origin(member) in (dict, Mapping):
            return {}
        return {float: math.nan, int: 1, bool: False, str: ""}.get(member, ())


def _entry_class(annotation: Any) -> type | None:
    """The class of a list's entries, if they are tables."""
    is_list = get_origin(annotation) is tuple and get_args(annotation)[-1] is Ellipsis
    return get_args(annotation)[0] if is_list and attrs.has(get_args(annotation)[0]) else None


def _named_class(annotation: Any) -> type | None:
    """The class of a mapping's values, if they are tables."""
    is_mapping = get_origin(annotation) in (dict, Mapping)
    return get_args(annotation)[1] if is_mapping and attrs.has(get_args(annotation)[1]) else None


def _name(entry: object) -> object:
    return entry.get("name") if isinstance(entry, Mapping) else None
