"""The right contract for a component of any kind."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from henforge._engine.components.base import Component
from henforge.testing import _commands, _documents, _equipment, _rules, _searching, _structure

CONTRACTS: dict[str, Callable[..., None]] = {
    "acceptance": _searching.check_acceptance_rule,
    "commands": _commands.check_command,
    "constraints": _rules.check_constraint,
    "cooling": _searching.check_cooling_schedule,
    "correction": _equipment.check_correction,
    "cost": _equipment.check_cost_model,
    "moves": _structure.check_move,
    "objective": _rules.check_objective,
    "optimiser": _searching.check_optimiser,
    "readers": _documents.check_table_reader,
    "reports": _documents.check_report,
    "representation": _structure.check_representation,
    "simulator": _structure.check_simulator,
    "sources": _commands.check_stream_source,
    "units": _equipment.check_unit_type,
}


def check_component(component: Component | type[Component], **settings: Any) -> None:
    """Run the check for a component's kind, such as `check_move`, with that check's settings."""
    if (kind := getattr(component, "kind", None)) not in CONTRACTS:
        raise TypeError(f"{component!r} derives from none of the base classes in henforge.plugin")
    CONTRACTS[kind](component, **settings)
