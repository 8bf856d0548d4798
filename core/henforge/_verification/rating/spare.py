"""Area that is too little to count as spare.

Sizing gives no bypass to a unit with under 0.001 % of its area to spare in a period. Rated to the
letter, it passes that much too much. That is nothing to the unit itself, but it moves the end of a
phase change, and with it all the duty of a sliver that lies there. So such a unit is rated with
the area that it needs.
"""

from __future__ import annotations

import attrs
import numpy as np

from henforge._verification.rating.circuit import Circuit
from henforge._verification.rating.exchanger import Exchanger

_SPARE = 1.01e-5


def without_slight_spare(exchanger: Exchanger, needed: float | None) -> Exchanger:
    """The exchanger with the area that it needs, if that is all but its own."""
    if needed is not None and (1 - _SPARE) * exchanger.area <= needed < exchanger.area:
        return attrs.evolve(exchanger, area=needed)
    return exchanger


def needed_areas(
    circuit: Circuit, exchangers: dict[int, Exchanger], duties: list[float], splits: list[float]
) -> dict[str, float]:
    """What each exchanger needs for these duties, by its name."""
    inlets, needed = circuit.inlets(np.array(duties), splits), {}
    for index, exchanger in exchangers.items():
        unit = circuit.units[index]
        hot, cold = (circuit.feed(s, inlets.get((index, s))) for s in (unit.hot, unit.cold))
        if duties[index] > 0 and not (hot.is_dry or cold.is_dry):
            each, factor = exchanger.needs(hot, cold, duties[index])
            if factor > 0:
                needed[unit.name] = duties[index] * each / factor
    return needed
