"""Between the frozen Network that users see and the layout that kernels edit."""

from __future__ import annotations

import collections
import math
from collections.abc import Iterable, Iterator

from henforge._compiler.records import Table, table
from henforge._engine.assembly.plants import side_names
from henforge._engine.components.method import Method
from henforge._engine.draft import Draft, touch_everything, touch_unit
from henforge._engine.layout import BRANCH, MIX, PASS, SPLIT, Layout, Slot
from henforge._engine.paths import fill_slot
from henforge._engine.plant import (
    COOLER,
    HEATER,
    MATCH,
    NOWHERE,
    OPEN_END,
    SPLITTER,
    Hardware,
    Plant,
)
from henforge._model.network import Network, Splitter, Step, Unit, walk

_PREFIXES = {MATCH: "E", HEATER: "HT", COOLER: "CL"}
_ROUNDING = 5e-7  # of an area: what a solver leaves over it, and half of what the check allows


def role_between(plant: Plant, hot: int, cold: int) -> int:
    """The role of a unit between two sides, which is also the index of its standard type."""
    return HEATER if hot >= plant.stream_count else COOLER if cold >= plant.stream_count else MATCH


def standing_hardware(method: Method) -> Table[Hardware]:
    """The method's standing units, as kernels read them."""
    sides = {name: index for index, name in enumerate(side_names(method.case))}
    types = [unit_type.name for unit_type in method.units]
    streams, rows = len(method.case.streams), table(Hardware, len(method.standing))
    for index, standing in enumerate(method.standing):
        row, unit = rows[index], standing.unit
        row.hot, row.cold, row.approach = sides[unit.hot], sides[unit.cold], standing.approach
        role = HEATER if row.hot >= streams else COOLER if row.cold >= streams else MATCH
        row.type = types.index(unit.type) if unit.type else role
        row.fouling, row.usable = -1.0 if unit.fouling is None else unit.fouling, math.inf
        if unit.area is not None:
            row.area, row.shells = unit.area, unit.shells or 1
            row.usable = unit.area * (1 + standing.spare_area) * (1 + _ROUNDING)
    return rows


def load_network(net: Draft, method: Method, network: Network, *, closers: bool) -> dict[str, int]:
    """Replace the draft's network by a well-formed one, and give each unit's slot by name.

    With `closers`, each stream's last heater or cooler becomes its closer. Without, every unit
    keeps the duty that it has, and the closers are idle.
    """
    plant = net.plant
    sides = {name: index for index, name in enumerate(side_names(method.case))}
    types = {unit_type.name: index for index, unit_type in enumerate(method.units)}
    for index in range(plant.stream_count, len(net.units)):
        if net.units[index].active:
            net.units[index].active = False
            touch_unit(net, index)

    def type_of(unit: Unit) -> int:
        return (
            types[unit.type]
            if unit.type
            else role_between(plant, sides[unit.hot], sides[unit.cold])
        )

    utility_units = {unit.name for unit in network.units if type_of(unit) in (HEATER, COOLER)}
    identities = {each.unit.name: index for index, each in enumerate(method.standing)}
    slots: dict[str, int] = {}
    for index, stream in enumerate(method.case.streams):
        _fit_closer(net, index)
        last = [s for s in walk(network.paths.get(stream.name, ())) if _among(s, utility_units)]
        if closers and last and not stream.soft:
            slots[str(last[-1])] = index
    free = iter(range(plant.stream_count, len(net.units)))
    for unit in network.units:
        index = slots[unit.name] if unit.name in slots else slots.setdefault(unit.name, next(free))
        fill_slot(net, index, type_of(unit), sides[unit.hot], sides[unit.cold])
        net.units[index].identity = identities.get(unit.name, NOWHERE)
        if unit.fouling is not None:
            net.units[index].fouling = unit.fouling
        variables = method.units[type_of(unit)].variables(method.case)
        for period, duty in enumerate(unit.duty):
            state = net.states[index, period]
            state.duty = state.hot.load = state.cold.load = duty
            for place, variable in enumerate(variables):
                state.variables[place] = unit.variables[variable.name][period]
    for index, stream in enumerate(method.case.streams):
        steps = list(_flatten(net, index, network.paths.get(stream.name, ()), slots, free))
        if (index, PASS) not in steps:
            steps.append((index, PASS))
        net.paths[index].length = len(steps)
        net.paths[index].splitters = sum(mark == SPLIT for _, mark in steps)
        for position, (slot, mark) in enumerate(steps):
            net.steps[index, position].unit, net.steps[index, position].mark = slot, mark
    touch_everything(net)
    return slots


