"""Which of a flowsheet's streams are the inlet and the outlet of one heating or cooling."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from itertools import product

import attrs

from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import split_title
from henforge._applications.importing.tables import Line, Table
from henforge._applications.importing.values import Values
from henforge._applications.importing.vocabulary import squash
from henforge.plugin.faults import listing

_END = r"(?P<end>in(?:let)?|out(?:let)?|supply|target)"
_NAMED_END = (
    re.compile(rf"(?P<stem>.+?)(?:[\s_.,(-]+|(?<=\d)|(?<=[a-z])(?=[IO]))(?i:{_END})\)?"),
    re.compile(r"(?P<stem>[A-Z]{3,})(?P<end>IN|OUT)"),
    re.compile(rf"{_END}[\s_.-]+(?P<stem>.+)", re.IGNORECASE),
)
_EXCHANGER = re.compile(r"heat|cool|chill|cond|reb|furn|evap|exch|he?x|htr|^[eh][-_ ]?\d", re.I)
_MACHINE = re.compile(r"pump|comp|turb|expan|valve|vlv|mix|split|tee|^[pk][-_ ]?\d", re.I)
_SAME_FLOW = 1e-3


@attrs.frozen(eq=False)
class State:
    """A stream of a flowsheet, with the blocks that it leaves and enters if the table has them."""

    cell: Cell
    flow: float | None
    leaves: str
    enters: str

    @classmethod
    def of(cls, table: Table, line: Line, name: Cell, flow: float | None) -> State:
        texts = {
            squash(split_title(column.title).words): line.cells[column.index].text
            for column in reversed(table.unused)
            if column.index in line.cells
        }

        def block(*titles: str) -> str:
            return next((text for title, text in texts.items() if title.startswith(titles)), "")

        leaves, enters = block("from", "source"), block("toblock", "tounit", "destination")
        return cls(name, flow, leaves, enters or texts.get("to", ""))

    @property
    def name(self) -> str:
        return self.cell.text

    def flows_like(self, other: State) -> bool:
        if self.flow is None or other.flow is None:
            return True
        return math.isclose(self.flow, other.flow, rel_tol=_SAME_FLOW)


Paths = dict[str, list[State]]


def paths_through(states: list[State], values: Values) -> Paths:
    """Each process stream's states, from supply to target: as set, by names, or by blocks."""
    if not states:
        return {}
    place = states[0].cell.table
    paths = _as_set(states, values) or _by_names(states) or _by_blocks(states, values)
    rest = [state for state in states if not any(state in path for path in paths.values())]
    told = values.hints.pairs or any(state.leaves or state.enters for state in states)
    alike = [(a, b) for a in rest for b in states if a is not b and a.flow and a.flows_like(b)]
    if not paths or (alike and not told):
        example = f" {alike[0][0].name} and {alike[0][1].name} have the same flow." if alike else ""
        raise values.refuse(
            f"{place}: gives one temperature for each of {listing([s.name for s in rest])}, and "
            f"does not say which is heated or cooled into which.{example} Name every such pair: "
            "--set table.pairs.NAME=[INLET,OUTLET], with any states between them in order."
        )
    for name, path in paths.items():
        if not all(path[0].flows_like(state) for state in path):
            raise values.refuse(
                f"{path[0].cell.place}: {name}: {listing([state.name for state in path])} differ "
                "in flow, so they are not one stream. Pair states of one flow: "
                "--set table.pairs.NAME=[INLET,OUTLET]."
            )
    if rest:
        names = listing([state.name for state in rest])
        values.account.note(f"{place}: {names}: left out, as the end of no heating or cooling.")
    return paths


def _as_set(states: list[State], values: Values) -> Paths:
    known = {state.name.casefold(): state for state in states}
    paths = {}
    for name, wanted in values.hints.pairs.items():
        if missing := [each for each in wanted if each.casefold() not in known]:
            raise values.refuse(
                f"{states[0].cell.table}: table.pairs.{name}: no stream is called {missing[0]}. "
                f"There are {listing([state.name for state in states])}."
            )
        paths[name] = [known[each.casefold()] for each in wanted]
    return paths


def _by_names(states: list[State]) -> Paths:
    """The ends of Feed may be called "Feed in" and "Feed out"."""
    ends: defaultdict[str, dict[bool, list[tuple[str, State]]]] = defaultdict(dict)
    for state in states:
        if found := next(filter(None, (form.fullmatch(state.name) for form in _NAMED_END)), None):
            is_inlet = found["end"].lower().startswith(("in", "supply"))
            ends[squash(found["stem"])].setdefault(is_inlet, []).append((found["stem"], state))
    pairs = [(*end[True], *end[False]) for end in ends.values() if len(end) == 2]
    if any(state.leaves or state.enters for state in states) and 2 * len(pairs) < len(states):
        return {}  # the blocks say more
    return {pair[0][0]: [pair[0][1], pair[1][1]] for pair in pairs if len(pair) == 2}


def _by_blocks(states: list[State], values: Values) -> Paths:
    """A stream that enters a heater, a cooler or an exchanger leaves it with the same flow."""
    paths: Paths = {}
    for block in dict.fromkeys(state.enters for state in states if state.enters):
        inlets = [state for state in states if state.enters == block]
        outlets = [state for state in states if state.leaves == block]
        pairs = [[a, b] for a, b in product(inlets, outlets) if a.flows_like(b)]
        is_clear = len(pairs) == len(inlets) == len(outlets)
        place = inlets[0].cell.place
        if _EXCHANGER.search(block) and is_clear:
            paths |= {f"{pair[0].name} to {pair[1].name}": pair for pair in pairs}
        elif _EXCHANGER.search(block) or (is_clear and not _MACHINE.search(block)):
            doubt = "may or may not exchange heat" if is_clear else "has no clear pairs of streams"
            raise values.refuse(
                f"{place}: the block {block} {doubt}. Name the ends of every heating and cooling: "
                "--set table.pairs.NAME=[INLET,OUTLET]."
            )
        else:
            values.account.note(
                f"{place}: the block {block} is not taken for a heater or a cooler. Any duty of "
                "its own, as of a column's reboiler, is not in this table."
            )
    return paths
