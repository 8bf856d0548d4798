"""Which streams may be split, and how."""

import attrs

from henforge import Case
from henforge.plugin import (
    SPLITTER,
    Constraint,
    Plant,
    Slot,
    State,
    Table,
)
from henforge_plugins.constraints.limit import KEPT, ONE_TOO_MANY


@attrs.frozen
class Splits(Constraint):
    """No stream is split where `splits = false`, in `[limits]` or on the stream."""

    name = "splits"

    def applies(self, case: Case) -> bool:
        return not (case.limits.splits and all(stream.splits for stream in case.streams))

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return ONE_TOO_MANY if unit.role == SPLITTER and not plant.sides[unit.hot].splits else KEPT


@attrs.frozen
class FixedSplits(Constraint):
    """With `limits.fixed_splits`, a splitter has one fraction in all periods."""

    name = "fixed-splits"

    def applies(self, case: Case) -> bool:
        return case.limits.fixed_splits and case.limits.splits and len(case.periods) > 1

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        swing = 0.0
        for period in range(len(states) if unit.role == SPLITTER else 0):
            swing = max(swing, abs(states[period].split - states[0].split))
        return swing
