"""A network as kernels hold it: units in slots, and a path of steps for each stream."""

from __future__ import annotations

from typing import Annotated

import attrs

from henforge._compiler.records import Floats, Grid, Record, Table, grid, record, table
from henforge._engine.plant import Plant

MAX_VARIABLES = 3

# What happens at a step. A splitter takes three: SPLIT, first branch, BRANCH, second branch, MIX.
PASS, SPLIT, BRANCH, MIX = range(4)


class Slot(Record):
    """A unit, in what is common to all periods.

    Slot n is the closer of stream n: the heater, cooler or open end that takes whatever the other
    units leave. It always exists, and is `active` only while it has a load. Any other slot is
    free unless it is active. A splitter has its stream as `hot`.

    A unit type sets `area` (installed), `shells`, `extra_capital` (beyond the cost law, not yet
    annualised) and `utility` (the one it buys, if any). The core sets the annual costs, and
    `score`, the unit's part of what the search minimises. A bypass sets `bypassed`, and
    `bypassable` where spare area would call for one. A `fouling` that is not negative replaces that
    of the two sides. `identity` is which of `plant.standing` it is, or NOWHERE for a new unit.
    """

    active: bool
    custom: bool
    bypassed: bool
    bypassable: bool
    type: int
    role: int
    hot: int
    cold: int
    stage: int
    utility: int
    shells: int
    bypass_side: int
    area: float
    extra_capital: float
    capital: float
    operating: float
    violation: float
    score: float
    fouling: float
    identity: int


class Port(Record):
    """One side of a unit in one period. At a splitter, `hot` and `cold` are its two branches.

    `share` of the stream's flow passes, having reached `entry` kW on the stream's curve.
    `margin` is how far the approach at this side's inlet exceeds the least allowed, in K.
    """

    load: float
    share: float
    entry: float
    inlet: float
    outlet: float
    margin: float


class State(Record):
    """A unit in one period.

    The search chooses `duty`, a custom unit's `variables`, and a splitter's `lean`: its branches'
    flows are in the ratio of their loads, times `lean`, so 1 gives isothermal mixing. `split`
    follows from that.

    A unit type sets `area` (required), `correction`, what it buys (`utility_load` and `power` in
    kW, `running_cost` a year), its `loss` to the surroundings in kW, and its margins: the ports',
    and `margin` for any other constraint.
    A negative margin is infeasible. A bypass sets `bypass` and `inner_approach`.
    """

    duty: float
    hot: Port
    cold: Port
    margin: float
    area: float
    correction: float
    utility_load: float
    power: float
    running_cost: float
    loss: float
    split: float
    lean: float
    bypass: float
    inner_approach: float
    variables: Annotated[Floats, MAX_VARIABLES]


class Step(Record):
    """One step of a path: a PASS through a unit, or a splitter's SPLIT, BRANCH or MIX."""

    unit: int
    mark: int


class Path(Record):
    """How many steps a stream's path has, and how many splitters."""

    length: int
    splitters: int


class Use(Record):
    """A utility's total load in a period. Kept only where the case limits a utility."""

    load: float


class Totals(Record):
    """Sums over the units. `broken` counts the infeasible ones, so rounding cannot hide one.

    `cost` is the total annual cost. `objective` is what the search minimises: the units' `score`,
    plus any part that only the whole network has. `excess` is how far that breaks its constraints.
    """

    cost: float
    violation: float
    broken: int
    units: int
    excess: float
    score: float
    objective: float


@attrs.frozen(kw_only=True, eq=False)
class Layout:
    """A whole network: `states[slot, period]`, `steps[stream, position]`, `uses[side, period]`."""

    units: Table[Slot]
    states: Grid[State]
    paths: Table[Path]
    steps: Grid[Step]
    uses: Grid[Use]
    totals: Totals


def empty_layout(plant: Plant, slots: int, path_length: int) -> Layout:
    """A layout with room for so many units, and so many steps on each stream."""
    return Layout(
        units=table(Slot, slots),
        states=grid(State, slots, plant.period_count),
        paths=table(Path, plant.stream_count),
        steps=grid(Step, plant.stream_count, path_length),
        uses=grid(Use, len(plant.sides) if plant.limited else 0, plant.period_count),
        totals=record(Totals),
    )


def other_side(unit: Slot, side: int) -> int:
    """The stream or utility that a unit joins to this one."""
    return unit.cold if unit.hot == side else unit.hot


def port_on(unit: Slot, state: State, side: int) -> Port:
    """The port through which a stream or utility passes."""
    return state.hot if unit.hot == side else state.cold


def is_feasible(totals: Totals) -> bool:
    """Whether no unit and no limit is broken."""
    return totals.broken == 0 and totals.excess == 0.0


def copy_unit(source: Layout, target: Layout, index: int) -> None:
    target.units[index] = source.units[index]
    states, copies = source.states[index], target.states[index]
    for period in range(len(states)):
        copies[period] = states[period]


def copy_path(source: Layout, target: Layout, stream: int) -> None:
    target.paths[stream] = source.paths[stream]
    steps, copies = source.steps[stream], target.steps[stream]
    for position in range(source.paths[stream].length):
        copies[position] = steps[position]


def copy_totals(source: Layout, target: Layout) -> None:
    totals, copy = source.totals, target.totals
    copy.cost, copy.violation, copy.excess = totals.cost, totals.violation, totals.excess
    copy.broken, copy.units = totals.broken, totals.units
    copy.score, copy.objective = totals.score, totals.objective
    for side in range(len(source.paths), len(source.uses)):
        for period in range(len(source.uses[side])):
            target.uses[side, period] = source.uses[side, period]


def copy_layout(source: Layout, target: Layout) -> None:
    """Make the target the same network as the source."""
    for index in range(len(source.units)):
        if index < len(source.paths) or source.units[index].active or target.units[index].active:
            copy_unit(source, target, index)
    for stream in range(len(source.paths)):
        copy_path(source, target, stream)
    copy_totals(source, target)
