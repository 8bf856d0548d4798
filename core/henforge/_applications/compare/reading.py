"""Reading a study, and checking every case with every contender before anything runs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from henforge._api import Config, InputError, Search
from henforge._applications.compare.model import Budget, Study, StudyCase
from henforge._applications.compare.schema import (
    CaseTable,
    ContenderTable,
    StudyTable,
    is_reserved,
    stray_overrides,
    study_faults,
)
from henforge._applications.compare.watchdog import Patience
from henforge.plugin.faults import Place, Reader, component_faults, listing, search_faults
from henforge.plugin.files import (
    FORMAT,
    FilePath,
    check_format,
    compose,
    read_config,
    read_toml,
    settings_of,
)


def load_study(path: FilePath) -> Study:
    """Read a study file, or raise InputError with every fault. Loads its local plugins."""
    tables = read_toml(path)
    check_format(tables.pop("format", FORMAT), str(path))
    if "contenders" not in tables and tables.keys() & {"streams", "case"}:
        raise InputError(f"{path}: is a case or a run config, not a study. Use `henforge run`.")
    reader = Reader(list(stray_overrides(tables)))
    table = reader.table(tables, StudyTable, Place())
    reader.add(study_faults(table))

    cases = []
    pairs_by_fault = defaultdict[str, list[tuple[str, str]]](list)
    for case in filter(lambda case: case.file, table.cases):
        configs = {}
        for contender in table.contenders:
            try:
                configs[contender.label] = _config(Path(path).parent, table, case, contender)
            except InputError as error:
                for fault in error.faults:
                    pairs_by_fault[fault].append((case.label, contender.label))
        cases.append(_study_case(table, case, configs))

    faults = [*(fault.text for fault in reader.faults), *_placed(pairs_by_fault, table)]
    if faults:
        raise InputError(*(f"{path}: {fault}" for fault in faults))
    return Study(
        name=table.name or Path(path).stem,
        cases=tuple(cases),
        contenders=tuple(contender.label for contender in table.contenders),
        seeds=tuple(table.every_seed),
        target_gap=table.target_gap,
        patience=Patience(overrun=table.overrun, stall_seconds=table.stall_seconds),
    )


def _study_case(study: StudyTable, case: CaseTable, configs: Mapping[str, Config]) -> StudyCase:
    budgeted = study if case.seconds is None and case.evaluations is None else case
    return StudyCase(
        label=case.label,
        budget=Budget(budgeted.seconds, budgeted.evaluations),
        configs=configs,
        best_known=case.best_known,
        target=case.target,
    )


def _config(folder: Path, study: StudyTable, case: CaseTable, contender: ContenderTable) -> Config:
    """The config of one contender on one case, known to compose."""
    path = _anchored(folder, case.file)
    # A bad number is reported once, elsewhere.
    workers = 1 if any(search_faults(Search(workers=study.workers))) else study.workers
    overrides: dict[str, Any] = {"search.workers": workers}
    for keys, value in (*settings_of(case.set), *settings_of(contender.set)):
        if keys == ("streams",) and isinstance(value, str):
            value = str(_anchored(folder, value))
        if not is_reserved(keys):
            overrides[".".join(keys)] = value
    config, faults = read_config(read_toml(path), path, overrides)
    plugins = [_anchored(folder, file).absolute() for file in contender.plugins]
    config = attrs.evolve(config, plugins=tuple(dict.fromkeys((*config.plugins, *plugins))))
    faults += [f"the plugin {file} is not a file." for file in config.plugins if not file.is_file()]
    if faults:
        raise InputError(*faults, *_unplaced(component_faults(config), config))
    try:
        compose(config)
    except InputError as error:
        raise InputError(*_unplaced(error.faults, config)) from None
    return config


def _anchored(folder: Path, path: str) -> Path:
    return folder / path.replace("\\", "/")


def _unplaced(faults: Sequence[str], config: Config) -> list[str]:
    """Faults without the config's name, so that a contender's fault is the same on each case."""
    return [fault.removeprefix(f"{config.origin}: ") for fault in faults]


def _placed(faults: Mapping[str, list[tuple[str, str]]], study: StudyTable) -> Iterator[str]:
    """Each fault once, after the cases or contenders that it belongs to."""
    for fault, pairs in faults.items():
        cases, contenders = (list(dict.fromkeys(labels)) for labels in zip(*pairs, strict=True))
        places = [f"case {listing(cases)}", f"contender {listing(contenders)}"]
        if len(cases) == len(study.cases) > 1:
            del places[0]
        elif len(contenders) == len(study.contenders) > 1:
            del places[1]
        yield f"{', '.join(places)}: {fault.replace('--set ', 'set.')}"
