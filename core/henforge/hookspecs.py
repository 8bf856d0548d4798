"""Every hook that a plugin can implement.

A plugin is a module, named in the `henforge` entry-point group or in a config's `plugins` list.
Each hook returns component classes, and is called once, before a run is composed. A config then
chooses among them by name, so the order of registration never matters, and two components of one
kind may not share a name.
"""
# mypy: disable-error-code="empty-body"

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from henforge._engine.components.commands import Command
from henforge._engine.components.documents import Report, StreamSource, TableReader
from henforge._engine.components.equipment import Correction, CostModel, UnitType
from henforge._engine.components.networks import Move, Representation, Simulator
from henforge._engine.components.rules import Constraint, Objective
from henforge._engine.components.searching import AcceptanceRule, CoolingSchedule, OptimiserSettings

hookspec = pluggy.HookspecMarker("henforge")
hookimpl = pluggy.HookimplMarker("henforge")


@hookspec
def henforge_representations() -> Iterable[type[Representation]]:
    """Network representations, for `[representation]`: which structures a search may reach."""


@hookspec
def henforge_simulators() -> Iterable[type[Simulator]]:
    """Simulators, for `[simulator]`: the temperatures that follow from duties and fractions."""


@hookspec
def henforge_cost_models() -> Iterable[type[CostModel]]:
    """Cost models, for `[cost]`: the annual capital cost of a sized unit."""


@hookspec
def henforge_moves() -> Iterable[type[Move]]:
    """Moves, for `[moves]`: random changes to a network, each drawn by its weight."""


@hookspec
def henforge_acceptance_rules() -> Iterable[type[AcceptanceRule]]:
    """Acceptance rules, for `[acceptance]`: whether a search keeps a move."""


@hookspec
def henforge_optimisers() -> Iterable[type[OptimiserSettings]]:
    """Optimisers, for `[optimiser]`: they spend the budget, and the core keeps their best."""


@hookspec
def henforge_cooling_schedules() -> Iterable[type[CoolingSchedule]]:
    """Cooling schedules, for `[cooling]`: the temperature of the next Markov chain."""


@hookspec
def henforge_corrections() -> Iterable[type[Correction]]:
    """F_T corrections, for `[correction]`: the shells a match needs, and its F_T with them."""


@hookspec
def henforge_unit_types() -> Iterable[type[UnitType]]:
    """Unit types, for `[units]`: equipment that the moves place and the search sizes."""


@hookspec
def henforge_constraints() -> Iterable[type[Constraint]]:
    """Constraints, for `[constraints]`: rules that the search keeps and the check reports."""


@hookspec
def henforge_objectives() -> Iterable[type[Objective]]:
    """Objectives, for `[objective]`: what the search minimises."""


@hookspec
def henforge_reports() -> Iterable[type[Report]]:
    """Reports, for `[reports]`: files made from a design, after `design.json` is safe."""


@hookspec
def henforge_table_readers() -> Iterable[type[TableReader]]:
    """Table readers, chosen by a file's suffix: they turn its bytes into sheets of cells."""


@hookspec
def henforge_stream_sources() -> Iterable[type[StreamSource]]:
    """Stream sources, chosen by suffix: they fill in a case whose `streams` names files."""


@hookspec
def henforge_commands() -> Iterable[type[Command]]:
    """Commands, as `henforge NAME`. Only the command line calls this, so import them inside it."""
