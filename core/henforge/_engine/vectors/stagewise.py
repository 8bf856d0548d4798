"""A vector as a network of Yee and Grossmann's superstructure, with isothermal mixing.

Matches are made one by one. Each takes a share of the most that it can pass: before one of its
streams is used up, or it or an earlier match falls below the least approach. So every vector gives
balanced streams, and the least approach at both ends of every match.
"""

from __future__ import annotations

import math

import attrs

from henforge._compiler.records import Floats, Grid, Ints, Record, Table
from henforge._engine.draft import Count, Draft, touch_everything
from henforge._engine.layout import BRANCH, MIX, PASS, SPLIT
from henforge._engine.paths import fill_slot
from henforge._engine.plant import (
    COOLER,
    HEATER,
    MATCH,
    NOWHERE,
    OPEN_END,
    SPLITTER,
    Plant,
    temperature_at,
)
from henforge._engine.vectors.shares import SLIGHT, share_at
from henforge._model.validation.limits import MAX_NESTING

CLOSEST = 1e-3
"""The least approach of a match's whole share, in K, even where dt_min is zero."""

_UNTRIMMED = 0.8  # the middle of a trim's range, which leaves a share as it is
_PARTIAL = 0.5  # of the range above `none`; the rest is the whole share


class Candidate(Record):
    """A match that a vector may make."""

    hot: int
    cold: int
    stage: int


class Ending(Record):
    """How a stream's closer is chosen: among `count` utilities from `first`, by one coordinate."""

    first: int
    count: int
    coordinate: int


class Passage(Record):
    """A stream in a stage: how many matches lie side by side, and where they start on its path."""

    matches: int
    start: int


class Boundary(Record):
    """A stream at an end of a stage: the heat that it has exchanged, and its temperature."""

    heat: float
    temperature: float


@attrs.frozen(kw_only=True, eq=False)
class Stagewise:
    """Each candidate has `stride` coordinates: its share, then with several periods their trims.

    Up to the coordinate `none` a candidate is left out. The rest is working memory: the matches
    made so far lie in the first `made` slots after the closers, and `boundaries` has a row for
    each stream and period, in which stage k lies between k and k + 1.
    """

    vector: Floats
    stages: int
    stride: int
    none: float
    candidates: Table[Candidate]
    endings: Table[Ending]
    utilities: Ints
    made: Count
    passages: Grid[Passage]
    boundaries: Grid[Boundary]

    def lay_out(self, net: Draft) -> None:
        _clear(self, net)
        slots = len(net.paths)
        for place in range(len(self.candidates)):
            candidate = self.candidates[place]
            if self.vector[place * self.stride] > self.none and slots + 3 <= len(net.units):
                slots += _make(self, net, candidate, place * self.stride)
        _lay_paths(self, net)
        touch_everything(net)


def _clear(self: Stagewise, net: Draft) -> None:
    plant = net.plant
    touch_everything(net)
    self.made.size = 0
    for index in range(plant.stream_count, len(net.units)):
        net.units[index].active = False
    for stream in range(plant.stream_count):
        net.paths[stream].length, net.paths[stream].splitters = 1, 0
        _choose_closer(self, net, stream)
        for stage in range(self.stages):
            self.passages[stream, stage].matches = 0
        for period in range(plant.period_count):
            for boundary in range(self.stages + 1):
                point = self.boundaries[stream * plant.period_count + period, boundary]
                point.heat, point.temperature = 0.0, plant.conditions[stream, period].supply


def _choose_closer(self: Stagewise, net: Draft, stream: int) -> None:
    ending, choice = self.endings[stream], 0
    if ending.count > 1:
        choice = min(ending.count - 1, int(self.vector[ending.coordinate] * ending.count))
    utility = self.utilities[ending.first + choice]
    if net.plant.sides[stream].is_hot:
        fill_slot(net, stream, COOLER, stream, utility)
    else:
        fill_slot(net, stream, HEATER, utility, stream)
    net.units[stream].active = False
    if utility == NOWHERE:
        net.units[stream].role = OPEN_END


def _make(self: Stagewise, net: Draft, candidate: Candidate, first: int) -> int:
    """Make a match if it can pass any heat. Returns the slots that it and its splitters take."""
    plant, hot, cold, stage = net.plant, candidate.hot, candidate.cold, candidate.stage
    if not (_has_room(self, net, hot, stage) and _has_room(self, net, cold, stage)):
        return 0
    if not _find_most_duties(self, net, candidate):
        return 0
    share = min(1.0, (self.vector[first] - self.none) / (_PARTIAL * (1.0 - self.none)))
    loaded = False
    for period in range(plant.period_count):
        trim = _trim(self.vector[first + 1 + period]) if self.stride > 1 else 0.0
        duty = min(1.0, max(0.0, share + trim)) * net.amounts[period]
        smaller = min(plant.conditions[hot, period].duty, plant.conditions[cold, period].duty)
        net.amounts[period] = duty if duty > SLIGHT * smaller else 0.0
        loaded = loaded or net.amounts[period] > 0.0
    if not loaded:
        return 0
    index = plant.stream_count + self.made.size
    self.made.size += 1
    fill_slot(net, index, MATCH, hot, cold)
    net.units[index].stage = stage
    for period in range(plant.period_count):
        state, duty = net.states[index, period], net.amounts[period]
        state.duty = state.hot.load = state.cold.load = duty
        for boundary in range(self.stages + 1):
            stream = hot if boundary > stage else cold
            point = self.boundaries[stream * plant.period_count + period, boundary]
            point.heat += duty
            point.temperature = temperature_at(plant, stream, period, point.heat)
    return 1 + _join(self, net, hot, stage) + _join(self, net, cold, stage)


