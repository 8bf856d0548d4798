"""The contracts of optimisers, acceptance rules and cooling schedules."""

from __future__ import annotations

import math

import attrs
import numpy as np
from hypothesis import strategies as st

from henforge._compiler.records import record
from henforge._engine.chain import Cooling
from henforge._engine.chance import seeded
from henforge._engine.components.searching import AcceptanceRule, CoolingSchedule
from henforge._files.design import design_json
from henforge._model.case import Case
from henforge._model.config import Search
from henforge._model.design import Design, Interrupted, Progress
from henforge._running.optimiser import Optimiser
from henforge.testing._balance import check_energy_balance
from henforge.testing._samples import PLAIN, RICH
from henforge.testing._trial import Companions, Trial, for_all, on_trial, require

_EVALUATIONS = 6001  # odd, so that two workers cannot share it evenly
_LONG = 60.0  # s


def check_optimiser(
    optimiser: Optimiser | type[Optimiser],
    *,
    case: Case | None = None,
    companions: Companions = (),
    evaluations: int = _EVALUATIONS,
) -> None:
    """On each representation that it supports, it finds a feasible design that recovers heat.

    It spends no evaluation beyond the budget, polish included; the same seed gives the same
    bytes; and an interruption keeps the best design so far. `case` replaces the built-in samples.
    """
    with on_trial(optimiser, "optimiser") as subject:
        objections = []
        trials = Trial.of(*companions, subject).on_each_representation()
        first, *others = [PLAIN, RICH] if case is None else [case]
        for trial in trials:
            if objection := trial.objection(first):
                objections.append(objection)
                continue
            _require_repeatable(trial, first, evaluations)
            _require_interruptible(trial, first)
            other_way = Trial.of(
                *trial.components, attrs.evolve(subject, polish=not subject.polish)
            )
            _search(other_way, first, evaluations)
            for other in others:
                if not trial.objection(other):
                    _search(trial, other, evaluations)
        require(len(objections) < len(trials), " ".join(["It could not be tried.", *objections]))


def _search(trial: Trial, case: Case, evaluations: int) -> Design:
    design = trial.design(case, Search(seed=7, evaluations=evaluations, workers=2))
    spent = design.run.evaluations if design.run else 0
    require(0 < spent <= evaluations, f"it spent {spent} evaluations of a budget of {evaluations}.")
    check_energy_balance(design)
    return design


def _require_repeatable(trial: Trial, case: Case, evaluations: int) -> None:
    design, again = (_search(trial, case, evaluations) for _ in range(2))
    require(design_json(design) == design_json(again), "the same seed gave two designs.")
    streams = {stream.name for stream in case.streams}
    require(
        any({unit.hot, unit.cold} <= streams for unit in design.equipment),
        "the search found nothing better than utilities alone.",
    )


def _require_interruptible(trial: Trial, case: Case) -> None:
    seen: list[float] = []

    def interrupt(progress: Progress) -> None:
        if progress.best is not None and progress.evaluations > 0 and progress.fraction < 1:
            seen.append(progress.best)
            raise KeyboardInterrupt

    try:
        trial.design(case, Search(seconds=_LONG), interrupt)
    except Interrupted as interruption:
        if not seen:
            raise  # a real Ctrl-C
        design = interruption.design
        require(
            design and design.feasible and design.tac <= seen[0] + 1e-6 * abs(seen[0]),
            f"an interruption lost the best design, which cost {seen[0]}.",
        )


def check_acceptance_rule(
    rule: AcceptanceRule | type[AcceptanceRule], *, companions: Companions = (), examples: int = 20
) -> None:
    """It answers True or False at any temperature, zero too, and draws only on `random`.

    When cold, it takes a vast gain and refuses a vast loss. Annealing with it repeats to the byte.
    """
    with on_trial(rule, "acceptance") as subject:

        def decisions(steps: list[tuple[float, float]]) -> list[bool]:
            fresh, random, current, answers = subject.prepared(PLAIN), seeded(1), 1e6, []
            for change, temperature in steps:
                costs = np.array([current, current + change, temperature])
                answer = fresh.accept(costs[0], costs[1], costs[2], random)
                require(isinstance(answer, bool | np.bool_), f"it answered {answer!r}.")
                current += change * answer
                answers.append(bool(answer))
            return answers

        require(decisions([(-9e5, 1e-3)]) == [True], "when cold, it refused a vast gain.")
        require(decisions([(1e9, 1e-3)]) == [False], "when cold, it accepted a vast loss.")
        changes = st.floats(-1e7, 1e7) | st.floats(-100.0, 100.0)
        step = st.tuples(changes, st.sampled_from([50.0, 0.0, 1e-12, 1e12]))
        for_all(
            st.lists(step, min_size=20, max_size=40),
            lambda steps: require(
                decisions(steps) == decisions(steps), "the same seed gave other decisions."
            ),
            examples,
        )
        _require_repeatable(Trial.of(*companions, subject), PLAIN, _EVALUATIONS)


def check_cooling_schedule(
    schedule: CoolingSchedule | type[CoolingSchedule],
    *,
    companions: Companions = (),
    examples: int = 20,
) -> None:
    """Temperatures are finite, not negative, and end lower, even if chains accept nothing.

    Annealing with it repeats to the byte.
    """
    with on_trial(schedule, "cooling") as subject:

        def descend(spreads: list[float]) -> None:
            fresh, state = subject.prepared(PLAIN), record(Cooling)
            state.temperature = state.initial = 1e4
            state.final, state.stride = 1.0, 1 / len(spreads)
            for chain, spread in enumerate(spreads, 1):
                state.progress, state.spread = chain / len(spreads), spread * state.temperature
                state.temperature = cooled = fresh.cool(state)
                require(0 <= cooled < math.inf, f"it gave a temperature of {cooled}.")
                if cooled < state.final:
                    break
            require(state.temperature < state.initial, "it ended no colder than it began.")

        spread = st.just(0.0) | st.floats(0.01, 100.0)
        for_all(st.lists(spread, min_size=10, max_size=60), descend, examples)
        _require_repeatable(Trial.of(*companions, subject), PLAIN, _EVALUATIONS)
