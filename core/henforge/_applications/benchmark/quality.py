"""The measures of what the default search finds in a given time."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence

from henforge._api import Choice, Config, Search, design
from henforge._applications.benchmark.cases import generated
from henforge._applications.benchmark.copies import copied
from henforge._applications.benchmark.figure import Figure

_PLANTS = range(101, 141)  # no default was chosen on these
_SECONDS_A_PLANT = 2.0
_TIE = 1e-3  # per cent: closer costs are one network, tuned to different last digits
_RIVALS = {
    "Without the tuner or hops": Choice("hybrid", {"polish": False}),
    "Without hops": Choice("hybrid", {"hops": 0.0}),
    "Without the pool": Choice("hybrid", {"recombine": False}),
    "Without crossover": Choice("hybrid", {"crossover": 0.0}),
    "Without restarts": Choice("hybrid", {"restarts": 0.0}),
    "With fixed move weights": Choice("hybrid", {"adaptation": 0.0}),
    "With one member": Choice("hybrid", {"population": 1}),
    **{name: Choice(name) for name in ("annealing", "tabu", "genetic")},
}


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


def parts() -> Iterator[Figure]:
    """The default less one part at a time, and the other searches, on generated plants."""

    def cost(plant: int, optimiser: Choice) -> float:
        search = Search(seed=plant, seconds=_SECONDS_A_PLANT)
        return design(Config(case=generated(plant), search=search, optimiser=optimiser)).tac

    excesses: dict[str, list[float]] = {label: [] for label in _RIVALS}
    for plant in _PLANTS:
        default = cost(plant, Choice("hybrid"))
        for label, optimiser in _RIVALS.items():
            excesses[label].append(100 * (cost(plant, optimiser) / default - 1))
    for label, excess in excesses.items():
        yield against_default(label, excess)


def against_default(label: str, excesses: Sequence[float]) -> Figure:
    """The mean of each plant's excess cost, with Wilcoxon's signed-rank test of it."""
    from scipy import stats

    untied = [excess for excess in excesses if abs(excess) > _TIE]
    dearer = sum(excess > 0 for excess in untied)
    p = stats.wilcoxon(untied).pvalue if untied else 1.0
    tally = f"dearer on {dearer} plants, cheaper on {len(untied) - dearer}, p = {p:.2g}"
    return Figure(f"{label}: mean cost above the default, % ({tally})", statistics.mean(excesses))
