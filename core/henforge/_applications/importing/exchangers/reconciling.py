"""The duties and splits of one period that balance every stream and lie nearest the sheet."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from henforge._api import Splitter, Spread
from henforge._applications.importing.exchangers.notation import Path
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.profiles import Passage, Profile
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.titles import SIDES
from henforge.plugin import Floats, walk

ROUNDING = 1.0
"""In kW. A duty may always move this far."""

_TRICKLE = 1e-6
_ANCHOR = 1e-5  # holds still what no measurement decides
_SECOND_HAND = 30  # a rated duty counts as a measurement with this many times the doubt


Spare = Callable[[Mapping[str, float], Mapping[tuple[str, str], Passage]], list[float]]
"""For some duties and their passages, the share of each area that is left over."""


class Reading(NamedTuple):
    """A measurement, in kW, K or as a share, and how far it may move."""

    record: Record
    quantity: str
    value: float
    tolerance: float


@attrs.frozen
class State:
    """A balanced period. `open_duties` and `open_splits` are those that nothing decides."""

    duties: dict[str, float]
    splits: list[float]
    passages: dict[tuple[str, str], Passage]
    moved: list[tuple[Reading, float]]
    open_duties: set[str]
    open_splits: set[int]


@attrs.define
class Balance:
    """One period's least squares. Each misfit is measured in its own tolerance.

    A plugin's unit gives its cold side `gain` × its duty + `offset`, from `deliveries`.
    """

    plant: Plant
    records: Sequence[Record]
    paths: Mapping[str, Path]
    period: int
    deliveries: Mapping[str, tuple[float, float]]
    spare: Spare | None = None
    """If it is given, no unit may need more area than it has."""

    profiles: dict[str, Profile] = attrs.field(init=False)
    splitters: list[Splitter] = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.profiles = {
            name: Profile.of(self.plant.case, name, self.period) for name in self.paths
        }
        steps = (step for path in self.paths.values() for step in walk(path))
        self.splitters = [step for step in steps if isinstance(step, Splitter)]

    def idle(self) -> set[str]:
        """The units that pass nothing."""
        dry = {name for name, profile in self.profiles.items() if not profile.duty}
        return {
            record.tag
            for record in self.records
            if self.period in record.stopped
            or record.readings[self.period].get("duty") == 0
            or record.words["hot"] in dry
            or (record.words["cold"] in dry and not record.type)
        }

    def readings(self) -> Iterator[Reading]:
        case, hints, idle = self.plant.case, self.plant.hints, self.idle()
        for record in self.records:
            for quantity, value in record.readings[self.period].items():
                side, _, what = quantity.partition("_")
                if quantity == "duty":
                    yield Reading(record, quantity, value, max(hints.tolerance * value, ROUNDING))
                elif side not in SIDES or record.words[side] not in self.paths:
                    continue
                elif what == "share":
                    yield Reading(record, quantity, value, hints.tolerance)
                elif what in ("in", "out") and record.tag not in idle:
                    yield Reading(
                        record, quantity, case.to_kelvin(value), hints.temperature_tolerance
                    )

    def equations(self, idle: set[str]) -> tuple[list[str], Floats, Floats]:
        """The streams that must reach their targets, as `matrix @ duties = totals`."""
        names, rows, totals = [], [], []
        for stream in self.plant.case.streams:
            side = SIDES[not stream.is_hot]
            own = {r.tag: r for r in self.records if r.words[side] == stream.name}
            is_free = stream.soft or stream.target_tolerance != Spread()
            if self.profiles[stream.name].duty and not (
                is_free and all(record.is_measured for record in own.values())
            ):
                terms = {tag: self._delivery(tag, side) for tag in own}
                names.append(stream.name)
                rows.append(
                    [terms[r.tag][0] if r.tag in own.keys() - idle else 0 for r in self.records]
                )
                totals.append(self.profiles[stream.name].duty - sum(t[1] for t in terms.values()))
        return names, np.array(rows, float).reshape(-1, len(self.records)), np.array(totals)

    def stream_factors(self) -> dict[str, float]:
        """The least changes of flow without which streams that only serve each other cannot."""
        names, matrix, totals = self.equations(self.idle())
        sizes = np.array([self.profiles[name].duty for name in names])
        scaled, wanted = matrix / sizes[:, None], totals / sizes
        changes = scaled @ np.linalg.lstsq(scaled, wanted, rcond=None)[0] - wanted
        return {n: 1 + float(c) for n, c in zip(names, changes, strict=True) if abs(c) > 1e-9}

    def solve(self, rated: Mapping[str, float]) -> State:
        """`rated` has the duties of units for which only their areas speak."""
        idle = self.idle()
        while True:
            state = self._solve(idle, rated)
            lowest = min(state.duties, key=state.duties.__getitem__)
            if state.duties[lowest] >= 0:
                return state
            idle.add(lowest)

    def _solve(self, idle: set[str], rated: Mapping[str, float]) -> State:
        from scipy import linalg, optimize

        tags, readings = [record.tag for record in self.records], list(self.readings())
        hearsay = [
            Reading(r, "duty", rated[r.tag], _SECOND_HAND * max(0.05 * rated[r.tag], ROUNDING))
            for r in self.records
            if r.tag in rated
        ]
        _, matrix, totals = self.equations(idle)
        guess, sizes = self._guess()
        sizes *= [tag not in idle for tag in tags]
        guess *= sizes > 0
        start = guess + sizes * np.linalg.lstsq(matrix * sizes, totals - matrix @ guess)[0]
        held = np.eye(len(tags))[sizes == 0]
        directions = linalg.null_space(np.vstack([matrix * sizes, held, np.zeros(len(tags))]))
        count = directions.shape[1]

        def duties_at(x: Floats) -> dict[str, float]:
            return dict(zip(tags, (start + sizes * (directions @ x[:count])).tolist(), strict=True))

        def misfits(x: Floats) -> Floats:
            duties = duties_at(x)
            passages = self._trace(duties, x[count:].tolist())
            off = [(self._value(r, duties, passages) - r.value) / r.tolerance for r in every]
            return np.concatenate([off, _ANCHOR * (x - first)])

        every = readings + hearsay
        even = self._isothermal(duties_at(np.zeros(count)))
        x = first = np.concatenate([np.zeros(count), np.clip(even, 0.01, 0.99)])
        free = np.eye(len(x))
        if len(x) and every:
            lower = [-np.inf] * count + [0.0] * len(even)
            upper = [np.inf] * count + [1.0] * len(even)
            fit = optimize.least_squares(
                misfits, x, bounds=(lower, upper), ftol=1e-12, xtol=1e-12, gtol=1e-12, max_nfev=100
            )
            x = fit.x
            _, strengths, axes = linalg.svd(np.asarray(fit.jac)[: len(every)])
            free = axes[int(np.sum(strengths > 1e-4)) :].T
            if (spare := self.spare) is not None:

                def margins(x: Floats) -> list[float]:
                    duties = duties_at(x)
                    return spare(duties, self._trace(duties, x[count:].tolist()))

                x = _within(margins, misfits, x, list(zip(lower, upper, strict=True)))
        duties = {
            tag: 0.0 if abs(q) < 1e-7 else float(f"{q:.12g}") for tag, q in duties_at(x).items()
        }
        loose = np.linalg.norm(directions @ free[:count], axis=1) > 1e-3
        undecided = np.linalg.norm(free[count:], axis=1) > 1e-3
        even = self._isothermal(duties)
        splits = np.where(undecided, even, x[count:]).tolist()
        passages = self._trace(duties, splits)
        return State(
            duties,
            splits,
            passages,
            [(reading, self._value(reading, duties, passages)) for reading in readings],
            {tag for tag, is_loose in zip(tags, loose, strict=True) if is_loose},
            {
                n
                for n, share in enumerate(even)
                if undecided[n] and 0 < share < 1 and self._works(n, duties)
            },
        )

    def _guess(self) -> tuple[Floats, Floats]:
        """Rough duties, and how far each may be out."""
        guesses, sizes = [], []
        for record in self.records:
            readings, spans, most = record.readings[self.period], [], []
            for side in (side for side in SIDES if record.words[side] in self.paths):
                profile = self.profiles[record.words[side]]
                most.append(profile.duty)
                ends = [readings.get(f"{side}_{end}") for end in ("in", "out")]
                levels = [
                    profile.sign * self.plant.case.to_kelvin(t) for t in ends if t is not None
                ]
                heats = [h for level in levels if (h := profile.heat(level, 1.0)) is not None]
                spans += [max(0.0, heats[1] - heats[0])] if len(heats) == 2 else []
            guess = readings.get("duty", min(spans, default=None))
            guesses.append(min(most) / 4 if guess is None else guess)
            sizes.append(min(most) if guess is None else 0.05 * guess + 1e-3 * min(most))
        return np.array(guesses), np.array(sizes)

    def _delivery(self, tag: str, side: str) -> tuple[float, float]:
        return self.deliveries.get(tag, (1.0, 0.0)) if side == "cold" else (1.0, 0.0)

    def _loads(self, splitter: Splitter, duties: Mapping[str, float]) -> list[float]:
        return [
            sum(max(duties[step], 0.0) for step in walk(branch) if isinstance(step, str))
            for branch in splitter.branches
        ]

    def _works(self, number: int, duties: Mapping[str, float]) -> bool:
        return any(self._loads(self.splitters[number], duties))

    def _isothermal(self, duties: Mapping[str, float]) -> list[float]:
        """The splits at which the branches leave equally hot."""
        loads = (self._loads(splitter, duties) for splitter in self.splitters)
        return [first / (first + second) if first + second else 0.5 for first, second in loads]

    def _trace(
        self, duties: Mapping[str, float], splits: Sequence[float]
    ) -> dict[tuple[str, str], Passage]:
        passages, shares = {}, iter(splits)

        def follow(path: Path, side: str, heat: float, flow: float) -> float:
            """The heat that a path takes in all."""
            total, divisor = 0.0, max(flow, _TRICKLE)
            for step in path:
                here = heat + total / divisor
                if isinstance(step, str):
                    gain, offset = self._delivery(step, side)
                    total += gain * duties[step] + offset
                    passages[step, side] = Passage(here, heat + total / divisor, flow)
                else:
                    share = next(shares)
                    total += follow(step.branches[0], side, here, flow * share)
                    total += follow(step.branches[1], side, here, flow * (1 - share))
            return total

        for name, path in self.paths.items():
            follow(path, SIDES[self.profiles[name].sign > 0], 0.0, 1.0)
        return passages

    def _value(
        self,
        reading: Reading,
        duties: Mapping[str, float],
        passages: Mapping[tuple[str, str], Passage],
    ) -> float:
        record = reading.record
        if reading.quantity == "duty":
            return duties[record.tag]
        side, _, what = reading.quantity.partition("_")
        start, end, flow = passages[record.tag, side]
        if what == "share":
            return flow
        return self.profiles[record.words[side]].kelvin(start if what == "in" else end)


def _within(
    margins: Callable[[Floats], list[float]],
    misfits: Callable[[Floats], Floats],
    start: Floats,
    bounds: list[tuple[float, float]],
) -> Floats:
    """The least squares among the points with no negative margin, or as near as it comes."""
    from scipy import optimize

    if min(margins(start), default=0.0) >= 0:
        return start

    def mean_square(x: Floats) -> float:
        return float(np.mean(misfits(x) ** 2))

    found: Floats = optimize.minimize(
        mean_square,
        start,
        method="SLSQP",
        bounds=bounds,
        constraints=optimize.NonlinearConstraint(margins, 0.0, np.inf),
        tol=1e-8,
    ).x
    return found
