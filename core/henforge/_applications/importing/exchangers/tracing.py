"""The orders of one stream's units that its temperatures allow, the best first."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import attrs

from henforge._applications.importing.exchangers.notation import Order, Parallel, tags_in
from henforge._applications.importing.exchangers.profiles import Profile

_MOST_TRIES = 30_000
_TRICKLE = 1e-3

_Bands = tuple[tuple[float, float], ...]
"""For each period, the levels between which the stream must be."""

_Partial = tuple[Order, frozenset[str], _Bands]
"""Some steps, the units that are left, and where the stream is then."""


class Pass(NamedTuple):
    """What is known of a unit on this stream in one period: two levels, and its duty."""

    inlet: float | None
    outlet: float | None
    duty: float | None


class Fit(NamedTuple):
    """An order, with the sum of its squared misfits and the worst one, in units of the slack."""

    squares: float
    worst: float
    order: Order


class TooManyOrdersError(Exception):
    """The temperatures rule out too little."""


@attrs.define
class Tracer:
    """Joins outlets to inlets that lie within `slack` K of them, then weighs the heat balances.

    A duty may be out by the share `duty_slack`.
    """

    profiles: Sequence[Profile]
    passes: Mapping[str, Sequence[Pass]]
    slack: float
    duty_slack: float
    ends_at_target: bool
    _tries: int = attrs.field(default=0, init=False)
    _may_split: bool = attrs.field(default=True, init=False)

    def orders(self) -> list[Fit]:
        """Each order that fits. Raises TooManyOrdersError."""
        try:
            return self._fits()
        except TooManyOrdersError:
            # If every unit's duty and temperatures show the whole flow, none is on a branch.
            self._tries, self._may_split = 0, False
            duties = [each.duty for passes in self.passes.values() for each in passes]
            if duties.count(None) <= len(self.profiles) and (fits := self._fits()):
                return fits
            raise

    def _fits(self) -> list[Fit]:
        start = tuple((profile.levels[0], profile.levels[0]) for profile in self.profiles)
        found = self._series(frozenset(self.passes), start, None)
        fits = []
        for order, end in {order: end for order, rest, end in found if not rest}.items():
            misfits = [0.0]
            for period, (profile, (low, high)) in enumerate(zip(self.profiles, end, strict=True)):
                if profile.duty:
                    self._walk(order, period, 0.0, 1.0, misfits)
                if profile.duty and self.ends_at_target:
                    target = profile.levels[-1]
                    misfits.append(max(low - target, target - high, 0.0) / self.slack)
            if (worst := max(map(abs, misfits))) <= 1:
                fits.append(Fit(sum(misfit**2 for misfit in misfits), worst, order))
        return sorted(fits, key=lambda fit: fit.squares)

    def _series(self, rest: frozenset[str], at: _Bands, head: str | None) -> Iterator[_Partial]:
        """Every run of steps from here. The trunk has no `head`, and a branch starts with its."""
        for step, left, after in self._steps(rest, at, head, is_trunk=head is None):
            yield from self._onwards(step, left, after, is_trunk=head is None)

    def _onwards(
        self, order: Order, rest: frozenset[str], at: _Bands, *, is_trunk: bool
    ) -> Iterator[_Partial]:
        if not (is_trunk and any(self._is_passed(tag, at) for tag in rest)):
            yield order, rest, at
            for step, left, after in self._steps(rest, at, None, is_trunk=is_trunk):
                yield from self._onwards((*order, *step), left, after, is_trunk=is_trunk)

    def _steps(
        self, rest: frozenset[str], at: _Bands, head: str | None, *, is_trunk: bool
    ) -> Iterator[_Partial]:
        heads = [tag for tag in self.passes if tag in rest and self._follows(tag, at)]
        # Only a temperature can show that a unit is on a branch.
        located = [tag for tag in heads if self._is_located(tag)]
        for tag in heads if is_trunk else located:
            if head in (None, tag):
                self._try()
                yield (tag,), rest - {tag}, self._after(tag, at, is_trunk=is_trunk)
        # Branches go in the order of the sheet, so that no split is found twice.
        for first, second in combinations(located if self._may_split else (), 2):
            if head in (None, first):
                yield from self._splits(first, second, rest, at)

    def _splits(
        self, head: str, other: str, rest: frozenset[str], at: _Bands
    ) -> Iterator[_Partial]:
        """The splits whose first two branches start with these units."""
        for first, left, one in self._series(rest - {other}, at, head):
            if len(first) == 1 and isinstance(first[0], Parallel):
                continue
            for second, still_left, two in self._series(left | {other}, at, other):
                self._try()
                lone = second[0] if len(second) == 1 else None
                others = lone.branches if isinstance(lone, Parallel) else (second,)
                pairs = zip(one, two, strict=True)
                mixed = tuple((min(a[0], b[0]), max(a[1], b[1])) for a, b in pairs)
                yield (Parallel((first, *others)),), still_left, mixed

    def _try(self) -> None:
        self._tries += 1
        if self._tries > _MOST_TRIES:
            raise TooManyOrdersError

    def _is_located(self, tag: str) -> bool:
        return any(each.inlet is not None or each.outlet is not None for each in self.passes[tag])

    def _follows(self, tag: str, at: _Bands) -> bool:
        return not self._is_passed(tag, at) and all(
            each.inlet is None or each.inlet <= high + self.slack
            for each, (_, high) in zip(self.passes[tag], at, strict=True)
        )

    def _is_passed(self, tag: str, at: _Bands) -> bool:
        return any(
            level is not None and level < low - self.slack
            for each, (low, _) in zip(self.passes[tag], at, strict=True)
            for level in each[:2]
        )

    def _after(self, tag: str, at: _Bands, *, is_trunk: bool) -> _Bands:
        bands = []
        for each, band, profile in zip(self.passes[tag], at, self.profiles, strict=True):
            low, high = band if each.inlet is None else (each.inlet, each.inlet)
            if each.outlet is not None:
                low = high = each.outlet
            elif each.duty is None:
                high = math.inf
            elif each.duty:
                low = profile.level(profile.heats(low)[0] + each.duty * (1 - self.duty_slack))
                if is_trunk and high < math.inf:
                    high = profile.level(profile.heats(high)[1] + each.duty * (1 + self.duty_slack))
                else:
                    high = math.inf
            bands.append((low, high))
        return tuple(bands)

    def _walk(
        self,
        order: Order,
        period: int,
        heat: float | None,
        flow: float | None,
        misfits: list[float],
    ) -> float | None:
        """The heat at the end of some steps, if it is known. Their misfits join the list."""
        for step in order:
            if isinstance(step, Parallel):
                heat = self._mix(step, period, heat, flow, misfits)
                continue
            each = self.passes[step][period]
            heat = self._meet(each.inlet, period, heat, 0.0, misfits)
            rise = 0.0 if each.duty == 0 else each.duty / flow if each.duty and flow else None
            heat = None if heat is None or rise is None else heat + rise
            heat = self._meet(each.outlet, period, heat, rise or 0.0, misfits)
        return heat

    def _meet(
        self, level: float | None, period: int, heat: float | None, rise: float, found: list[float]
    ) -> float | None:
        """Compare the heat with a measured level, and go on from that."""
        if level is None:
            return heat
        profile = self.profiles[period]
        if heat is not None:
            doubt = abs(profile.level(heat) - profile.level(heat - rise * self.duty_slack))
            found.append((profile.level(heat) - level) / (self.slack + doubt))
        measured = profile.heat(level, self.slack)
        return heat if measured is None else measured

    def _mix(
        self,
        split: Parallel,
        period: int,
        heat: float | None,
        flow: float | None,
        found: list[float],
    ) -> float | None:
        if heat is None:  # the branches still start alike
            inlets = (self.passes[next(tags_in(b))][period].inlet for b in split.branches)
            heat = self._heat(next((level for level in inlets if level is not None), None), period)
        flows = [self._flow(branch, period, heat) for branch in split.branches]
        known = sum(each or 0.0 for each in flows)
        if flow and known:
            # A branch that is idle, or not measured, takes whatever flow is left.
            scale = flow / known if all(flows) or known > flow else 1.0
            left = (
                max(flow - known, _TRICKLE) if flows.count(None) == 1 and 0 not in flows else None
            )
            flows = [left if each is None else each * scale for each in flows]
        for branch, share in zip(split.branches, flows, strict=True):
            self._walk(branch, period, heat, share, found)
        duty = self._duty((split,), period)
        return None if heat is None or not flow or duty is None else heat + duty / flow

    def _duty(self, order: Order, period: int) -> float | None:
        duties = [self.passes[tag][period].duty for tag in tags_in(order)]
        return None if None in duties else sum(duty or 0.0 for duty in duties)

    def _flow(self, branch: Order, period: int, heat: float | None) -> float | None:
        """A branch's share of the stream, from the heat that takes it to its last known level."""
        if self._duty(branch, period) == 0:
            return 0.0
        for count, step in reversed(list(enumerate(branch, 1))):
            if isinstance(step, Parallel):
                continue
            each = self.passes[step][period]
            inlet, end = (self._heat(level, period) for level in each[:2])
            for start, duty in ((heat, self._duty(branch[:count], period)), (inlet, each.duty)):
                if duty and start is not None and end is not None and end > start:
                    return duty / (end - start)
        if isinstance(first := branch[0], Parallel):
            flows = [self._flow(inner, period, heat) for inner in first.branches]
            return sum(each or 0.0 for each in flows) if all(flows) else None
        return None

    def _heat(self, level: float | None, period: int) -> float | None:
        return None if level is None else self.profiles[period].heat(level, self.slack)
