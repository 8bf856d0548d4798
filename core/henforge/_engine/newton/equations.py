"""The primal-dual Newton equations of a programme, and how far their solution may be followed.

The curvature is that of A = Q / (U · LMTD). It is near enough for other units too, since it only
shapes the step, and the true cost judges the result.
"""

from __future__ import annotations

import math

from henforge._compiler.records import Table
from henforge._engine.draft import Draft
from henforge._engine.newton.block import MOST_UNITS, Freedom
from henforge._engine.newton.programme import (
    COLD_END,
    DUTY,
    HOT_END,
    LIMITS,
    SPARE_AREA,
    Installed,
    Programme,
)
from henforge._engine.newton.skyline import Cell, Skyline, add_row, empty_skyline
from henforge._engine.plant import SPLITTER

_TO_THE_BOUND = 0.95
_LONGEST_TURN = 0.5
_LEAST_KEPT = 0.1  # of a multiplier in one step, so that it stays positive


def empty_equations(periods: int) -> Skyline:
    unknowns = (periods + 1) * MOST_UNITS
    return empty_skyline(unknowns, 2 * MOST_UNITS * unknowns)


def assemble(net: Draft, programme: Programme, system: Skyline, barrier: float) -> None:
    """Write the equations: those of each period's knobs, then those of the installed areas."""
    freedoms = programme.block.freedom
    system.count.size = 0
    for period in range(len(freedoms)):
        for _ in range(freedoms[period].knobs):
            add_row(system, freedoms[period].before, 0.0, 0.0)
    for row in range(programme.count.size):
        installed = programme.installed[row]
        installed.equation = system.count.size
        if installed.scale > 0.0:
            add_row(system, 0, installed.drag, -installed.price)
        for place in range(installed.first_need, installed.end_need):
            for kind in range(LIMITS):
                if programme.limits[place, kind].value < math.inf:
                    _add_limit(net, programme, system, place, kind, barrier)
            if installed.scale > 0.0:
                _add_curvature(net, programme, system, installed, place)


def _add_limit(
    net: Draft, programme: Programme, system: Skyline, place: int, kind: int, barrier: float
) -> None:
    need, limit = programme.needs[place], programme.limits[place, kind]
    freedom, slopes = programme.block.freedom[need.period], programme.slopes[place * LIMITS + kind]
    push, first = barrier / limit.value, freedom.before
    if limit.multiplier == 0.0:
        limit.multiplier = push
    stiffness = limit.multiplier / limit.value
    if kind == DUTY:
        push -= need.duty_price
    if kind == SPARE_AREA:
        last = system.count.size - 1
        area = system.rows[last]
        area.right += push
        system.cells[area.origin + last].value += stiffness
        for knob in range(freedom.knobs):
            system.cells[area.origin + first + knob].value += stiffness * slopes[knob].value
        push += need.area_price
    _add_square(system, freedom, slopes, stiffness)
    for knob in range(freedom.knobs):
        row, pull = system.rows[first + knob], push * slopes[knob].value
        row.right += pull
        # A branch's change of temperature is exponential in the knob of its splitter.
        if net.units[programme.block.knobs[need.period, knob].unit].role == SPLITTER:
            system.cells[row.origin + first + knob].value += abs(pull)


def _add_curvature(
    net: Draft, programme: Programme, system: Skyline, installed: Installed, place: int
) -> None:
    """δ²A / A = 2 (δA / A − δQ / 2Q)² + (δ ln(ΔT₁ / ΔT₂))² / 6, without its concave term."""
    need, slopes, first = programme.needs[place], programme.slopes, place * LIMITS
    state, freedom = net.states[need.unit, need.period], programme.block.freedom[need.period]
    area = state.area / installed.scale
    cost = area * (programme.limits[place, SPARE_AREA].multiplier + need.area_price)
    hot_end, cold_end = state.hot.inlet - state.cold.outlet, state.hot.outlet - state.cold.inlet
    terms = system.factor  # free until the system is solved
    for knob in range(freedom.knobs):
        spare, duty = slopes[first + SPARE_AREA, knob].value, slopes[first + DUTY, knob].value
        terms[knob].value = spare / area + 0.5 * duty / state.duty
    _add_square(system, freedom, terms, 2.0 * cost)
    for knob in range(freedom.knobs):
        hot, cold = slopes[first + HOT_END, knob].value, slopes[first + COLD_END, knob].value
        terms[knob].value = hot / hot_end - cold / cold_end
    _add_square(system, freedom, terms, cost / 6.0)


def _add_square(system: Skyline, freedom: Freedom, slopes: Table[Cell], weight: float) -> None:
    for row in range(freedom.knobs):
        factor = weight * slopes[row].value
        origin = system.rows[freedom.before + row].origin + freedom.before
        for column in range(row + 1 if factor else 0):
            system.cells[origin + column].value += factor * slopes[column].value


def follow(programme: Programme, system: Skyline, barrier: float) -> float:
    """Move the multipliers, and give the share of the solved step that stays inside the limits."""
    freedoms, reach = programme.block.freedom, 1.0
    for knob in range(programme.installed[0].equation):
        reach = max(reach, abs(system.rows[knob].solution) / _LONGEST_TURN)
    for row in range(programme.count.size):
        installed = programme.installed[row]
        for place in range(installed.first_need, installed.end_need):
            freedom = freedoms[programme.needs[place].period]
            for kind in range(LIMITS):
                limit = programme.limits[place, kind]
                slopes = programme.slopes[place * LIMITS + kind]
                if limit.value == math.inf:
                    continue
                change = system.rows[installed.equation].solution if kind == SPARE_AREA else 0.0
                for knob in range(freedom.knobs):
                    change += slopes[knob].value * system.rows[freedom.before + knob].solution
                reach = max(reach, -change / (_TO_THE_BOUND * limit.value))
                balancing = (barrier - limit.multiplier * change) / limit.value
                limit.multiplier = max(_LEAST_KEPT * limit.multiplier, balancing)
    return 1.0 / reach
