"""A network in one period: what enters each unit, given the duties and the split fractions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from henforge._compiler.records import Floats
from henforge._model.case import Case, Curve, Stream
from henforge._model.network import Network, Path, Splitter
from henforge._verification.rating.exchanger import Feed, curves_of


class Machine(Protocol):
    """A custom unit in one period. Its loads are in proportion to one figure, its duty."""

    @property
    def loads(self) -> tuple[float, float]:
        """What it takes from its hot side and gives to its cold one, for each kW of duty."""

    @property
    def setting(self) -> float:
        """The duty that it is set to."""

    @property
    def is_held(self) -> bool:
        """Whether it keeps that duty whatever happens, as a store must."""

    def duty(self, hot: Feed, cold: Feed) -> float:
        """The most that it can do."""


class Inlet(NamedTuple):
    """A unit's share of a stream's flow, and the heat that the stream has exchanged before it.

    Each is a figure followed by its derivatives: by every duty, and then by every split fraction.
    """

    share: Floats
    entry: Floats


class Circuit:
    """The paths of a network, and the curves of its sides."""

    def __init__(
        self, case: Case, network: Network, period: int, machines: Mapping[str, Machine]
    ) -> None:
        self.case, self.network, self.period = case, network, period
        self.units, self.curves = network.units, curves_of(case, period)
        self._numbers = {unit.name: index for index, unit in enumerate(self.units)}
        self.loads = {name: np.zeros(len(self.units)) for name in self.curves}
        """Each side's load for a kW of each unit's duty."""
        for index, unit in enumerate(self.units):
            both = machines[unit.name].loads if unit.name in machines else (1.0, 1.0)
            self.loads[unit.hot][index], self.loads[unit.cold][index] = both

    def inlets(self, duties: Floats, splits: Sequence[float]) -> dict[tuple[int, str], Inlet]:
        """The inlet of each unit, by its number and its stream."""
        size, found = 1 + len(duties) + len(splits), {}
        numbers: Iterator[int] = itertools.count()

        def follow(stream: str, path: Path, share: Floats, entry: Floats) -> Floats:
            passed = np.zeros(size)
            for step in path:
                here = entry + _quotient(passed, share)
                if isinstance(step, Splitter):
                    number = next(numbers)
                    first = share * min(1.0, max(0.0, splits[number]))
                    first[1 + len(duties) + number] += share[0]
                    for part, branch in zip((first, share - first), step.branches, strict=True):
                        passed += follow(stream, branch, part, here)
                else:
                    index = self._numbers[step]
                    found[index, stream] = Inlet(share, here)
                    passed[0] += self.loads[stream][index] * duties[index]
                    passed[1 + index] += self.loads[stream][index]
            return passed

        whole = np.zeros(size)
        whole[0] = 1.0
        for stream, path in self.network.paths.items():
            follow(stream, path, whole, np.zeros(size))
        return found

    def feed(self, side: str, inlet: Inlet | None) -> Feed:
        """What enters a unit from one side. A utility has no inlet."""
        if inlet is None:
            return Feed(self.curves[side])
        return Feed(self.curves[side], float(inlet.entry[0]), float(inlet.share[0]))

    def band(self, stream: Stream) -> tuple[float, float]:
        """The least and the most heat with which a stream meets its target."""
        curve, tolerance = self.curves[stream.name], stream.target_tolerance
        short, past = tolerance.down, tolerance.up
        if stream.is_hot:
            short, past = past, short
        last = abs(curve.temperature[-1] - curve.temperature[-2])
        beyond = past * (curve.heat[-1] - curve.heat[-2]) / last if last else 0.0
        return 0.0 if stream.soft else _short_of_the_end(curve, short), curve.duty + beyond


def _quotient(heat: Floats, share: Floats) -> Floats:
    if share[0] <= 0:
        return np.zeros(len(heat))
    quotient: Floats = heat / share[0]
    quotient[1:] -= share[1:] * (quotient[0] / share[0])
    return quotient


def _short_of_the_end(curve: Curve, kelvin: float) -> float:
    """The heat so many K before the target, but not before the end of a phase change."""
    for end in range(len(curve.heat) - 1, 0, -1):
        span = abs(curve.temperature[end] - curve.temperature[end - 1])
        if span == 0:
            return curve.heat[end]
        if span >= kelvin:
            return curve.heat[end] - (curve.heat[end] - curve.heat[end - 1]) * kelvin / span
        kelvin -= span
    return 0.0
