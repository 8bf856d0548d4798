"""The contracts of constraints and objectives."""

from __future__ import annotations

import math

from henforge._engine.components.rules import Constraint, Objective
from henforge._model.design import Design
from henforge.testing._samples import LIMITED, PLAIN, RICH
from henforge.testing._trial import Cases, Companions, Trial, on_trial, require
from henforge.testing._walking import take_walks


def check_constraint(
    constraint: Constraint | type[Constraint],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """It gives a number, never NaN, that depends on the network alone.

    So the search, which asks only about what a move touches, must agree with the check on which
    networks keep it. It must apply to at least one case.
    """
    with on_trial(constraint, "constraints") as subject:
        applied = []

        def inspect(design: Design) -> None:
            applied.append(subject.applies(design.case))
            for each in design.violations:
                require(not math.isnan(each.amount), f"it gave NaN: {each.message}")

        take_walks(
            [Trial.of(*companions, subject)], cases, examples, inspect, (PLAIN, RICH, LIMITED)
        )
        require(any(applied), "it applied to no case. Pass `cases` to which it does.")


def check_objective(
    objective: Objective | type[Objective],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """It is finite, tells networks apart, and depends on the network alone.

    So the search, which asks only about what a move touches, must agree with the check.
    """
    with on_trial(objective, "objective") as subject:
        values: dict[int, set[float | None]] = {}

        def inspect(design: Design) -> None:
            require(math.isfinite(design.objective or 0), f"it gave {design.objective}.")
            values.setdefault(hash(design.case), set()).add(design.objective)

        take_walks([Trial.of(*companions, subject)], cases, examples, inspect, (PLAIN, LIMITED))
        require(any(len(seen) > 1 for seen in values.values()), "it is the same for every network.")
