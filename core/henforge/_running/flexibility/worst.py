"""The nearest point at which one part of a network cannot be run."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._model.drifts import LARGEST_INDEX
from henforge._running.flexibility.parts import Part
from henforge._running.operation.results import Setting
from henforge._running.operation.rules import Shape

PRECISION = 1e-4
"""Of an index."""

_STRIDE = 0.125  # between the points of a ray, where a failure could lie between two that work
_ALL_CORNERS = 6  # values
_SAMPLES = 48
_PASSES = 8
_POINTS_AT_ONCE = 3
_INSIDE = (-0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75)


@attrs.frozen(eq=False)
class Edge:
    """How far a part works along a direction: the last setting that does, and the first failure."""

    distance: float
    direction: Floats
    setting: Setting
    failure: Setting | None = None


@attrs.frozen(eq=False)
class Worst:
    """The nearest edge that was found, and a distance within which there is proved to be none."""

    edge: Edge
    at_least: float
    proved: bool


def edge_along(
    part: Part,
    direction: Floats,
    far: float = LARGEST_INDEX,
    guess: float | None = None,
    precision: float = PRECISION,
) -> Edge:
    """The first failure on a ray from the nominal point. A good `guess` saves most of the work."""
    low, works = 0.0, part.nominal
    if not works.feasible:
        return Edge(0.0, direction, works, works)
    moving = [d for d, share in zip(part.drifts, direction, strict=True) if d.offset(share)]
    if not moving:
        return Edge(far, direction, works)
    guess = part.linear.reach(direction).distance if guess is None else guess
    stops = {far, *(s for s in (guess - 0.01 * precision, guess + 0.9 * precision) if 0 < s < far)}
    if not all(drift.is_temperature for drift in moving):
        stops |= set(np.arange(_STRIDE, far, _STRIDE).tolist())
    for high in sorted(stops):
        if not (failure := part.run(high * direction, works)).feasible:
            break
        low, works = high, failure
    else:
        return Edge(far, direction, works)
    root = None
    while high - low > precision:
        # Misses grow almost linearly past the edge, so two of them point back at it.
        middle = (low + high) / 2
        if root is not None and low - precision < root < high:
            middle = min(max(root - 0.4 * precision, low + 0.9 * precision), high - 0.9 * precision)
        if (setting := part.run(middle * direction, works)).feasible:
            root = root if root is not None and middle < root else None
            low, works = middle, setting
        else:
            gain = setting.margin - failure.margin
            root = middle + setting.margin * (high - middle) / gain if gain > 0 else None
            high, failure = middle, setting
    return Edge(low, direction, works, failure)


def worst_of(part: Part, far: float = LARGEST_INDEX) -> Worst:
    """The part's flexibility index, up to `far`."""
    none = np.zeros(len(part.drifts))
    if not part.nominal.feasible:
        return Worst(Edge(0.0, none, part.nominal, part.nominal), 0.0, part.nominal.proved)
    if not part.drifts:
        return Worst(Edge(far, none, part.nominal), far, True)
    bound, first = part.linear.worst()
    at_least = min(bound, part.room, far) if part.shape == Shape.LINEAR else 0.0
    if at_least >= far - 0.1 * PRECISION:
        return Worst(Edge(far, none, part.nominal), far, True)
    edge = edge_along(part, first.corner, far, first.distance)
    for _ in range(_PASSES):
        if edge.distance <= at_least + PRECISION:
            break
        before = edge
        for direction in _probes(part, edge):
            within = edge.distance - PRECISION * (edge.failure is not None)
            if within > at_least and not part.run(within * direction, edge.setting).feasible:
                nearer = edge_along(part, direction, within)
                edge = nearer if nearer.failure else edge
        if edge is before:
            break
    if at_least < edge.distance - PRECISION and _corners_prove(part, edge.distance):
        at_least = edge.distance
    at_least = min(at_least, edge.distance)
    fails = edge.failure is None or edge.failure.proved
    return Worst(edge, at_least, fails and edge.distance <= at_least + 2 * PRECISION)


def failing_points(part: Part, index: float, reach: float) -> list[Floats]:
    """A few points, up to `reach` out, at which a part fails badly. None if it has the index."""
    if part.nominal.feasible:
        likely = sorted(part.linear.alone, key=lambda each: each.distance)
        corners = map(np.array, dict.fromkeys(tuple(each.corner) for each in likely))
        margins = [(part.run(index * each).margin, each) for each in corners]
        failing = sorted((each for each in margins if each[0] < 0), key=lambda each: each[0])
        if failing:  # which spares the full search
            return [reach * corner for _, corner in failing[:_POINTS_AT_ONCE]]
    if (edge := worst_of(part, index).edge).failure is None:
        return []
    tried = np.linspace(reach, edge.distance + PRECISION, 6)[:, None] * edge.direction
    return [min(tried, key=lambda shares: part.run(shares).margin)]


def _corners(part: Part) -> Iterator[Floats]:
    return map(np.array, itertools.product((-1.0, 1.0), repeat=len(part.drifts)))


def _probes(part: Part, edge: Edge) -> Iterator[Floats]:
    """Points of the box that may be worse than an edge, the likeliest first."""
    count, seen = len(part.drifts), {tuple(edge.direction)}
    there = part.tangent(edge.distance * edge.direction, edge.setting)
    reaches = sorted([*part.linear.alone, *there.alone], key=lambda each: each.distance)
    points = [np.where(each.corner == 0, edge.direction, each.corner) for each in reaches]
    points += [each.corner for each in reaches]
    flows = [n for n, drift in enumerate(part.drifts) if not drift.is_temperature]
    for column in range(count):
        for share in (-1.0, 1.0, *(_INSIDE if column in flows else ())):
            points.append(np.where(np.arange(count) == column, share, edge.direction))
    chance = np.random.default_rng(0)
    few = count <= _ALL_CORNERS
    points += _corners(part) if few else list(chance.choice([-1.0, 1.0], (_SAMPLES, count)))
    if flows:  # a flow can do its worst inside its range, and a temperature only at an end
        inside = chance.choice([-1.0, 1.0], (_SAMPLES, count))
        inside[:, flows] = chance.uniform(-1, 1, (_SAMPLES, len(flows)))
        points += list(inside)
    down, up = part.ranges
    for point in points:
        point = np.where(np.where(point > 0, up, down) > 0, point, 0.0)
        if point.any() and tuple(point) not in seen:
            seen.add(tuple(point))
            yield point


def _corners_prove(part: Part, distance: float) -> bool:
    """Convex limits that hold at every corner, with the same splits and units, hold inside."""
    if part.shape == Shape.ANY or len(part.drifts) > _ALL_CORNERS or distance > part.room:
        return False
    for corner in _corners(part):
        solver = part.at(max(0.0, distance - PRECISION) * corner)
        solver = attrs.evolve(solver, free_splits=False, may_idle=False)
        if not solver.any_setting(solver.start(part.nominal))[0].feasible:
            return False
    return True
