"""A search under utility limits that leave next to no room above the pinch targets.

Annealing towards such a limit may stop just short of it. So the search is made in two parts, and
if the first finds nothing feasible, the second starts from a network built to meet the targets.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from henforge._model.case import Case, in_period
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._running.checking import check_network
from henforge._running.ledger import Ledger
from henforge._running.starting import hire_workers
from henforge._verification.pinch import targets

_TIGHT = 0.98
_FIRST_PART = 0.5
_BUILT = (
    "Half the budget found nothing within the utility limits, so the search went on from a "
    "network built to meet the pinch targets."
)


def optimise_within_limits(
    ledger: Ledger, start: Network | None, share: float, optimise: Callable[[Network | None], None]
) -> None:
    """Spend this share of the budget on `optimise`, which takes the network to start from."""
    if (
        ledger.method.optimiser.compiled
        and ledger.best == math.inf
        and _are_tight(ledger.config.case)
    ):
        ledger.open_budget(_FIRST_PART * share)
        optimise(start)
        if ledger.clock.halted.is_set():
            return
        leader = ledger.leader()
        if (fresh := ledger.network(leader) if leader else _built(ledger)) and _restart(
            ledger, fresh
        ):
            start = fresh
            if not leader:
                ledger.note(_BUILT)
    ledger.open_budget(share)
    optimise(start)


def _are_tight(case: Case) -> bool:
    """Whether the targets use up a utility for which no other could stand in."""
    if all(utility.limit is None for utility in case.utilities):
        return False
    for period, found in enumerate(targets(case).periods):
        for sign in (1, -1):
            kind = [each for each in case.utilities if each.is_hot == (sign > 0)]
            last = max(kind, key=lambda each: sign * in_period(each.supply, period), default=None)
            if last and found.utility_loads.get(last.name, 0.0) >= _TIGHT * in_period(
                last.limit, period, math.inf
            ):
                return True
    return False


def _built(ledger: Ledger) -> Network | None:
    from henforge._verification.pinch.recovery import network_at_the_targets

    network = network_at_the_targets(ledger.config.case)
    if network and check_network(ledger.config, ledger.method, network).feasible:
        return network
    return None


def _restart(ledger: Ledger, network: Network) -> bool:
    """Put new workers, with room for a network, at it. False if the representation refuses it."""
    before, ledger.workers = ledger.workers, []
    spent = sum(worker.evaluations for worker in before)
    ledger.count(spent)  # meanwhile, so that the history does not step back
    ledger.open_budget(1.0)
    try:
        hire_workers(ledger, network, lambda _: None, ledger.note)
    except InputError:
        ledger.workers = before
        return False
    finally:
        ledger.count(-spent)
    for old, new in zip(before, ledger.workers, strict=True):
        new.chain.status.evaluations += old.evaluations
    return True
