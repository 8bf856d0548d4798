"""Each measure of the benchmark, with its target."""

from __future__ import annotations

import json
import math
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import attrs

from henforge._api import Case, Choice, Config, Run, Search, design
from henforge._applications.benchmark.apart import Outcome, run_apart
from henforge._applications.benchmark.cases import shipped, synthetic, with_periods
from henforge._applications.benchmark.figure import Figure
from henforge._applications.benchmark.quality import copies, parts, rivals
from henforge._applications.benchmark.vector_rates import vector_rate

_PLUGINS = (Path(__file__).with_name("components.py"),)
_ANNEALING = Choice("annealing")
_RACED_MOVES = (
    *("change-duty", "change-split", "repipe", "resequence", "add-exchanger", "remove-exchanger"),
    *("add-splitter", "remove-splitter", "shift-path", "shift-loop", "swap-partners"),
    "add-utility",
)
"""Every release has these. Other moves would lead to other networks, which take another time."""


def _run(config: Config) -> Run:
    run = design(config).run
    assert run is not None
    return run


def _config(case: Case, evaluations: int = 500_000, workers: int = 1, **choices: Choice) -> Config:
    search = Search(evaluations=evaluations, workers=workers)
    config = Config(case=case, search=search, optimiser=_ANNEALING, plugins=_PLUGINS)
    return attrs.evolve(config, **choices)  # type: ignore[arg-type]


def _time_ratio(first: Config, second: Config, repeats: int = 3) -> float:
    """Time for one evaluation, first against second: the median of runs made in turn."""

    def seconds_each(config: Config) -> float:
        run = _run(config)
        return run.seconds / run.evaluations

    return statistics.median(seconds_each(first) / seconds_each(second) for _ in range(repeats))


def compiled() -> Iterator[Figure]:
    """The compiled search against the same code interpreted."""
    options = ("--optimiser", "annealing", "--workers", "1", "--seconds", "4")
    case = shipped("hydrotreater")
    fast, slow = run_apart(case, *options), run_apart(case, *options, NUMBA_DISABLE_JIT="1")
    ratio = fast.evaluations / fast.searched / (slow.evaluations / slow.searched)
    yield Figure("Evaluations a second, compiled against NUMBA_DISABLE_JIT=1", ratio, at_least=200)


def plugin() -> Iterator[Figure]:
    """An acceptance rule from a local file against the built-in one."""
    case = shipped("aromatics-9")
    ratio = _time_ratio(_config(case, acceptance=Choice("outsider")), _config(case), repeats=5)
    yield Figure("Time for one evaluation, outside rule against built-in", ratio, at_most=1.1)


def correction() -> Iterator[Figure]:
    """Shells in series against counter-current flow."""
    case = shipped("hydrotreater")
    ratio = _time_ratio(_config(case, correction=Choice("shell-and-tube")), _config(case))
    yield Figure(
        "Time for one evaluation, shell-and-tube against counter-current", ratio, at_most=2
    )


def incremental() -> Iterator[Figure]:
    """Evaluating what a move touched against evaluating everything."""
    case = shipped("bjork-39")
    full, touched = (
        _config(case, optimiser=Choice("timed", {"in_full": in_full})) for in_full in (True, False)
    )
    what = "Evaluations a second, incremental against full, on bjork-39"
    yield Figure(what, _time_ratio(full, touched), at_least=3)


def size() -> Iterator[Figure]:
    """How an evaluation grows with the streams and the periods."""
    ratio = _time_ratio(_config(shipped("bjork-39")), _config(shipped("aromatics-9")))
    yield Figure("Time for one evaluation, bjork-39 against aromatics-9", ratio, at_most=1.5)
    many, few = (_config(with_periods(shipped("hydrotreater"), n), 200_000) for n in (30, 3))
    yield Figure(
        "Time for one evaluation, 30 periods against 3", _time_ratio(many, few), at_most=10
    )


def workers() -> Iterator[Figure]:
    """Two workers against one."""
    case = shipped("bjork-39")
    for optimiser, evaluations in (("annealing", 1_000_000), ("hybrid", 4_000_000)):
        one, two = (
            _config(case, count * evaluations, count, optimiser=Choice(optimiser))
            for count in (1, 2)
        )
        what = f"Evaluations a second, two workers against one, {optimiser} on bjork-39"
        yield Figure(what, _time_ratio(one, two), at_least=1.7)


