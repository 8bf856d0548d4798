"""The search for the cheapest new network that has a flexibility index."""

from __future__ import annotations

from collections.abc import Callable

import attrs

from henforge._engine.components.method import Method
from henforge._model.config import Config
from henforge._model.design import Design, Interrupted, Progress
from henforge._model.errors import InfeasibleError, InputError
from henforge._model.network import Network
from henforge._running.flexibility.confirming import check_as_built, with_index
from henforge._running.flexibility.rounds import Rounds

Search = Callable[[Config, Network | None, Callable[[Progress], None]], Design]
"""An ordinary search, given its config, its start and what hears of its progress."""

_MOST_FAILURES = 6
_SAME = 1e-7


def design_flexible(
    config: Config,
    method: Method,
    search: Search,
    start: Network | None,
    progress: Callable[[Progress], None] | None,
) -> Design:
    """`design` under `limits.flexibility`."""
    rounds, best, cheapest = Rounds(config, progress), None, float("inf")
    failures: list[str] = []
    interrupted = False
    try:
        for wide in rounds:
            try:
                found = search(wide, start and rounds.widened(start), rounds.show)
            except InputError as error:
                raise rounds.out_of_reach(error) from None
            except InfeasibleError as error:
                failures.append(str(error))
                if len(failures) == _MOST_FAILURES:
                    break
                continue
            assert found.run is not None
            rounds.count(found.run)
            design = check_as_built(config, method, rounds.narrowed(found.network))
            start, cheapest = design.network, min(cheapest, design.tac)
            if not design.feasible:
                failures.append(design.violations[0].message)
            elif best and _aim(design) >= (1 - _SAME) * _aim(best) >= 0:
                start = best.network
            elif rounds.confirms(start, design.tac) and (not best or _aim(design) < _aim(best)):
                best = design
    except KeyboardInterrupt:
        interrupted = True
    if best is None:
        if interrupted:
            raise Interrupted(None)
        lead = f"{config.case.origin}: no design with a flexibility of {rounds.wanted:g} was found."
        advice = [] if failures else ["Allow more time, or lower limits.flexibility."]
        raise InfeasibleError("\n".join([lead, *failures[-1:], *advice]))
    best = with_index(best)
    assert best.flexibility is not None
    leeway = attrs.evolve(best.flexibility, cost=best.tac - cheapest)
    best = attrs.evolve(best, flexibility=leeway, run=rounds.run(interrupted))
    if interrupted:
        raise Interrupted(best)
    if not best.feasible:
        raise InfeasibleError(f"{config.case.origin}: {best.violations[0].message}")
    return best


def _aim(design: Design) -> float:
    return design.tac if design.objective is None else design.objective
