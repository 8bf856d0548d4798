"""Reads costs and margins off a fixed structure, with their slopes, for the polish."""

from __future__ import annotations

import math

import attrs

from henforge._compiler.records import Floats, Grid, Ints, Record, Table
from henforge._engine.balancing import divide_flows, remainder
from henforge._engine.chain import Chain, accept, evaluate, undo
from henforge._engine.costing import cost_unit, deliver_loads, size_unit
from henforge._engine.draft import Draft, commit, revert, touch_unit
from henforge._engine.editing import remove_unit, set_duty, touch_loads
from henforge._engine.plant import SPLITTER

# What a knob turns. A custom unit's variable n is VARIABLE + n.
DUTY, LEAN, INSTALLED_AREA, VARIABLE = range(4)

LEAST_DUTY = 1e-11
"""In knob units. A duty stays above it while it is tuned, so that its margins stay defined."""

STEP = 1e-7


class Knob(Record):
    """A continuous variable. Its `value`, times `scale`, is the quantity (or a lean's log)."""

    unit: int
    period: int
    turns: int
    scale: float
    value: float


class Reading(Record):
    """A unit in one period. `cost` is its whole score, in the first period's reading.

    `excess` is that of the constraint which it is nearest to breaking.
    """

    cost: float
    hot_margin: float
    cold_margin: float
    margin: float
    area: float
    installed: float
    duty: float
    bought: float
    excess: float


class Figure(Record):
    """What one kernel says of the whole network."""

    value: float


class Extent(Record):
    knobs: int
    units: int


@attrs.frozen(kw_only=True, eq=False)
class Probe:
    """Knobs, and the units that they affect: `row_of[slot]` is a unit's place among those.

    `readings` holds one block of rows for the knobs as set, then one for a step of each.
    `installed[slot]`, where positive, stands in for a unit's largest area.
    `wholes` has a row for each block: the objective's own part, then each constraint's excess.
    """

    extent: Extent
    knobs: Table[Knob]
    units: Ints
    row_of: Ints
    installed: Floats
    readings: Grid[Reading]
    wholes: Grid[Figure]


def read(chain: Chain, probe: Probe) -> None:
    """Set the knobs and take the first block of readings. This overwrites the current network."""
    net = chain.net
    for index in range(probe.extent.knobs):
        _turn(net, probe, probe.knobs[index], 0.0)
    for row in range(probe.extent.units):
        touch_unit(net, probe.units[row])
    _refresh(chain, probe, 0)
    commit(net)


def read_steps(chain: Chain, probe: Probe) -> None:
    """After `read`, take a block of readings for a small step of each knob."""
    net, rows = chain.net, probe.extent.units
    for index in range(probe.extent.knobs):
        first = (index + 1) * rows
        for row in range(rows):
            for period in range(net.plant.period_count):
                probe.readings[first + row, period] = probe.readings[row, period]
        knob = probe.knobs[index]
        installed = probe.installed[knob.unit]
        _turn(net, probe, knob, STEP)
        _refresh(chain, probe, index + 1)
        probe.installed[knob.unit] = installed
        revert(net)


def keep_if_better(chain: Chain, probe: Probe) -> bool:
    """Set the knobs as an ordinary move, and accept it if it is feasible and cheaper."""
    net = chain.net
    for index in range(probe.extent.knobs):
        knob = probe.knobs[index]
        _turn(net, probe, knob, 0.0)
        if knob.turns == DUTY and knob.value < 10.0 * LEAST_DUTY:
            set_duty(net, knob.unit, knob.period, 0.0)
    for row in range(probe.extent.units):
        index = probe.units[row]
        loaded = index < net.plant.stream_count
        for period in range(net.plant.period_count):
            loaded = loaded or net.states[index, period].duty > 0.0
        if not loaded:
            remove_unit(net, index)
    if evaluate(chain) < chain.status.current:
        accept(chain)
        return True
    undo(chain)
    return False


def _turn(net: Draft, probe: Probe, knob: Knob, step: float) -> None:
    quantity = (knob.value + step) * knob.scale
    if knob.turns == DUTY:
        set_duty(net, knob.unit, knob.period, quantity)
    elif knob.turns == INSTALLED_AREA:
        probe.installed[knob.unit] = quantity
        touch_unit(net, knob.unit)
    else:
        state = net.states[knob.unit, knob.period]
        if knob.turns == LEAN:
            state.lean = math.exp(min(8.0, max(-8.0, quantity)))
        else:
            state.variables[knob.turns - VARIABLE] = quantity
        touch_loads(net, knob.unit)


def _refresh(chain: Chain, probe: Probe, block: int) -> None:
    """Like an evaluation, but no unit comes or goes, and a closer's duty may be negative."""
    net, plant = chain.net, chain.net.plant
    first, wholes = block * probe.extent.units, probe.wholes[block]
    chain.status.evaluations += 1
    deliver_loads(net)
    for position in range(net.touched_streams.count.size):
        stream = net.touched_streams.members[position]
        for period in range(plant.period_count):
            least = LEAST_DUTY * plant.conditions[stream, period].duty
            left = max(least, remainder(net, stream, period)) if net.units[stream].active else 0.0
            state = net.states[stream, period]
            state.duty = state.hot.load = state.cold.load = left
        touch_unit(net, stream)
        divide_flows(net, stream)
    net.simulate(net)
    for position in range(net.touched_units.count.size):
        index = net.touched_units.members[position]
        if net.units[index].role != SPLITTER:
            _take_reading(net, probe, index, probe.readings[first + probe.row_of[index]])
    for score in range(len(net.network_scores)):
        wholes[0].value = net.network_scores[score](plant, net.live)
    for rule in range(len(net.network_rules)):
        wholes[1 + rule].value = net.network_rules[rule](plant, net.live)


def _take_reading(net: Draft, probe: Probe, index: int, readings: Table[Reading]) -> None:
    plant, unit = net.plant, net.units[index]
    size_unit(net, index)
    if probe.installed[index] > 0.0:
        unit.area = probe.installed[index]
    if unit.bypassed:  # the charge is a step, which a gradient method cannot see past
        unit.extra_capital -= plant.bypass_charge
    cost_unit(net, index)
    nearest = -math.inf
    for rule in range(len(net.unit_rules) if unit.active and unit.role < SPLITTER else 0):
        excess = net.unit_rules[rule](plant, unit, net.states[index])
        if excess != 0.0:  # a rule that only says "kept" must not hide one that says by how much
            nearest = max(nearest, excess)
    for period in range(plant.period_count):
        state, reading = net.states[index, period], readings[period]
        reading.cost = unit.score if period == 0 else 0.0
        reading.hot_margin, reading.cold_margin = state.hot.margin, state.cold.margin
        reading.margin, reading.area, reading.installed = state.margin, state.area, unit.area
        reading.duty = remainder(net, index, period) if index < plant.stream_count else state.duty
        reading.bought, reading.excess = state.utility_load, nearest
