"""Which matches a network may have, and which it must."""

import math
from typing import Any, Self

import attrs

from henforge import Case
from henforge.plugin import (
    SPLITTER,
    Constraint,
    Grid,
    Layout,
    Plant,
    Record,
    Slot,
    State,
    Table,
    grid,
)
from henforge.plugin.standing import is_as_built
from henforge_plugins.constraints.limit import KEPT, ONE_TOO_MANY

LEAST_SHARE = 0.01
"""Of its smaller stream's duty. A required match that carried less would be there in name only."""


class Member(Record):
    """Whether a stream or utility can stand in one required match."""

    named: bool


@attrs.frozen
class Forbidden(Constraint):
    """None of the matches of `limits.forbidden`."""

    name = "forbidden"

    def applies(self, case: Case) -> bool:
        return bool(case.limits.forbidden)

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        allowed = unit.role == SPLITTER or plant.pairs[unit.hot, unit.cold].allowed
        return KEPT if allowed or is_as_built(plant, unit) else ONE_TOO_MANY


@attrs.frozen
class Required(Constraint):
    """Each match of `limits.required`, with at least 1 % of its smaller stream's duty."""

    name = "required"

    members: Grid[Member] = attrs.field(init=False, eq=False, factory=lambda: grid(Member, 0, 0))

    def applies(self, case: Case) -> bool:
        return bool(case.limits.required)

    def prepared(self, case: Case) -> Self:
        names = [each.name for each in case.streams] + [each.name for each in case.utilities]
        members: Any = grid(Member, len(case.limits.required), len(names))
        for row, (hot, cold) in zip(members, case.limits.required, strict=True):
            named = {*case.sides_named(hot, hot=True), *case.sides_named(cold, hot=False)}
            row["named"] = [name in named for name in names]
        copy = super().prepared(case)
        object.__setattr__(copy, "members", members)
        return copy

    def excess(self, plant: Plant, network: Layout) -> float:
        missing, nearest = 0.0, KEPT
        for match in range(len(self.members)):
            members, most = self.members[match], 0.0
            for index in range(len(network.units)):
                unit = network.units[index]
                is_unit = unit.active and unit.role < SPLITTER
                if is_unit and members[unit.hot].named and members[unit.cold].named:
                    most = max(most, _share_carried(plant, unit, network.states[index]))
            short = ONE_TOO_MANY * (1.0 - most / LEAST_SHARE)
            missing, nearest = missing + max(short, 0.0), max(nearest, short)
        return missing if missing > 0.0 else nearest


def _share_carried(plant: Plant, unit: Slot, states: Table[State]) -> float:
    """A unit's duty over all periods, against that of the smaller of its streams."""
    carried, smaller = 0.0, math.inf
    for side in (unit.hot, unit.cold):
        if side < plant.stream_count:
            duty = 0.0
            for period in range(len(states)):
                duty += plant.conditions[side, period].duty
            smaller = min(smaller, duty)
    for period in range(len(states)):
        carried += states[period].duty
    return carried / smaller if smaller > 0.0 else 0.0
