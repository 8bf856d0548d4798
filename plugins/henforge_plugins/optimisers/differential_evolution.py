"""SciPy's differential evolution, on the vector view of a problem."""

from typing import Any, cast

import attrs
import numpy as np
from attrs.validators import ge, in_, le

from henforge.plugin.vectors import VectorOptimiser, Vectors

_BASES = ("best1", "best2", "rand1", "rand2", "randtobest1", "currenttobest1")
_STRATEGIES = tuple(base + crossing for base in _BASES for crossing in ("bin", "exp"))
_CONVERGED = 1e-6  # the spread of the population's costs, as a share of their mean


@attrs.frozen
class DifferentialEvolution(VectorOptimiser):
    """SciPy's differential evolution. It starts afresh whenever its population has converged."""

    name = "differential-evolution"

    population: int = attrs.field(default=50, validator=[ge(6), le(1000)])
    strategy: str = attrs.field(default="randtobest1bin", validator=in_(_STRATEGIES))
    crossover: float = attrs.field(default=0.2, validator=[ge(0), le(1)])

    def minimise(self, vectors: Vectors, random: np.random.Generator) -> None:
        from scipy.optimize import differential_evolution

        while True:
            cast("Any", differential_evolution)(
                lambda columns: vectors.penalised(columns.T),
                np.column_stack([vectors.lower, vectors.upper]),
                strategy=self.strategy,
                recombination=self.crossover,
                init=vectors.sample(self.population),
                rng=random,
                maxiter=2**62,  # the budget ends the search
                tol=_CONVERGED,
                polish=False,  # `optimiser.polish` has the core's, which knows the constraints
                vectorized=True,
                updating="deferred",
            )
