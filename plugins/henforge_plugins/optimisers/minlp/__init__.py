"""Verheyen and Zhang's method: a stage-wise MINLP, then an NLP without isothermal mixing."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterable
from typing import ClassVar

import attrs

from henforge.plugin import Method, Optimiser, Problem
from henforge_plugins.optimisers.programming.scope import beyond_the_model


@attrs.frozen
class Minlp(Optimiser):
    """Verheyen and Zhang's multi-period stage-wise MINLP on SCIP, then an NLP.

    `stages` follows the case unless given. `mean_area` takes Aaltola's objective, and
    `free_mixing = false` leaves out the NLP that frees the mixing temperatures.
    """

    name = "minlp"
    compiled: ClassVar[bool] = False

    stages: int | None = attrs.field(
        default=None,
        validator=attrs.validators.optional([attrs.validators.ge(1), attrs.validators.le(50)]),
    )
    mean_area: bool = False
    free_mixing: bool = True

    def objections(self, method: Method) -> Iterable[str]:
        """PySCIPOpt may be missing, and the model is narrower than the stochastic search."""
        if importlib.util.find_spec("pyscipopt") is None:
            yield (
                "optimiser minlp needs PySCIPOpt, which is not installed. "
                "Run: pip install pyscipopt"
            )
        yield from beyond_the_model(self.name, method)

    def optimise(self, problem: Problem) -> None:
        """Solve until the budget ends or the superstructure's optimum is proved."""
        from henforge_plugins.optimisers.programming.process import solve_apart

        uncounted = "the sub-problems that SCIP solves by itself"
        solve_apart(problem, f"{__name__}.method", uncounted=uncounted, mean_area=self.mean_area)
