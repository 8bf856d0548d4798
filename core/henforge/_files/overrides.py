"""Overrides: dotted keys that change a file's tables before they are read."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from henforge._model.validation.faults import Fault, Keys, Place, suggest

Overrides = Mapping[str, Any]
"""Values by dotted key, such as {"utilities.HU.limit": 20000}. None removes a key."""

Setting = tuple[tuple[str, ...], Any]

_NAMED_LISTS = ("streams", "utilities", "periods")
_INNER_TABLES = ("segments", "extra", "target_tolerance")
_RIVALS = {
    "cp": ("duty",),
    "duty": ("cp",),
    "annualisation": ("interest_rate", "lifetime"),
    "interest_rate": ("annualisation",),
    "lifetime": ("annualisation",),
}
"""Two ways to say one thing in a case. Setting one drops the file's other."""

_DIFFERENCES = ("dt_min", "dt_contribution")
_IN_DEGREES = re.compile(r"(\d+\.?\d*|\.\d+)\s*(?:[°º]|deg(?:rees?)?)?\s*([CKF])", re.IGNORECASE)


def settings_of(overrides: Overrides | None) -> list[Setting]:
    """Each single value with its keys. A table sets its keys and leaves the others alone.

    >>> settings_of({"costs.heater": {"fixed": 0}, "dt_min": 5})
    [(('costs', 'heater', 'fixed'), 0), (('dt_min',), 5)]
    """

    def flatten(keys: tuple[str, ...], value: Any) -> Iterator[Setting]:
        if isinstance(value, Mapping) and value:
            for key, part in value.items():
                yield from flatten((*keys, str(key)), part)
        else:
            yield keys, value

    return [
        setting
        for key, value in (overrides or {}).items()
        for setting in flatten(tuple(part.strip() for part in key.split(".")), value)
    ]


def apply_settings(
    tables: dict[str, Any], settings: Iterable[Setting], faults: list[Fault]
) -> dict[Keys, str]:
    """Change the tables in place, and return the dotted key that set each value."""
    settings = list(settings)
    dotted_keys = {".".join(keys) for keys, _ in settings}
    set_by: dict[Keys, str] = {}
    for keys, value in settings:
        dotted = ".".join(keys)
        try:
            table, way = _holder(tables, keys, dotted_keys)
        except LookupError as error:
            faults.append(Place().fault(f"--set {dotted}: {error.args[0]}", dotted))
            continue
        if value is None:
            table.pop(keys[-1], None)
            continue
        if keys[-1] in _DIFFERENCES:
            value = _in_kelvin(value)
        if value != {} or keys[-1] not in table:
            table[keys[-1]] = copy.deepcopy(value)
        set_by[*way, keys[-1]] = dotted
        if keys[0] in ("streams", "costs"):
            for rival in _RIVALS.get(keys[-1], ()):
                if (*way, rival) not in set_by:
                    table.pop(rival, None)
    return set_by


def _in_kelvin(difference: Any) -> Any:
    """A temperature difference may be set with its unit.

    >>> _in_kelvin("18 °F"), _in_kelvin("10C"), _in_kelvin(5)
    (10.0, 10.0, 5)
    """
    if isinstance(difference, str) and (typed := _IN_DEGREES.fullmatch(difference.strip())):
        return round(float(typed[1]) / (1.8 if typed[2] in "Ff" else 1.0), 10)
    return difference


def _holder(
    tables: dict[str, Any], keys: tuple[str, ...], dotted_keys: set[str]
) -> tuple[dict[str, Any], Keys]:
    """The table that holds the last key, made if need be, and the way to it."""
    table: Any = tables
    way: Keys = ()
    rest = list(keys[:-1])
    while rest:
        key = rest.pop(0)
        if key in _NAMED_LISTS and not way:
            entries = table.setdefault(key, [])
            index = _entry_index(entries, key, rest, dotted_keys)
            table, way = entries[index], (key, index)
        elif key == "segments" and isinstance(segments := table.get(key), list):
            number = rest.pop(0) if rest else ""
            if not number.isdecimal() or not 1 <= int(number) <= len(segments):
                raise LookupError(f"after segments, give a number from 1 to {len(segments)}.")
            table, way = segments[int(number) - 1], (*way, key, int(number) - 1)
        else:
            table, way = table.setdefault(key, {}), (*way, key)
        if not isinstance(table, dict):
            raise LookupError(f"{key} is not a table, so it has no keys.")
    return table, way


def _entry_index(entries: Any, key: str, rest: list[str], dotted_keys: set[str]) -> int:
    """Find the entry that `rest` starts with, and take its name, which may hold dots, off."""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise LookupError(f"{key} is not a list of tables.")
    if not rest:
        raise LookupError(f"name one of the {key} and its key, as {key}.NAME.KEY.")
    names = [str(entry.get("name")) for entry in entries]
    inner = (place for place, part in enumerate(rest) if place and part in _INNER_TABLES)
    length = len(rest) if ".".join(rest) in names else next(inner, len(rest))
    name = ".".join(rest[:length])
    del rest[:length]
    if name in names:
        return names.index(name)
    if key != "periods" and {f"{key}.{name}.supply", f"{key}.{name}.target"} <= dotted_keys:
        entries.append({"name": name})
        return len(entries) - 1
    advice = "" if key == "periods" else " To add one, set its supply and target too."
    raise LookupError(f"none of the {key} is named {name!r}. {suggest(name, names)}{advice}")
