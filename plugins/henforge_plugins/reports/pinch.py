"""Where each stream passes the pinch, and what carries heat across it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import attrs

from henforge import Case, Design, Equipment, Targets, targets
from henforge_plugins.reports.flow import Flow, Passage, every, trace

ROUNDING = 1e-6
"""Temperatures this close, in K, are the same; so are heats this close, as a part of a duty."""


@attrs.frozen
class Crossing:
    """Heat, in kW, that a unit or a stream's mixers pass down across the pinch."""

    name: str
    cause: str
    heat: float


@attrs.frozen
class Pinch:
    """The pinch of one period, at a shifted temperature in K."""

    case: Case
    period: int
    shifted: float
    _heats_before: dict[Flow, float] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    @property
    def hot(self) -> float:
        """The pinch temperature of hot streams, in the case's unit."""
        return self.case.from_kelvin(self.shifted + self.case.dt_min / 2)

    @property
    def cold(self) -> float:
        """The pinch temperature of cold streams, in the case's unit."""
        return self.case.from_kelvin(self.shifted - self.case.dt_min / 2)

    def heat_before(self, flow: Flow) -> float:
        """The heat that a stream exchanges before it reaches the pinch; inf if it never would.

        A phase change at the pinch comes after it: a condenser there serves the side below, and
        a boiler is served from the side above.
        """
        if flow not in self._heats_before:
            self._heats_before[flow] = self._find_heat_before(flow)
        return self._heats_before[flow]

    def _find_heat_before(self, flow: Flow) -> float:
        curve, onward = flow.curves[self.period], -1 if flow.hot else 1
        pinch = self.shifted - onward * self.case.contribution(flow.stream, self.period)
        to_go = [onward * (pinch - kelvin) for kelvin in curve.temperature]
        if to_go[0] <= ROUNDING:
            return 0.0
        for (start, far), (end, near) in pairwise(zip(curve.heat, to_go, strict=True)):
            if abs(near) <= ROUNDING:
                return end
            if near < 0 or (end == curve.duty and near < far):
                return start + (end - start) * far / (far - near)
        return math.inf

    def part_above(self, flow: Flow, passage: Passage) -> float | None:
        """The part of a passage's heat that is exchanged above the pinch; None if it is idle."""
        entering, leaving = passage.entering[self.period], passage.leaving[self.period]
        if not leaving > entering:
            return None
        before = min(max((self.heat_before(flow) - entering) / (leaving - entering), 0.0), 1.0)
        return before if flow.hot else 1 - before

    def crossings(self, flows: Iterable[Flow]) -> list[Crossing]:
        """What passes heat across the pinch, largest first.

        Each is the heat that hot streams give above the pinch, less what cold streams take there.
        Together they are the heating that the network uses beyond its target.
        """
        across: dict[tuple[str, str], float] = defaultdict(float)
        largest_duty = 0.0
        for flow in flows:
            largest_duty = max(largest_duty, flow.curves[self.period].duty)
            for passage in every(flow.passages):
                if isinstance(passage.step, Equipment):
                    unit = passage.step
                    across[unit.name, unit.type] += self._through_unit(flow, passage, unit)
                else:
                    across[flow.stream.name, "mixing"] += self._through_mixer(flow, passage)
        found = [
            Crossing(name, cause, heat)
            for (name, cause), heat in across.items()
            if abs(heat) > ROUNDING * largest_duty
        ]
        return sorted(found, key=lambda crossing: -crossing.heat)

    def _through_unit(self, flow: Flow, passage: Passage, unit: Equipment) -> float:
        above = self.part_above(flow, passage) or 0.0
        if flow.hot:
            return above * unit.duty[self.period]
        # A hot utility counts as lying above the pinch, whatever its temperature.
        from_utility = any(utility.name == unit.hot for utility in self.case.utilities)
        given = unit.duty[self.period] if from_utility else 0.0
        return given - above * unit.cold_duty[self.period]

    def _through_mixer(self, flow: Flow, passage: Passage) -> float:
        """Branches that end on either side of the pinch pass heat across it as they mix."""
        assert not isinstance(passage.step, Equipment)
        period, pinch = self.period, self.heat_before(flow)
        split = passage.step.split[period]
        first, second = (
            min(pinch, (branch[-1].leaving if branch else passage.entering)[period])
            for branch in passage.branches
        )
        mixed = min(pinch, passage.leaving[period])
        return passage.share[period] * (mixed - split * first - (1 - split) * second)


@attrs.frozen
class Analysis:
    """A design beside its targets. `pinches` has each period's hottest pinch, if it has one."""

    design: Design
    flows: tuple[Flow, ...]
    targets: Targets
    pinches: tuple[Pinch | None, ...]


def analyse(design: Design) -> Analysis:
    """Trace a design's streams, and find the pinches of its case."""
    case, found = design.case, targets(design.case)
    pinches = tuple(
        Pinch(case, index, case.to_kelvin(max(pinch.shifted for pinch in period.pinches)))
        if period.pinches
        else None
        for index, period in enumerate(found.periods)
    )
    return Analysis(design, trace(design), found, pinches)
