"""The search for a network, from a config to a checked design."""

from __future__ import annotations

import contextlib
import importlib.metadata
import math
import platform
import time
from collections.abc import Callable, Sequence

import attrs

from henforge._composition.building import resolved
from henforge._engine.components.base import Component
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design import Design, Interrupted, Progress, Run
from henforge._model.errors import InfeasibleError, InputError, PluginError
from henforge._model.network import STANDARD_UNITS, Network
from henforge._model.validation import unreachable_targets
from henforge._running.blame import blaming
from henforge._running.checking import check_network, composed
from henforge._running.cluster.connection import Cluster, connected
from henforge._running.flexibility.designing import design_flexible
from henforge._running.ledger import Find, Ledger
from henforge._running.searching import prepare, supervise
from henforge._verification.pinch import unmeetable_limits

_WORTH_KEEPING = 0.25
"""A smaller network that is dearer by more than this share was only a step on the way."""
_COST_AGREEMENT = 1e-6


def design(
    subject: Case | Config,
    *,
    start: Network | None = None,
    scheduler: str | Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Design:
    """Search for the cheapest network of a case, or of a config's case by its method.

    With `scheduler`, the address of a Dask cluster, each of its workers takes part.
    `progress` is called about ten times a second, and `notify` with notices such as that of the
    first compilation. Raises InputError for bad input, InfeasibleError if no feasible network is
    found, and on Ctrl-C Interrupted, which holds the best design so far.
    """
    began = time.perf_counter()
    config, method = composed(subject, start)
    with connected(scheduler) as cluster:
        if not config.case.limits.flexibility:
            return design_by(
                config,
                method,
                began,
                start=start,
                cluster=cluster,
                progress=progress,
                notify=notify,
            )

        def search(wide: Config, start: Network | None, show: Callable[[Progress], None]) -> Design:
            return design(wide, start=start, scheduler=cluster, progress=show, notify=notify)

        return design_flexible(config, method, search, start, progress)


def design_by(
    config: Config,
    method: Method,
    began: float,
    *,
    start: Network | None = None,
    cluster: Cluster | None = None,
    progress: Callable[[Progress], None] | None = None,
    notify: Callable[[str], None] | None = None,
    on_plain_python: Callable[[str], None] | None = None,
) -> Design:
    """`design` with components that are already built, and so need not be installed."""
    ledger, run = run_search(
        config, method, began, start, progress, notify, on_plain_python, cluster=cluster
    )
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
    *,
    cluster: Cluster | None = None,
    components: Sequence[Component] = (),
) -> tuple[Ledger, Run]:
    """Spend the budget, and give the account of it. Nothing that was found is checked yet.

    A cluster's workers build the method afresh, from the config and the ready-made `components`.
    """
    if len(method.units) == len(STANDARD_UNITS):  # a heat pump can do what these proofs rule out
        faults = unreachable_targets(config.case) or unmeetable_limits(config.case)
        if faults:
            raise InputError(*faults)
    ledger, islands = Ledger(config, method), 0
    progress, notify = progress or (lambda _: None), notify or (lambda _: None)
    if cluster is None:
        try:
            prepare(ledger, start, notify, on_plain_python)
        except KeyboardInterrupt:
            raise Interrupted(None) from None
        started = time.time()
        interrupted = supervise(ledger, start, progress)
    else:
        from henforge._running.cluster.leading import Lead

        lead, started = Lead(cluster, ledger, notify), time.time()
        interrupted = lead.search(start, components, progress)
        islands = lead.islands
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
        islands=islands,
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
    if nearest := ledger.nearest():
        violations = check_network(ledger.config, ledger.method, nearest[1]).violations
        lines += ["The nearest one fails here:", *(each.message for each in violations[:8])]
    return "\n".join([*lines, *run.notes, "Allow more time, or relax dt_min or the limits."])


def _versions() -> dict[str, str]:
    packages = ("henforge", "numba", "numpy", "scipy")
    versions = {name: importlib.metadata.version(name) for name in packages}
    return {**versions, "python": platform.python_version()}
