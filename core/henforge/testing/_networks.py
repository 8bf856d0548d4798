"""Strategies for networks and designs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from hypothesis import strategies as st

from henforge._compiler.records import record, table
from henforge._engine.assembly.plants import build_plant, side_names
from henforge._engine.components.equipment import Correction, UnitType
from henforge._engine.layout import Slot, State
from henforge._engine.plant import COOLER, HEATER, MATCH
from henforge._model.case import Case
from henforge._model.design import Design
from henforge._model.network import Network, Splitter, Step, Unit
from henforge._running.evaluating import evaluate
from henforge.testing._cases import cases

_SHARES = st.sampled_from([0.3, 0.05, 0.6, 1.0, 0.0])
_FRACTIONS = st.integers(1, 19).map(lambda twentieths: twentieths / 20)


@st.composite
def networks(draw: st.DrawFn, case: Case, unit_types: Sequence[UnitType] = ()) -> Network:
    """Well-formed networks of a case, in which every stream's loads add up to its duty.

    They have repeated matches, units that are idle in a period, nested splitters, empty branches,
    utilities anywhere on a path, and a unit of each of `unit_types`. They take no heed of dt_min
    or of limits, so many are infeasible. A stream that is soft, or that no utility can serve, may
    be left short.
    """
    periods = range(len(case.periods))
    left = {s.name: [case.curve(s, period).duty for period in periods] for s in case.streams}
    hot, cold = ([s.name for s in case.streams if s.is_hot == kind] for kind in (True, False))
    heating, cooling = ([u.name for u in case.utilities if u.is_hot == k] for k in (True, False))
    sides = {MATCH: (hot, cold), HEATER: (heating, cold), COOLER: (hot, cooling)}
    units: list[Unit] = []

    def add(source: str, sink: str, shares: list[float], custom: UnitType | None = None) -> None:
        variables = {
            v.name: [v.low + draw(_FRACTIONS) * (v.high - v.low) for _ in periods]
            for v in (custom.variables(case) if custom else ())
        }
        duties = []
        if custom and custom.stores:
            duties = _fitting_store(case, custom, (source, sink), shares, variables, left)
        for period, share in enumerate([] if duties else shares):
            duty = given = share * min(left[s][period] for s in (source, sink) if s in left)
            if custom:
                values = [series[period] for series in variables.values()]
                room = left[sink][period] if sink in left else float("inf")
                duty, given = _fitting_loads(custom.prepared(case), duty, values, room)
            for side, load in ((source, duty), (sink, given)):
                if side in left:
                    left[side][period] = max(0.0, left[side][period] - load)
            duties.append(duty)
        if any(duties):
            name = f"U{len(units) + 1}"
            units.append(
                Unit(name, source, sink, duties, custom.name if custom else None, variables)
            )

    wanted: list[UnitType | None] = [*unit_types]
    for custom in wanted + [None] * draw(st.integers(0, len(case.streams) + 1)):
        sources, sinks = sides.get(custom.role if custom else MATCH, ([], []))
        if sources and sinks:
            source, sink = draw(st.sampled_from(sources)), draw(st.sampled_from(sinks))
            add(source, sink, [draw(_SHARES) for _ in periods], custom)
    for stream in case.streams:
        utilities = cooling if stream.is_hot else heating
        shares = [0.4] * draw(st.integers(0, 1)) + [1.0] * (not stream.soft)
        for share in shares if utilities else ():
            pair = (stream.name, draw(st.sampled_from(utilities)))
            add(*(pair if stream.is_hot else (pair[1], pair[0])), [share] * len(periods))
    paths = {}
    for name in left:
        own = [unit.name for unit in units if name in (unit.hot, unit.cold)]
        paths[name] = draw(_paths(draw(st.just(own) | st.permutations(own)), len(periods)))
    return Network(tuple(units), paths)


def _fitting_loads(
    unit_type: UnitType, duty: float, variables: list[float], room: float
) -> tuple[float, float]:
    """A custom unit's duty and what it delivers, halved until the cold side has room for that."""
    state = record(State)
    state.variables[: len(variables)] = variables
    for _ in range(20):
        state.duty = state.hot.load = duty
        if (delivered := float(unit_type.delivered(state))) <= room:
            return duty, delivered
        duty /= 2
    return 0.0, 0.0


def _fitting_store(
    case: Case,
    store: UnitType,
    sides: tuple[str, str],
    shares: list[float],
    variables: Mapping[str, list[float]],
    left: dict[str, list[float]],
) -> list[float]:
    """A store's duties, halved until the cold side has room. Its loads are taken from `left`."""
    plant, unit = build_plant(case, Correction()), record(Slot)
    unit.hot, unit.cold = map(side_names(case).index, sides)
    states: Any = table(State, len(shares))
    for place, values in enumerate(variables.values()):
        states["variables"][:, place] = values
    source, sink = (np.array(left.get(side, [np.inf] * len(shares))) for side in sides)
    duties = np.array(shares) * (source if sides[0] in left else sink)
    for _ in range(20):
        states["duty"] = states["hot"]["load"] = duties
        store.prepared(case).carry(plant, unit, states)
        if (states["cold"]["load"] <= sink).all():
            for side, rest in zip(
                sides, (source - duties, sink - states["cold"]["load"]), strict=True
            ):
                if side in left:
                    left[side] = rest.tolist()
            return list(duties)
        duties = duties / 2
    return [0.0] * len(shares)


@st.composite
def _paths(draw: st.DrawFn, units: Sequence[str], periods: int, depth: int = 0) -> list[Step]:
    if not units or depth == 3 or draw(st.integers(0, 2)) < 2:
        return list(units)
    start = draw(st.integers(0, len(units) - 1))
    middle = draw(st.integers(start + 1, len(units)))
    end = len(units) - draw(st.integers(0, len(units) - middle))
    first, second, rest = (
        draw(_paths(part, periods, depth + 1))
        for part in (units[start:middle], units[middle:end], units[end:])
    )
    splitter = Splitter([draw(_FRACTIONS) for _ in range(periods)], [first, second])
    return [*units[:start], splitter, *rest]


@st.composite
def designs(draw: st.DrawFn, of: st.SearchStrategy[Case] | None = None) -> Design:
    """`networks` of these cases, by default of any, evaluated. Many are infeasible."""
    case = draw(cases() if of is None else of)
    return evaluate(case, draw(networks(case)))
