"""A stream's order as people write it: `E1 > (E2 | E3 > E4) > K1`, or as positions."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import attrs

from henforge._api import Splitter

Path = tuple[str | Splitter, ...]
Position = tuple[float, str, float]
"""The step along the stream, the branch, and the step along that."""

_POSITION = re.compile(r"(\d+(?:\.0+)?)(?:[ .-]?([a-z])[ .-]?(\d+)?)?")


@attrs.frozen(cache_hash=True)
class Parallel:
    """Branches that part and mix again."""

    branches: tuple[Order, ...]


Order = tuple[str | Parallel, ...]


def tags_in(order: Order) -> Iterator[str]:
    for step in order:
        if isinstance(step, str):
            yield step
        else:
            for branch in step.branches:
                yield from tags_in(branch)


def written(order: Order) -> str:
    return " > ".join(
        step if isinstance(step, str) else f"({' | '.join(map(written, step.branches))})"
        for step in order
    )


def as_path(order: Order) -> Path:
    """With splitters of two branches each, whose fractions are still to be found."""
    path: list[str | Splitter] = []
    for step in order:
        if isinstance(step, str):
            path.append(step)
        else:
            first, *others = step.branches
            rest = others[0] if len(others) == 1 else (Parallel(tuple(others)),)
            path.append(Splitter((), (as_path(first), as_path(rest))))
    return tuple(path)


def parse_order(text: str, tags: Collection[str]) -> Order:
    """Raises ValueError unless the text names each tag once.

    >>> written(parse_order("A, (B | C > D)", "ABCD"))
    'A > (B | C > D)'
    """
    names = "|".join(map(re.escape, sorted(tags, key=len, reverse=True)))
    open_groups: list[list[list[str | Parallel]]] = [[[]]]
    for token in re.findall(rf"(?:{names})(?![^\s>,|()])|[|()]|[^\s>,|()]+", text):
        if token in tags:
            open_groups[-1][-1].append(token)
        elif token == "(" and len(open_groups) <= len(tags):
            open_groups.append([[]])
        elif token == "|" and len(open_groups) > 1:
            open_groups[-1].append([])
        elif token == ")" and len(open_groups) > 1 and len(open_groups[-1]) > 1:
            branches = open_groups.pop()
            open_groups[-1][-1].append(Parallel(tuple(map(tuple, branches))))
        else:
            raise ValueError(f"“{token}” is out of place")
    order = tuple(open_groups[0][0])
    if len(open_groups) > 1 or sorted(tags_in(order)) != sorted(tags):
        raise ValueError("it must name each of the stream's units once, and close its brackets")
    return order


def parse_position(text: str) -> Position | None:
    """The place that 2, 2a or 2a1 stands for."""
    found = _POSITION.fullmatch(text.lower())
    return (float(found[1]), found[2] or "", float(found[3] or 0)) if found else None


def order_of(positions: Mapping[str, Position]) -> Order:
    """Units with one number are in parallel, unless they are on the same branch."""
    steps: list[defaultdict[str, list[str]]] = []
    number = -1.0
    in_turn = sorted(positions, key=lambda tag: (positions[tag][0], positions[tag][2]))
    on_branches = [place for place in positions.values() if place[1]]
    if len(set(on_branches)) < len(on_branches):
        raise ValueError("two units have the same place on one branch")
    for tag in in_turn:
        at, branch, _ = positions[tag]
        if at != number:
            steps.append(defaultdict(list))
        steps[-1][branch or f" {tag}"].append(tag)
        number = at
    order: list[str | Parallel] = []
    for step in steps:
        (name, first), *others = step.items()
        if not others and not name.startswith(" "):
            raise ValueError(f"branch {name} has no other beside it")
        order += [Parallel(tuple(map(tuple, step.values())))] if others else first
    return tuple(order)
