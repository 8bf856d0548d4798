"""The stage-wise superstructure of Yee and Grossmann (1990)."""

import graphlib
import itertools

import attrs
from attrs.validators import ge

from henforge import Case, InputError
from henforge.plugin import (
    MATCH,
    MIX,
    NOWHERE,
    PASS,
    SPLIT,
    Draft,
    Representation,
    add_splitter,
    below,
    insert_step,
    lift,
    other_side,
    position_of,
    settle_touched,
)


@attrs.frozen
class Stagewise(Representation):
    """Matches lie in stages, side by side within one; utilities come at the streams' ends.

    `stages` = 0 takes as many as there are hot streams or cold ones, whichever are more.
    """

    name = "stagewise"
    default_moves = (
        "change-duty",
        "change-split",
        "repipe",
        "resequence",
        "add-exchanger",
        "remove-exchanger",
        "shift-path",
        "shift-loop",
        "change-utility",
        "change-variable",
        "level-areas",
        "add-level-exchanger",
        "charge-store",
    )

    stages: int = attrs.field(default=0, validator=ge(0))
    isothermal_mixing: bool = True

    @property
    def free_splits(self) -> bool:
        return not self.isothermal_mixing

    def prepared(self, case: Case) -> "Stagewise":
        hot = sum(stream.is_hot for stream in case.streams)
        return attrs.evolve(self, stages=self.stages or max(hot, len(case.streams) - hot))

    def place(self, net: Draft, unit: int, stream: int) -> bool:
        match = net.units[unit]
        if match.role != MATCH:
            return False
        if match.stage == NOWHERE:
            match.stage = below(net.random, self.stages)
            other = other_side(match, stream)
            if position_of(net, other, unit) != NOWHERE:
                lift(net, other, unit)
                if not _join_stage(net, unit, other):
                    return False
        return _join_stage(net, unit, stream)

    def repair(self, net: Draft) -> bool:
        return settle_touched(net)

    def adopt(self, net: Draft) -> None:
        stages = _stages_of(net)
        if stages is None or max(stages.values(), default=0) >= self.stages:
            raise InputError(
                f"The starting design does not fit {self.stages} stages of the stagewise "
                "representation. Raise representation.stages, or use the nodes representation."
            )
        for unit, stage in stages.items():
            net.units[unit].stage = stage
        for slot in range(len(net.units) if self.isothermal_mixing else 0):
            for period in range(net.plant.period_count):
                net.states[slot, period].lean = 1.0


def _join_stage(net: Draft, unit: int, stream: int) -> bool:
    """Insert a match in its stage. Hot streams meet the stages in order, cold ones in reverse."""
    steps, match = net.steps[stream], net.units[unit]
    direction = 1 if net.plant.sides[stream].is_hot else -1
    start = 0
    while steps[start].unit != stream:
        end = start + 1
        if steps[start].mark == SPLIT:
            end = position_of(net, stream, steps[start].unit, MIX) + 1
        stage = NOWHERE
        for position in range(start, end):
            other = net.units[steps[position].unit]
            if steps[position].mark == PASS:
                stage = other.stage
                if stage == match.stage and other.hot == match.hot and other.cold == match.cold:
                    return False
        if stage == match.stage:
            return (
                net.plant.sides[stream].splits
                and insert_step(net, stream, end, unit, PASS)
                and add_splitter(net, stream, start, end, end + 1) != NOWHERE
            )
        if stage != NOWHERE and direction * stage > direction * match.stage:
            break
        start = end
    return insert_step(net, stream, start, unit, PASS)


def _stages_of(net: Draft) -> dict[int, int] | None:
    """The earliest stage of each match of a given network, or None if it has no stages."""
    rows = [_groups_on(net, stream) for stream in range(net.plant.stream_count)]
    together: dict[int, frozenset[int]] = {}
    for row in rows:
        if row is None:
            return None
        for group in row:
            joined = frozenset(group).union(*(together.get(unit, ()) for unit in group))
            together.update(dict.fromkeys(joined, joined))
    earlier: dict[frozenset[int], set[frozenset[int]]] = {each: set() for each in together.values()}
    for row in rows:
        for before, after in itertools.pairwise(row or ()):
            earlier[together[after[0]]].add(together[before[0]])
    stages: dict[frozenset[int], int] = {}
    try:
        for members in graphlib.TopologicalSorter(earlier).static_order():
            stages[members] = max((stages[other] + 1 for other in earlier[members]), default=0)
    except graphlib.CycleError:
        return None
    return {unit: stages[members] for unit, members in together.items()}


def _groups_on(net: Draft, stream: int) -> list[list[int]] | None:
    """A stream's matches, stage by stage, or None if its path has another shape."""
    steps = [net.steps[stream, position] for position in range(net.paths[stream].length)]
    groups: list[list[int]] = []
    depth = 0
    for step, following in itertools.pairwise(steps):
        if depth == 0:
            groups.append([])
        depth += int(step.mark == SPLIT) - int(step.mark == MIX)
        in_series = depth > 0 and step.mark in (PASS, MIX) and following.mark in (PASS, SPLIT)
        if in_series or (step.mark == PASS and net.units[step.unit].role != MATCH):
            return None
        if step.mark == PASS:
            groups[-1].append(int(step.unit))
    groups = [group for group in groups if group]
    return groups if net.plant.sides[stream].is_hot else groups[::-1]
