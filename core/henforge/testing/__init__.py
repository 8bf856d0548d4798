"""Tests for plugin authors: a contract for each kind of component, and Hypothesis strategies.

A check takes a component's class, or an instance that holds the options to try. It need not be
installed. A broken contract raises AssertionError, which says what went wrong:

    from henforge.testing import check_component

    def test_my_rule():
        check_component(MyRule)

Checks are seeded, so they repeat. A kernel that Numba cannot compile fails them, unless it is
marked `@interpreted`. This package needs Hypothesis, which the extra `testing` installs.
"""

from henforge.testing._balance import check_energy_balance
from henforge.testing._cases import cases, exchanger_temperatures
from henforge.testing._commands import check_command, check_stream_source
from henforge.testing._dispatch import check_component
from henforge.testing._documents import check_report, check_table_reader
from henforge.testing._equipment import check_correction, check_cost_model, check_unit_type
from henforge.testing._networks import designs, networks
from henforge.testing._rules import check_constraint, check_objective
from henforge.testing._searching import (
    check_acceptance_rule,
    check_cooling_schedule,
    check_optimiser,
)
from henforge.testing._structure import check_move, check_representation, check_simulator

__all__ = [
    "cases",
    "check_acceptance_rule",
    "check_command",
    "check_component",
    "check_constraint",
    "check_cooling_schedule",
    "check_correction",
    "check_cost_model",
    "check_energy_balance",
    "check_move",
    "check_objective",
    "check_optimiser",
    "check_report",
    "check_representation",
    "check_simulator",
    "check_stream_source",
    "check_table_reader",
    "check_unit_type",
    "designs",
    "exchanger_temperatures",
    "networks",
]
