"""The end of a search: the best network is polished, and loses what earns nothing."""

from __future__ import annotations

from henforge._engine.simplifying import Trials, simplify
from henforge._running.clock import UNLIMITED
from henforge._running.ledger import Ledger
from henforge._running.problem import Problem
from henforge._running.starting import begin_at
from henforge._running.worker import Worker

_TRIALS_A_STREAM = 300


def finish(ledger: Ledger, problem: Problem) -> None:
    """Spend what is left of the budget. Whatever goes wrong, the best network so far is kept."""
    from henforge._running.polish import polish_failure

    try:
        if ledger.method.optimiser.compiled:
            problem.in_parallel(_polish_best)
        elif (leader := ledger.leader()) and not problem.stopped:
            worker = ledger.workers[0]
            left = worker.evaluations + int(min(problem.evaluations_left, UNLIMITED))
            worker.chain.budget.stop_at = min(worker.chain.budget.stop_at, left)
            begin_at(worker, ledger.method, ledger.network(leader))
            worker.polish()
    except Exception as error:
        ledger.note(polish_failure(error))


def _polish_best(worker: Worker) -> None:
    chain, trials = worker.chain, Trials()
    worker.restore(chain.best)
    for _ in range(2):
        worker.polish()
        trials.left.size = _TRIALS_A_STREAM * chain.net.plant.stream_count
        worker.run(simplify, trials)
