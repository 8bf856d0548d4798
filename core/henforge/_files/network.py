"""The network of a design file. Whatever follows from it is left out, to be computed again."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import attrs

from henforge._files.text import FORMAT, FilePath, check_format, read_json
from henforge._model.equipment import Equipment
from henforge._model.errors import InputError
from henforge._model.network import Network, Path, Splitter, Step, Unit
from henforge._model.validation.faults import Place, nearest, refuse
from henforge._model.validation.limits import MAX_NESTING
from henforge._model.validation.network import TOO_DEEP, path_place, too_many_units
from henforge._model.validation.reader import Reader, keys_of
from henforge._model.validation.values import converter, found

_TOP = Place()


@attrs.frozen(kw_only=True)
class _WrittenSplitter:
    split: tuple[float, ...] = ()
    branches: tuple[list[Any], ...]


def load_network(path: FilePath) -> Network:
    """Read the units and paths of a design.json. Raises InputError with every fault."""
    return structure_network(read_json(path), str(path))


def structure_network(content: object, origin: str = "design") -> Network:
    """A network from the content of a design file."""
    if not isinstance(content, Mapping):
        raise InputError(f"{origin}: must be a JSON object with units and paths.")
    check_format(content.get("format", FORMAT), origin)
    reader = Reader()
    for key, shape, wanted in (("units", list, "a list"), ("paths", Mapping, "an object")):
        if key not in content:
            near = nearest(key, content)
            advice = f"Is {near!r} a misspelling?" if near else "Is this a design.json?"
            reader.faults.append(_TOP.fault(f"{key} is missing. {advice}", key))
        elif not isinstance(content[key], shape):
            reader.faults.append(_TOP.fault(f"{key} must be {wanted}, not {found(content[key])}."))
    refuse(origin, reader.faults or too_many_units(len(content["units"])))
    units = reader.value(list(map(_given_keys, content["units"])), tuple[Unit, ...], _TOP, "units")
    paths = {
        stream: _read_path(steps, path_place(stream), reader)
        for stream, steps in content["paths"].items()
    }
    refuse(origin, reader.faults)
    return Network(units, paths)


def unstructure_network(network: Network) -> dict[str, Any]:
    """The least content of a design file that gives this network."""
    return {
        "format": FORMAT,
        "units": [converter.unstructure(unit) for unit in network.units],
        "paths": {stream: _write_path(path) for stream, path in network.paths.items()},
    }


def _given_keys(unit: object) -> object:
    """A unit without its results and annotations. Misspelt keys stay, to be named."""
    if not isinstance(unit, Mapping):
        return unit
    absent = keys_of(Unit).keys() - unit.keys()
    given = {
        key: value
        for key, value in unit.items()
        if key in keys_of(Unit) or (key not in keys_of(Equipment) and nearest(key, absent))
    }
    if isinstance(bypass := given.get("bypass"), Mapping):
        given["bypass"] = {k: v for k, v in bypass.items() if k not in ("approach", "outlet")}
    if given.get("shells") == 0 and "required_area" in unit:  # a custom unit may report none
        del given["shells"]
    return given


def _read_path(steps: object, place: Place, reader: Reader, depth: int = 0) -> Path:
    if depth > MAX_NESTING:
        reader.faults.append(place.fault(TOO_DEEP))
        return ()
    if not isinstance(steps, list):
        reader.faults.append(place.fault(f"it must be a list of steps, not {found(steps)}."))
        return ()
    path: list[Step] = []
    for step in steps:
        if isinstance(step, str):
            path.append(step)
        elif isinstance(step, Mapping):
            written = reader.table(step, _WrittenSplitter, place)
            branches = [_read_path(each, place, reader, depth + 1) for each in written.branches]
            path.append(Splitter(written.split, branches))
        else:
            cause = f"a step is a unit's name or a splitter, not {found(step)}."
            reader.faults.append(place.fault(cause))
    return tuple(path)


def _write_path(path: Path) -> list[Any]:
    return [
        {"split": list(step.split), "branches": list(map(_write_path, step.branches))}
        if isinstance(step, Splitter)
        else step
        for step in path
    ]
