"""What `rate` and `operate` share: their arguments, and reading an installed plant."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import attrs
import typer

from henforge._model.config import Config
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._model.validation.faults import suggest
from henforge._terminal.common import parse_overrides
from henforge._terminal.steps import read_inputs

FileArgument = Annotated[Path, typer.Argument(metavar="FILE", help="A run config, or a bare case.")]
PlantArgument = Annotated[
    Path, typer.Argument(metavar="DESIGN", help="A design file whose units have areas.")
]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Save the full design and its reports here.")
]
WithoutOption = Annotated[
    list[str] | None,
    typer.Option(metavar="UNIT", help="Take a unit out of service. Repeatable."),
]


def read_plant(
    file: Path, design_file: Path, settings: list[str] | None, without: list[str] | None
) -> tuple[Config, Network]:
    """The config, and the network with some units taken out of service."""
    config, network = read_inputs(file, parse_overrides(settings), design_file, settled=False)
    assert network is not None
    names = [unit.name for unit in network.units]
    if unknown := [name for name in without or () if name not in names]:
        raise InputError(
            *(
                f"--without {n}: {design_file} has no such unit. {suggest(n, names)}"
                for n in unknown
            )
        )
    units = [
        attrs.evolve(unit, in_service=False) if unit.name in (without or ()) else unit
        for unit in network.units
    ]
    return config, Network(units, network.paths)


def flags_of(without: list[str] | None) -> list[str]:
    """The `--without` options as they were typed."""
    return [word for name in without or () for word in ("--without", name)]
