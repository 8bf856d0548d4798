"""Puts a method's kernels and fresh working memory together into drafts and chains."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from henforge._compiler.records import grid, record, table
from henforge._engine.archive import empty_archive
from henforge._engine.assembly.conversion import standing_hardware
from henforge._engine.chain import Budget, Chain, Odds, Status
from henforge._engine.chance import Random
from henforge._engine.components.base import Component, overrides
from henforge._engine.components.equipment import UnitType
from henforge._engine.components.method import Method
from henforge._engine.components.rules import Constraint, Objective
from henforge._engine.draft import Bounds, Count, Draft, Kind, Link, include, index_set
from henforge._engine.layout import MAX_VARIABLES, Layout, empty_layout
from henforge._engine.plant import FITTING, Plant
from henforge._model.errors import PluginError
from henforge._model.network import Network, Splitter, walk

_MOST_SHELVES = 9
_SHELF_ROOM = 2000
"""Streams times periods. Each shelf's network is checked at the end, slowly if it is large."""


@attrs.frozen
class Capacity:
    """Room for units and splitters in all, and for steps on one stream."""

    slots: int
    path_length: int

    @classmethod
    def for_search(cls, method: Method, start: Network | None) -> Capacity:
        """Several times what a good network of the case needs, and more than the start needs."""
        streams = method.case.streams
        hot = sum(stream.is_hot for stream in streams)
        partners = max(hot, len(streams) - hot)
        needed = cls.for_network(start) if start else cls(0, 0)
        return cls(
            max(5 * len(streams), needed.slots + len(streams)) + 40,
            max(3 * partners, needed.path_length) + 30,
        )

    @classmethod
    def for_network(cls, network: Network) -> Capacity:
        """Just enough for a network and its streams' closers."""
        paths = [list(walk(path)) for path in network.paths.values()]
        splitters = [sum(isinstance(step, Splitter) for step in path) for path in paths]
        lengths = [len(path) + 2 * count for path, count in zip(paths, splitters, strict=True)]
        return cls(len(network.units) + sum(splitters) + len(paths), max(lengths, default=0) + 1)


def build_draft(method: Method, plant: Plant, capacity: Capacity, random: Random) -> Draft:
    """An empty draft. Each gets components of its own, so kernels may keep state in them."""
    case = method.case
    live = empty_layout(plant, capacity.slots, capacity.path_length)
    types = [unit_type.prepared(case) for unit_type in method.units]
    kinds, bounds = table(Kind, len(types)), grid(Bounds, len(types), MAX_VARIABLES)
    for index, unit_type in enumerate(types):
        variables = unit_type.variables(case)
        if len(variables) > MAX_VARIABLES:
            raise PluginError(f"[units] {unit_type.name} has more than {MAX_VARIABLES} variables.")
        kind = kinds[index]
        kind.role, kind.custom, kind.variable_count = (
            unit_type.role,
            index > FITTING,
            len(variables),
        )
        kind.stores = unit_type.stores
        for place, variable in enumerate(variables):
            bounds[index, place].low, bounds[index, place].high = variable.low, variable.high
    focus = index_set(plant.stream_count)
    for stream in range(plant.stream_count):
        include(focus, stream)
    representation = method.representation.prepared(case)
    constraints = [constraint.prepared(case) for constraint in method.constraints]
    objective = method.objective.prepared(case)
    return Draft(
        **attrs.asdict(live, recurse=False),
        plant=attrs.evolve(plant, standing=standing_hardware(method)) if method.standing else plant,
        random=random,
        live=live,
        saved=layout_like(live, plant),
        touched_units=index_set(capacity.slots),
        touched_streams=index_set(plant.stream_count),
        focus=focus,
        visited=index_set(plant.stream_count),
        route=table(Link, plant.stream_count + 8),
        route_length=record(Count),
        amounts=np.zeros(plant.period_count),
        grafted=np.zeros(capacity.slots, np.int64),
        kinds=kinds,
        bounds=bounds,
        place=representation.place,
        repair=representation.repair,
        simulate=method.simulator.prepared(case).simulate,
        deliverers=tuple(t.delivered for t in types) if len(types) > FITTING + 1 else (),
        # A fitting is never placed, so its place in this list is filled with a kernel in use.
        sizers=tuple((types[0] if t.role == FITTING else t).size for t in types),
        fittings=tuple(t.size for t in types if t.role == FITTING and _matters(t, method)),
        capital=method.cost.prepared(case).capital,
        carriers=tuple(t.carry for t in types) if any(t.stores for t in types) else (),
        unit_rules=_own(constraints, Constraint, "unit_excess"),
        network_rules=_own(constraints, Constraint, "excess"),
        unit_scores=_own([objective], Objective, "of_unit"),
        network_scores=_own([objective], Objective, "of_network"),
    )


def _matters(fitting: UnitType, method: Method) -> bool:
    """A unit that stands may be too large even in a single period, which no case can tell."""
    return bool(method.standing) or fitting.matters(method.case)


def _own(components: Iterable[Component], base: type[Component], kernel: str) -> tuple[Any, ...]:
    """The kernels of a name that these components have written."""
    return tuple(getattr(each, kernel) for each in components if overrides(each, base, kernel))


def layout_like(layout: Layout, plant: Plant) -> Layout:
    """An empty layout of the same capacity."""
    return empty_layout(plant, len(layout.units), len(layout.steps[0]))


def build_chain(method: Method, net: Draft) -> Chain:
    """A chain on a draft, with no budget yet."""
    case = method.case
    moves = [move.prepared(case) for move in method.moves if move.applies(method)]
    moves = moves or list(method.moves)
    odds = table(Odds, len(moves))
    for index, total in enumerate(itertools.accumulate(move.weight for move in moves)):
        odds[index].weight, odds[index].cumulative = moves[index].weight, total
    shelves = min(_MOST_SHELVES, 2 + _SHELF_ROOM // (len(case.streams) * len(case.periods)))
    status = record(Status)
    status.current = status.candidate = status.best = math.inf
    return Chain(
        net=net,
        status=status,
        budget=record(Budget),
        best=layout_like(net.live, net.plant),
        units_since_best=index_set(len(net.units)),
        streams_since_best=index_set(len(net.paths)),
        odds=odds,
        moves=tuple(move.propose for move in moves),
        accepts=method.acceptance.prepared(case).accept,
        cool=method.cooling.prepared(case).cool,
        archive=empty_archive(net.live, shelves),
        levels=_own([method.objective.prepared(case)], Objective, "level"),
    )
