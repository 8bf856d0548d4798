"""A network's structure, its duties, and what is installed: all that is needed to simulate it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import attrs

from henforge._model.case import Kind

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
class Bypass:
    """The share of one side's flow led round a unit in each period.

    A design adds the `approach` (K) that is left inside the unit, and the temperature at which the
    rest leaves it (`outlet`), before the two mix again.
    """

    side: Kind
    fraction: tuple[float, ...] = attrs.field(converter=_floats)
    approach: tuple[float, ...] = ()
    outlet: tuple[float, ...] = ()


@attrs.frozen
class Unit:
    """An exchanger, heater, cooler or custom unit between two named streams or utilities.

    `duty` is the heat taken from the hot side in each period, in kW. Without a `type`, the two
    sides decide it. `variables` holds a custom unit's own variables, by name and period.
    `fouling` (m²K/kW) replaces the sum of its two sides' own.

    An installed unit has an `area` (m²), in one shell unless `shells` says otherwise, and may leave
    its duty out. Its `bypass` is shut unless it is given. Sizing replaces these three, so they take
    no part in comparing networks. A unit that is not `in_service` passes no heat.
    """

    name: str
    hot: str
    cold: str
    duty: tuple[float, ...] = attrs.field(default=(), converter=_floats)
    type: str | None = None
    variables: Mapping[str, tuple[float, ...]] = attrs.field(factory=dict, converter=_variables)
    fouling: float | None = None
    area: float | None = attrs.field(default=None, eq=False)
    shells: int | None = attrs.field(default=None, eq=False)
    bypass: Bypass | None = attrs.field(default=None, eq=False)
    in_service: bool = True

    @property
    def is_custom(self) -> bool:
        """Whether it is anything but a plain exchanger, heater or cooler."""
        return self.type is not None and self.type not in STANDARD_UNITS


@attrs.frozen
class Splitter:
    """Two branches that mix again. `split` is the first one's share of the flow in each period.

    It is empty where it is still to be found.
    """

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


def splitters_of(network: Network) -> list[tuple[str, Splitter]]:
    """Every splitter with its stream, path by path, in the order of `walk`."""
    steps = ((stream, step) for stream, path in network.paths.items() for step in walk(path))
    return [(stream, step) for stream, step in steps if isinstance(step, Splitter)]


def with_splits(network: Network, splits: Iterable[Iterable[float]]) -> Network:
    """The network with other split fractions, given in the order of `splitters_of`."""
    remaining = iter(splits)

    def rebuilt(path: Path) -> Path:
        return tuple(
            Splitter(next(remaining), map(rebuilt, step.branches))
            if isinstance(step, Splitter)
            else step
            for step in path
        )

    return Network(network.units, {name: rebuilt(path) for name, path in network.paths.items()})
