"""Each stream's order and branches: as set, from positions, or else from temperatures."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence

from henforge._api import Spread, Stream
from henforge._applications.importing.account import Account
from henforge._applications.importing.exchangers import notation
from henforge._applications.importing.exchangers.notation import Order, Position, tags_in, written
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.profiles import Profile
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.tracing import Pass, TooManyOrdersError, Tracer
from henforge._applications.importing.vocabulary import squash
from henforge.plugin.faults import listing, suggest

_SLACKS = (0.02, 0.1, 0.3, 0.7, 2.0)
"""In tolerances. A precise sheet is held to its precision, which tells more orders apart."""

_Duties = dict[tuple[str, int], float]


class _UnclearError(Exception):
    """Why a stream's order cannot be told."""

    def __init__(self, stream: Stream, cause: str) -> None:
        self.stream, self.cause = stream, cause


class _MisfitError(_UnclearError):
    """No order fits, though one may with more slack."""


def find_orders(records: Sequence[Record], plant: Plant, account: Account) -> dict[str, Order]:
    """The order of every stream."""
    case = plant.case
    names = [stream.name for stream in case.streams]
    for key in plant.hints.order:
        if squash(key) not in map(squash, names):
            account.fault(
                f"{case.origin}: table.order.{key}: no such stream. {suggest(key, names)}"
            )
    for slack in _SLACKS:
        orders, doubts, notes = _attempt(records, plant, slack)
        misfits = [doubt for doubt in doubts if isinstance(doubt, _MisfitError)]
        if not misfits:
            break
    for doubt in misfits or doubts:
        account.fault(_question(doubt.stream, _units_on(doubt.stream, records), doubt.cause))
    account.stop_if_faulty()
    for note in notes:
        account.note(note)
    return {name: orders[name] for name in names}


def _attempt(
    records: Sequence[Record], plant: Plant, slack: float
) -> tuple[dict[str, Order], list[_UnclearError], list[str]]:
    """One stream's order may give the duties that settle another's."""
    duties = {
        (record.tag, period): 0.0 if period in record.stopped else readings["duty"]
        for record in records
        for period, readings in enumerate(record.readings)
        if "duty" in readings or period in record.stopped
    }
    orders: dict[str, Order] = {}
    notes: list[str] = []
    while True:
        known, doubts = len(duties), []
        for stream in (stream for stream in plant.case.streams if stream.name not in orders):
            own = _units_on(stream, records)
            try:
                orders[stream.name] = _order(stream, own, duties, plant, slack, notes)
            except _UnclearError as doubt:
                doubts.append(doubt)
            else:
                _add_duties(stream, own, orders[stream.name], duties, plant)
        if len(duties) == known:
            return orders, doubts, notes


def _units_on(stream: Stream, records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.words[_side(stream)] == stream.name]


def _side(stream: Stream) -> str:
    return "hot" if stream.is_hot else "cold"


def _question(stream: Stream, own: Sequence[Record], cause: str) -> str:
    key = stream.name if re.fullmatch(r"[\w-]+", stream.name) else squash(stream.name)
    setting = shlex.quote(f"table.order.{key}=A > (B | C) > D")
    return (
        f"{own[0].cell.table}: stream {stream.name}: {cause}. Give the order of "
        f"{listing([record.tag for record in own], longest=100)} from supply to target, with "
        f"parallel branches in brackets, in the form --set {setting}."
    )


def _order(
    stream: Stream,
    own: Sequence[Record],
    duties: _Duties,
    plant: Plant,
    slack: float,
    notes: list[str],
) -> Order:
    tags, given = [record.tag for record in own], plant.hints.order
    alike = (text for key, text in given.items() if squash(key) == squash(stream.name))
    try:
        if own and (text := given.get(stream.name) or next(alike, None)):
            return notation.parse_order(text, tags)
        if len(own) < 2:
            return tuple(tags)
        positions = _positions(own, _side(stream))
        if len(positions) == len(own):
            return notation.order_of(positions)
        passes = {record.tag: _passes(record, stream, duties, plant) for record in own}
        unplaced = [r for r in own if r.tag not in positions and not _is_located(passes[r.tag])]
        trims = [record.tag for record in unplaced if record.is_on_utility(plant.case)]
        last = trims[0] if len(trims) == 1 else None
        numbers = {position[0] for position in positions.values()}
        if last and len(positions) == len(own) - 1 and numbers == set(range(1, len(numbers) + 1)):
            order = (*notation.order_of(positions), last)
        else:
            order = _traced(stream, passes, positions, last, plant, slack)
    except ValueError as error:
        raise _UnclearError(stream, str(error)) from None
    if last and order[-1] == last:
        notes.append(f"{last} has no position or temperature, and is put last on {stream.name}.")
    return order


