"""A network and the ranges of its case, as applications are offered them."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.drifts import LARGEST_INDEX, blended, drifts_of
from henforge._model.network import Network
from henforge._running.blame import blaming
from henforge._running.checking import composed
from henforge._running.flexibility.parts import Part, parts_of
from henforge._running.flexibility.worst import (
    PRECISION,
    Worst,
    edge_along,
    failing_points,
    worst_of,
)
from henforge._running.operation.results import Limit, Setting
from henforge._running.operation.rules import Shape


@attrs.frozen(kw_only=True)
class Critical:
    """A flexibility index, and where it is set.

    The point is `index` times `shares`, which go from -1 at the bottom of each range to 1 at its
    top. `limits` are what fails just beyond it, and are empty if the search stopped first. The
    index is `proved`, or else only `at_least` is. A network that fails with no drift at all is not
    `operable`.
    """

    index: float
    at_least: float
    proved: bool
    operable: bool
    period: int
    shares: tuple[float, ...]
    limits: tuple[Limit, ...]


class DriftModel:
    """Where a network can be run, in the sense of `operate`, as its `drifts` vary.

    A point gives each of those as a share of its range, from -1 to 1 within it.
    """

    def __init__(self, subject: Case | Config, network: Network) -> None:
        config, self._method = composed(subject, network, settled=False)
        self.case, self.network, self.drifts = config.case, network, drifts_of(config.case)
        self._worst: dict[Part, Worst] = {}

    @functools.cached_property
    def _periods(self) -> list[list[Part]]:
        periods = range(len(self.case.periods))
        return [parts_of(self._method, self.network, period, self.drifts) for period in periods]

    def _parts(self, period: int | None = None) -> list[Part]:
        """The quickest first."""
        periods = self._periods if period is None else [self._periods[period]]
        return sorted((p for parts in periods for p in parts), key=lambda part: part.moves_splits)

    def critical(self, far: float = LARGEST_INDEX) -> Critical:
        """The flexibility index, the least over the periods. The search stops at `far`."""
        with blaming():
            parts = self._parts()
            for part in [part for part in parts if not part.nominal.feasible][:1]:
                return self._critical(part, worst_of(part))
            found: dict[Part, Worst] = {}
            for part in parts:
                found[part] = worst_of(part, far)
                far = min(far, found[part].edge.distance)
        self._worst = found
        part = min(found, key=lambda p: (found[p].edge.distance, found[p].edge.failure is None))
        at_least, edge = min(each.at_least for each in found.values()), found[part].edge
        proved = found[part].proved and edge.distance <= at_least + 2 * PRECISION
        return self._critical(part, Worst(edge, at_least, proved))

    def shortfalls(self, index: float, reach: float) -> list[tuple[int, Floats]]:
        """Periods and points, up to `reach` out, at which a network with less than an index fails.

        Parts that share no value share a point.
        """
        found: list[tuple[int, Floats, set[int]]] = []
        with blaming():
            for part in self._parts():
                for shares in failing_points(part, index, reach):
                    for period, point, taken in found:
                        if period == part.solver.period and taken.isdisjoint(part.columns):
                            point[part.columns] = shares
                            taken.update(part.columns)
                            break
                    else:
                        point = np.zeros(len(self.drifts))
                        point[part.columns] = shares
                        found.append((part.solver.period, point, set(part.columns)))
        return [(period, point) for period, point, _ in found]

    def _critical(self, part: Part, worst: Worst) -> Critical:
        shares, edge = np.zeros(len(self.drifts)), worst.edge
        shares[part.columns] = edge.direction
        return Critical(
            index=edge.distance,
            at_least=worst.at_least,
            proved=worst.proved,
            operable=part.nominal.feasible,
            period=part.solver.period,
            shares=tuple(
                share if drift.offset(share) else 0.0
                for drift, share in zip(self.drifts, shares.tolist(), strict=True)
            ),
            limits=edge.failure.limits if edge.failure else (),
        )

    def reach(
        self,
        direction: Sequence[float] | Floats,
        period: int | None = None,
        precision: float = PRECISION,
    ) -> float:
        """The multiple of a point at which the network first fails, in a period or in any."""
        far, shares = LARGEST_INDEX, np.array(direction, float)
        with blaming():
            for part in self._parts(period):
                far = edge_along(part, shares[part.columns], far, precision=precision).distance
        return far

    def works(self, point: Sequence[float] | Floats, period: int | None = None) -> bool:
        """Whether a setting is found at a point, in a period or in all."""
        shares = np.array(point, float)
        with blaming():
            return all(self._works(part, shares[part.columns]) for part in self._parts(period))

    def _works(self, part: Part, shares: Floats) -> bool:
        proved = self._worst[part].at_least if part in self._worst else 0.0
        if np.abs(shares).max(initial=0.0) <= proved:
            return part.nominal.feasible
        return part.run(shares).feasible

    def blend_failure(self, weights: Sequence[float]) -> Setting | None:
        """The nearest setting of a part that cannot run a blend of the periods, if one cannot."""
        case = blended(self.case, weights)
        with blaming():
            for part in self._parts(int(np.argmax(weights))):
                solver = part.under(case)
                if not (setting := solver.any_setting(solver.start(part.nominal))[0]).feasible:
                    return setting
        return None

    def blends_are_convex(self) -> bool:
        """Whether settings of the periods blend into settings of their blends, which proves all."""
        with blaming():
            return all(map(_is_convex, zip(*self._periods, strict=True)))


def _is_convex(periods: Sequence[Part]) -> bool:
    """Only temperatures differ, no limit bends the wrong way, and no unit or split is switched."""
    first = list(_all_but_temperatures(periods[0]))
    return all(
        part.nominal.feasible
        and attrs.evolve(part, drifts=()).shape != Shape.ANY
        and not part.shut(part.solver, part.nominal).any()
        and np.allclose(list(_all_but_temperatures(part)), first, rtol=1e-9, atol=0)
        for part in periods
    )


def _all_but_temperatures(part: Part) -> Iterator[float]:
    curves = part.solver.rows.circuit.curves
    yield from part.nominal.splits
    for name, curve in curves.items():
        span = abs(curve.temperature[-1] - curve.temperature[0])
        is_stream = any(stream.name == name for stream in part.case.streams)
        yield from (curve.h[0], span > 0, curve.duty / (span if span and is_stream else 1.0))
