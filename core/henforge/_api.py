"""The names of `henforge` that the applications build on. It adds theirs to these."""

from henforge._files.config import load_case, load_config
from henforge._files.network import load_network
from henforge._files.results import save
from henforge._model.case import Case, Curve, Period, Segment, Stream, Utility
from henforge._model.config import Choice, Config, Search, Selection
from henforge._model.costs import CostLaw, CostOverride, Costs
from henforge._model.design import Design, Interrupted, Progress, Run, Violation
from henforge._model.display import Display
from henforge._model.equipment import Bypass, CostBreakdown, Equipment
from henforge._model.errors import HenforgeError, InfeasibleError, InputError, PluginError
from henforge._model.limits import Limits
from henforge._model.network import Network, Splitter, Unit
from henforge._model.retrofit import Retrofit
from henforge._model.table import Column, Table
from henforge._model.uncertainty import Spread, Uncertainty
from henforge._running.designing import design
from henforge._running.evaluating import evaluate
from henforge._running.installed import evaluate_installed
from henforge._running.operation.operating import Bottleneck, Operation, operate
from henforge._running.rating import rate
from henforge._verification.pinch import cost_against_dt_min, targets
from henforge._verification.pinch.results import (
    CostTarget,
    Interval,
    PeriodTargets,
    Pinch,
    Targets,
    TradeOff,
)
from henforge._verification.rating import Rating

__all__ = [
    "Bottleneck",
    "Bypass",
    "Case",
    "Choice",
    "Column",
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
    "HenforgeError",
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
    "cost_against_dt_min",
    "design",
    "evaluate",
    "evaluate_installed",
    "load_case",
    "load_config",
    "load_network",
    "operate",
    "rate",
    "save",
    "targets",
]
