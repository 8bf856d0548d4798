"""How a period's rows depend on its supply and target temperatures."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._running.operation.period import NO_UNIT, PeriodRows, Tangent
from henforge._running.operation.results import Limit, Rows
from henforge._running.operation.rules import Shape, shifted

_NUDGE = 1e-4  # K


def rows_at(period: PeriodRows, at: Tangent) -> Rows:
    """The rows of a tangent, for others to build their own programs from."""
    case, count = period.case, period.count
    sides = list(period.circuit.curves)
    by_supply, by_target = np.zeros((2, len(period.rows), len(sides)))
    for index in np.flatnonzero(~at.dry).tolist():
        rows = np.flatnonzero((period.owners == index) & (period.causes != "duty"))
        for side, name in enumerate((period.units[index].hot, period.units[index].cold)):
            supply, target = _slopes(period, at, index, side)
            by_supply[rows, sides.index(name)], by_target[rows, sides.index(name)] = supply, target
    exact = period.shapes == Shape.LINEAR
    for number, row in enumerate(period.rows):
        if row.cause == "target":
            curve, column = period.circuit.curves[row.name], sides.index(row.name)
            exact[number] = len(curve.h) == 1 and curve.temperature[0] != curve.temperature[1]
            if curve.temperature[0] != curve.temperature[-1]:
                span = abs(curve.temperature[-1] - curve.temperature[0])
                slope = row.sense * (1 if case.side(row.name).is_hot else -1) / min(span, 1.0)
                by_supply[number, column], by_target[number, column] = slope, -slope
    kept = (period.owners == NO_UNIT) | ~np.append(at.dry, False)[period.owners]
    by_duty = at.slopes[kept, :count]
    held = np.flatnonzero(at.dry | (period.least == period.most))
    capped = [
        index
        for index, unit in enumerate(period.units)
        if index not in held
        and getattr(period.machines.get(unit.name), "ceiling", np.inf) <= period.most[index]
    ]
    units = np.array([*held, *held, *capped], int)
    signs = np.array([-1.0] * len(held) + [1.0] * (len(held) + len(capped)))
    ends = np.where(signs < 0, period.least[units], np.where(at.dry[units], 0, period.most[units]))
    unmoved = np.zeros((len(units), len(sides)))
    return Rows(
        limits=(
            *(Limit(row.name, row.cause) for row, on in zip(period.rows, kept, strict=True) if on),
            *(Limit(period.units[index].name, "duty") for index in units),
        ),
        units=tuple(unit.name for unit in period.units),
        sides=tuple(sides),
        by_duty=np.vstack([by_duty, np.eye(count)[units] * (signs / period.cps[units])[:, None]]),
        by_supply=np.vstack([by_supply[kept], unmoved]),
        by_target=np.vstack([by_target[kept], unmoved]),
        bound=np.concatenate(
            [by_duty @ at.point[:count] - at.excess[kept], signs * ends / period.cps[units]]
        ),
        exact=(*exact[kept].tolist(), *[True] * len(units)),
    )


def _slopes(period: PeriodRows, at: Tangent, index: int, side: int) -> tuple[Floats, Floats]:
    """Of a unit's rows, by the supply and by the target of one of its sides."""
    feeds, duty = period.feeds(index, at.inlets), float(at.point[index])
    curve = feeds[side].curve

    def excess(*temperatures: float) -> Floats:
        moved = list(feeds)
        moved[side] = feeds[side]._replace(curve=attrs.evolve(curve, temperature=temperatures))
        return np.array([x for rule in period.rules[index] for x in rule.excess(duty, *moved)])

    now = excess(*curve.temperature)
    whole = (excess(*shifted(curve, _NUDGE).temperature) - now) / _NUDGE
    if feeds[side].flow is not None or curve.temperature[0] == curve.temperature[1]:
        return whole, np.zeros(len(now))
    target = (excess(curve.temperature[0], curve.temperature[1] + _NUDGE) - now) / _NUDGE
    return whole - target, target
