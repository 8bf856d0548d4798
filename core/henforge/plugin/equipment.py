"""For unit types, F_T corrections and cost models: the plant, and one unit in it."""

from henforge._engine.components.equipment import Correction, CostModel, UnitType, Variable
from henforge._engine.figures import own_fouling
from henforge._engine.layout import Port, Slot, State, other_side, port_on
from henforge._engine.plant import (
    COOLER,
    FITTING,
    HEATER,
    INFEASIBLE,
    MATCH,
    NOWHERE,
    OPEN_END,
    SPLITTER,
    Plant,
    heat_available,
    log_mean,
    temperature_at,
)

__all__ = [
    "COOLER",
    "FITTING",
    "HEATER",
    "INFEASIBLE",
    "MATCH",
    "NOWHERE",
    "OPEN_END",
    "SPLITTER",
    "Correction",
    "CostModel",
    "Plant",
    "Port",
    "Slot",
    "State",
    "UnitType",
    "Variable",
    "heat_available",
    "log_mean",
    "other_side",
    "own_fouling",
    "port_on",
    "temperature_at",
]
