"""Tables with one temperature to a row: heating curves, and the streams that simulators list."""

from __future__ import annotations

import contextlib
import re
from collections import defaultdict
from itertools import pairwise

import attrs

from henforge._applications.importing.cells import Cell, first_of
from henforge._applications.importing.entries import Entry, Numbers, Source
from henforge._applications.importing.loads import Heat, LoadError
from henforge._applications.importing.meanings import FLOWS, HEAT
from henforge._applications.importing.numbers import is_number
from henforge._applications.importing.pairing import State, paths_through
from henforge._applications.importing.segments import numbers_of_whole, straightened
from henforge._applications.importing.switches import switched_on
from henforge._applications.importing.tables import Line, Table, View
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import NUMBERING, kind_of, name_rank, squash

_KEPT = ("h", "dt_contribution", "fouling")
_MAX_POINTS = 5_000


@attrs.frozen(eq=False)
class _Point:
    line: Line
    cell: Cell
    temperature: float
    heat: Heat
    others: Numbers


def lists_states(table: Table) -> bool:
    """Whether every row is another stream of a flowsheet, and not the next point of a curve."""
    view = next(iter(table.views.values()))
    if "name" not in view:
        return False
    names = [line.text(view, "name") for line in table.lines]
    numbered = not table.grid.is_across and name_rank(view["name"].title) >= NUMBERING
    is_named = not numbered or not all(name.isdecimal() for name in names)
    return is_named and 2 * len(set(names) - {""}) > len(names) and not _repeats(table, view)


def _repeats(table: Table, view: View) -> bool:
    names = [(line.text(view, "name"), line.text(view, "period")) for line in table.lines]
    return any(first == second or not second[0] for first, second in pairwise(names))


def read_points(table: Table, values: Values) -> list[Entry]:
    """A stream for each curve, or for each way from one listed state to another."""
    entries: list[Entry] = []
    for group, view in table.views.items():
        with contextlib.suppress(UnreadableError):
            lines = switched_on(table, view, values.account)
            if len(lines) > _MAX_POINTS:
                raise values.refuse(
                    f"{table.grid.place}: has over {_MAX_POINTS:,} points or states."
                )
            read = _from_states if lists_states(table) else _from_curves
            entries += read(table, group, view, lines, values)
    return entries


def _point(line: Line, view: View, values: Values, carried: Numbers | None = None) -> _Point:
    if line.cell(view, "temperature") is None:
        raise values.refuse(f"{first_of(line.cells).place}: this point has no temperature.")
    numbers = dict(carried or {})
    for meaning in ("temperature", *HEAT, *_KEPT):
        cell = line.cell(view, meaning)
        # Simulators write <empty> for what does not apply.
        if cell and (is_number(cell) or meaning == "temperature"):
            numbers[meaning] = values.number(cell, view[meaning])
    heat = Heat({key: numbers[key] for key in HEAT if key in numbers}, view)
    others = {key: numbers[key] for key in _KEPT if numbers.get(key)}
    cell = line.cells[view["temperature"].index]
    return _Point(line, cell, numbers["temperature"], heat, others)


def _from_curves(
    table: Table, group: str, view: View, lines: list[Line], values: Values
) -> list[Entry]:
    names = [line.text(view, "name") for line in lines]
    is_named = len(set(names) - {""}) < len(names)
    curves: defaultdict[tuple[str, str, str], list[_Point]] = defaultdict(list)
    name = period = heading = ""
    for line in lines:
        name = (line.text(view, "name") if is_named else "") or name
        period, heading = line.text(view, "period") or period, line.heading
        earlier = curves[name, period, heading]
        given = earlier[-1].heat.given if earlier else {}
        earlier.append(_point(line, view, values, {k: given[k] for k in FLOWS if k in given}))
    entries = []
    for (name, period, heading), points in curves.items():
        grid = table.grid
        own = name or heading or group or table.title or grid.sheet.name or grid.path.stem
        source = Source(table, heading if name else "", group if name else "")
        entries.append(entry := _stream(own, points, source, view, values))
        entry.period, entry.unnamed = period, not (name or heading or group or table.title)
        is_named_hot = re.search("cool(?:ing)? curve|condens", own, re.I) and "kind" not in view
        if is_named_hot and entry.kind == "cold":
            raise values.refuse(
                f"{entry.cell.place}: by its name {own} is hot, but its points rise. "
                "List them from supply to target, or add a Type column."
            )
    return entries


