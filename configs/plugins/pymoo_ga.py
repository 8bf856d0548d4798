"""pymoo's genetic algorithm as an optimiser. It needs `pip install pymoo`."""

import attrs
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.optimize import minimize

from henforge.plugin import hookimpl
from henforge.plugin.vectors import VectorOptimiser


class Networks(Problem):
    def __init__(self, vectors):
        super().__init__(vectors.size, n_ieq_constr=1, xl=vectors.lower, xu=vectors.upper)
        self.vectors = vectors

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = self.vectors.evaluate(x)


@attrs.frozen
class PymooGa(VectorOptimiser):
    """pymoo's genetic algorithm, with its own operators and its own handling of violations."""

    name = "pymoo-ga"

    population: int = attrs.field(default=100, validator=attrs.validators.ge(2))

    def minimise(self, vectors, random):
        members = vectors.sample(self.population)
        algorithm = GA(self.population, sampling=members, eliminate_duplicates=False)
        minimize(Networks(vectors), algorithm, NoTermination(), seed=int(random.integers(2**31)))


@hookimpl
def henforge_optimisers():
    return [PymooGa]
