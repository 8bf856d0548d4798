"""Limits on how a network runs: its temperatures, and its use of utilities."""

import attrs

from henforge import Case
from henforge.plugin import (
    SPLITTER,
    Constraint,
    Layout,
    Plant,
    Slot,
    State,
    Table,
    inner_outlet,
)
from henforge_plugins.constraints.limit import KEPT

_PER_KELVIN = 0.01
_ROUNDING = 1e-7  # K, and as a share of a limit; well within what the check allows


@attrs.frozen
class TemperatureLimits(Constraint):
    """Each stream's `min_temperature` and `max_temperature`, on every branch and inside units."""

    name = "temperature-limits"

    def applies(self, case: Case) -> bool:
        return any((s.min_temperature, s.max_temperature) != (None, None) for s in case.streams)

    def unit_excess(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        beyond = KEPT
        for period in range(0 if unit.role == SPLITTER else len(states)):
            for side in (unit.hot, unit.cold):
                if side < plant.stream_count and plant.conditions[side, period].duty > 0.0:
                    outlet = inner_outlet(plant, unit, states[period], period, side)
                    limits = plant.sides[side]
                    beyond = max(
                        beyond,
                        limits.coldest - outlet if limits.is_hot else outlet - limits.hottest,
                    )
        return _PER_KELVIN * (beyond - _ROUNDING)


@attrs.frozen
class UtilityLimits(Constraint):
    """Each utility's `limit`, in every period."""

    name = "utility-limits"

    def applies(self, case: Case) -> bool:
        return any(utility.limit is not None for utility in case.utilities)

    def excess(self, plant: Plant, network: Layout) -> float:
        excess = 0.0
        for utility in range(plant.stream_count, len(network.uses)):
            for period in range(plant.period_count):
                condition = plant.conditions[utility, period]
                beyond = network.uses[utility, period].load - condition.limit
                # A limit at the pinch target leaves no room at all but this.
                if beyond > 5.0 * _ROUNDING * condition.limit + 1e-12 * condition.duty:
                    excess += beyond / condition.duty
        return excess
