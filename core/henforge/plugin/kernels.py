"""For any component: its base, the hook marker, and the data that kernels work with."""

from henforge._compiler.records import (
    Floats,
    Grid,
    Ints,
    Record,
    Table,
    grid,
    interpreted,
    record,
    table,
)
from henforge._engine.chance import Random, below, chance, log_uniform, uniform
from henforge._engine.components.base import Component
from henforge._engine.components.extra import case_extra, side_extra
from henforge._engine.components.method import Method
from henforge._model.case import in_period
from henforge.hookspecs import hookimpl

__all__ = [
    "Component",
    "Floats",
    "Grid",
    "Ints",
    "Method",
    "Random",
    "Record",
    "Table",
    "below",
    "case_extra",
    "chance",
    "grid",
    "hookimpl",
    "in_period",
    "interpreted",
    "log_uniform",
    "record",
    "side_extra",
    "table",
    "uniform",
]
