"""An optimiser that exists only to time the vector view. It is loaded as any local plugin."""

import attrs
import numpy as np

from henforge.plugin import Optimiser, hookimpl
from henforge.plugin.vectors import VectorOptimiser, Vectors

_BATCH = 500


@attrs.frozen
class Sampling(VectorOptimiser):
    """Evaluates batches of random vectors, and so does next to no work of its own."""

    name = "sampling"

    def minimise(self, vectors: Vectors, random: np.random.Generator) -> None:
        while True:
            vectors.evaluate(random.random((_BATCH, vectors.size)))


@hookimpl
def henforge_optimisers() -> list[type[Optimiser]]:
    return [Sampling]
