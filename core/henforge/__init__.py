"""Design heat exchanger networks for plants that run in several operating periods.

This module, `henforge.plugin` and `henforge.testing` are the public API. The rest is private.
"""

import importlib
from typing import TYPE_CHECKING

from henforge._api import (
    Bottleneck,
    Bypass,
    Case,
    Choice,
    Column,
    Config,
    CostBreakdown,
    CostLaw,
    CostOverride,
    Costs,
    CostTarget,
    Curve,
    Design,
    Display,
    Equipment,
    HenforgeError,
    InfeasibleError,
    InputError,
    Interrupted,
    Interval,
    Limits,
    Network,
    Operation,
    Period,
    PeriodTargets,
    Pinch,
    PluginError,
    Progress,
    Rating,
    Retrofit,
    Run,
    Search,
    Segment,
    Selection,
    Splitter,
    Spread,
    Stream,
    Table,
    Targets,
    TradeOff,
    Uncertainty,
    Unit,
    Utility,
    Violation,
    cost_against_dt_min,
    design,
    evaluate,
    evaluate_installed,
    load_case,
    load_config,
    load_network,
    operate,
    rate,
    save,
    targets,
)

if TYPE_CHECKING:
    from henforge._applications.compare.analysis import Comparison
    from henforge._applications.compare.comparing import compare
    from henforge._applications.flexibility.analysis import flexibility
    from henforge._applications.flexibility.result import Flexibility
    from henforge._applications.front.result import Front
    from henforge._applications.front.tracing import front
    from henforge._applications.importing.account import ColumnReading
    from henforge._applications.importing.importing import Imported, import_tables
    from henforge._applications.retrofit.plans import Plan, Plans, Work
    from henforge._applications.retrofit.retrofitting import retrofit

_OF_APPLICATIONS = {
    "Comparison": "compare.analysis",
    "compare": "compare.comparing",
    "flexibility": "flexibility.analysis",
    "Flexibility": "flexibility.result",
    "Front": "front.result",
    "front": "front.tracing",
    "ColumnReading": "importing.account",
    "Imported": "importing.importing",
    "import_tables": "importing.importing",
    "Plan": "retrofit.plans",
    "Plans": "retrofit.plans",
    "Work": "retrofit.plans",
    "retrofit": "retrofit.retrofitting",
}
"""These are imported when they are first used, so that every command starts sooner."""

__all__ = [
    "Bottleneck",
    "Bypass",
    "Case",
    "Choice",
    "Column",
    "ColumnReading",
    "Comparison",
    "Config",
    "CostBreakdown",
    "CostLaw",
    "CostOverride",
    "CostTarget",
    "Costs",
    "Curve",
    "Design",
    "Display",
    "Equipment",
    "Flexibility",
    "Front",
    "HenforgeError",
    "Imported",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Interval",
    "Limits",
    "Network",
    "Operation",
    "Period",
    "PeriodTargets",
    "Pinch",
    "Plan",
    "Plans",
    "PluginError",
    "Progress",
    "Rating",
    "Retrofit",
    "Run",
    "Search",
    "Segment",
    "Selection",
    "Splitter",
    "Spread",
    "Stream",
    "Table",
    "Targets",
    "TradeOff",
    "Uncertainty",
    "Unit",
    "Utility",
    "Violation",
    "Work",
    "compare",
    "cost_against_dt_min",
    "design",
    "evaluate",
    "evaluate_installed",
    "flexibility",
    "front",
    "import_tables",
    "load_case",
    "load_config",
    "load_network",
    "operate",
    "rate",
    "retrofit",
    "save",
    "targets",
]


if not TYPE_CHECKING:  # a type checker would take any name for one of ours

    def __getattr__(name: str) -> object:
        if name not in _OF_APPLICATIONS:
            raise AttributeError(f"module 'henforge' has no attribute {name!r}")
        return getattr(
            importlib.import_module(f"henforge._applications.{_OF_APPLICATIONS[name]}"), name
        )


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
