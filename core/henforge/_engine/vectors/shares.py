"""Between a coordinate and a unit's share of the most heat that it could pass.

Good networks lie where units pass nothing or all that they can. An optimiser would never hit
those two points, so each is given a stretch of the coordinate's range.
"""

from __future__ import annotations

SLIGHT = 1e-7
"""The share of a stream's duty that is not worth a unit."""


def share_at(coordinate: float, none: float, whole: float) -> float:
    """0 up to the coordinate `none`, 1 from `whole` on, and linear between them.

    >>> [share_at(coordinate, 0.25, 0.75) for coordinate in (0.1, 0.5, 0.8)]
    [0.0, 0.5, 1.0]
    """
    return min(1.0, max(0.0, (coordinate - none) / (whole - none)))


def coordinate_of(share: float, none: float, whole: float) -> float:
    """The reverse of `share_at`. No share and the whole go to the middle of their stretches."""
    if share <= 0.0:
        return none / 2
    return (1 + whole) / 2 if share >= 1 - 1e-10 else none + share * (whole - none)
