"""A given network, sized afresh and checked."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design import Design, Violation
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._model.uncertainty import Spread
from henforge._running.blame import blaming
from henforge._running.checking import check_network, composed
from henforge._running.flexibility.confirming import check_as_built, with_index
from henforge._running.operation.programs import linear_program
from henforge._running.operation.solver import Solver
from henforge._verification.check.basis import at_unit

_SHORT = 1e-4  # the share of its area that a unit may lack without a word
_ROUNDING = 1e-9
_ROUNDS = 4


def evaluate(subject: Case | Config, network: Network, *, rounding: float = 0.0) -> Design:
    """Simulate, size, cost and check a given network. Nothing is compiled.

    Every unit is sized afresh, and a warning names any whose given `area` is less than it needs.
    Under `limits.flexibility` a unit keeps a larger given area, and the index is checked too.
    If the duties were rounded to a multiple of `rounding` kW, each may move by half of that, so
    that the network works. A warning tells of each one that did.

    A network that breaks a constraint is returned too: see `Design.feasible` and `violations`.
    """
    if not 0 <= rounding < math.inf:
        raise InputError(f"rounding is {rounding:g}, but must be 0 kW or more.")
    config, method = composed(subject, network)
    with blaming():
        design = check_network(config, method, network)
        if rounding and not design.feasible:
            mended = check_network(config, method, _unrounded(method, network, rounding / 2))
            design = mended if len(mended.violations) < len(design.violations) else design
        if config.case.limits.flexibility and design.feasible:
            design = with_index(_unshrunk(method, design, network))
    return attrs.evolve(design, warnings=(*_departures(design, network), *design.warnings))


def _unshrunk(method: Method, sized: Design, given: Network) -> Design:
    """A design with the spare area that it was given, which is what makes it flexible."""
    units = [
        attrs.evolve(said, duty=unit.duty, shells=said.shells or unit.shells)
        if said.area is not None and said.area >= (1 - _ROUNDING) * (unit.area or 0.0)
        else unit
        for unit, said in zip(sized.network.units, given.units, strict=True)
    ]
    return check_as_built(sized.config, method, Network(units, sized.network.paths))


def _unrounded(method: Method, network: Network, leeway: float) -> Network:
    """The nearest duties that meet every target and dt_min, none further than `leeway` kW."""
    case = method.case
    strict = [attrs.evolve(stream, target_tolerance=Spread()) for stream in case.streams]
    method = attrs.evolve(method, case=attrs.evolve(case, streams=strict))
    bare = Network([attrs.evolve(unit, area=None) for unit in network.units], network.paths)
    moves = [
        _least_move(Solver(method=method, network=bare, period=period, free_splits=False), leeway)
        for period in range(len(case.periods))
    ]
    units = [
        attrs.evolve(
            unit, duty=[max(0.0, q + m[index]) for q, m in zip(unit.duty, moves, strict=True)]
        )
        for index, unit in enumerate(network.units)
    ]
    return Network(units, network.paths)


def _least_move(solver: Solver, leeway: float) -> Floats:
    """How each duty of a period is to move. An idle unit stays idle."""
    rows, point = solver.rows, solver.start()
    count, unmoved = rows.count, np.zeros(solver.rows.count)
    given = np.array([unit.duty[solver.period] for unit in solver.network.units])
    given = np.where(rows.least == rows.most, rows.least, given)
    point[:count] = given
    free = (given > 0) & (rows.least < rows.most)
    kept = ~np.append(given == 0, False)[rows.owners]
    for _ in range(_ROUNDS):  # more than one only where a row is curved
        at = rows.at(point, False)
        if (at.excess[kept] <= rows.tolerances[kept]).all():
            break
        slopes = at.slopes[kept, :count]
        result = linear_program(
            np.ones(2 * count),
            np.hstack([slopes, -slopes]),
            slopes @ (point[:count] - given) - at.excess[kept],
            np.outer(np.tile(free, 2), [0.0, leeway * (1 + 1e-9)]),
        )
        if result.status != 0:
            return unmoved
        point[:count] = given + result.x[:count] - result.x[count:]
    moves: Floats = point[:count] - given
    return moves


def _departures(design: Design, given: Network) -> Iterator[Violation]:
    """Where the design is not what the network said."""
    case = design.case
    for unit, said in zip(design.equipment, given.units, strict=True):
        if said.area is not None and said.area < (1 - _SHORT) * unit.area < math.inf:
            cause = f"it needs {unit.area:,.6g} m², and the {said.area:,.6g} m² given are less."
            advice = "`henforge rate` shows what the given area does."
            yield at_unit(case, unit, None, unit.area - said.area, f"{cause} {advice}")
        elif case.uncertainty and unit.area < (1 - _SHORT) * (said.area or 0.0):
            cause = f"it is sized afresh, from {said.area:,.6g} m² down to {unit.area:,.6g} m²"
            advice = "which may cost flexibility. With limits.flexibility, it keeps its area."
            yield at_unit(case, unit, None, (said.area or 0.0) - unit.area, f"{cause}, {advice}")
    for unit, said in zip(design.equipment, given.units, strict=True):
        for period, (duty, rounded) in enumerate(zip(unit.duty, said.duty, strict=True)):
            if abs(duty - rounded) > 1e-9 * rounded:
                cause = f"its rounded duty of {rounded:,.10g} kW is taken as {duty:,.10g} kW."
                yield at_unit(case, unit, period, abs(duty - rounded), cause)
