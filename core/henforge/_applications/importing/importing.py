"""The two ways in: importing tables as a case file, and a case that points at a table."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from henforge._api import InputError, Network
from henforge._applications.importing.account import ColumnReading
from henforge._applications.importing.exchangers.results import Adjustment, Performance
from henforge._applications.importing.saving import write_both
from henforge.plugin import StreamSource
from henforge.plugin.faults import Fault, refuse
from henforge.plugin.files import (
    FilePath,
    apply_settings,
    json_bytes,
    settings_of,
    structure_case,
    unstructure_network,
    write_atomically,
)

_READ_FIRST = ("table", "temperature_unit")


@attrs.frozen(kw_only=True)
class Imported:
    """A case made from tables, and the account of how they were read."""

    text: str = attrs.field(repr=False)
    """The case file."""

    columns: tuple[ColumnReading, ...]
    notes: tuple[str, ...]
    """What was assumed, renamed or left out."""

    gaps: tuple[str, ...]
    """What a design needs and the tables lack. Each is marked in `text`."""

    network: Network | None = attrs.field(default=None, repr=False, hash=False)
    """The existing network, if it was asked for."""

    adjustments: tuple[Adjustment, ...] = ()
    """Every measurement that was moved to balance the plant."""

    performance: tuple[Performance, ...] = ()
    """The U and the fouling of each unit that has both an area and measurements."""

    def save(self, path: FilePath, *, force: bool = False, network: FilePath | None = None) -> None:
        """Write the case file, and the network if it is given a path: both, or neither.

        Only `force` replaces a file that exists.
        """
        if network is None:
            write_atomically(path, self.text.encode(), force)
        elif self.network is None:
            raise InputError(f"{network}: there is no network. Import with network=True.")
        else:
            content = json_bytes(unstructure_network(self.network))
            write_both((Path(network), content), (Path(path), self.text.encode()), force)


def import_tables(
    tables: FilePath | Iterable[FilePath],
    overrides: Mapping[str, Any] | None = None,
    *,
    network: bool = False,
) -> Imported:
    """Turn text tables or workbooks into a case.

    `overrides` gives keys of the case, such as {"dt_min": 10}, and answers to what the tables
    leave unclear, such as {"temperature_unit": "C", "table.decimal": "comma"}.
    With `network`, a sheet of exchangers among the tables becomes the existing network.
    Raises InputError with every fault.
    """
    from henforge._applications.importing.reading import read_tables
    from henforge._applications.importing.writing import case_text, gaps_in

    paths = [Path(tables)] if isinstance(tables, str | os.PathLike) else list(map(Path, tables))
    if not paths:
        raise InputError("No table to import. Name at least one file.")
    origin = ", ".join(map(str, paths))
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InputError(f"{origin}: a file is named twice. Name each once.")
    settings = settings_of(overrides)
    if any(keys == ("streams",) for keys, _ in settings):
        raise InputError(
            f"{origin}: --set streams: they come from the tables. Set streams.NAME.KEY."
        )
    hints = _applied({}, [s for s in settings if s[0][0] in _READ_FIRST], origin)
    findings = read_tables(paths, hints, origin)
    case, account = findings.case, findings.account
    rest = [setting for setting in settings if setting[0][0] not in _READ_FIRST]
    # A gap at dt_min must not fail the check, and a fault should name the setting that caused it.
    checked = [setting for setting in rest if setting != (("dt_min",), None)]
    structure_case({"dt_min": 1.0} | case, origin, checked, partial=True)
    case = _applied(case, rest, origin)
    existing = None
    if network:
        from henforge._applications.importing.exchangers.building import build_network

        existing = build_network(findings.exchangers, case, findings.hints, account, origin)
    else:
        findings.leave_exchangers_out()
    return Imported(
        text=case_text(case, [path.name for path in paths]),
        columns=tuple(account.columns),
        notes=account.notes,
        gaps=tuple(gaps_in(case)),
        network=existing.network if existing else None,
        adjustments=tuple(existing.adjustments if existing else ()),
        performance=tuple(existing.performance if existing else ()),
    )


def _applied(
    case: dict[str, Any], settings: list[tuple[tuple[str, ...], Any]], origin: str
) -> dict[str, Any]:
    faults: list[Fault] = []
    apply_settings(case, settings, faults)
    refuse(origin, faults)
    return case


@attrs.frozen
class StreamTables(StreamSource):
    """Stream tables, in any format that a table reader takes."""

    name = "tables"

    def fill(self, case: Mapping[str, Any], path: Path) -> tuple[dict[str, Any], Sequence[str]]:
        return _streams_from_table(case, path)


def _streams_from_table(
    mapping: Mapping[str, Any], case_path: Path
) -> tuple[dict[str, Any], Sequence[str]]:
    """The raw case with the streams of its table, and whatever else it leaves to the table."""
    from henforge._applications.importing.reading import read_tables

    names = mapping["streams"]
    paths = [case_path.parent / name for name in ([names] if isinstance(names, str) else names)]
    findings = read_tables(paths, mapping, str(case_path), saved=True)
    findings.leave_exchangers_out()
    found, account = findings.case, findings.account
    own = {key: value for key, value in mapping.items() if key not in ("streams", "table")}
    case = found | own
    costs = own.get("costs")
    if isinstance(costs, Mapping) and "area_coefficient" not in costs and "costs" in found:
        financing = {"annualisation", "interest_rate", "lifetime"}
        dropped = financing if costs.keys() & financing else set()
        case["costs"] = {k: v for k, v in found["costs"].items() if k not in dropped} | dict(costs)
    for key in ("limits", "display"):
        if isinstance(own.get(key), Mapping):
            case[key] = found.get(key, {}) | dict(own[key])
    if "temperature_unit" in own:
        case["temperature_unit"] = found["temperature_unit"]
    if isinstance(own.get("periods"), list) and len(found.get("periods", ())) > 1:
        _follow_order(found, own["periods"], case_path)
    return case, account.notes


def _follow_order(found: dict[str, Any], periods: list[Any], case_path: Path) -> None:
    """Put the table's lists in the order of the case's own periods."""
    theirs = [period["name"].casefold() for period in found["periods"]]
    ours = [str(p.get("name") if isinstance(p, Mapping) else p).casefold() for p in periods]
    if len(ours) == len(theirs) and not set(ours) & set(theirs):
        return  # the case gives them other names, in the same order
    if sorted(ours) != sorted(theirs):
        names = ", ".join(period["name"] for period in found["periods"])
        raise InputError(
            f"{case_path}: periods: the table's periods are {names}. "
            "List the same ones, or leave [[periods]] out."
        )
    order = [theirs.index(name) for name in ours]
    for side in (*found["streams"], *found.get("utilities", ())):
        for part in (side, *side.get("segments", ())):
            for key, value in part.items():
                if isinstance(value, list) and key not in ("segments", "tags"):
                    part[key] = [value[index] for index in order]
