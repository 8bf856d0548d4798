"""The components of one run, built from their options and known to work together."""

from __future__ import annotations

import attrs

from henforge._engine.components.equipment import Correction, CostModel, UnitType
from henforge._engine.components.networks import Move, Representation, Simulator
from henforge._engine.components.rules import Constraint, Objective
from henforge._engine.components.searching import AcceptanceRule, CoolingSchedule, OptimiserSettings
from henforge._model.case import Case
from henforge._model.standing import Standing


@attrs.frozen(kw_only=True)
class Method:
    """A case and one instance of every component that a config chose for it."""

    case: Case
    optimiser: OptimiserSettings
    acceptance: AcceptanceRule
    cooling: CoolingSchedule
    representation: Representation
    simulator: Simulator
    cost: CostModel
    correction: Correction
    moves: tuple[Move, ...]
    units: tuple[UnitType, ...]
    objective: Objective = attrs.Factory(Objective)
    constraints: tuple[Constraint, ...] = ()
    """Those that apply to the case."""
    built_in: frozenset[type] = frozenset()
    """The classes among these that came with henforge, whose formulas the check knows."""
    standing: tuple[Standing, ...] = ()
    """The units that are installed already. A slot's `identity` is a place among them."""
