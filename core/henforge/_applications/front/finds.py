"""The designs that the legs of a search have met, less those that another beats on both counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import attrs

from henforge._api import Design
from henforge._applications.front.axes import Axis

_SAME_COST = 1e-9


@attrs.frozen
class Point:
    """A checked design, and the level that it reaches."""

    level: float
    design: Design


@attrs.define
class Finds:
    """`points` run from the best level to the least cost."""

    axis: Axis
    points: list[Point] = attrs.Factory(list)

    def add(self, designs: Iterable[Design]) -> None:
        """Keep those that nothing dominates, and drop those that they do."""
        axis, kept = self.axis, list[Point]()
        met = [*self.points, *(Point(axis.measure(each), each) for each in designs)]
        for point in sorted(met, key=lambda each: (axis.sense * each.level, each.design.tac)):
            cost = point.design.tac
            if kept and cost + _SAME_COST * abs(cost) >= kept[-1].design.tac:
                continue
            if kept and axis.reaches(point.level, kept[-1].level):
                kept.pop()
            kept.append(point)
        self.points = kept

    def within(self, level: float | None) -> Point | None:
        """The cheapest that reaches a level, or of all."""
        reaching = [p for p in self.points if level is None or self.axis.reaches(p.level, level)]
        return reaching[-1] if reaching else None

    def short_of(self, level: float) -> Point | None:
        """The nearest that does not reach a level."""
        return next((p for p in self.points if not self.axis.reaches(p.level, level)), None)

    def bulges(self, levels: Sequence[float]) -> dict[float, float]:
        """How far the cost at each level is above the line between those on either side of it.

        That is a share of the line's rise. The levels run from the mildest.
        """
        cheapest = self.points[-1]
        curve = [(cheapest.level, cheapest.design.tac)]
        for level in levels:
            if not self.axis.reaches(cheapest.level, level) and (point := self.within(level)):
                curve.append((level, point.design.tac))
        return {
            level: (cost - low) / (high - low) - (level - mild) / (strict - mild)
            for (mild, low), (level, cost), (strict, high) in zip(
                curve, curve[1:], curve[2:], strict=False
            )
            if high > low
        }

    def at(self, levels: Iterable[float]) -> list[Point]:
        """The cheapest at each of some levels, and the cheapest of all, each only once."""
        chosen = [self.within(level) for level in (*levels, None)]
        return [point for point in self.points if any(point is each for each in chosen)]
