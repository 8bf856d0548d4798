"""Running a study to its end, from wherever it stood, and writing what it found."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator, Sequence
from pathlib import Path

import attrs

from henforge._api import InputError
from henforge._applications.compare.analysis import Comparison, analyse
from henforge._applications.compare.exports import csv_files
from henforge._applications.compare.fingerprint import fingerprint
from henforge._applications.compare.folder import OUTPUTS, Journal, locked
from henforge._applications.compare.model import Outcome, Study, Trial
from henforge._applications.compare.reading import load_study
from henforge.plugin.faults import unmeetable_limits
from henforge.plugin.files import FilePath, compose, unstructure_config, write_atomically

Notify = Callable[[str], None]
Count = Callable[[int, int], None]


def compare(
    study: FilePath,
    directory: FilePath,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    retry_failed: bool = False,
    progress: Count | None = None,
    notify: Notify | None = None,
) -> Comparison:
    """Run a study file, and write its runs, CSV files and report.html into a directory.

    Runs that the directory already holds are not repeated. If their case, config or plugins have
    changed, InputError says how, unless `force` replaces them. `retry_failed` repeats the failed
    ones, such as those that were stopped for hanging.

    `jobs` runs go side by side, by default as many as fit the cores: of this machine, or of the
    Dask cluster at the address `scheduler`. `progress` gets the numbers of runs finished and
    planned, and `notify` gets notices. Ctrl-C loses only the runs under way.
    """
    return run_study(
        load_study(study),
        Path(directory),
        jobs=jobs,
        scheduler=scheduler,
        force=force,
        retry_failed=retry_failed,
        progress=progress or (lambda finished, planned: None),
        notify=notify or (lambda notice: None),
    )


def run_study(
    study: Study,
    directory: Path,
    *,
    jobs: int | None,
    scheduler: str | None,
    force: bool,
    retry_failed: bool,
    progress: Count,
    notify: Notify,
) -> Comparison:
    """What `compare` does, for a study that has been read."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}, but must be at least 1.")
    trials = list(study.trials())
    journal = Journal(directory, {trial.key: fingerprint(trial) for trial in trials})
    with locked(directory):
        journal.resume(force=force, retry_failed=retry_failed, notify=notify)
        finished = journal.results
        pending = [trial for trial in trials if trial.key not in finished]
        outcomes = _outcomes(pending, _rehearsals(pending), jobs, scheduler, notify)
        if finished:
            notify(f"{directory} already holds {len(finished)} of the {len(trials)} runs.")
        progress(len(finished), len(trials))
        if pending:
            _remove_outputs(directory)
        try:
            with contextlib.closing(outcomes):
                told: set[str] = set()
                for count, outcome in enumerate(outcomes, start=len(finished) + 1):
                    journal.record(outcome)
                    _tell(outcome, told, notify)
                    progress(count, len(trials))
        except (KeyboardInterrupt, InputError):
            if journal.results:
                _write_outputs(study, journal, directory)
            raise
        return _write_outputs(study, journal, directory)


def _outcomes(
    trials: Sequence[Trial],
    rehearsals: Sequence[Trial],
    jobs: int | None,
    scheduler: str | None,
    notify: Notify,
) -> Generator[Outcome]:
    from henforge._applications.compare.cluster import run_on_cluster
    from henforge._applications.compare.processes import run_locally, usable_cores

    if not trials:
        return
    if rehearsals:
        notify("Preparing the compiled search. The first time, this takes a while.")
    if scheduler is not None:
        yield from run_on_cluster(trials, rehearsals, jobs, scheduler, notify)
    else:
        widest = max(trial.config.search.workers for trial in trials)
        yield from run_locally(trials, rehearsals, jobs or max(1, usable_cores() // widest))


def _rehearsals(trials: Sequence[Trial]) -> list[Trial]:
    """A token run for each set of kernels, so that no timed run has a compiler beside it."""
    rehearsals: dict[str, Trial] = {}
    for trial in {(trial.key.case, trial.key.contender): trial for trial in trials}.values():
        config = trial.config
        method = compose(config)
        moves = [move.name for move in method.moves if move.applies(method)]
        kernels = repr(
            [
                moves,
                {
                    k: v
                    for k, v in unstructure_config(config).items()
                    if k not in ("case", "search")
                },
            ]
        )
        compiles = method.optimiser.compiled or method.optimiser.polish
        # A case with unmeetable limits is refused before anything is compiled.
        if compiles and kernels not in rehearsals and not unmeetable_limits(config.case):
            search = attrs.evolve(config.search, seconds=1.0, evaluations=20_000)
            rehearsals[kernels] = attrs.evolve(trial, config=attrs.evolve(config, search=search))
    return list(rehearsals.values())


def _tell(outcome: Outcome, told: set[str], notify: Notify) -> None:
    for notice in outcome.notices:
        if notice not in told:
            told.add(notice)
            notify(notice)
    if outcome.result.status == "failed":
        notify(f"{outcome.result.key} failed: {outcome.result.message}")


def _remove_outputs(directory: Path) -> None:
    """They are made from the journal, and would no longer agree with it after a kill."""
    for name in OUTPUTS:
        with contextlib.suppress(OSError):
            (directory / name).unlink()


def _write_outputs(study: Study, journal: Journal, directory: Path) -> Comparison:
    from henforge._applications.compare.report import render

    comparison = analyse(study, journal.results.values())
    for name, content in csv_files(comparison).items():
        write_atomically(directory / name, content, force=True)
    write_atomically(directory / "report.html", render(study, comparison), force=True)
    return comparison
