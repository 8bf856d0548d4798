"""What is written round a stop, measured from its centre.

The name is above a unit and the duty below it. The temperature that follows is above the line,
on the downstream side, and the bypass fraction is under that.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import attrs

from henforge import Equipment, Splitter
from henforge.plugin.pages import Measures
from henforge_plugins.reports import text
from henforge_plugins.reports.grid import svg
from henforge_plugins.reports.grid.stops import Stop
from henforge_plugins.reports.grid.svg import Font, Label

NAME, DUTY, NOTE = Font(bold=True), Font(), Font(svg.MUTED)
TEMPERATURE = {True: Font(svg.HOT), False: Font(svg.COLD)}
BYPASS, POWER = Font(svg.BYPASS), Font(svg.CUSTOM)
MARK, FAULT = Font(svg.CUSTOM, bold=True), Font(svg.HOT, bold=True)
OVER_THE_UNIT, ON_THE_LINE, UNDER_THE_LINE = -19, -5, 14
FEW_LANES = 10
"""With more, a match's line is too long to follow by eye, so its cold end repeats its name."""


def load(stop: Stop, period: int) -> float:
    """The heat that a unit takes or gives at this end, in kW."""
    assert stop.unit
    return (stop.unit.duty if stop.flow.hot else stop.unit.cold_duty)[period]


def is_bypassed(stop: Stop) -> bool:
    """Whether the unit's bypass is on this end."""
    bypass = stop.unit.bypass if stop.unit else None
    return bypass is not None and (bypass.side == "hot") == stop.flow.hot


@attrs.frozen
class Labeller:
    measures: Measures
    marks: Mapping[str, str]
    lane_count: int

    def labels(self, stop: Stop, period: int) -> list[Label]:
        """A stop's labels in one period."""
        if unit := stop.unit:
            return [
                *self._over(stop, unit, period),
                *self._under(stop, unit, period),
                *_after_unit(stop, unit, period),
            ]
        if stop.flow.is_idle(period) or (stop.role == "mixer" and stop.last):
            return []
        if stop.role == "mixer":
            kelvin = stop.flow.kelvin_at(stop.passage.leaving[period], period)
            mixed = text.temperature(self.measures.case.from_kelvin(kelvin))
            return [_downstream(stop, mixed, 6, ON_THE_LINE, TEMPERATURE[stop.flow.hot])]
        return [branch_share(stop, period, 0)]

    def _over(self, stop: Stop, unit: Equipment, period: int) -> Iterator[Label]:
        if stop.partner and not stop.flow.hot:
            if self.lane_count > FEW_LANES:
                yield Label(svg.shorten(unit.name), svg.RADIUS + 5, ON_THE_LINE, NOTE, "start")
            return
        rows = [(unit.name, NAME if unit.works(period) else NOTE)]
        if unit.is_custom:
            rows.append((unit.type, POWER))
        if math.isinf(unit.required_area[period]):
            rows.append(("temperatures cross", FAULT))
        if mark := self.marks.get(unit.name):
            rows.append((mark, MARK))
        for row, (words, font) in enumerate(rows):
            yield Label(svg.shorten(words), 0, OVER_THE_UNIT - row * svg.LINE_HEIGHT, font)

    def _under(self, stop: Stop, unit: Equipment, period: int) -> Iterator[Label]:
        if stop.flow.hot and stop.partner:  # the match's line is there
            if unit.stores and unit.duty[period] > 0:
                taken = f"{self._heat(unit.duty[period])} in"
                yield _downstream(stop, taken, svg.RADIUS + 5, UNDER_THE_LINE, DUTY)
            return
        if unit.stores and stop.partner:
            given = unit.cold_duty[period]
            rows = [(f"{self._heat(given)} out", DUTY)] if given > 0 else []
        else:
            heat = load(stop, period) if unit.stores else unit.duty[period]
            rows = [(self._heat(heat), DUTY)]
        if not unit.works(period):
            rows = [("idle", NOTE)]
        elif unit.power[period]:
            rows.append((f"+ {self._heat(unit.power[period])} power", POWER))
        utilities = self.measures.case.utilities
        if not stop.partner and sum(each.is_hot != stop.flow.hot for each in utilities) > 1:
            rows.append((svg.shorten(unit.cold if stop.flow.hot else unit.hot), NOTE))
        top = svg.BYPASS_REACH if is_bypassed(stop) else svg.RADIUS
        for row, (words, font) in enumerate(rows, start=1):
            yield Label(words, 0, top + row * svg.LINE_HEIGHT, font)

    def _heat(self, kilowatts: float) -> str:
        return text.quantity(self.measures.value(kilowatts, "kW"))


def branch_share(splitter: Stop, period: int, branch: int) -> Label:
    """The share of a splitter's flow that a branch takes, measured from the branch's own lane."""
    assert isinstance(splitter.passage.step, Splitter)
    first = splitter.passage.step.split[period]
    share = text.percentage(1 - first if branch else first)
    return _downstream(splitter, share, svg.SLANT + 3, ON_THE_LINE, NOTE)


def _after_unit(stop: Stop, unit: Equipment, period: int) -> Iterator[Label]:
    if not load(stop, period) > 0:
        return
    if not stop.last:
        outlet = text.temperature((unit.hot_out if stop.flow.hot else unit.cold_out)[period])
        yield _downstream(stop, outlet, svg.RADIUS + 5, ON_THE_LINE, TEMPERATURE[stop.flow.hot])
    if unit.bypass and is_bypassed(stop):
        fraction = text.percentage(unit.bypass.fraction[period])
        yield _downstream(stop, fraction, svg.BYPASS_REACH + 4, UNDER_THE_LINE, BYPASS)


def _downstream(stop: Stop, words: str, distance: float, y: float, font: Font) -> Label:
    return Label(words, stop.downstream * distance, y, font, "start" if stop.flow.hot else "end")
