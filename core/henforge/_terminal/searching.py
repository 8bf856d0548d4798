"""What the commands that search have in common: their options, and their folder of results."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from henforge._files.results import fresh_folder
from henforge._model.config import Config

_RESULTS = Path("results")

OutOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to save. By default a new folder in results/."),
]
"""`--out DIR`, for `results_folder`."""
OptimiserOption = Annotated[str | None, typer.Option(metavar="NAME", help="The optimiser.")]
"""`--optimiser NAME`, for `SearchFlags`."""
SeedOption = Annotated[int | None, typer.Option(metavar="N", help="The random seed.")]
"""`--seed N`, for `SearchFlags`."""
SecondsOption = Annotated[
    float | None, typer.Option(metavar="S", help="Stop after this much searching.")
]
"""`--seconds S`, for `SearchFlags`."""
EvaluationsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Stop after this many evaluations.")
]
"""`--evaluations N`, for `SearchFlags`."""
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", help="How many cores to search on.")
]
"""`--workers N`, for `SearchFlags`."""
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
]
"""`--scheduler ADDRESS`, for the `scheduler` of a search."""
NoSplitsOption = Annotated[bool, typer.Option("--no-splits", help="Split no stream.")]
"""`--no-splits`, for `SearchFlags`."""


@attrs.frozen
class SearchFlags:
    """The values of the options that steer a search."""

    optimiser: str | None = None
    seed: int | None = None
    seconds: float | None = None
    evaluations: int | None = None
    workers: int | None = None
    no_splits: bool = False
    scheduler: str | None = None

    @property
    def overrides(self) -> dict[str, Any]:
        """The keys of the config and the case that they stand for. No key names a scheduler."""
        keys = {
            "optimiser.use": self.optimiser,
            "search.seed": self.seed,
            "search.seconds": self.seconds,
            "search.evaluations": self.evaluations,
            "search.workers": self.workers,
            "limits.splits": False if self.no_splits else None,
        }
        return {key: value for key, value in keys.items() if value is not None}

    def words(self, config: Config) -> list[object]:
        """The options as they would be typed again, with the seed that the config has."""
        options = attrs.asdict(self) | {"seed": config.search.seed, "no_splits": None}
        given = [(f"--{key}", value) for key, value in options.items() if value is not None]
        return [word for pair in given for word in pair] + ["--no-splits"] * self.no_splits


@contextlib.contextmanager
def results_folder(out: Path | None, stem: str) -> Iterator[Path]:
    """The folder that was asked for, or else a new one, which goes again if it is left empty."""
    folder = out or fresh_folder(_RESULTS, stem)
    try:
        yield folder
    finally:
        if out is None:
            with contextlib.suppress(OSError):
                folder.rmdir()
                _RESULTS.rmdir()
