"""How fast vectors are evaluated."""

from __future__ import annotations

import statistics
from pathlib import Path

from henforge._api import Case, Choice, Config, Network, Search, design

_PLUGINS = (Path(__file__).with_name("sampling.py"),)
_EVALUATIONS = 100_000


def vector_rate(case: Case, optimiser: str, start: Network | None = None) -> float:
    """Evaluations a second by one worker: the median of three seeds."""

    def rate(seed: int) -> float:
        search = Search(seed=seed, evaluations=_EVALUATIONS, workers=1)
        config = Config(case=case, search=search, optimiser=Choice(optimiser), plugins=_PLUGINS)
        run = design(config, start=start).run
        assert run is not None
        return run.evaluations / run.seconds

    return statistics.median(map(rate, (1, 2, 3)))
