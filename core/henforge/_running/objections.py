"""What the components themselves hold against a design: margins, ranges and outside constraints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from henforge._engine.components.method import Method
from henforge._engine.draft import Draft
from henforge._engine.plant import SPLITTER
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._verification.check.basis import KELVIN, SHARE, at_unit

_ROUNDING = 1e-8


def objections(
    design: Design, net: Draft, method: Method, slots: Mapping[str, int]
) -> Iterator[Violation]:
    """All of them, given the draft in which a design was sized, and each unit's slot."""
    for unit in design.equipment:
        yield from _of_unit_type(design, net, method, unit, slots[unit.name])
    subjects = {index: ("unit", name) for name, index in slots.items()}
    for index in range(len(net.units)):
        if net.units[index].active and net.units[index].role == SPLITTER:
            subjects[index] = ("stream", design.case.streams[net.units[index].hot].name)
    for constraint in method.constraints:
        if type(constraint) in method.built_in:
            continue  # the check has its own reading of the case's limits
        rule = constraint.prepared(design.case)
        for index, (noun, name) in subjects.items():
            if (
                not (excess := rule.unit_excess(net.plant, net.units[index], net.states[index]))
                <= _ROUNDING
            ):
                message = (
                    f"{noun} {name}: it breaks the constraint {rule.name}. {rule.explain(design)}"
                )
                yield Violation(name, None, float(excess), message)
        if not (excess := rule.excess(net.plant, net.live)) <= _ROUNDING:
            message = f"constraint {rule.name}: the network breaks it. {rule.explain(design)}"
            yield Violation(rule.name, None, float(excess), message)


def _of_unit_type(
    design: Design, net: Draft, method: Method, unit: Equipment, index: int
) -> Iterator[Violation]:
    case = design.case
    variables = method.units[net.units[index].type].variables(case)
    for period in range(len(case.periods)):
        state = net.states[index, period]
        if max(state.hot.load, state.cold.load) <= 1e-12 * max(unit.duty):
            continue
        margins = (state.hot.margin, state.cold.margin, state.margin)
        if short := [-margin for margin in margins if not margin >= -KELVIN]:
            where = "the approach inside it" if unit.bypass else f"as a {unit.type} it"
            cause = f"{where} is {max(short):.6g} K short of feasible."
            yield at_unit(case, unit, period, max(short), cause)
        for value, variable in zip(state.variables, variables, strict=False):
            slack = SHARE * (variable.high - variable.low)
            if (beyond := max(variable.low - value, value - variable.high)) > slack:
                span = f"{variable.low:g} to {variable.high:g}"
                cause = f"its {variable.name} is {value:.6g}, outside its range of {span}."
                yield at_unit(case, unit, period, beyond, cause)
