"""For a search that begins at a plant which stands: the search itself, and its units' identity."""

from henforge._engine.standing import (
    identify,
    is_as_built,
    is_standing,
    own_approach,
    slot_of,
)
from henforge._model.standing import Standing
from henforge._running.exploring import Findings, explore

__all__ = [
    "Findings",
    "Standing",
    "explore",
    "identify",
    "is_as_built",
    "is_standing",
    "own_approach",
    "slot_of",
]
