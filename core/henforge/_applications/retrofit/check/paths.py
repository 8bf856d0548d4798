"""What was done to one stream's path: which units were moved, and which splitters are new."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence

import attrs

from henforge._api import Splitter
from henforge._applications.retrofit.site import MOST_READINGS
from henforge.plugin import walk

Path = Sequence[str | Splitter]
_Shared = tuple[tuple[int, int, int], tuple[Hashable, ...]]
"""A shared sequence, after its numbers of locked units, of splitters' steps and of units."""


@attrs.frozen
class Difference:
    """The units that have to move, and the splitters that have to be built and taken out."""

    moved: tuple[str, ...]
    splitters: tuple[Splitter, ...]
    abandoned: tuple[Splitter, ...]


def units_on(path: Path) -> list[str]:
    return [step for step in walk(path) if isinstance(step, str)]


def difference(before: Path, after: Path, locked: Collection[str] = ()) -> Difference:
    """The fewest moves that explain a new path, with locked units left in place if they can be.

    >>> difference(["A", "B", "C", "D"], ["B", "C", "new", "D", "A"]).moved
    ('A',)
    >>> found = difference(["A", "B"], [Splitter([0.5], [["B"], ["A"]])])
    >>> found.moved, len(found.splitters)
    ((), 1)
    """
    staying = set(units_on(before)) & set(units_on(after))
    old, new = ([s for s in walk(path) if isinstance(s, Splitter)] for path in (before, after))
    old_labels, new_labels, crossed = _kept_splitters(old, new)
    built = [each for each in new if id(each) not in new_labels]
    abandoned = [each for each in old if id(each) not in old_labels]
    free = [
        (when, id(each))
        for when, splitters in (("after", built), ("before", abandoned))
        for each in splitters
        if all(staying.intersection(units_on(branch)) for branch in each.branches)
    ]
    sequences = []
    for reading in range(min(2 ** len(free), MOST_READINGS)):
        flips = [each for place, each in enumerate(free) if reading >> place & 1]
        early, late = ({key for when, key in flips if when == w} for w in ("before", "after"))
        first = list(_read(before, staying, old_labels, crossed | early))
        second = list(_read(after, staying, new_labels, late))
        sequences.append(_longest_shared(first, second, locked))
    _, unmoved = max(sequences, key=lambda sequence: sequence[0])
    moved = (name for name in units_on(after) if name in staying and name not in unmoved)
    return Difference(tuple(moved), tuple(built), tuple(abandoned))


def _kept_splitters(
    old: Sequence[Splitter], new: Sequence[Splitter]
) -> tuple[dict[int, int], dict[int, int], set[int]]:
    """A label for each splitter that is in both paths, and the old ones that are written crosswise.

    Two are the same splitter if they share units, branch by branch. The likest are paired first.
    """
    pairs = []
    for after, before, crosswise in itertools.product(new, old, (False, True)):
        branches = zip(after.branches, before.branches[:: -1 if crosswise else 1], strict=True)
        if shared := sum(len({*units_on(one)} & {*units_on(other)}) for one, other in branches):
            pairs.append((shared, id(before), id(after), crosswise))
    old_labels, new_labels, crossed = dict[int, int](), dict[int, int](), set[int]()
    for label, (_, early, late, crosswise) in enumerate(sorted(pairs, key=lambda p: -p[0])):
        if early not in old_labels and late not in new_labels:
            old_labels[early] = new_labels[late] = label
            crossed |= {early} if crosswise else set()
    return old_labels, new_labels, crossed


def _read(
    path: Path, staying: Collection[str], labels: Mapping[int, int], flipped: Collection[int]
) -> Iterator[Hashable]:
    for step in path:
        if isinstance(step, str):
            yield from [step] if step in staying else []
            continue
        first, second = step.branches[:: -1 if id(step) in flipped else 1]
        for mark, branch in (("split", first), ("branch", second), ("mix", ())):
            yield from [(mark, labels[id(step)])] if id(step) in labels else []
            yield from _read(branch, staying, labels, flipped)


def _longest_shared(
    first: Sequence[Hashable], second: Sequence[Hashable], locked: Collection[str]
) -> _Shared:
    row: list[_Shared] = [((0, 0, 0), ())] * (len(second) + 1)
    for one in first:
        above, row = row, row[:1]
        for place, other in enumerate(second):
            options = [above[place + 1], row[place]]
            if one == other:
                (fixed, marks, units), steps = above[place]
                is_unit = isinstance(one, str)
                counts = (fixed + (one in locked), marks + (not is_unit), units + is_unit)
                options.append((counts, (*steps, one)))
            row.append(max(options, key=lambda option: option[0]))
    return row[-1]


def place_of(path: Path, name: str) -> str:
    """Where a unit lies, in words.

    >>> path = ["A", Splitter([0.5], [["B"], ["C", "D"]])]
    >>> place_of(path, "A"), place_of(path, "C"), place_of(path, "D")
    ('first', 'in parallel with B', 'after C')
    """
    words = "first"
    for step in path:
        if step == name:
            break
        if isinstance(step, str):
            words = f"after {step}"
            continue
        for branch, other in itertools.permutations(step.branches):
            if name in units_on(branch):
                inside, beside = place_of(branch, name), ", ".join(units_on(other))
                return f"in parallel with {beside}" if inside == "first" else inside
        words = f"after the branches of {', '.join(units_on([step]))} mix"
    return words