def _from_states(
    table: Table, group: str, view: View, lines: list[Line], values: Values
) -> list[Entry]:
    parts: defaultdict[tuple[str, str], dict[State, _Point]] = defaultdict(dict)
    for line in lines:
        if not is_number(line.cell(view, "temperature")):
            first = first_of(line.cells)
            values.account.note(f"{first.place}: {first.quoted} has no temperature: left out.")
        else:
            point = _point(line, view, values)
            flow = next((point.heat.given[key] for key in FLOWS if key in point.heat.given), None)
            state = State.of(table, line, line.cell(view, "name") or point.cell, flow)
            parts[line.heading, line.text(view, "period")][state] = point
    entries = []
    for (heading, period), points in parts.items():
        for name, path in paths_through(list(points), values).items():
            way = [points[state] for state in path]
            entries.append(_stream(name, way, Source(table, heading, group), view, values, True))
            entries[-1].period = period
    return entries


def _stream(
    name: str, points: list[_Point], source: Source, view: View, values: Values, flows: bool = False
) -> Entry:
    """`flows` says that the points are in the order of flow, with enthalpies that follow it."""
    first = points[0]
    curve = _curve(name, points, values)
    said = next(filter(None, (kind_of(point.line.text(view, "kind")) for point in points)), None)
    rise = curve[-1][1] - curve[0][1]
    gain = curve[-1][0] - curve[0][0]
    if flows and rise * gain < 0:
        raise values.refuse(
            f"{first.cell.place}: {name}: its temperature and its enthalpy move in opposite ways, "
            "as in a reaction or a change of pressure. Give it a row with its supply, target and "
            "duty in a table of streams."
        )
    kind = "cold" if (rise or gain * flows) > 0 else "hot" if rise or flows else None
    if said in ("hot", "cold"):
        curve, kind = curve if kind in (said, None) else curve[::-1], said
    degrees = 1.8 if values.scale == "F" else 1.0
    segments, missed = straightened(curve, values.hints.curve_error * degrees)
    numbers = numbers_of_whole(first.others, segments)
    way = f"runs from {numbers['supply']:g} to {numbers['target']:g} {values.scale}"
    if len(points) == 2:
        told = "as a straight line. If it boils or condenses on the way, give points between"
    else:
        count = f"{len(segments)} segment{'s' * (len(segments) > 1)}"
        told = f"as {count}, within {missed / degrees:.2g} K of all its {len(points)} points"
    values.account.note(
        f"{first.cell.place}: {name} {way} with {numbers['duty']:.6g} kW, and is read {told}."
    )
    if squash(name) in map(squash, values.hints.utilities or ()):
        del numbers["duty"]
        return Entry(name, True, kind, numbers, first.cell, source)
    entry = Entry(name, False, kind, numbers, first.cell, source)
    entry.segments = segments if len(segments) > 1 else []
    return entry


