"""The measures of what the default search finds in a given time."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from henforge._api import Case, Choice, Config, Search, design
from henforge._applications.benchmark.cases import generated
from henforge._applications.benchmark.copies import copied
from henforge._applications.benchmark.figure import Figure

_FIRST_PLANT = 101  # no setting was chosen on this one or a later one
_TIE = 1e-3  # per cent: closer costs are one network, tuned to different last digits
_RIVALS = {
    "Without the tuner": Choice("hybrid", {"polish": False}),
    "With one member": Choice("hybrid", {"population": 1}),
    **{name: Choice(name) for name in ("annealing", "tabu", "genetic")},
}
_PARTS_OFF = {"restarts": 0.0, "crossover": 0.0, "recombine": False}
_HARD = 24  # streams times periods. In a smaller plant most runs end at the same network


def copies() -> Iterator[Figure]:
    """Large plants made of copies of a small one, against the copies of its record network."""
    for name, count, most in (
        ("bjork-15", 7, None),
        ("bjork-15", 27, -1.5),
        ("hydrotreater", 6, 0.15),
    ):
        case, known = copied(name, count)
        found = design(Config(case=case, search=Search(seconds=60))).tac
        what = f"{case.name} in 60 s: cost above the known network, %"
        yield Figure(what, 100 * (found / known - 1), at_most=most)


def rivals() -> Iterator[Figure]:
    """The default against the other searches, on generated plants."""
    excesses: dict[str, list[float]] = {label: [] for label in _RIVALS}
    for plant in range(_FIRST_PLANT, _FIRST_PLANT + 40):
        case, search = generated(plant), Search(seed=plant, seconds=2)
        default = _cost(case, search, Choice("hybrid"))
        for label, optimiser in _RIVALS.items():
            excesses[label].append(100 * (_cost(case, search, optimiser) / default - 1))
    for label, excess in excesses.items():
        yield compared(label, excess)


def parts() -> Iterator[Figure]:
    """What each part of the default earns, on the harder generated plants."""
    plants = map(generated, itertools.count(_FIRST_PLANT))
    hard = (case for case in plants if len(case.streams) * len(case.periods) >= _HARD)
    excesses: dict[str, list[float]] = {part: [] for part in _PARTS_OFF}
    random = np.random.default_rng(0)
    for case in itertools.islice(hard, 30):
        plan = factorial(_PARTS_OFF, random)
        costs = np.array(
            [
                _cost(case, Search(seed=seed, seconds=5), Choice("hybrid", options))
                for seed, options in enumerate(plan, 1)
            ]
        )
        for part, excess in excesses.items():
            off = np.array([part in options for options in plan])
            excess.append(100 * (costs[off].mean() / costs[~off].mean() - 1))
    for part, excess in excesses.items():
        yield compared(f"Without {part}", excess)


def _cost(case: Case, search: Search, optimiser: Choice) -> float:
    return design(Config(case=case, search=search, optimiser=optimiser)).tac


def factorial(
    settings: Mapping[str, object], random: np.random.Generator
) -> list[dict[str, object]]:
    """Eight runs, of which four have each setting and two each pair, so every run tests them all.

    The plan is drawn at random, so that over many plants no interaction passes for a setting.
    """
    from scipy import linalg

    columns = random.permutation(linalg.hadamard(8)[1:]) * random.choice([-1, 1], (7, 1))
    return [
        {key: value for (key, value), sign in zip(settings.items(), run, strict=False) if sign > 0}
        for run in columns.T
    ]


def compared(label: str, excesses: Sequence[float]) -> Figure:
    """The mean of each plant's excess cost, with Wilcoxon's signed-rank test of it."""
    from scipy import stats

    untied = [excess for excess in excesses if abs(excess) > _TIE]
    dearer = sum(excess > 0 for excess in untied)
    p = stats.wilcoxon(untied).pvalue if untied else 1.0
    tally = f"dearer on {dearer} plants, cheaper on {len(untied) - dearer}, p = {p:.2g}"
    return Figure(f"{label}: mean extra cost, % ({tally})", statistics.mean(excesses))
