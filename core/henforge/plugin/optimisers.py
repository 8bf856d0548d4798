"""For optimisers, acceptance rules and cooling schedules: a search, and its steps."""

from henforge._engine.chain import (
    Chain,
    Cooling,
    accept,
    attempt,
    evaluate,
    exhausted,
    progress,
    propose,
    restore,
    should_pause,
    store,
    undo,
)
from henforge._engine.components.searching import AcceptanceRule, CoolingSchedule
from henforge._engine.silence import silenced
from henforge._running.optimiser import Optimiser
from henforge._running.problem import Problem
from henforge._running.worker import Worker

__all__ = [
    "AcceptanceRule",
    "Chain",
    "Cooling",
    "CoolingSchedule",
    "Optimiser",
    "Problem",
    "Worker",
    "accept",
    "attempt",
    "evaluate",
    "exhausted",
    "progress",
    "propose",
    "restore",
    "should_pause",
    "silenced",
    "store",
    "undo",
]
