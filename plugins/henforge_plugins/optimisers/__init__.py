"""Optimisers."""

from henforge.plugin import Optimiser, hookimpl
from henforge_plugins.optimisers.annealing import Annealing
from henforge_plugins.optimisers.differential_evolution import DifferentialEvolution
from henforge_plugins.optimisers.genetic import Genetic
from henforge_plugins.optimisers.hybrid import Hybrid
from henforge_plugins.optimisers.minlp import Minlp
from henforge_plugins.optimisers.sequential import Sequential
from henforge_plugins.optimisers.tabu import Tabu


@hookimpl
def henforge_optimisers() -> list[type[Optimiser]]:
    return [Annealing, Tabu, Genetic, Hybrid, DifferentialEvolution, Minlp, Sequential]
