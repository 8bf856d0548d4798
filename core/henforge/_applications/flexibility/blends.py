"""Between the periods: every mean of their values, with any weights."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from henforge._applications.flexibility.result import Blends, Gap
from henforge.plugin import Floats
from henforge.plugin.flexibility import DriftModel
from henforge.plugin.operation import Setting

_STEPS, _HALVINGS = 20, 7
_MOST_PAIRS, _MIXTURES, _MOST_MIXED_GAPS = 66, 60, 3


def blends_of(model: DriftModel, seed: int) -> Blends:
    """Walk from each period to each other one, and then try blends of more than two."""
    if model.blends_are_convex():
        return Blends(operable=True, proved=True, tried=0, gaps=())
    count, chance = len(model.case.periods), np.random.default_rng(seed)
    search, pure = _Search(model), np.eye(count)
    pairs = sorted(itertools.combinations(range(count), 2), key=lambda pair: pair[1] - pair[0])
    pairs = pairs[: max(_MOST_PAIRS, count - 1)]
    gaps = [gap for first, last in pairs for gap in search.between(pure[first], pure[last])]
    if count > 2 and not gaps:
        mixtures = [np.full(count, 1 / count), *chance.dirichlet(np.ones(count), _MIXTURES)]
        failures = (search.gap(w, w, found) for w in mixtures if (found := search.failure(w)))
        gaps = list(itertools.islice(failures, _MOST_MIXED_GAPS))
    return Blends(operable=not gaps, proved=search.proved, tried=search.tried, gaps=tuple(gaps))


@attrs.define
class _Search:
    model: DriftModel
    tried: int = 0
    proved: bool = False
    """Whether some blend is proved to fail."""

    def failure(self, weights: Floats) -> Setting | None:
        found = self.model.blend_failure(weights.tolist())
        self.tried += 1
        self.proved |= found is not None and found.proved
        return found

    def between(self, first: Floats, last: Floats) -> Iterator[Gap]:
        """Each stretch that fails, on the way between two periods that work."""
        points = np.linspace(first, last, _STEPS + 1)
        failures = {n: found for n in range(1, _STEPS) if (found := self.failure(points[n]))}
        for fails, run in itertools.groupby(range(_STEPS), failures.__contains__):
            if fails:
                steps = list(run)
                start = self._edge(points[steps[0] - 1], points[steps[0]])
                end = self._edge(points[steps[-1] + 1], points[steps[-1]])
                yield self.gap(start, end, failures[steps[len(steps) // 2]])

    def _edge(self, works: Floats, fails: Floats) -> Floats:
        for _ in range(_HALVINGS):
            middle = (works + fails) / 2
            works, fails = (works, middle) if self.failure(middle) else (middle, fails)
        return fails

    def gap(self, start: Floats, end: Floats, failure: Setting) -> Gap:
        def named(weights: Floats) -> dict[str, float]:
            shares = zip(self.model.case.periods, weights.tolist(), strict=True)
            return {period.name: share for period, share in shares if share}

        return Gap(start=named(start), end=named(end), limits=failure.limits)
