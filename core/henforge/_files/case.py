"""A case, to and from the tables of its file."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from henforge._composition.building import stream_source
from henforge._files.overrides import Setting, apply_settings
from henforge._files.text import FORMAT, FilePath, check_format
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.costs import Costs
from henforge._model.errors import InputError
from henforge._model.validation.case import case_faults, size_faults
from henforge._model.validation.faults import Place, refuse
from henforge._model.validation.reader import Reader, keys_of
from henforge._model.validation.values import converter


def structure_case(
    mapping: Mapping[str, Any],
    origin: FilePath = "case",
    settings: Iterable[Setting] = (),
    *,
    partial: bool = False,
) -> Case:
    """A valid case from its tables, or InputError with every fault.

    `origin` is the file that messages name, and that a table of streams is relative to.
    """
    tables, settings = copy.deepcopy(dict(mapping)), list(settings)
    check_format(tables.pop("format", FORMAT), str(origin))
    reader = Reader()
    early = [setting for setting in settings if _bears_on_the_table(*setting)]
    set_by = apply_settings(tables, early, reader.faults)
    notes: Sequence[str] = ()
    if _names_files(files := tables.get("streams")):
        folder = Path.cwd() if ("streams",) in set_by else Path(origin).parent
        source = stream_source(files if isinstance(files, str) else tables["streams"][0])
        tables, notes = source.fill(tables, folder / Path(origin).name)
    set_by |= apply_settings(tables, [s for s in settings if s not in early], reader.faults)
    counts = {key: len(value) for key, value in tables.items() if isinstance(value, list)}
    refuse(str(origin), size_faults(counts))
    for key in [key for key in tables if key in keys_of(Config) and key != "cost"]:
        del tables[key]
        cause = f"{key} belongs in a run config, which names this file as its case."
        reader.faults.append(Place().fault(cause, key))
    _fill_in_segmented_streams(tables.get("streams"))
    if partial and _is_unfinished(tables.get("costs")):
        del tables["costs"]
    case = attrs.evolve(reader.table(tables, Case, Place()), origin=str(origin), notes=tuple(notes))
    reader.add(case_faults(case, partial=partial))
    try:
        refuse(str(origin), reader.faults, set_by)
    except InputError as error:  # what was assumed or left out of a table often explains a fault
        raise InputError(*error.faults, *notes) from None
    return case


def unstructure_case(case: Case) -> dict[str, Any]:
    """The tables that give this case, without the keys that have their defaults."""
    return {"format": FORMAT, **converter.unstructure(case)}


def _bears_on_the_table(keys: tuple[str, ...], value: object) -> bool:
    """Whether a setting must be in place before a table of streams is read."""
    return keys[0] in ("table", "temperature_unit") or (
        keys == ("streams",) and _names_files(value)
    )


def _names_files(streams: object) -> bool:
    names = streams if isinstance(streams, list) else [streams]
    return bool(names) and all(isinstance(name, str) for name in names)


def _fill_in_segmented_streams(streams: object) -> None:
    """A stream's segments already say where it ends, and may say where it starts."""
    for stream in streams if isinstance(streams, list) else ():
        segments = stream.get("segments") if isinstance(stream, dict) else None
        if isinstance(segments, list) and segments:
            for key, segment in (("supply", segments[0]), ("target", segments[-1])):
                if isinstance(segment, dict) and key in segment:
                    stream.setdefault(key, segment[key])


def _is_unfinished(costs: object) -> bool:
    """Whether a cost table has gaps, and nothing misspelt that would explain them."""
    if not isinstance(costs, dict) or not costs.keys() <= keys_of(Costs).keys():
        return False
    annualised = "annualisation" in costs or {"interest_rate", "lifetime"} <= costs.keys()
    return not annualised or not {"fixed", "area_coefficient", "area_exponent"} <= costs.keys()
