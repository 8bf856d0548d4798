"""What is written round a stop, measured from its centre.

The name is above a unit and the duty below it. The temperature that follows is above the line,
on the downstream side, and the bypass fraction is under that.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from henforge import Case, Equipment, Splitter
from henforge_plugins.reports import text
from henforge_plugins.reports.grid import svg
from henforge_plugins.reports.grid.stops import Stop
from henforge_plugins.reports.grid.svg import Font, Label

STANDARD_TYPES = ("exchanger", "heater", "cooler")
NAME, DUTY, NOTE = Font(bold=True), Font(), Font(svg.MUTED)
TEMPERATURE = {True: Font(svg.HOT), False: Font(svg.COLD)}
BYPASS, POWER = Font(svg.BYPASS, size=10), Font(svg.CUSTOM)
MARK = Font(svg.CUSTOM, bold=True)
OVER_THE_UNIT, ON_THE_LINE, UNDER_THE_LINE = -19, -5, 14
FEW_STREAMS = 12
"""With more, a match's line is too long to follow by eye, so its cold end repeats its name."""


def is_bypassed(stop: Stop) -> bool:
    """Whether the unit's bypass is on this end."""
    bypass = stop.unit.bypass if stop.unit else None
    return bypass is not None and (bypass.side == "hot") == stop.flow.hot


def labels(stop: Stop, case: Case, period: int, marks: Mapping[str, str]) -> list[Label]:
    """A stop's labels in one period."""
    if stop.unit:
        return [
            *_about_unit(stop, stop.unit, case, period, marks.get(stop.unit.name)),
            *_after_unit(stop, stop.unit, period),
        ]
    if stop.flow.is_idle(period) or (stop.role == "mixer" and stop.last):
        return []
    if stop.role == "mixer":
        kelvin = stop.flow.kelvin_at(stop.passage.leaving[period], period)
        mixed = text.temperature(case.from_kelvin(kelvin))
        return [_downstream(stop, mixed, 6, ON_THE_LINE, TEMPERATURE[stop.flow.hot])]
    return [branch_share(stop, period, 0)]


def branch_share(splitter: Stop, period: int, branch: int) -> Label:
    """The share of a splitter's flow that a branch takes, measured from the branch's own lane."""
    assert isinstance(splitter.passage.step, Splitter)
    first = splitter.passage.step.split[period]
    share = text.percentage(1 - first if branch else first)
    return _downstream(splitter, share, svg.SLANT + 3, ON_THE_LINE, NOTE)


def _about_unit(
    stop: Stop, unit: Equipment, case: Case, period: int, mark: str | None
) -> Iterator[Label]:
    works = unit.duty[period] > 0
    custom = unit.type not in STANDARD_TYPES
    if stop.flow.hot or not stop.partner:
        yield Label(svg.shorten(unit.name), 0, OVER_THE_UNIT, NAME if works else NOTE)
        above = [(unit.type, POWER)] * custom + ([(mark, MARK)] if mark else [])
        for row, (words, font) in enumerate(above, start=1):
            yield Label(svg.shorten(words), 0, OVER_THE_UNIT - row * svg.LINE_HEIGHT, font)
    if stop.flow.hot and stop.partner:
        return
    if stop.partner and len(case.streams) > FEW_STREAMS:
        yield Label(svg.shorten(unit.name), svg.RADIUS + 5, ON_THE_LINE, NOTE, "start")
    below = [(text.quantity(unit.duty[period]), DUTY) if works else ("idle", NOTE)]
    if works and unit.power[period]:
        below.append((f"+ {text.quantity(unit.power[period])} power", POWER))
    if not stop.partner and sum(u.is_hot != stop.flow.hot for u in case.utilities) > 1:
        below.append((svg.shorten(unit.cold if stop.flow.hot else unit.hot), NOTE))
    top = svg.BYPASS_REACH if is_bypassed(stop) else svg.RADIUS
    for row, (words, font) in enumerate(below, start=1):
        yield Label(words, 0, top + row * svg.LINE_HEIGHT, font)


def _after_unit(stop: Stop, unit: Equipment, period: int) -> Iterator[Label]:
    if not unit.duty[period] > 0:
        return
    if not stop.last:
        outlet = text.temperature((unit.hot_out if stop.flow.hot else unit.cold_out)[period])
        yield _downstream(stop, outlet, svg.RADIUS + 5, ON_THE_LINE, TEMPERATURE[stop.flow.hot])
    if unit.bypass and is_bypassed(stop):
        fraction = text.percentage(unit.bypass.fraction[period])
        yield _downstream(stop, fraction, svg.BYPASS_REACH + 4, UNDER_THE_LINE, BYPASS)


def _downstream(stop: Stop, words: str, distance: float, y: float, font: Font) -> Label:
    return Label(words, stop.downstream * distance, y, font, "start" if stop.flow.hot else "end")
