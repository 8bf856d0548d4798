"""The default optimiser: annealing between tuned networks, in a population or piece by piece."""

from henforge_plugins.optimisers.hybrid.optimiser import Hybrid

__all__ = ["Hybrid"]
