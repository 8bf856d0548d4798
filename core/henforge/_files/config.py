"""A run config, to and from the tables of its file."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from henforge._files.case import structure_case, unstructure_case
from henforge._files.overrides import Overrides, Setting, apply_settings, settings_of
from henforge._files.text import FORMAT, FilePath, check_format, read_toml
from henforge._model.case import Case
from henforge._model.config import CHOICES, SELECTIONS, Choice, Config, Search, Selection
from henforge._model.errors import InputError
from henforge._model.validation.faults import Fault, Place, refuse, suggest
from henforge._model.validation.reader import Reader, keys_of
from henforge._model.validation.search import search_faults
from henforge._model.validation.values import converter, found

CASE_SETTINGS = "case_settings"
_TOP = Place()


def load_case(path: FilePath, overrides: Overrides | None = None, *, partial: bool = False) -> Case:
    """Read a case, or the case of a run config. No plugin is loaded.

    `overrides` maps dotted keys to values, such as {"utilities.HU.limit": 20000}.
    A `partial` case needs only what pinch targets need: streams and dt_min.
    Raises InputError with every fault.
    """
    return structure_config(read_toml(path), path, overrides, partial=partial).case


def load_config(path: FilePath, overrides: Overrides | None = None) -> Config:
    """Read a run config and its case. A bare case gets the default method.

    `overrides` maps dotted keys of either to values, such as {"search.seed": 3, "dt_min": 10}.
    Raises InputError with every fault. Components are looked up only when the config is used.
    """
    return structure_config(read_toml(path), path, overrides)


def structure_config(
    mapping: Mapping[str, Any],
    origin: FilePath = "config",
    overrides: Overrides | None = None,
    *,
    partial: bool = False,
) -> Config:
    """A config from the tables of a config or of a bare case. Paths are relative to `origin`."""
    config, faults = read_config(mapping, origin, overrides, partial=partial)
    if faults:
        raise InputError(*faults)
    return config


def read_config(
    mapping: Mapping[str, Any],
    origin: FilePath,
    overrides: Overrides | None = None,
    *,
    partial: bool = False,
) -> tuple[Config, list[str]]:
    """As much of a config as can be read, and the faults of it and of its case."""
    tables = copy.deepcopy(dict(mapping)) if _is_config(mapping) else {"case": mapping}
    check_format(tables.pop("format", FORMAT), str(origin))
    reader = Reader()
    _anchor_paths(tables, Path(origin).parent)
    _expand_weights(tables)
    of_config, of_case = _sort_settings(settings_of(overrides), reader.faults)
    of_case[:0] = _case_settings(tables.pop(CASE_SETTINGS, {}), of_case, reader.faults)
    _drop_replaced_options(tables, of_config)
    set_by = apply_settings(tables, of_config, reader.faults)
    _expand_weights(tables)
    for key in [key for key in tables if key in keys_of(Case) and key != "costs"]:
        del tables[key]
        cause = (
            f"{key} is a key of the case. Move it there or into [{CASE_SETTINGS}], or use --set."
        )
        reader.faults.append(_TOP.fault(cause, key))
    tables = reader.known_keys(tables, [*keys_of(Config), CASE_SETTINGS], _TOP)
    tables.pop(CASE_SETTINGS, None)  # here only if it was misspelt
    method = dict(_read_method(tables, reader))
    faults: list[str] = []
    case = Case(dt_min=0.0, streams=())  # stands in for one that cannot be read
    try:
        case = _read_case(tables.get("case"), origin, of_case, partial)
    except InputError as error:
        faults += error.faults
    try:
        refuse(str(origin), reader.faults, set_by)
    except InputError as error:
        faults += error.faults
    return Config(case=case, origin=str(origin), **method), faults


def unstructure_config(config: Config) -> dict[str, Any]:
    """The tables that give this config, with the whole case inside them."""
    tables: dict[str, Any] = {"format": FORMAT}
    if config.plugins:
        tables["plugins"] = [str(path) for path in config.plugins]
    tables["search"] = attrs.asdict(config.search, filter=lambda _, value: value is not None)
    for kind in CHOICES:
        choice: Choice = getattr(config, kind)
        tables[kind] = {"use": choice.use, **converter.unstructure(dict(choice.options))}
    for kind in SELECTIONS:
        selection: Selection = getattr(config, kind)
        tables[kind] = {} if selection.use is None else {"use": list(selection.use)}
        for name, options in selection.options.items():
            tables[kind][name] = converter.unstructure(dict(options))
    return {**tables, "case": unstructure_case(config.case)}


def _is_config(tables: Mapping[str, Any]) -> bool:
    if "streams" in tables:
        return False
    votes = {cls: len(tables.keys() & keys_of(cls).keys()) for cls in (Config, Case)}
    return "case" in tables or votes[Config] > votes[Case]


def _anchor_paths(tables: dict[str, Any], folder: Path) -> None:
    """Paths in a file are relative to it, while those of overrides stay relative to the user."""

    def anchored(path: object) -> object:
        return str(folder / path.replace("\\", "/")) if isinstance(path, str) else path

    if "case" in tables:
        tables["case"] = anchored(tables["case"])
    if "plugins" in tables:
        plugins = _listed(tables["plugins"])
        tables["plugins"] = list(map(anchored, plugins)) if isinstance(plugins, list) else plugins


def _listed(value: object) -> object:
    """One name stands for a list of one."""
    return [value] if isinstance(value, str | Path) else value


def _expand_weights(tables: dict[str, Any]) -> None:
    """In [moves], `NAME = 2` is short for `NAME.weight = 2`."""
    if isinstance(moves := tables.get("moves"), dict):
        for name, value in moves.items():
            if name != "use" and not isinstance(value, dict):
                moves[name] = {"weight": value}


def _sort_settings(
    settings: list[Setting], faults: list[Fault]
) -> tuple[list[Setting], list[Setting]]:
    """The settings of the config, and those of the case."""
    of_config: list[Setting] = []
    of_case: list[Setting] = []
    for keys, value in settings:
        if keys[0] == "case" and len(keys) > 1:
            of_case.append((keys[1:], value))
        elif keys[0] == "moves" and len(keys) == 2 and isinstance(value, int | float):
            of_config.append(((*keys, "weight"), value))
        elif keys[0] in keys_of(Config):
            of_config.append((keys, value))
        elif keys[0] in (*keys_of(Case), "table"):
            of_case.append((keys, value))
        else:
            known = [*keys_of(Config), *keys_of(Case)]
            in_search = keys[0] in keys_of(Search)
            advice = f"Did you mean 'search.{keys[0]}'?" if in_search else suggest(keys[0], known)
            cause = f"--set {'.'.join(keys)}: unknown key {keys[0]!r}. {advice}"
            faults.append(_TOP.fault(cause, keys[0]))
    return of_config, of_case


def _case_settings(table: object, later: list[Setting], faults: list[Fault]) -> list[Setting]:
    """What a config changes in its case, unless an override sets the same key."""
    if not isinstance(table, dict):
        faults.append(_TOP.fault(f"{CASE_SETTINGS} must be a table, not {found(table)}."))
        return []
    overridden = {keys for keys, _ in later}
    return [setting for setting in settings_of(table) if setting[0] not in overridden]


def _drop_replaced_options(tables: dict[str, Any], settings: list[Setting]) -> None:
    """The options of a component go with it when an override chooses another."""
    for (kind, *rest), value in settings:
        if rest != ["use"] or not isinstance(table := tables.get(kind), dict):
            continue
        if kind in CHOICES and value != table.get("use", default_name(kind)):
            table.clear()
        elif kind in SELECTIONS and isinstance(kept := _listed(value), list | tuple):
            tables[kind] = {name: table[name] for name in table if name in kept}


def default_name(kind: str) -> str:
    """The component of one kind that a config gets if it names none."""
    default = keys_of(Config)[kind].default
    assert isinstance(default, Choice)
    return default.use


def _read_case(source: object, origin: FilePath, settings: list[Setting], partial: bool) -> Case:
    if isinstance(source, Mapping):
        return structure_case(source, origin, settings, partial=partial)
    if source is None:
        raise InputError(f'{origin}: case is missing. Name its file, as in case = "plant.toml".')
    if not isinstance(source, str | Path):
        raise InputError(f"{origin}: case must be a path in quotes, not {found(source)}.")
    try:
        tables = read_toml(source)
    except InputError as error:
        raise InputError(*(f"{origin}: case {fault}" for fault in error.faults)) from None
    if _is_config(tables):
        raise InputError(f"{origin}: case names {source}, which is a run config. Name a case.")
    return structure_case(tables, source, settings, partial=partial)


def _read_method(tables: Mapping[str, Any], reader: Reader) -> Iterator[tuple[str, Any]]:
    for key, raw in tables.items():
        place = _TOP.table(key)
        if key == "search":
            search = reader.table(raw, Search, place)
            reader.add(search_faults(search))
            yield key, search
        elif key == "plugins":
            paths = reader.value(_listed(raw), tuple[Path, ...], _TOP, key)
            yield key, tuple(path.absolute() for path in paths)
        elif key != "case" and not isinstance(raw, dict):
            cause = f"{key} must be a table, not {found(raw)}. Choose by name with {key}.use."
            reader.faults.append(_TOP.fault(cause, key))
        elif key in CHOICES:
            options = dict(raw)
            name = reader.value(options.pop("use", default_name(key)), str, place, "use")
            if name or raw["use"] == "":
                yield key, Choice(name, options)
        elif key in SELECTIONS:
            yield key, _read_selection(dict(raw), place, reader)


def _read_selection(table: dict[str, Any], place: Place, reader: Reader) -> Selection:
    use = table.pop("use", None)
    names = None if use is None else reader.value(_listed(use), tuple[str, ...], place, "use")
    for name in [name for name, options in table.items() if not isinstance(options, dict)]:
        cause = f"{name} must be a table of options, not {found(table.pop(name))}."
        reader.faults.append(place.fault(f"{cause} List names in `use`.", name))
    return Selection(names, table)