def _positions(own: Sequence[Record], side: str) -> dict[str, Position]:
    positions = {}
    for record in own:
        if text := record.words.get(f"{side}_position"):
            if (position := notation.parse_position(text)) is None:
                raise ValueError(f"{record.tag}'s position “{text}” is not like 2, 2a or 2a1")
            positions[record.tag] = position
    return positions


def _is_located(passes: Sequence[Pass]) -> bool:
    return any(each[:2] != (None, None) for each in passes)


def _passes(record: Record, stream: Stream, duties: _Duties, plant: Plant) -> list[Pass]:
    passes, side = [], _side(stream)
    for period, readings in enumerate(record.readings):
        profile, duty = (
            Profile.of(plant.case, stream.name, period),
            duties.get((record.tag, period)),
        )
        if duty == 0 or not profile.duty:  # the thermometers of an idle unit show anything
            passes.append(Pass(None, None, 0.0))
            continue
        ends = (readings.get(f"{side}_{end}") for end in ("in", "out"))
        inlet, outlet = (t if t is None else profile.sign * plant.case.to_kelvin(t) for t in ends)
        passes.append(Pass(inlet, outlet, None if record.type and side == "cold" else duty))
    return passes


def _traced(
    stream: Stream,
    passes: Mapping[str, Sequence[Pass]],
    positions: Mapping[str, Position],
    last: str | None,
    plant: Plant,
    slack: float,
) -> Order:
    hints = plant.hints
    profiles = [Profile.of(plant.case, stream.name, p) for p in range(len(plant.case.periods))]
    if not any(map(_is_located, passes.values())) and len(passes) > 1 + bool(last):
        raise _UnclearError(stream, "neither positions nor temperatures give its order")
    kelvin, is_exact = slack * hints.temperature_tolerance, stream.target_tolerance == Spread()
    tracer = Tracer(profiles, passes, kelvin, slack * hints.tolerance, is_exact and not stream.soft)
    try:
        fits = [fit for fit in tracer.orders() if _agrees(fit.order, positions)]
    except TooManyOrdersError:
        raise _UnclearError(stream, "its temperatures leave too many orders open") from None
    # A rival must be seen even if it fits less well, so the best has to fit with room to spare.
    if not fits or (fits[0].worst > 0.5 and slack < _SLACKS[-1]):
        raise _MisfitError(
            stream,
            "no order leads from its supply to its target through the temperatures and duties of "
            f"its units, within {kelvin:g} K. First look for a wrong number or a missing row",
        )
    close = [fit.order for fit in fits if fit.squares <= 2 * fits[0].squares + 0.5]
    best, *rivals = [order for order in close if order[-1] == last] or close
    if rivals:
        raise _UnclearError(stream, f"both {written(best)} and {written(rivals[0])} fit the sheet")
    return best


def _agrees(order: Order, positions: Mapping[str, Position]) -> bool:
    """Whether the units that have positions come in that order."""
    steps = {tag: number for number, step in enumerate(order) for tag in tags_in((step,))}
    return all(
        (positions[a][0] < positions[b][0]) == (steps[a] < steps[b])
        for a in positions
        for b in positions
    )


def _add_duties(
    stream: Stream, own: Sequence[Record], order: Order, duties: _Duties, plant: Plant
) -> None:
    """A unit that takes the whole flow has the duty that its temperatures show."""
    for record in (record for record in own if record.tag in order and not record.type):
        for period, each in enumerate(_passes(record, stream, duties, plant)):
            if each.duty is None and each.inlet is not None and each.outlet is not None:
                profile = Profile.of(plant.case, stream.name, period)
                start, end = (profile.heat(level, 1.0) for level in (each.inlet, each.outlet))
                if start is not None and end is not None:
                    duties[record.tag, period] = max(0.0, end - start)
