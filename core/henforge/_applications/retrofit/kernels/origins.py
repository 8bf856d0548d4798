"""The existing plant as kernels read it: where each unit stands, and what may be done to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from henforge._api import Case, Splitter
from henforge._applications.retrofit.site import Site
from henforge.plugin import (
    BRANCH,
    MIX,
    NOWHERE,
    PASS,
    SPLIT,
    Grid,
    Plant,
    Record,
    Slot,
    Table,
    grid,
    table,
)
from henforge.plugin.standing import is_standing


class Origin(Record):
    """An existing unit: its positions on today's paths, and the capital of its own that it has."""

    on_hot: int
    on_cold: int
    locked: bool
    in_service: bool
    extra_capital: float


class Fork(Record):
    """The positions of a splitter's three steps. `flipped` reads its second branch first.

    It is `kept` if both networks have it, and `free` if it may be read either way.
    """

    split: int
    branch: int
    mix: int
    kept: bool
    free: bool
    flipped: bool


class Line(Record):
    """A stream today: how many splitters it has, and whether it may get more."""

    forks: int
    may_split: bool


@attrs.frozen(eq=False)
class Origins:
    """`units[identity]`, `lines[stream]`, and a stream's splitters in `forks[stream]`."""

    units: Table[Origin]
    lines: Table[Line]
    forks: Grid[Fork]


def origins_of(site: Site, case: Case) -> Origins:
    """A unit's identity is its place in the existing network."""
    network = site.network
    identities = {unit.name: index for index, unit in enumerate(network.units)}
    units, lines = table(Origin, len(identities)), table(Line, len(case.streams))
    for index, unit in enumerate(network.units):
        origin = units[index]
        origin.on_hot = origin.on_cold = NOWHERE
        origin.locked, origin.in_service = unit.name in case.retrofit.locked, unit.in_service
        origin.extra_capital = site.extra_capital.get(unit.name, 0.0)
    paths = [list(_steps(network.paths.get(stream.name, ()))) for stream in case.streams]
    forks = grid(Fork, len(paths), max(sum(mark == SPLIT for _, mark in path) for path in paths))
    for index, (stream, path) in enumerate(zip(case.streams, paths, strict=True)):
        line, opened = lines[index], list[Fork]()
        line.may_split = site.may_split(case, stream)
        for position, (name, mark) in enumerate(path):
            if mark == PASS:
                setattr(units[identities[name]], "on_hot" if stream.is_hot else "on_cold", position)
            elif mark == SPLIT:
                opened.append(forks[index, line.forks])
                opened[-1].split, line.forks = position, line.forks + 1
            elif mark == BRANCH:
                opened[-1].branch = position
            else:
                opened.pop().mix = position
    return Origins(units, lines, forks)


def _steps(path: Sequence[Any]) -> Iterator[tuple[str, int]]:
    for step in path:
        if isinstance(step, Splitter):
            for mark, branch in zip((SPLIT, BRANCH), step.branches, strict=True):
                yield "", mark
                yield from _steps(branch)
            yield "", MIX
        else:
            yield step, PASS


def home_on(origins: Origins, plant: Plant, unit: Slot, stream: int) -> int:
    """A working unit's position on this stream today, or NOWHERE if it is not on it today."""
    if not (unit.active and is_standing(plant, unit)):
        return NOWHERE
    hardware, origin = plant.standing[unit.identity], origins.units[unit.identity]
    if stream == hardware.hot:
        return origin.on_hot
    return origin.on_cold if stream == hardware.cold else NOWHERE
