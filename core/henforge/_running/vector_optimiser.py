"""The base class of optimisers that work on vectors."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from typing import Literal

import attrs
import numpy as np
from attrs.validators import ge, in_

from henforge._engine.components.method import Method
from henforge._model.errors import InputError
from henforge._running.optimiser import Optimiser
from henforge._running.problem import Problem
from henforge._running.vectors import SearchStopped, Vectors, stagewise_objections
from henforge._running.worker import Worker


@attrs.frozen
class VectorOptimiser(Optimiser):
    """Minimises a function of vectors, on each worker apart.

    A `fixed` structure is the starting network's, and a `stagewise` one has `stages` stages.
    `auto` is the first where the run has a starting network, and else the second.
    """

    structure: Literal["auto", "fixed", "stagewise"] = attrs.field(
        default="auto", validator=in_(("auto", "fixed", "stagewise")), kw_only=True
    )
    stages: int = attrs.field(default=0, validator=ge(0), kw_only=True)

    def minimise(self, vectors: Vectors, random: np.random.Generator) -> None:
        """One worker's search. It need never return: `vectors` raises SearchStopped in the end."""
        raise NotImplementedError

    def objections(self, method: Method) -> Iterable[str]:
        if self.structure == "stagewise":
            yield from stagewise_objections(method, self.stages)

    def optimise(self, problem: Problem) -> None:
        start = None if self.structure == "stagewise" else problem.start
        if start is None and self.structure == "fixed":
            raise InputError(f"{self.name} has no structure to keep fixed. Give one with --start.")
        if start is not None:
            problem.note(f"{self.name} kept to the structure of the starting network.")

        def search(worker: Worker) -> None:
            with contextlib.suppress(SearchStopped):
                if start is None:
                    vectors = Vectors.stagewise(worker, self.stages)
                else:
                    vectors = Vectors.fixed(worker, start)
                if vectors.size:
                    self.minimise(vectors, worker.random)
                else:  # there is one network, and no library takes an empty vector
                    vectors.evaluate(vectors.start)

        problem.in_parallel(search)
