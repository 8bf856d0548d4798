"""A block as a nonlinear programme with a logarithmic barrier: its values and their slopes.

Each installed area is a variable, held above every period's need, so the cost has no kink. All
figures come from the configured kernels, and costs are in the chain's cost scale.
"""

from __future__ import annotations

import math

import attrs

from henforge._compiler.records import Grid, Record, Table, grid, record, table
from henforge._engine.chain import Chain, evaluate_as, undo
from henforge._engine.costing import TOLERANCE, cost_unit
from henforge._engine.draft import Count, Draft
from henforge._engine.newton.block import MOST_UNITS, Block, empty_block, rebalance, turn
from henforge._engine.newton.skyline import Cell
from henforge._engine.plant import OPEN_END, SPLITTER

# The limits of one unit in one period, each of which must stay positive.
DUTY, HOT_END, COLD_END, INSIDE, SPARE_AREA = range(5)
LIMITS = 5

_STEP = 1e-7
_LEAST_PRICE = 1e-9  # so that an area which costs nothing stays finite


class Limit(Record):
    """A quantity that must stay positive, and its Lagrange multiplier."""

    value: float
    multiplier: float


class Need(Record):
    """A unit in a period in which it works, with the prices of a kW and of its needed area."""

    unit: int
    period: int
    duty_price: float
    area_price: float


class Installed(Record):
    """A unit and its needs. Its areas are in `scale` m², which is 0 if it is not sized by area.

    `drag` holds back an area that has met a step in its cost, such as another number of shells.
    """

    unit: int
    first_need: int
    end_need: int
    scale: float
    price: float
    area: float
    drag: float
    equation: int


@attrs.frozen(kw_only=True, eq=False)
class Programme:
    """`limits[need, kind]`, infinite where there is none; `slopes[need × LIMITS + kind, knob]`."""

    block: Block
    count: Count
    installed: Table[Installed]
    needs: Table[Need]
    limits: Grid[Limit]
    slopes: Grid[Cell]


def empty_programme(net: Draft, free_splits: bool) -> Programme:
    needs = net.plant.period_count * MOST_UNITS
    return Programme(
        block=empty_block(net, free_splits),
        count=record(Count),
        installed=table(Installed, MOST_UNITS),
        needs=table(Need, needs),
        limits=grid(Limit, needs, LIMITS),
        slopes=grid(Cell, needs * LIMITS, MOST_UNITS),
    )


def pose(chain: Chain, programme: Programme) -> None:
    """Set up the programme of the block in hand, at the current network."""
    net, units, place = chain.net, programme.block.units, 0
    programme.count.size = 0
    for position in range(units.count.size):
        index = units.members[position]
        unit, installed = net.units[index], programme.installed[programme.count.size]
        if unit.role == SPLITTER:
            continue
        programme.count.size += 1
        installed.unit, installed.first_need, installed.drag = index, place, 0.0
        installed.scale = 0.0 if unit.custom else unit.area
        for period in range(net.plant.period_count):
            state, need = net.states[index, period], programme.needs[place]
            if state.duty > 0.0:
                place += 1
                need.unit, need.period = index, period
                area, load = state.area, state.utility_load
                state.area += _STEP * installed.scale
                need.area_price = _marginal(chain, index)
                state.area, state.utility_load = area, load + _STEP * state.duty
                need.duty_price = _marginal(chain, index) / state.duty if load > 0.0 else 0.0
                state.utility_load = load
                for kind in range(LIMITS):
                    programme.limits[place - 1, kind].multiplier = 0.0
        installed.end_need = place


def price_areas(chain: Chain, programme: Programme) -> None:
    """Take the marginal cost of each installed area from the current network."""
    for row in range(programme.count.size):
        installed = programme.installed[row]
        chain.net.units[installed.unit].area += _STEP * installed.scale
        installed.price = max(_LEAST_PRICE, _marginal(chain, installed.unit))


def _marginal(chain: Chain, index: int) -> float:
    """The slope of a unit's score, after one step in a figure of it. The slot is put back."""
    net = chain.net
    cost_unit(net, index)
    rise = net.units[index].score - net.saved.units[index].score
    net.units[index] = net.saved.units[index]
    return rise / (_STEP * chain.status.scale)


def _limit(net: Draft, installed: Installed, period: int, kind: int) -> float:
    state = net.states[installed.unit, period]
    if kind == DUTY:
        return state.duty
    if kind == SPARE_AREA:
        return installed.area - state.area / installed.scale if installed.scale else math.inf
    if net.units[installed.unit].role == OPEN_END:
        return math.inf
    if kind == INSIDE:
        return state.margin + 2.0 * TOLERANCE
    return (state.hot.margin if kind == HOT_END else state.cold.margin) + 2.0 * TOLERANCE


def merit(chain: Chain, programme: Programme, barrier: float) -> float:
    """Read the limits off the evaluated network, and give its objective with the barrier's part."""
    net, total = chain.net, chain.net.totals.objective / chain.status.scale
    for row in range(programme.count.size):
        installed = programme.installed[row]
        if installed.scale > 0.0:
            total += installed.price * _leave_spare(net, programme, installed, barrier)
        for place in range(installed.first_need, installed.end_need):
            product = 1.0
            for kind in range(LIMITS):
                limit = _limit(net, installed, programme.needs[place].period, kind)
                programme.limits[place, kind].value = limit
                if not limit > 0.0:
                    return math.inf
                product *= limit if limit < math.inf else 1.0
            total -= barrier * math.log(product)
    return total


def _leave_spare(net: Draft, programme: Programme, installed: Installed, barrier: float) -> float:
    """Choose the area at which the barrier's push equals its price. Returns the part to spare."""
    states, most = net.states[installed.unit], 0.0
    for period in range(len(states)):
        most = max(most, states[period].area / installed.scale)
    installed.area = most + barrier / installed.price
    for _ in range(4 if len(states) > 1 else 0):  # Newton's method, on the reciprocal of the push
        push = fall = 0.0
        for place in range(installed.first_need, installed.end_need):
            nearness = 1.0 / _limit(net, installed, programme.needs[place].period, SPARE_AREA)
            push, fall = push + nearness, fall + nearness * nearness
        installed.area += (barrier * push / installed.price - 1.0) * push / fall
    return installed.area - most


def differentiate(chain: Chain, programme: Programme, knobs: int) -> bool:
    """Take the slopes. Periods do not act on each other, so one evaluation serves them all."""
    net, block = chain.net, programme.block
    for knob in range(knobs):
        for period in range(net.plant.period_count):
            if knob < block.freedom[period].knobs:
                turn(net, block, period, knob, _STEP)
                rebalance(net, block, period)
        evaluated = evaluate_as(chain, False) < math.inf
        for row in range(programme.count.size):
            installed = programme.installed[row]
            moved = net.touched_units.contains[installed.unit]
            for place in range(installed.first_need, installed.end_need):
                for kind in range(LIMITS):
                    limit, slope = programme.limits[place, kind].value, 0.0
                    if moved and limit < math.inf:
                        period = programme.needs[place].period
                        slope = (_limit(net, installed, period, kind) - limit) / _STEP
                    programme.slopes[place * LIMITS + kind, knob].value = slope
        undo(chain)
        if not evaluated:
            return False
    return True
