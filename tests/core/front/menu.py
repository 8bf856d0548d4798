"""An optimiser that compiles nothing, for the two-stream plant: it tries every load in turn."""

import attrs

from henforge import Network, Unit
from henforge.plugin import Optimiser, hookimpl

HEATING, COOLING = (1100, 1100), (1000, 1200)
RECOVERIES = [(0, 0), (250, 250), (500, 500), (750, 750), (900, 900), (1000, 1100)]


def network(recovered):
    units = [
        Unit("E1", "H1", "C1", recovered),
        Unit("HU1", "MP steam", "C1", [a - b for a, b in zip(HEATING, recovered, strict=True)]),
        Unit("CU1", "H1", "water", [a - b for a, b in zip(COOLING, recovered, strict=True)]),
    ]
    first = ("E1",) if any(recovered) else ()
    return Network(
        tuple(unit for unit in units if any(unit.duty)),
        {"H1": (*first, "CU1"), "C1": (*first, "HU1")},
    )


@attrs.frozen
class Menu(Optimiser):
    """Offers each network of a short list. It is interrupted when it is held to `stop_at` units."""

    name = "menu"
    compiled = False
    stop_at: int = 0

    def optimise(self, problem):
        if problem.case.limits.max_units == self.stop_at:
            raise KeyboardInterrupt
        for recovered in RECOVERIES:
            if not problem.stopped:
                problem.offer(network(recovered))


@hookimpl
def henforge_optimisers():
    return [Menu]
