"""The search for a network, from a config to a checked design."""

from __future__ import annotations

import contextlib
import importlib.metadata
import math
import platform
import time
from collections.abc import Callable

import attrs
import numpy as np

from henforge._composition.building import resolved
from henforge._engine.assembly.conversion import to_network
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design import Design, Interrupted, Progress, Run
from henforge._model.errors import InfeasibleError, InputError, PluginError
from henforge._model.network import STANDARD_UNITS, Network
from henforge._model.validation import unreachable_targets
from henforge._running.blame import blaming
from henforge._running.checking import check_network, composed
from henforge._running.flexibility.designing import design_flexible
from henforge._running.ledger import Find, Ledger
from henforge._running.searching import supervise
from henforge._running.starting import hire_workers
from henforge._verification.pinch import unmeetable_limits

_WORTH_KEEPING = 0.25
"""A smaller network that is dearer by more than this share was only a step on the way."""
_COST_AGREEMENT = 1e-6


def design(
    subject: Case | Config,
    *,
    start: Network | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Design:
    """Search for the cheapest network of a case, or of a config's case by its method.

    `progress` is called about ten times a second, and `notify` with notices such as that of the
    first compilation. Raises InputError for bad input, InfeasibleError if no feasible network is
    found, and on Ctrl-C Interrupted, which holds the best design so far.
    """
    began = time.perf_counter()
    config, method = composed(subject, start)
    if config.case.limits.flexibility:

        def search(wide: Config, start: Network | None, show: Callable[[Progress], None]) -> Design:
            return design(wide, start=start, progress=show, notify=notify)

        return design_flexible(config, method, search, start, progress)
    return design_by(config, method, began, start=start, progress=progress, notify=notify)


def design_by(
    config: Config,
    method: Method,
    began: float,
    *,
    start: Network | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
    on_plain_python: Callable[[str], None] | None = None,
) -> Design:
    """`design` with components that are already built, and so need not be installed."""
    ledger, run = run_search(config, method, began, start, progress, notify, on_plain_python)
    if not run.interrupted:
        with contextlib.suppress(KeyboardInterrupt):  # a Ctrl-C this late must lose nothing either
            if progress:
                progress(attrs.evolve(run.history[-1], fraction=1.0))
            return _checked(ledger, run)
    run = attrs.evolve(run, interrupted=True)
    raise Interrupted(None if ledger.leader() is None else _checked(ledger, run))


def run_search(
    config: Config,
    method: Method,
    began: float,
    start: Network | None,
    progress: Callable[[Progress], None] | None,
    notify: Callable[[str], None] | None,
    on_plain_python: Callable[[str], None] | None = None,
) -> tuple[Ledger, Run]:
    """Spend the budget, and give the account of it. Nothing that was found is checked yet."""
    if len(method.units) == len(STANDARD_UNITS):  # a heat pump can do what these proofs rule out
        faults = unreachable_targets(config.case) or unmeetable_limits(config.case)
        if faults:
            raise InputError(*faults)
    ledger = Ledger(config, method)

    def announce(text: str) -> None:
        if notify:
            notify(text)

    def warn(text: str) -> None:
        ledger.notes.append(text)
        (on_plain_python or announce)(text)

    try:
        with blaming(), np.errstate(all="ignore"):
            if start is not None:
                ledger.consider(start)
            if method.optimiser.compiled or method.optimiser.polish:
                hire_workers(ledger, start, announce, warn)
    except KeyboardInterrupt:
        raise Interrupted(None) from None
    started = time.time()
    interrupted = supervise(ledger, start, progress or (lambda _: None))
    end = ledger.now()
    return ledger, Run(
        config=resolved(config, method),
        evaluations=end.evaluations,
        seconds=end.seconds,
        setup_seconds=time.perf_counter() - began - end.seconds,
        interrupted=interrupted,
        history=(*ledger.history, end),
        started=started,
        versions=_versions(),
        notes=tuple(ledger.notes),
    )


def _checked(ledger: Ledger, run: Run) -> Design:
    """The best network, once the independent check has passed it and confirmed its figures."""
    if (leader := ledger.leader()) is None:
        raise InfeasibleError(_why_infeasible(ledger, run))
    design, faults = _confirmed(ledger, leader)
    if faults:
        heading = "The best network failed the independent check, so a component is at fault."
        raise PluginError("\n".join([heading, *faults]))
    most = leader.objective + _WORTH_KEEPING * abs(leader.objective)
    others = (_confirmed(ledger, f) for f in ledger.with_fewer_units() if f.objective <= most)
    fewer = tuple(other for other, faults in others if not faults)
    return attrs.evolve(design, run=run, fewer_units=fewer)


def _confirmed(ledger: Ledger, find: Find) -> tuple[Design, list[str]]:
    with blaming():
        design = check_network(ledger.config, ledger.method, ledger.network(find))
    if design.violations:
        return design, [violation.message for violation in design.violations]
    figures = (
        ("cost", find.cost, design.tac),
        ("objective", find.objective, design.objective or 0),
    )
    return design, [
        f"The search gives its {what} as {claimed:,.9g}, and the check as {found:,.9g}."
        for what, claimed, found in figures
        if not math.isclose(claimed, found, rel_tol=_COST_AGREEMENT, abs_tol=1e-6)
    ]


def _why_infeasible(ledger: Ledger, run: Run) -> str:
    origin = ledger.config.case.origin
    lines = [f"{origin}: no feasible network was found in {run.evaluations:,} evaluations."]
    if ledger.workers:
        nearest = min(ledger.workers, key=lambda worker: worker.chain.status.best)
        network = to_network(nearest.chain.best, ledger.method)
        violations = check_network(ledger.config, ledger.method, network).violations
        lines += ["The nearest one fails here:", *(each.message for each in violations[:8])]
    return "\n".join([*lines, *run.notes, "Allow more time, or relax dt_min or the limits."])


def _versions() -> dict[str, str]:
    packages = ("henforge", "numba", "numpy", "scipy")
    versions = {name: importlib.metadata.version(name) for name in packages}
    return {**versions, "python": platform.python_version()}
