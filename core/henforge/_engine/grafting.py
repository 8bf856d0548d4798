"""Carries part of one network into another."""

from __future__ import annotations

from henforge._compiler.records import Ints
from henforge._engine.draft import Draft, touch_stream, touch_unit
from henforge._engine.editing import remove_unit
from henforge._engine.layout import Layout, other_side
from henforge._engine.paths import claim_slot, insert_step, remove_splitter
from henforge._engine.plant import MATCH, NOWHERE, SPLITTER
from henforge._engine.standing import identify, is_standing


def graft(net: Draft, donor: Layout, chosen: Ints) -> bool:
    """Give the streams whose entry in `chosen` is not 0 the donor's paths and units.

    A match between a chosen stream and another is cut, in both networks, and its load falls to
    the closers. False if the draft has no room; it must then be undone.
    """
    for stream in range(net.plant.stream_count):
        if chosen[stream]:
            _strip(net, stream)
    for index in range(len(donor.units)):
        net.grafted[index] = NOWHERE
    for stream in range(net.plant.stream_count):
        if chosen[stream] and not _take_path(net, donor, chosen, stream):
            return False
    return True


def _strip(net: Draft, stream: int) -> None:
    while net.paths[stream].length > 1:
        first = net.steps[stream, 0].unit
        index = first if first != stream else net.steps[stream, 1].unit
        if net.units[index].role == SPLITTER:
            remove_splitter(net, index)
        else:
            remove_unit(net, index)
    net.paths[stream].length = 0
    touch_stream(net, stream)


def _take_path(net: Draft, donor: Layout, chosen: Ints, stream: int) -> bool:
    net.paths[stream].splitters = donor.paths[stream].splitters
    for position in range(donor.paths[stream].length):
        step = donor.steps[stream, position]
        unit = donor.units[step.unit]
        if unit.role == MATCH and not chosen[other_side(unit, stream)]:
            continue
        if net.grafted[step.unit] == NOWHERE:
            index = (
                stream if step.unit == stream else claim_slot(net, unit.type, unit.hot, unit.cold)
            )
            if index == NOWHERE:
                return False
            net.grafted[step.unit], net.units[index] = index, unit
            for period in range(net.plant.period_count):
                net.states[index, period] = donor.states[step.unit, period]
            if is_standing(net.plant, unit):  # the draft may have it at work on other streams
                identify(net, index, unit.identity)
            touch_unit(net, index)
        insert_step(net, stream, net.paths[stream].length, net.grafted[step.unit], step.mark)
    return True
