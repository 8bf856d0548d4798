"""The user's answers where a table is unclear: the keys under `table`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

import attrs

from henforge._api import InputError
from henforge._applications.importing import units
from henforge._applications.importing.meanings import MEANINGS
from henforge._applications.importing.vocabulary import squash

IGNORE = "ignore"
HOURS_IN_A_LEAP_YEAR = 8784


@attrs.frozen(kw_only=True)
class Hints:
    """`columns` and `units` are keyed by squashed column titles."""

    temperature_unit: str | None = None
    decimal: str | None = None
    hours: float | None = None
    periods: bool | None = None
    sheets: tuple[str, ...] = ()
    columns: Mapping[str, str] = attrs.field(factory=dict)
    units: Mapping[str, str] = attrs.field(factory=dict)
    remarks: tuple[str, ...] = ()
    """The cells, by squashed reference, whose words have no bearing."""

    hidden: str | None = None
    struck: str | None = None
    prefer: str | None = None
    utilities: tuple[str, ...] | None = None
    """The rows with a load that are utilities. Empty says that none is; None says nothing."""

    pairs: Mapping[str, tuple[str, ...]] = attrs.field(factory=dict)
    curve_error: float = 0.2
    reader_options: Mapping[str, Any] = attrs.field(factory=dict)

    # An exchanger sheet has keys of its own, since its titles may also be a stream table's.
    exchanger_columns: Mapping[str, str] = attrs.field(factory=dict)
    exchanger_units: Mapping[str, str] = attrs.field(factory=dict)
    order: Mapping[str, str] = attrs.field(factory=dict)
    splits: str | None = None
    tolerance: float = 0.05
    temperature_tolerance: float = 3.0
    correction: str | None = None
    areas: str | None = None
    bypassed: tuple[str, ...] = ()
    types: Mapping[str, str] = attrs.field(factory=dict)
    plugins: tuple[str, ...] = ()


def read_hints(case: Mapping[str, Any], reader_options: Collection[str], origin: str) -> Hints:
    """The hints in a raw case. A table that states no temperature unit has the case's."""
    given = case.get("table", {})
    if not isinstance(given, Mapping):
        raise InputError(f"{origin}: table: must be a table of keys, such as table.hours = 8000.")
    faults: list[str] = []
    hints: dict[str, Any] = {"reader_options": {}}
    entries = [(f"table.{key}", key, value) for key, value in given.items()]
    if "temperature_unit" in case:
        entries.insert(0, ("temperature_unit", "temperature_unit", case["temperature_unit"]))
    for place, key, value in entries:
        if key in _PARSERS:
            try:
                hints[key] = _PARSERS[key](value)
            except ValueError as error:
                faults.append(f"{origin}: {place}: {error}.")
        elif key in reader_options:
            hints["reader_options"][key] = value
        else:
            known = sorted([*_PARSERS, *reader_options])
            nearest = get_close_matches(key, known, n=1)
            advice = f"Did you mean {nearest[0]}?" if nearest else f"Use {', '.join(known)}."
            faults.append(f"{origin}: {place}: unknown key. {advice}")
    if faults:
        raise InputError(*faults)
    return Hints(**hints)


def _temperature_unit(value: object) -> str:
    if not isinstance(value, str) or value.upper() not in ("C", "K", "F"):
        raise ValueError(f"must be C, K or F, not {value!r}")
    return value.upper()


def _decimal(value: object) -> str:
    marks = {"point": ".", ".": ".", "comma": ",", ",": ","}
    if str(value) not in marks:
        raise ValueError(f"must be point or comma, not {value!r}")
    return marks[str(value)]


def _hours(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"must be a number, not {value!r}")
    if not 0 < value <= HOURS_IN_A_LEAP_YEAR:
        raise ValueError(f"a year has from 1 to {HOURS_IN_A_LEAP_YEAR} hours, not {value}")
    return float(value)


def _periods(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def _names(value: object) -> tuple[str, ...]:
    return tuple(map(str, value if isinstance(value, list | tuple) else [value]))


def _one_of(*words: str) -> Callable[[object], str]:
    def parse(value: object) -> str:
        if value not in words:
            raise ValueError(f"must be {' or '.join(words)}, not {value!r}")
        return str(value)

    return parse


def _pairs(value: object) -> dict[str, tuple[str, ...]]:
    if not isinstance(value, Mapping) or any(len(_names(ends)) < 2 for ends in value.values()):
        raise ValueError("needs a name and two streams, as in table.pairs.NAME=[INLET,OUTLET]")
    return {str(name): _names(ends) for name, ends in value.items()}


def _curve_error(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 100:
        raise ValueError(f"must be a number of K from 0 to 100, not {value!r}")
    return float(value)


def _by_title(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise ValueError("needs a column's title too, as in table.columns.TITLE=supply")
    return {squash(str(title)): str(answer) for title, answer in value.items()}


def _columns(value: object) -> dict[str, str]:
    columns = _by_title(value)
    for meaning in columns.values():
        if meaning != IGNORE and meaning not in MEANINGS:
            raise ValueError(f"{meaning!r} is not one of {', '.join([*MEANINGS, IGNORE])}")
    return columns


def _remarks(value: object) -> tuple[str, ...]:
    if not isinstance(value, Mapping) or any(answer != IGNORE for answer in value.values()):
        raise ValueError("needs a cell and the word ignore, as in table.remarks.A7=ignore")
    return tuple(_by_title(value))


def _units(value: object) -> dict[str, str]:
    stated = _by_title(value)
    for text in stated.values():
        if units.parse(text) is None:
            raise ValueError(f"{text!r} is not a known unit. Write it like kW, MJ/h or W/m2K")
    return stated


def _orders(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise ValueError('needs a stream too, as in table.order.STREAM="E1 > E2"')
    return {str(name): " > ".join(_names(order)) for name, order in value.items()}


def _types(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise ValueError("needs the sheet's word too, as in table.types.WORD=exchanger")
    return _by_title(value)


def _tolerance(value: object) -> float:
    if isinstance(value, str) and (percent := re.fullmatch(r"(\d+\.?\d*) ?%", value)):
        value = float(percent[1]) / 100
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 1:
        raise ValueError(f"must be a share between 0 and 1, such as 0.05 or 5%, not {value!r}")
    return float(value)


def _temperature_tolerance(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= 100:
        raise ValueError(f"must be a number of K above 0 and up to 100, not {value!r}")
    return float(value)


_PARSERS: dict[str, Callable[[object], object]] = {
    "temperature_unit": _temperature_unit,
    "decimal": _decimal,
    "hours": _hours,
    "periods": _periods,
    "sheets": _names,
    "hidden": _one_of("read", "skip"),
    "struck": _one_of("read", "skip"),
    "prefer": _one_of("cp", "duty", "specific_heat", "latent_heat", "target_enthalpy"),
    "utilities": _names,
    "pairs": _pairs,
    "curve_error": _curve_error,
    "columns": _columns,
    "units": _units,
    "remarks": _remarks,
    "exchanger_columns": _by_title,
    "exchanger_units": _units,
    "order": _orders,
    "splits": _one_of("isothermal"),
    "tolerance": _tolerance,
    "temperature_tolerance": _temperature_tolerance,
    "correction": str,
    "areas": _one_of("keep", "fit"),
    "bypassed": _names,
    "types": _types,
    "plugins": _names,
}
