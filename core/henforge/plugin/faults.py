"""For an application that reads input: every fault at once, each with its place and its cause."""

from henforge._composition.building import component_faults
from henforge._model.validation.faults import Fault, Place, listing, refuse, suggest
from henforge._model.validation.limits import MAX_PERIODS, MAX_STREAMS, MAX_UTILITIES
from henforge._model.validation.numbers import counted
from henforge._model.validation.reader import Reader, keys_of
from henforge._model.validation.search import search_faults
from henforge._verification.pinch import unmeetable_limits

__all__ = [
    "MAX_PERIODS",
    "MAX_STREAMS",
    "MAX_UTILITIES",
    "Fault",
    "Place",
    "Reader",
    "component_faults",
    "counted",
    "keys_of",
    "listing",
    "refuse",
    "search_faults",
    "suggest",
    "unmeetable_limits",
]
