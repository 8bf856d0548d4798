"""A network's structure and duties: all that is needed to simulate it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import attrs

STANDARD_UNITS = ("exchanger", "heater", "cooler", "splitter", "bypass")
"""The unit types of every run, in the order of their roles. Any other is a custom one."""


def _floats(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(float, values))


def _variables(values: Mapping[str, Iterable[float]]) -> Mapping[str, tuple[float, ...]]:
    return {name: _floats(series) for name, series in values.items()}


def _branches(branches: Iterable[Iterable[Step]]) -> tuple[Path, ...]:
    return tuple(tuple(branch) for branch in branches)


def _paths(paths: Mapping[str, Iterable[Step]]) -> Mapping[str, Path]:
    return {stream: tuple(path) for stream, path in paths.items()}


@attrs.frozen
class Unit:
    """An exchanger, heater, cooler or custom unit between two named streams or utilities.

    `duty` is the heat taken from the hot side in each period, in kW. Without a `type`, the two
    sides decide it. `variables` holds a custom unit's own variables, by name and period.
    `fouling` (m²K/kW) replaces the sum of its two sides' own.
    """

    name: str
    hot: str
    cold: str
    duty: tuple[float, ...] = attrs.field(converter=_floats)
    type: str | None = None
    variables: Mapping[str, tuple[float, ...]] = attrs.field(factory=dict, converter=_variables)
    fouling: float | None = None


@attrs.frozen
class Splitter:
    """Two branches that mix again. `split` is the first one's share of the flow in each period."""

    split: tuple[float, ...] = attrs.field(converter=_floats)
    branches: tuple[Path, ...] = attrs.field(converter=_branches)


Step = str | Splitter
Path = tuple[Step, ...]


@attrs.frozen
class Network:
    """The units, and for each process stream its steps from supply to target."""

    units: tuple[Unit, ...] = attrs.field(converter=tuple[Unit, ...])
    paths: Mapping[str, Path] = attrs.field(converter=_paths)


def walk(path: Iterable[Step]) -> Iterator[Step]:
    """Every step of a path in flow order: a splitter, then its first branch, then its second."""
    for step in path:
        yield step
        if isinstance(step, Splitter):
            for branch in step.branches:
                yield from walk(branch)