def _trim(coordinate: float) -> float:
    """From −1 to 1, and fine near 0: periods are mostly alike."""
    beyond = share_at(abs(2.0 * coordinate - 1.0), _UNTRIMMED, 1.0)
    return math.copysign(beyond * beyond, coordinate - 0.5)


def _has_room(self: Stagewise, net: Draft, stream: int, stage: int) -> bool:
    path = net.paths[stream]
    if self.passages[stream, stage].matches == 0:
        return path.length < len(net.steps[stream])
    fits = path.length + 4 <= len(net.steps[stream]) and path.splitters < MAX_NESTING
    return fits and net.plant.sides[stream].splits


def _join(self: Stagewise, net: Draft, stream: int, stage: int) -> int:
    """Book a match's steps on a stream. Returns how many splitters that adds."""
    passage, path = self.passages[stream, stage], net.paths[stream]
    splitters = min(1, passage.matches)
    passage.matches += 1
    path.length += 1 + 3 * splitters
    path.splitters += splitters
    return splitters


def _find_most_duties(self: Stagewise, net: Draft, new: Candidate) -> bool:
    """Set `net.amounts` to the most that a new match can pass in each period. False if none.

    Its duty cools the hot stream beyond its stage, and warms the cold one on the near side.
    """
    plant, most, boundaries = net.plant, net.amounts, self.boundaries
    periods = plant.period_count
    for period in range(periods):
        hot, cold = plant.conditions[new.hot, period], plant.conditions[new.cold, period]
        most[period] = min(
            hot.duty - boundaries[new.hot * periods + period, self.stages].heat,
            cold.duty - boundaries[new.cold * periods + period, 0].heat,
        )
    _keep_approach(self, net, NOWHERE, new.hot, new.cold, new.stage + 1)
    _keep_approach(self, net, NOWHERE, new.cold, new.hot, new.stage)
    largest = 0.0
    for period in range(periods):
        largest = max(largest, most[period])
    if largest == 0.0:
        return False
    for index in range(plant.stream_count, plant.stream_count + self.made.size):
        unit = net.units[index]
        for boundary in range(unit.stage, unit.stage + 2):
            if unit.hot == new.hot and boundary > new.stage:
                _keep_approach(self, net, index, unit.hot, unit.cold, boundary)
            if unit.cold == new.cold and boundary <= new.stage:
                _keep_approach(self, net, index, unit.cold, unit.hot, boundary)
    return True


def _keep_approach(
    self: Stagewise, net: Draft, match: int, stream: int, partner: int, boundary: int
) -> None:
    """Lower `net.amounts` to what a stream may yet exchange before one end of a match."""
    plant, most = net.plant, net.amounts
    side, periods = plant.sides[stream], plant.period_count
    for period in range(periods):
        if most[period] <= 0.0 or (match != NOWHERE and net.states[match, period].duty == 0.0):
            continue
        own, other = plant.conditions[stream, period], plant.conditions[partner, period]
        approach = max(own.contribution + other.contribution, CLOSEST)
        limit = self.boundaries[partner * periods + period, boundary].temperature
        limit += approach if side.is_hot else -approach
        if side.curved:
            heat = heat_until(plant, stream, period, limit)
        else:
            heat = (limit - own.supply) / own.slope
        room = heat - self.boundaries[stream * periods + period, boundary].heat
        most[period] = min(most[period], room)


def heat_until(plant: Plant, stream: int, period: int, temperature: float) -> float:
    """The most heat that a stream can exchange from its supply without passing a temperature."""
    condition = plant.conditions[stream, period]
    direction = -1.0 if plant.sides[stream].is_hot else 1.0
    for index in range(condition.first_point, condition.last_point):
        start, end = plant.points[index], plant.points[index + 1]
        if direction * (end.temperature - temperature) > 1e-10:
            if direction * (temperature - start.temperature) <= 0.0:
                return start.heat
            along = (temperature - start.temperature) / (end.temperature - start.temperature)
            return start.heat + along * (end.heat - start.heat)
    return condition.duty


def _lay_paths(self: Stagewise, net: Draft) -> None:
    """Hot streams meet the stages in order, cold ones in reverse, and then their closers."""
    streams = net.plant.stream_count
    for stream in range(streams):
        position = 0
        for turn in range(self.stages):
            stage = turn if net.plant.sides[stream].is_hot else self.stages - 1 - turn
            passage = self.passages[stream, stage]
            passage.start = position
            position += max(0, 4 * passage.matches - 3)
        _put(net, stream, position, stream, PASS)
    free = streams + self.made.size
    for index in range(streams, streams + self.made.size):
        unit = net.units[index]
        for stream in (unit.hot, unit.cold):
            passage = self.passages[stream, unit.stage]
            passage.matches -= 1
            if passage.matches == 0:
                _put(net, stream, passage.start, index, PASS)
                continue
            fill_slot(net, free, SPLITTER, stream, NOWHERE)  # the rest go on its second branch
            _put(net, stream, passage.start, free, SPLIT)
            _put(net, stream, passage.start + 1, index, PASS)
            _put(net, stream, passage.start + 2, free, BRANCH)
            _put(net, stream, passage.start + 4 * passage.matches, free, MIX)
            passage.start += 3
            free += 1


def _put(net: Draft, stream: int, position: int, unit: int, mark: int) -> None:
    step = net.steps[stream, position]
    step.unit, step.mark = unit, mark
