"""The contracts of unit types, corrections and cost models."""

from __future__ import annotations

import math
import numbers

import attrs
from hypothesis import strategies as st

from henforge._engine.components.equipment import Correction, CostModel, UnitType
from henforge._engine.plant import FITTING, INFEASIBLE
from henforge._model.case import Case
from henforge._model.design import Design
from henforge._model.network import STANDARD_UNITS
from henforge._verification.check import ComponentFault
from henforge.testing._balance import check_energy_balance
from henforge.testing._cases import cases as any_cases
from henforge.testing._cases import exchanger_temperatures
from henforge.testing._networks import networks
from henforge.testing._samples import PLAIN
from henforge.testing._trial import Cases, Companions, Trial, for_all, on_trial, require
from henforge.testing._walking import take_walks


def check_unit_type(
    unit_type: UnitType | type[UnitType],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """It obeys the first law, and wherever its margins allow it, the second.

    Its sizes and costs are finite, even where it is infeasible.
    The standard moves must place it, and the search must cost it as the check does.
    """
    with on_trial(unit_type, "units") as subject:
        trial = Trial.of(*companions, subject)
        custom = [] if subject.name in STANDARD_UNITS else [subject]

        def in_any_network(values: tuple[Case, st.DataObject]) -> None:
            case, data = values
            if trial.objection(case):
                return
            for variable in subject.variables(case):
                require(
                    -math.inf < variable.low <= variable.high < math.inf,
                    f"its variable {variable.name} needs a finite range from low to high.",
                )
            design = trial.evaluate(case, data.draw(networks(case, custom)))
            _require_finite(design)
            check_energy_balance(design)
            _require_possible(design)

        drawn = any_cases() if cases is None else cases
        for_all(st.tuples(drawn, st.data()), in_any_network, 2 * examples)
        tally = take_walks([trial], cases, examples, _require_finite)
        require(subject.role == FITTING or tally.unit_types[subject.name], "it was never placed.")


def check_correction(
    correction: Correction | type[Correction],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """F_T is above 0 and at most 1, or INFEASIBLE; never NaN or an exception.

    It is 1 where a side is isothermal, does not jump where heat capacity flows are equal, and does
    not fall with one more shell. The search must size exchangers as the check does.
    """
    with on_trial(correction, "correction") as subject:
        prepared = subject.prepared(PLAIN)
        require(prepared.shell_area > 0, "its shell_area must be positive.")
        for_all(exchanger_temperatures(), lambda ends: _check_factor(prepared, ends), 20 * examples)
        take_walks([Trial.of(*companions, subject)], cases, examples, _require_finite)


def _check_factor(correction: Correction, ends: tuple[float, float, float, float]) -> None:
    hot_in, hot_out, cold_in, cold_out = ends
    shells = correction.shells(*ends)
    require(isinstance(shells, numbers.Integral) and shells >= 1, f"{ends} need {shells} shells.")
    factor, with_more = (correction.factor(*ends, count) for count in (shells, shells + 1))
    for value in (factor, with_more):
        require(0 < value <= 1 or value == INFEASIBLE, f"F_T is {value} at {ends}.")
    require(with_more >= factor - 1e-9, f"one more shell lowers F_T at {ends}.")
    if hot_in == hot_out or cold_in == cold_out:
        require(math.isclose(factor, 1), f"F_T is {factor}, not 1, with an isothermal side.")
    elif math.isclose(hot_in - hot_out, cold_out - cold_in, rel_tol=1e-6):
        nearby = correction.factor(hot_in, hot_out, cold_in, cold_out - 1e-6, shells)
        require(
            max(factor, nearby) < 0.5 or abs(factor - nearby) < 1e-3,
            f"F_T jumps from {nearby} to {factor} at equal heat capacity flows, at {ends}.",
        )


def check_cost_model(
    cost_model: CostModel | type[CostModel],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """Capital is finite and not negative, and depends on the unit alone.

    So the search, which costs only what a move touches, must agree with the check.
    """
    with on_trial(cost_model, "cost") as subject:
        take_walks([Trial.of(*companions, subject)], cases, examples, _require_finite)


def _require_possible(design: Design) -> None:
    """What physics rules out, a unit type must rule out by its own margins."""
    refused = {each.subject for each in design.violations if not isinstance(each, ComponentFault)}
    for fault in design.violations:
        require(fault.subject in refused, f"its margins allow this: {fault.message}")


def _require_finite(design: Design) -> None:
    for unit in design.equipment:
        if unit.area == math.inf and any(each.subject == unit.name for each in design.violations):
            unit = attrs.evolve(
                unit, area=0.0, required_area=(0.0,)
            )  # the check's mark for a cross
        figures = attrs.asdict(unit)
        for name in ("area", "required_area", "capital", "operating", "cold_duty", "power"):
            values = figures[name] if isinstance(figures[name], list | tuple) else [figures[name]]
            signed = name in ("operating", "power")
            require(
                all(math.isfinite(value) and (signed or value >= 0) for value in values),
                f"the {name} of a unit of type {unit.type} is {figures[name]}.",
            )
        require(
            unit.area >= max(unit.required_area) * (1 - 1e-9),
            f"a unit of type {unit.type} has less area installed than a period requires.",
        )
