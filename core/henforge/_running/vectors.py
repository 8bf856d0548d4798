"""A problem as a function of vectors, for optimisers that know nothing of networks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from henforge._compiler.records import Floats, record, table
from henforge._composition.unit_types import validate_unit_types
from henforge._engine.assembly.conversion import to_network
from henforge._engine.assembly.drafts import Capacity
from henforge._engine.components.method import Method
from henforge._engine.costing import deliver_loads
from henforge._engine.draft import revert
from henforge._engine.plant import FITTING
from henforge._engine.vectors.batch import Batch, Score, Tally, score_batch
from henforge._engine.vectors.fixed import Fixed, fixed_encoding
from henforge._engine.vectors.stagewise import Stagewise
from henforge._engine.vectors.superstructure import stagewise_encoding
from henforge._model.errors import InputError, PluginError
from henforge._model.network import STANDARD_UNITS, Network
from henforge._model.validation import validate_network
from henforge._running.starting import begin_at
from henforge._running.worker import Worker

_STAGES = 3  # more make longer vectors, on which optimisers do worse in the same budget
_NEAR, _FAR = 0.003, 0.3  # the spreads of a sample about a given network
_BATCH_COORDINATES, _BATCH_VECTORS = 2**17, 4096


class SearchStopped(Exception):
    """The budget is spent, or the user has interrupted. The best network so far is kept."""


class Vectors:
    """One worker's problem as a function of vectors, from `Vectors.stagewise` or `Vectors.fixed`.

    A vector has `size` coordinates, between `lower` and `upper`, which are all 0 and all 1. One
    outside counts as the bound. `start` is the vector of the given network, or of utilities alone.
    Each vector is one evaluation of the worker's budget, and the core keeps the best.
    """

    def __init__(self, worker: Worker, encoding: Fixed | Stagewise) -> None:
        self.size = len(encoding.vector)
        self.lower: Floats = np.zeros(self.size)
        self.upper: Floats = np.ones(self.size)
        self.start: Floats = encoding.vector.copy()
        self._worker, self._is_fixed = worker, isinstance(encoding, Fixed)
        rows = max(1, min(_BATCH_VECTORS, _BATCH_COORDINATES // max(1, self.size)))
        self._batch = Batch(
            coordinates=np.zeros(rows * self.size),
            scores=table(Score, rows),
            tally=record(Tally),
            vector=encoding.vector,
            lay_out=encoding.lay_out,
        )

    @classmethod
    def stagewise(cls, worker: Worker, stages: int = 0) -> Vectors:
        """Any network of so many stages, with each stream's utility at its end.

        0 stands for three, or for the representation's `stages` if it has fewer.
        """
        method = worker.method
        if faults := list(stagewise_objections(method, stages)):
            raise InputError(*faults)
        stages = stages or min(_STAGES, _stages_allowed(method) or _STAGES)
        return cls(worker, stagewise_encoding(method, worker.chain.net.plant, stages))

    @classmethod
    def fixed(cls, worker: Worker, network: Network) -> Vectors:
        """The duties, split fractions and custom variables of a network, which is evaluated."""
        method, net = worker.method, worker.chain.net
        _validate(worker, network)
        if worker.stopped:
            raise SearchStopped
        worker.undo()
        begin_at(worker, method, network)
        return cls(worker, fixed_encoding(net, worker.store(), method.representation.free_splits))

    def sample(self, count: int) -> Floats:
        """A first population, one to a row: `start`, then random vectors, by the run's seed.

        In a fixed structure they lie about `start`, near and far, as few others are feasible.
        """
        random, shape = self._worker.random, (count, self.size)
        if self._is_fixed:
            spreads = _NEAR * (_FAR / _NEAR) ** random.random((count, 1))
            members = self.start + spreads * random.standard_normal(shape)
        else:
            members = random.random(shape)
        members[:1] = self.start
        return cast("Floats", np.clip(members, 0.0, 1.0))

    def evaluate(self, vectors: ArrayLike) -> tuple[Floats, Floats]:
        """The costs and the violations of vectors, one to a row, or of a single one.

        A cost is the run's objective. A violation is 0 if the network is feasible, and else grows
        with how far it is from that. If the budget does not cover them all, as many as it allows
        are evaluated, and SearchStopped is raised.
        """
        scores = self._scores(vectors)
        return scores["cost"].copy()[()], scores["violation"].copy()[()]

    def penalised(self, vectors: ArrayLike) -> Floats:
        """Like `evaluate`, in one number: the cost if feasible, and else far above any cost."""
        return cast("Floats", self._scores(vectors)["rank"].copy()[()])

    def network(self, vector: ArrayLike) -> Network:
        """The network of a vector, feasible or not. This is no evaluation."""
        net, given = self._worker.chain.net, self._checked(vector)
        if given.ndim != 1:
            raise PluginError(f"A network comes from one vector, not from {len(given)} rows.")
        self._batch.vector[:] = np.clip(given, 0.0, 1.0)
        self._worker.undo()
        try:
            self._batch.lay_out(net)
            deliver_loads(net)
            if not net.repair(net):
                raise PluginError(
                    f"This vector has no network: a custom unit overloads a stream, or the "
                    f"representation {self._worker.method.representation.name} refuses it."
                )
            return to_network(net.live, self._worker.method)
        finally:
            revert(net)

    def _scores(self, vectors: ArrayLike) -> Any:
        given, batch = self._checked(vectors), self._batch
        rows = np.atleast_2d(given)
        scores = np.empty(len(rows), Score.layout)
        for first in range(0, len(rows), len(batch.scores)):
            part = rows[first : first + len(batch.scores)]
            np.clip(part, 0.0, 1.0, out=batch.coordinates[: part.size].reshape(part.shape))
            batch.tally.held, batch.tally.scored = len(part), 0
            if not self._worker.run(score_batch, batch):
                raise SearchStopped
            scores[first : first + len(part)] = cast("Any", batch.scores)[: len(part)]
        return scores.reshape(given.shape[:-1])

    def _checked(self, vectors: ArrayLike) -> Floats:
        given = np.asarray(vectors, np.float64)
        name = self._worker.method.optimiser.name
        if given.ndim not in (1, 2) or given.shape[-1] != self.size:
            raise PluginError(
                f"[optimiser] {name} gave an array of the shape {given.shape}, but vectors come "
                f"one to a row, and have {self.size} coordinates."
            )
        if np.isnan(given).any():
            raise PluginError(f"[optimiser] {name} gave a vector with a coordinate that is NaN.")
        return given


def stagewise_objections(method: Method, stages: int) -> Iterator[str]:
    """Why a run cannot have a stage-wise view of so many stages."""
    name, allowed = method.optimiser.name, _stages_allowed(method)
    for unit_type in method.units[len(STANDARD_UNITS) :]:
        if unit_type.role != FITTING:
            yield (
                f"{name} cannot place the unit type {unit_type.name} in a stage-wise structure. "
                "Give it a fixed structure that has one, with --start."
            )
    if stages < 0:
        yield f"{name} cannot have {stages} stages."
    if stages > allowed > 0:
        yield (
            f"{name} has {stages} stages, but the representation {method.representation.name} "
            f"has {allowed}. Raise representation.stages."
        )


def _stages_allowed(method: Method) -> int:
    return getattr(method.representation.prepared(method.case), "stages", 0)


def _validate(worker: Worker, network: Network) -> None:
    method, net, origin = worker.method, worker.chain.net, "the fixed structure"
    validate_network(method.case, network, origin)
    known = {None, *(unit_type.name for unit_type in method.units)}
    for unit in network.units:
        if unit.type not in known:
            raise InputError(f"{origin}: {unit.name} is a {unit.type}, which is not in [units].")
    validate_unit_types(method, network, origin)
    needed = Capacity.for_network(network)
    if needed.slots > len(net.units) or needed.path_length > len(net.steps[0]):
        raise InputError(f"{origin} is larger than this run has room for. Give it as the start.")