def _among(step: Step, names: set[str]) -> bool:
    return isinstance(step, str) and step in names


def _flatten(
    net: Draft, stream: int, path: Iterable[Step], slots: dict[str, int], free: Iterator[int]
) -> Iterator[tuple[int, int]]:
    for step in path:
        if isinstance(step, str):
            yield slots[step], PASS
            continue
        splitter = next(free)
        fill_slot(net, splitter, SPLITTER, stream, NOWHERE)
        for period, split in enumerate(step.split):
            net.states[splitter, period].split = split
        for mark, branch in zip((SPLIT, BRANCH), step.branches, strict=True):
            yield splitter, mark
            yield from _flatten(net, stream, branch, slots, free)
        yield splitter, MIX


def _fit_closer(net: Draft, stream: int) -> None:
    """Give a stream an idle closer on the cheapest utility that could serve it alone."""
    plant = net.plant
    is_hot = plant.sides[stream].is_hot
    periods = [p for p in range(plant.period_count) if plant.conditions[stream, p].duty > 0]

    def rank(utility: int) -> tuple[float, float]:
        lacking = price = 0.0
        for period in periods:
            own, other = plant.conditions[stream, period], plant.conditions[utility, period]
            for difference in (own.target - other.supply, own.supply - other.target):
                approach = difference if is_hot else -difference
                lacking += max(0.0, own.contribution + other.contribution - approach - 1e-9)
            price += plant.weights[period] * other.price
        return lacking, price

    utilities = [
        utility
        for utility in range(plant.stream_count, len(plant.sides))
        if plant.pairs[stream, utility].allowed or plant.pairs[utility, stream].allowed
    ]
    utility = min(utilities, key=rank) if utilities and not plant.sides[stream].soft else NOWHERE
    hot, cold = (stream, utility) if is_hot else (utility, stream)
    fill_slot(net, stream, COOLER if is_hot else HEATER, hot, cold)
    net.units[stream].active = False
    if utility == NOWHERE:
        net.units[stream].role = OPEN_END


def to_network(layout: Layout, method: Method) -> Network:
    """The network in a layout. New units are numbered in the order in which streams meet them.

    A unit that stood already has its own name, and the area and shells that it now needs to have.
    """
    case = method.case
    sides, periods = side_names(case), range(len(case.periods))
    units: dict[int, Unit] = {}
    counts: collections.Counter[str] = collections.Counter()

    tags = [each.unit.name for each in method.standing]
    taken = {*sides, *tags}  # a unit named like a stream would confuse

    def new_name(slot: Slot) -> str:
        prefix = _initials(method.units[slot.type].name) if slot.custom else _PREFIXES[slot.role]
        counts[prefix] += 1
        while f"{prefix}{counts[prefix]}" in taken:
            counts[prefix] += 1
        return f"{prefix}{counts[prefix]}"

    def name_of(index: int) -> str:
        if index not in units:
            slot, states = layout.units[index], layout.states[index]
            unit_type, stands = method.units[slot.type], 0 <= slot.identity < len(tags)
            variables = {
                variable.name: [states[period].variables[place] for period in periods]
                for place, variable in enumerate(unit_type.variables(case))
            }
            units[index] = Unit(
                tags[slot.identity] if stands else new_name(slot),
                sides[slot.hot],
                sides[slot.cold],
                [states[period].duty for period in periods],
                unit_type.name,
                variables,
                float(slot.fouling) if slot.fouling >= 0 else None,
                *((float(slot.area), max(1, int(slot.shells))) if stands else ()),
            )
        return units[index].name

    def branch(steps: Iterator[tuple[int, int]]) -> list[Step]:
        path: list[Step] = []
        for index, mark in steps:
            if mark in (BRANCH, MIX):
                break
            if mark == SPLIT:
                split = [layout.states[index, period].split for period in periods]
                path.append(Splitter(split, [branch(steps), branch(steps)]))
            elif layout.units[index].active and layout.units[index].role != OPEN_END:
                path.append(name_of(index))
        return path

    paths = {}
    for index, stream in enumerate(case.streams):
        steps = [layout.steps[index, place] for place in range(layout.paths[index].length)]
        paths[stream.name] = branch((int(step.unit), int(step.mark)) for step in steps)
    order = sorted(units, key=lambda index: layout.units[index].role)
    return Network(tuple(units[index] for index in order), paths)


def _initials(name: str) -> str:
    return "".join(word[:1] for word in name.split("-")).upper()