def _curve(name: str, points: list[_Point], values: Values) -> list[tuple[float, float]]:
    """The (heat, temperature) of each point. Neither may turn back."""
    heats = _heats(name, points, values)
    pairs = dict(zip(zip(heats, (p.temperature for p in points), strict=True), points, strict=True))
    curve = list(pairs)
    if len(curve) < 2:
        raise values.refuse(
            f"{points[0].cell.place}: {name} has only one state. It needs a second, or a supply "
            "and a target temperature."
        )
    gain, rise = (last - first for first, last in zip(curve[0], curve[-1], strict=True))
    for before, after in pairwise(curve):
        step = after[1] - before[1]
        if (after[0] - before[0]) * gain <= 0 or step * rise < 0 or (step and not rise):
            raise values.refuse(
                f"{pairs[after].cell.place}: {name}: the curve stalls or turns back here. List its "
                "points from supply to target, each with the enthalpy or the duty up to there."
            )
    return curve


def _heats(name: str, points: list[_Point], values: Values) -> list[float]:
    for meaning in ("duty", "latent_heat"):
        totals = [total for point in points if (total := point.heat.total(meaning)) is not None]
        if len(totals) == len(points):
            return totals
    for meaning in ("cp", "specific_heat"):
        cps = [cp for point in points if (cp := point.heat.total(meaning)) is not None]
        if len(cps) == len(points) and points[0].heat.view.keys().isdisjoint(
            ("duty", "latent_heat")
        ):
            values.account.note(
                f"{points[0].cell.table}: there are no enthalpies, so loads come from the heat "
                "capacities, and leave out any boiling or condensing."
            )
            heats, degrees = [0.0], 1.8 if values.scale == "F" else 1.0
            for (start, end), ends in zip(pairwise(points), pairwise(cps), strict=True):
                span = (end.temperature - start.temperature) / degrees
                heats.append(heats[-1] + span * sum(ends) / 2)
            return heats
    try:
        points[0].heat.refuse_unconverted("latent_heat")
    except LoadError as error:
        raise values.refuse(f"{points[0].cell.place}: {name}: {error}.") from None
    raise values.refuse(
        f"{points[0].cell.place}: {name}: every point needs its heat flow, or an enthalpy per "
        "mass or mole and a column with the flow."
    )


def merge_curves(entries: list[Entry], values: Values) -> list[Entry]:
    """Give each curve to the stream of its name, where a table of streams lists that too."""
    rows = [e for e in entries if not e.source.table.has_points and not e.is_utility]
    kept = []
    for entry in entries:
        if not entry.source.table.has_points:
            kept.append(entry)
            continue
        named = [row for row in rows if row.name.casefold() == entry.name.casefold()]
        fitting = [row for row in named if _is_curve_of(entry, row)]
        for row in fitting:
            row.segments = _fitted(entry, row)
        path = entry.source.table.grid.path
        if named and not fitting:
            values.account.fault(
                f"{entry.cell.place}: the curve of {entry.name} does not have the ends and the "
                f"duty of its row, at {named[0].cell.place}. Correct one, or delete the row."
            )
        elif not named and entry.unnamed and any(r.source.table.grid.path == path for r in rows):
            column = next(iter(entry.source.table.views.values()))["temperature"]
            values.account.fault(
                f"{entry.cell.place}: this curve has no name. If it is a stream's, write the name "
                f"above it. If it is a result, use --set table.columns.{column.key}=ignore."
            )
        elif not named:
            entry.unnamed = False
            kept.append(entry)
    return kept


def _is_curve_of(curve: Entry, row: Entry) -> bool:
    ends = [sorted((e.numbers["supply"], e.numbers["target"])) for e in (curve, row)]
    duty = row.numbers.get("duty", 0.0)
    same_ends = all(abs(first - second) < 0.05 for first, second in zip(*ends, strict=True))
    return same_ends and abs(curve.numbers["duty"] - duty) <= 0.01 * duty


def _fitted(curve: Entry, row: Entry) -> list[Numbers]:
    """The curve's segments, run the row's way."""
    segments = [dict(segment) for segment in curve.segments]
    if curve.kind != row.kind:
        segments = [s | {"supply": s["target"], "target": s["supply"]} for s in segments[::-1]]
    if segments:
        row.numbers = numbers_of_whole(row.numbers, segments)
    return segments