def vectors() -> Iterator[Figure]:
    """The vector view of the hydrotreater, on one worker."""
    case = shipped("hydrotreater")
    given = design(_config(case)).network
    for structure, start in (("stage-wise", None), ("fixed", given)):
        rate = vector_rate(case, "sampling", start)
        yield Figure(f"Random vectors a second, {structure} structure", rate, at_least=50_000)
    rate = vector_rate(case, "differential-evolution")
    yield Figure("Evaluations a second of differential-evolution, SciPy's work included", rate)


def start_up() -> Iterator[Figure]:
    """The first compilation, a later start, and memory over a long run."""
    case = shipped("hydrotreater")
    with tempfile.TemporaryDirectory() as cache:
        first = run_apart(case, HENFORGE_CACHE=cache)
        short = run_apart(case, "--seconds", "3", HENFORGE_CACHE=cache)
        long = run_apart(case, "--seconds", "30", HENFORGE_CACHE=cache)
    compiling = (first.total - first.searched) - (long.total - long.searched)
    yield Figure("Seconds that the first run compiles", compiling, at_most=60)
    yield Figure("Seconds from launch to search in a later run", short.start_up, at_most=3)
    yield Figure("Peak memory of the first run, MB", first.megabytes, at_most=500)
    yield Figure("Peak memory of a later run of 30 s, MB", long.megabytes, at_most=500)
    yield Figure("Peak memory, 30 s against 3 s", long.megabytes / short.megabytes)


def large() -> Iterator[Figure]:
    """A synthetic case of 400 streams and 12 periods."""
    case = synthetic(400, 12)
    utilities_only = design(_config(case, evaluations=1)).tac
    outcome = run_apart(case, "--seconds", "60")
    yield Figure("400 streams: cost against all utilities", outcome.tac / utilities_only)
    yield Figure("400 streams: peak memory, MB", outcome.megabytes, at_most=1000)
    what = "400 streams: the whole command, reports included, against --seconds 60"
    yield Figure(what, outcome.total / 60, at_least=0.9, at_most=1.1)


def minlp() -> Iterator[Figure]:
    """How soon the default optimiser passes what `minlp` has after 120 s. Needs that extra."""
    for name in ("hydrotreater", "aromatics-9", "bjork-15"):
        case = shipped(name)
        rival = design(Config(case=case, search=Search(seconds=120), optimiser=Choice("minlp")))
        times = []
        for seed in (1, 2, 3):
            history = _run(Config(case=case, search=Search(seed=seed, seconds=5))).history
            reached = (at.seconds for at in history if at.best is not None and at.best <= rival.tac)
            times.append(next(reached, math.inf))
        what = f"{name}: time to reach minlp's {rival.tac:,.0f}, against 120 s (median of 3 seeds)"
        yield Figure(what, statistics.median(times) / 120, at_most=0.01)


def race(python: str) -> Iterator[Figure]:
    """This henforge against another, such as the last release, in turn."""
    moves = ("--set", f"moves.use={json.dumps(_RACED_MOVES)}")
    search = ("--optimiser", "annealing", "--workers", "1", "--set", "reports.use=[]", *moves)
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:

        def pair(case: Case, *options: str) -> tuple[Outcome, Outcome]:
            own = run_apart(case, *options, HENFORGE_CACHE=ours)
            return own, run_apart(case, *options, python=python, HENFORGE_CACHE=theirs)

        short = ("--evaluations", "20000", "--set", "reports.use=[]")
        first, later = (pair(shipped("hydrotreater"), *short) for _ in range(2))
        own, other = (cold.total - warm.total for cold, warm in zip(first, later, strict=True))
        yield Figure("Time that the first run compiles, against the other", own / other)
        for name in ("hydrotreater", "bjork-39"):
            pairs = [pair(shipped(name), *search, "--evaluations", "600000") for _ in range(5)]
            ratio = statistics.median(own.searched / other.searched for own, other in pairs)
            yield Figure(f"{name}: time for one evaluation, against the other", ratio, at_most=1.05)


MEASURES: dict[str, Callable[[], Iterator[Figure]]] = {
    measure.__name__.replace("_", "-"): measure
    for measure in (
        compiled,
        plugin,
        correction,
        incremental,
        size,
        workers,
        vectors,
        start_up,
        large,
        copies,
        rivals,
        parts,
        minlp,
    )
}
