"""A move for units that carry heat between periods, where no route within a period can serve."""

import math

import attrs

from henforge.plugin import (
    MATCH,
    NOWHERE,
    Draft,
    Method,
    Move,
    add_unit,
    chance,
    log_uniform,
    pick_partner,
    pick_stream,
    pick_type,
    pick_unit,
    remove_unit,
    set_duty,
    uniform,
)
from henforge_plugins.moves.shifting import ALL_PERIODS, draw_period, draw_share, weight

_NEW_STORE = 0.2
_REMOVAL = 0.3


@attrs.frozen
class ChargeStore(Move):
    """Adds, changes, joins or removes stores. Heaters and coolers make up for it."""

    name = "charge-store"
    weight: float = weight(6.0)

    def applies(self, method: Method) -> bool:
        return any(unit_type.stores for unit_type in method.units)

    def propose(self, net: Draft) -> bool:
        fresh = chance(net.random, _NEW_STORE)
        index = _new_store(net) if fresh else pick_unit(net, MATCH)
        if index == NOWHERE or not net.kinds[net.units[index].type].stores:
            return False
        unit, only = net.units[index], draw_period(net)
        if not fresh and chance(net.random, _REMOVAL):
            return _remove_into_another(net, index)
        rising = fresh or chance(net.random, 0.5)
        share = (
            draw_share(net, 0.4, 1.5)
            if rising
            else log_uniform(net.random, 3.0) * uniform(net.random)
        )
        for period in range(net.plant.period_count):
            state = net.states[index, period]
            net.amounts[period] = state.cold.load + net.states[unit.cold, period].duty
            if only in (ALL_PERIODS, period):
                change = net.states[unit.hot, period].duty if rising else -state.duty
                set_duty(net, index, period, state.duty + share * change)
        return _fit_to_cold_side(net, index)


def _new_store(net: Draft) -> int:
    stream, type_ = pick_stream(net), pick_type(net, MATCH)
    partner = pick_partner(net, stream)
    if partner == NOWHERE or not net.kinds[type_].stores:
        return NOWHERE
    return add_unit(net, type_, stream, partner)


def _remove_into_another(net: Draft, index: int) -> bool:
    """Take a store out. If another of the same two streams is drawn, that takes over its load."""
    unit, other = net.units[index], pick_unit(net, MATCH)
    remove_unit(net, index)
    if other in (NOWHERE, index) or not net.kinds[net.units[other].type].stores:
        return True
    if net.units[other].hot == unit.hot and net.units[other].cold == unit.cold:
        for period in range(net.plant.period_count):
            set_duty(
                net, other, period, net.states[other, period].duty + net.states[index, period].duty
            )
    return True


def _fit_to_cold_side(net: Draft, index: int) -> bool:
    """Scale a store down to deliver no more than `net.amounts`. False if it is then empty."""
    unit, states = net.units[index], net.states[index]
    net.carriers[unit.type](net.plant, unit, states)
    factor, total = math.inf, 0.0
    for period in range(len(states)):
        if states[period].cold.load > 0.0:
            factor = min(factor, 1.0, net.amounts[period] / states[period].cold.load)
    for period in range(len(states) if factor < math.inf else 0):
        set_duty(net, index, period, factor * states[period].duty)
        total += states[period].duty
    return total > 0.0
