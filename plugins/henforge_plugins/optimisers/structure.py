"""What optimisers read off a network's structure: its matches and its independent parts."""

from typing import Any

import numpy as np

from henforge.plugin import MATCH, SPLITTER, Layout


def matches(layout: Layout) -> list[tuple[int, int]]:
    """The hot and the cold stream of every match."""
    units: Any = layout.units
    found = units[units["active"] & (units["role"] == MATCH)]
    return list(zip(found["hot"].tolist(), found["cold"].tolist(), strict=True))


def signature(layout: Layout) -> tuple[tuple[int, int], ...]:
    """Equal for networks that join the same sides, whatever their order and their duties."""
    units: Any = layout.units
    found = units[units["active"] & (units["role"] < SPLITTER)]
    return tuple(sorted(zip(found["hot"].tolist(), found["cold"].tolist(), strict=True)))


def neighbours(layout: Layout) -> list[list[int]]:
    """For each stream, the streams that it is matched with."""
    joined: list[list[int]] = [[] for _ in range(len(layout.paths))]
    for hot, cold in matches(layout):
        joined[hot].append(cold)
        joined[cold].append(hot)
    return joined


def subnetworks(layout: Layout) -> list[list[int]]:
    """The sets of streams that exchange heat only among themselves and with utilities."""
    joined, seen, parts = neighbours(layout), set[int](), []
    for seed in range(len(joined)):
        if seed not in seen:
            seen.add(seed)
            part = [seed]
            for stream in part:
                part += [other for other in set(joined[stream]) if other not in seen]
                seen.update(joined[stream])
            parts.append(sorted(part))
    return parts


def region(
    layouts: list[Layout], size: int, random: np.random.Generator, seeds: list[int] | None = None
) -> list[int]:
    """Random streams that hang together in these networks, grown from seeds until `size`."""
    joined = [neighbours(layout) for layout in layouts]
    chosen: dict[int, None] = {}
    for seed in random.permutation(seeds or len(joined[0])).tolist():
        frontier = [seed]
        while frontier and len(chosen) < size:
            stream = frontier.pop(int(random.integers(len(frontier))))
            if stream not in chosen:
                chosen[stream] = None
                frontier += [other for each in joined for other in each[stream]]
    return list(chosen)
