"""Each stream's order and branches: as set, from positions, or else from temperatures."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence

from henforge._api import Stream
from henforge._applications.importing.account import Account
from henforge._applications.importing.exchangers import notation
from henforge._applications.importing.exchangers.notation import Order, Position, tags_in, written
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.profiles import Profile
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.tracing import Pass, TooManyOrdersError, Tracer
from henforge._applications.importing.vocabulary import squash
from henforge.plugin.faults import listing, suggest

_SLACKS = (0.05, 0.25, 1.0, 2.0)
"""In tolerances. Precise data are held to their precision, which tells more orders apart."""

_Duties = dict[tuple[str, int], float]


class _UnclearError(Exception):
    """Why a stream's order cannot be told."""


def find_orders(records: Sequence[Record], plant: Plant, account: Account) -> dict[str, Order]:
    """The order of every stream. One stream's may give the duties that settle another's."""
    case = plant.case
    names = [stream.name for stream in case.streams]
    for key in plant.hints.order:
        if squash(key) not in map(squash, names):
            account.fault(
                f"{case.origin}: table.order.{key}: no such stream. {suggest(key, names)}"
            )
    duties = {
        (record.tag, period): 0.0 if period in record.stopped else readings["duty"]
        for record in records
        for period, readings in enumerate(record.readings)
        if "duty" in readings or period in record.stopped
    }
    orders: dict[str, Order] = {}
    doubts: dict[str, str] = {}
    known = -1
    while known < len(duties):
        known, doubts = len(duties), {}
        for stream in (stream for stream in case.streams if stream.name not in orders):
            own = [record for record in records if record.words[_side(stream)] == stream.name]
            try:
                orders[stream.name] = _order(stream, own, duties, plant, account)
            except _UnclearError as error:
                doubts[stream.name] = _question(stream, own, str(error))
            else:
                _add_duties(stream, own, orders[stream.name], duties, plant)
    for doubt in doubts.values():
        account.fault(doubt)
    account.stop_if_faulty()
    return {name: orders[name] for name in names}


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
    stream: Stream, own: Sequence[Record], duties: _Duties, plant: Plant, account: Account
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
            order = _traced(stream, passes, positions, last, plant)
    except ValueError as error:
        raise _UnclearError(error) from None
    if last and order[-1] == last:
        account.note(f"{last} has no position or temperature, and is put last on {stream.name}.")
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
) -> Order:
    hints = plant.hints
    profiles = [Profile.of(plant.case, stream.name, p) for p in range(len(plant.case.periods))]
    if not any(map(_is_located, passes.values())) and len(passes) > 1 + bool(last):
        raise _UnclearError("neither positions nor temperatures give its order")
    for slack in _SLACKS:
        tracer = Tracer(
            profiles, passes, slack * hints.temperature_tolerance, slack * hints.tolerance
        )
        try:
            fits = [fit for fit in tracer.orders() if _agrees(fit[1], positions)]
        except TooManyOrdersError:
            raise _UnclearError("its temperatures leave too many orders open") from None
        if fits:
            close = [order for misfit, order in fits if misfit <= 2 * fits[0][0] + 0.25]
            best, *rivals = [order for order in close if order[-1] == last] or close
            if rivals:
                raise _UnclearError(f"both {written(best)} and {written(rivals[0])} fit the sheet")
            return best
    raise _UnclearError(
        f"no order leads from its supply through the temperatures and duties of its units, within "
        f"{_SLACKS[-1] * hints.temperature_tolerance:g} K. A number may be wrong, or a row missing"
    )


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
