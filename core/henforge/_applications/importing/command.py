"""`henforge import`: stream tables to a case file."""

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


@attrs.frozen
class ImportCommand(Command):
    """Turn stream tables into a case file.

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
    ) -> None:
        if out.exists() and any(table.exists() and out.samefile(table) for table in tables):
            raise InputError(
                f"{out}: is one of the tables. Choose another --out, such as case.toml."
            )
        imported = import_tables(tables, parse_overrides(settings))
        imported.save(out, force=force)
        case = tomllib.loads(imported.text)
        if as_json:
            account = attrs.asdict(imported, filter=lambda field, _: field.name != "text")
            result = {"file": str(out), "case": case, **account}
            print_bytes(json.dumps(result, indent=2).encode() + b"\n")
            return
        _show_columns(imported.columns)
        for note in imported.notes:
            say(note)
        stdout.print(Text(printable(f"Wrote {out}: {_contents(case)}.")), soft_wrap=True)
        if imported.gaps:
            say("A design also needs these. Fill the lines marked GAP, or use --set:", "yellow")
        for gap in imported.gaps:
            say(f"  {gap}", "yellow")


def _show_columns(columns: tuple[ColumnReading, ...]) -> None:
    """One table for each sheet, or one for several sheets that were read alike."""
    from henforge._applications.importing.meanings import MEANINGS

    sheets: dict[tuple[tuple[str, str, str, str], ...], list[str]] = {}
    for place, group in groupby(columns, key=lambda column: column.table):
        rows = tuple(
            (c.cell, c.title, MEANINGS[c.meaning].label if c.meaning else "left out", c.unit)
            for c in group
        )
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
