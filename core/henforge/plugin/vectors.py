"""For optimisers that work on vectors of numbers, such as those of SciPy, pymoo and cma."""

from henforge._running.vector_optimiser import VectorOptimiser
from henforge._running.vectors import SearchStopped, Vectors

__all__ = ["SearchStopped", "VectorOptimiser", "Vectors"]
