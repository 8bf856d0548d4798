"""Floudas and Grossmann's method: least utility, then fewest matches, then a network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar

import attrs

from henforge.plugin import Method, Optimiser, Problem
from henforge_plugins.optimisers.programming.scope import beyond_the_model


@attrs.frozen
class Sequential(Optimiser):
    """Floudas and Grossmann's transshipment LP and MILP on HiGHS, then a network for the matches.

    `approach` (K) sets the heat recovery, and is chosen by supertargeting and trial unless given.
    `free_utilities` lets the last step trade utility against area, unlike the original method.
    """

    name = "sequential"
    compiled: ClassVar[bool] = False

    approach: float | None = attrs.field(
        default=None,
        validator=attrs.validators.optional([attrs.validators.ge(0), attrs.validators.le(1000)]),
    )
    stages: int | None = attrs.field(
        default=None,
        validator=attrs.validators.optional([attrs.validators.ge(1), attrs.validators.le(50)]),
    )
    free_utilities: bool = False

    def objections(self, method: Method) -> Iterable[str]:
        """The model is narrower than the stochastic search."""
        if self.approach is not None and self.approach < method.case.dt_min:
            yield (
                f"optimiser sequential: its approach of {self.approach:g} K is less than dt_min, "
                f"{method.case.dt_min:g} K. Raise it, or leave it out."
            )
        yield from beyond_the_model(self.name, method)

    def optimise(self, problem: Problem) -> None:
        """Take the three steps at each approach. They may need less than the budget."""
        from henforge_plugins.optimisers.programming.process import solve_apart

        uncounted = "the temperature intervals"
        if self.approach is None:
            uncounted = f"the cost targets, {uncounted}"
        solve_apart(problem, f"{__name__}.method", uncounted=uncounted)
