"""`henforge import`: stream tables to a case file, and exchangers to its network."""

from __future__ import annotations

import json
import tomllib
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer
from rich import box
from rich.table import Table
from rich.text import Text

from henforge._api import InputError
from henforge._applications.importing.account import ColumnReading
from henforge._applications.importing.importing import import_tables
from henforge.plugin.commands import (
    Command,
    ForceOption,
    JsonOption,
    SetOption,
    parse_overrides,
    print_bytes,
    printable,
    say,
    stdout,
)
from henforge.plugin.faults import counted
from henforge.plugin.files import unstructure_network


@attrs.frozen
class ImportCommand(Command):
    """Turn stream tables into a case file, and a sheet of exchangers into its network.

    What the tables lack comes from --set, as in `--set dt_min=10`, or is marked as a gap.
    Where a table is unclear, the message names the key that settles it.
    """

    name = "import"

    def run(
        self,
        tables: Annotated[
            list[Path], typer.Argument(metavar="TABLE...", help="Text tables or workbooks.")
        ],
        out: Annotated[Path, typer.Option("--out", metavar="CASE", help="The case file to write.")],
        settings: SetOption = None,
        force: ForceOption = False,
        as_json: JsonOption = False,
        network: Annotated[
            Path | None,
            typer.Option(metavar="DESIGN", help="Read the exchangers too, and write them here."),
        ] = None,
    ) -> None:
        for path, option in ((out, "--out, such as case.toml"), (network, "--network")):
            if path and path.exists() and any(t.exists() and path.samefile(t) for t in tables):
                raise InputError(f"{path}: is one of the tables. Choose another {option}.")
        imported = import_tables(tables, parse_overrides(settings), network=network is not None)
        imported.save(out, force=force, network=network)
        case = tomllib.loads(imported.text)
        if as_json:
            hidden = ["text", "network", *["adjustments", "performance"] * (network is None)]
            account = attrs.asdict(imported, filter=lambda field, _: field.name not in hidden)
            result = {"file": str(out), "case": case, **account}
            if imported.network:
                result |= {"network_file": str(network)}
                result |= {"network": unstructure_network(imported.network)}
            print_bytes(json.dumps(result, indent=2).encode() + b"\n")
            return
        _show_columns(imported.columns)
        if imported.network:
            from henforge._applications.importing.exchangers.showing import show_measurements

            show_measurements(imported.adjustments, imported.performance, case)
        for note in imported.notes:
            say(note)
        stdout.print(Text(printable(f"Wrote {out}: {_contents(case)}.")), soft_wrap=True)
        if imported.network:
            units = counted(len(imported.network.units), "unit")
            stdout.print(Text(printable(f"Wrote {network}: {units}.")), soft_wrap=True)
        if imported.gaps:
            say("A design also needs these. Fill the lines marked GAP, or use --set:", "yellow")
        for gap in imported.gaps:
            say(f"  {gap}", "yellow")


def _show_columns(columns: tuple[ColumnReading, ...]) -> None:
    """One table for each sheet, or one for several sheets that were read alike."""
    from henforge._applications.importing.meanings import MEANINGS

    def label(meaning: str | None) -> str:
        if meaning in MEANINGS:
            return MEANINGS[meaning].label
        return meaning.replace("_", " ") if meaning else "left out"

    sheets: dict[tuple[tuple[str, str, str, str], ...], list[str]] = {}
    for place, group in groupby(columns, key=lambda column: column.table):
        rows = tuple((c.cell, c.title, label(c.meaning), c.unit) for c in group)
        sheets.setdefault(rows, []).append(place)
    for rows, places in sheets.items():
        stdout.print(Text(printable("\n".join(places)), style="bold"), soft_wrap=True)
        table = Table("Cell", "Column", "Read as", "Unit", box=box.SIMPLE_HEAD, show_edge=False)
        for column in table.columns:
            column.overflow = "fold"
        for row in rows:
            style = "dim" if row[2] == "left out" else None
            table.add_row(*(Text(printable(text)) for text in row), style=style)
        stdout.print(table, "")


def _contents(case: dict[str, Any]) -> str:
    counts = (
        (len(case["streams"]), "stream", "streams"),
        (len(case.get("utilities", ())), "utility", "utilities"),
        (len(case.get("periods", ())) or 1, "period", "periods"),
    )
    return ", ".join(f"{count} {one if count == 1 else many}" for count, one, many in counts)
