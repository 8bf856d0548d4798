"""The moves that undo a change. Without them, changes only pile up."""

from __future__ import annotations

import attrs

from henforge._applications.retrofit.kernels.origins import Origins, home_on
from henforge.plugin import (
    ANY_UTILITY,
    IN_USE,
    NOWHERE,
    PASS,
    SPLITTER,
    Draft,
    Move,
    add_unit,
    below,
    chance,
    change_side,
    extend_route,
    find_route,
    insert_step,
    is_closer,
    is_stream,
    lift,
    log_uniform,
    may_match,
    other_side,
    pick_unit,
    position_of,
    remove_splitter,
    room,
    shift_route,
    touch_loads,
)
from henforge.plugin.standing import identify, slot_of

_NEW_UTILITY = 0.15  # how often a route may end at a heater or cooler that is idle
_ALL_THE_ROOM = 0.3


@attrs.frozen(kw_only=True)
class PutBack(Move):
    """Puts a side of an existing unit back where it was, or the unit back in service."""

    name = "put-back"
    representations = ("nodes",)

    origins: Origins

    def propose(self, net: Draft) -> bool:
        identity = _pick_identity(self.origins, net)
        if identity == NOWHERE:
            return False
        index, hardware = slot_of(net.live, identity), net.plant.standing[identity]
        if index == NOWHERE:
            return _reinstate(self.origins, net, identity)
        hot_first, unit = chance(net.random, 0.5), net.units[index]
        changed = False
        for turn in range(2 if chance(net.random, 0.3) else 1):
            hot = hot_first == (turn == 0)
            side, home = (unit.hot, hardware.hot) if hot else (unit.cold, hardware.cold)
            if side != home:
                if not _repipe(self.origins, net, index, side, home):
                    return False
                changed = True
            elif is_stream(net, side):
                before = position_of(net, side, index)
                if not _go_home(self.origins, net, index, side):
                    return False
                changed = changed or position_of(net, side, index) != before
        return changed


@attrs.frozen(kw_only=True)
class Reuse(Move):
    """Gives a unit's work to an existing unit, which hands over its own, or to a new one."""

    name = "reuse"

    origins: Origins

    def propose(self, net: Draft) -> bool:
        index = pick_unit(net, NOWHERE)
        identity = NOWHERE if chance(net.random, 0.1) else _pick_identity(self.origins, net)
        if index == NOWHERE or net.units[index].identity == identity:
            return False
        own = net.units[index].identity
        other = NOWHERE if identity == NOWHERE else slot_of(net.live, identity)
        if not _can_be(net, index, identity):
            return False
        identify(net, index, identity)
        if other != NOWHERE and _can_be(net, other, own):
            identify(net, other, own)
        return True


def _pick_identity(origins: Origins, net: Draft) -> int:
    """An existing unit on a stream that the moves may start from, or NOWHERE."""
    if len(origins.units) == 0:
        return NOWHERE
    identity = below(net.random, len(origins.units))
    hardware = net.plant.standing[identity]
    near = net.focus.contains[min(hardware.hot, hardware.cold)]
    return identity if near and origins.units[identity].in_service else NOWHERE


def _can_be(net: Draft, index: int, identity: int) -> bool:
    """Exchangers, heaters and coolers can do one another's work. A custom unit has its type."""
    if identity == NOWHERE:
        return True
    unit, type_ = net.units[index], net.plant.standing[identity].type
    return unit.type == type_ or not (unit.custom or net.kinds[type_].custom)


def _ending(net: Draft) -> int:
    return ANY_UTILITY if chance(net.random, _NEW_UTILITY) else IN_USE


def _reinstate(origins: Origins, net: Draft, identity: int) -> bool:
    hardware = net.plant.standing[identity]
    index = add_unit(net, hardware.type, hardware.hot, hardware.cold)
    if index == NOWHERE:
        return False
    identify(net, index, identity)
    for side in (hardware.hot, hardware.cold):
        if is_stream(net, side) and not _go_home(origins, net, index, side):
            return False
    for period in range(net.plant.period_count):
        net.amounts[period] = 0.0
    if not find_route(net, index, hardware.hot, 1.0, hardware.cold, _ending(net)):
        return False
    extend_route(net, index, 1.0)
    share = 1.0 if chance(net.random, _ALL_THE_ROOM) else log_uniform(net.random, 1.5)
    for period in range(net.plant.period_count):
        net.amounts[period] = share * room(net, period)
    shift_route(net)
    return net.units[index].active


def _repipe(origins: Origins, net: Draft, index: int, side: int, home: int) -> bool:
    """Put a side back on its stream or utility, and carry the load that this frees."""
    if is_stream(net, side) != is_stream(net, home):
        return False  # it has another role now, which only `reuse` can change
    if not may_match(net, other_side(net.units[index], side), home):
        return False
    if not is_stream(net, side):
        change_side(net, index, side, home)
        return True
    for period in range(net.plant.period_count):
        net.amounts[period] = net.states[index, period].duty
    if is_closer(net, index) or not find_route(net, index, side, -1.0, home, _ending(net)):
        return False
    shift_route(net)
    lift(net, side, index)
    change_side(net, index, side, home)
    return _go_home(origins, net, index, home)


def _go_home(origins: Origins, net: Draft, index: int, stream: int) -> bool:
    """Place a unit just after the one that comes before it today, or just before the next."""
    lift(net, stream, index)
    _drop_emptied_splitter(net, stream)
    steps, home = net.steps[stream], home_on(origins, net.plant, net.units[index], stream)
    after, before, earlier, later = 0, net.paths[stream].length, NOWHERE, NOWHERE
    for position in range(net.paths[stream].length):
        other = net.units[steps[position].unit]
        there = home_on(origins, net.plant, other, stream)
        if earlier < there < home:
            after, earlier = position + 1, there
        elif there > home and (later == NOWHERE or there < later):
            before, later = position, there
    first, last = min(after, before), max(after, before)
    touch_loads(net, index)
    return insert_step(net, stream, first + below(net.random, last - first + 1), index, PASS)


def _drop_emptied_splitter(net: Draft, stream: int) -> None:
    """Else a unit would often go back to the very branch that it has just left."""
    steps = net.steps[stream]
    for position in range(1, net.paths[stream].length):
        index = steps[position].unit
        if index == steps[position - 1].unit and net.units[index].role == SPLITTER:
            remove_splitter(net, index)
            return
