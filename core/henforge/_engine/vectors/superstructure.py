"""The matches and utilities that a stage-wise vector chooses among."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from henforge._compiler.records import grid, record, table
from henforge._engine.components.method import Method
from henforge._engine.draft import Count
from henforge._engine.plant import NOWHERE, Plant
from henforge._engine.vectors.stagewise import (
    Boundary,
    Candidate,
    Ending,
    Passage,
    Stagewise,
    heat_until,
)
from henforge._model.errors import InputError

MOST_COORDINATES = 100_000
_LEAST_NONE = 0.25
_TRIES_A_STREAM = 1.3  # the matches that a random vector attempts: about what a good network has


def stagewise_encoding(method: Method, plant: Plant, stages: int) -> Stagewise:
    """The encoding of so many stages, set to the network without matches."""
    streams = range(plant.stream_count)
    pairs = [(hot, cold) for hot in streams for cold in streams if _can_meet(plant, hot, cold)]
    stride = 1 if plant.period_count == 1 else 1 + plant.period_count
    size = stages * len(pairs) * stride
    if size > MOST_COORDINATES:
        raise InputError(
            f"{method.case.origin}: a stage-wise vector of {stages:,} stages would have {size:,} "
            f"coordinates, and may have {MOST_COORDINATES:,}. Use fewer stages, a fixed structure "
            "or an optimiser that works by moves, such as hybrid."
        )
    endings, utilities = table(Ending, plant.stream_count), list[int]()
    for stream in streams:
        ending, choices = endings[stream], _closing_utilities(plant, stream)
        ending.first, ending.count, ending.coordinate = len(utilities), len(choices), size
        utilities += choices
        size += len(choices) > 1
    candidates = [(*pair, stage) for stage in range(stages) for pair in pairs]
    none = max(_LEAST_NONE, 1 - _TRIES_A_STREAM * plant.stream_count / max(1, len(candidates)))
    vector = np.full(size, 0.5)
    vector[: len(candidates) * stride : stride] = none / 2
    for ending in cast("Any", endings):
        if ending.count > 1:
            vector[ending.coordinate] = 0.5 / ending.count
    return Stagewise(
        vector=vector,
        stages=stages,
        stride=stride,
        none=none,
        candidates=cast("Any", np.array(candidates, Candidate.layout)),
        endings=endings,
        utilities=np.array(utilities, np.int64),
        made=record(Count),
        passages=grid(Passage, plant.stream_count, stages),
        boundaries=grid(Boundary, plant.stream_count * plant.period_count, stages + 1),
    )


def _can_meet(plant: Plant, hot: int, cold: int) -> bool:
    """Whether a match is allowed, and could pass heat in some period."""

    def passes_heat(period: int) -> bool:
        own, other = plant.conditions[hot, period], plant.conditions[cold, period]
        coldest = other.supply + own.contribution + other.contribution
        return bool(other.duty > 0 and heat_until(plant, hot, period, coldest) > 0)

    return bool(plant.pairs[hot, cold].allowed) and any(map(passes_heat, range(plant.period_count)))


def _closing_utilities(plant: Plant, stream: int) -> list[int]:
    """The allowed utilities that can reach a stream's target, the cheapest first.

    One that can in some periods only is among them, since matches may finish the others.
    """
    direction = 1 if plant.sides[stream].is_hot else -1
    periods = [p for p in range(plant.period_count) if plant.conditions[stream, p].duty > 0]

    def misses(utility: int) -> int:
        ends = [(plant.conditions[stream, p], plant.conditions[utility, p]) for p in periods]
        return sum(
            direction * (own.target - other.supply) < own.contribution + other.contribution - 1e-8
            for own, other in ends
        )

    def rank(utility: int) -> tuple[int, float]:
        prices = (plant.weights[p] * plant.conditions[utility, p].price for p in periods)
        return misses(utility), sum(prices)

    utilities = [
        utility
        for utility in range(plant.stream_count, len(plant.sides))
        if plant.pairs[stream, utility].allowed or plant.pairs[utility, stream].allowed
        if misses(utility) < len(periods)
    ]
    return [NOWHERE] if plant.sides[stream].soft else sorted(utilities, key=rank) or [NOWHERE]
