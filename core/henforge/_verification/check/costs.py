"""What a design buys and what it costs, by the check's own formulas."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from henforge._model.case import Case, Utility, in_period
from henforge._model.costs import CostLaw, CostOverride
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._model.network import Splitter, walk
from henforge._verification.check.basis import SHARE, Basis, ComponentFault, agree, at_unit


def purchases(case: Case, unit: Equipment) -> dict[str, list[float]]:
    """A unit's load on each utility: all that a side of it passes, and any more that it states."""
    sides = {unit.hot: unit.duty, unit.cold: unit.cold_duty}
    bought = {
        name: list(loads) for name, loads in sides.items() if isinstance(case.side(name), Utility)
    }
    if unit.utility in bought:
        bought[unit.utility] = list(map(max, bought[unit.utility], unit.utility_load))
    elif unit.utility in [utility.name for utility in case.utilities]:
        bought[str(unit.utility)] = list(unit.utility_load)
    return bought


def utility_loads(design: Design) -> dict[str, list[float]]:
    """Each utility's whole load, by period."""
    case = design.case
    loads = {utility.name: [0.0] * len(case.periods) for utility in case.utilities}
    for unit in design.equipment:
        for name, bought in purchases(case, unit).items():
            loads[name] = [sum(pair) for pair in zip(loads[name], bought, strict=True)]
    return loads


def emissions(case: Case, loads: Mapping[str, list[float]]) -> float:
    """In tonnes of CO2 a year."""
    return math.fsum(
        weight * in_period(utility.emission_factor, period, 0.0) * loads[utility.name][period]
        for utility in case.utilities
        for period, weight in enumerate(case.weights)
    )


def splitter_count(design: Design) -> int:
    steps = (step for path in design.network.paths.values() for step in walk(path))
    return sum(isinstance(step, Splitter) for step in steps)


def splitter_investment(design: Design, basis: Basis) -> float:
    """The splitters' capital before it is annualised."""
    if basis.standing:
        return basis.standing.splitters
    return splitter_count(design) * (design.case.costs.splitter if design.case.costs else 0.0)


def investment(case: Case, basis: Basis, unit: Equipment) -> float:
    """A unit's capital before it is annualised. From an outside cost model, it is worked back."""
    if basis.standing:
        return basis.standing.investment.get(unit.name, 0.0)
    law = _law(case, unit)
    if not (basis.knows("cost") and unit.area >= 0 and min(unit.required_area) >= 0):
        return unit.capital / law.annualisation if law.annualisation else 0.0
    model, options = basis.cost.use, basis.cost.options
    if model == "mean-area":
        price = _power_law(law, math.fsum(unit.required_area) / len(unit.required_area))
    elif model == "per-shell" and unit.shells > 0:
        price = unit.shells * _power_law(law, unit.area / unit.shells)
        price -= (unit.shells - 1) * law.fixed if options["fixed_once"] else 0.0
    elif model == "materials":
        price = _material_price(case, unit, law, options) * _pressure_factor(case, unit, options)
    else:
        price = _power_law(law, unit.area)
    return price + unit.extra_capital


def cost_faults(
    design: Design, basis: Basis, loads: Mapping[str, list[float]]
) -> Iterator[Violation]:
    """Every load that goes uncounted, and every cost that is not what the case's prices give."""
    case, costs = design.case, design.costs
    assert case.costs is not None
    for unit in design.equipment:
        for amount, cause in _unit_cost_faults(case, basis, unit):
            yield at_unit(case, unit, None, amount, cause, ComponentFault)
    for name, own in loads.items():
        for named, said, load in zip(case.periods, design.utility_loads[name], own, strict=True):
            if not agree(said, load):
                cause = f"{said:,.9g} kW are counted, but its units use {load:,.9g} kW."
                message = f"utility {name}, period {named.name}: {cause}"
                yield ComponentFault(name, named.name, abs(said - load), message)
    if design.objective is not None and not math.isfinite(design.objective):
        cause = f"the objective {design.config.objective.use} gives {design.objective}."
        yield ComponentFault("objective", None, math.inf, f"objective: {cause}")
    parts = [
        ("units", costs.capital, math.fsum(unit.capital for unit in design.equipment)),
        (
            "splitters",
            costs.splitters,
            case.costs.annual_share * splitter_investment(design, basis),
        ),
        ("running", costs.running, math.fsum(unit.running for unit in design.equipment)),
        *((name, costs.utilities[name], _bill(case, name, own)) for name, own in loads.items()),
    ]
    turnover = sum(abs(found) for *_, found in parts)
    for part, said, found in [*parts, ("all", design.tac, sum(found for *_, found in parts))]:
        if not abs(said - found) <= SHARE * turnover + 1e-9:
            cause = f"the annual cost of {part} is given as {said:,.9g}, but comes to {found:,.9g}."
            yield ComponentFault("cost", None, abs(said - found), f"cost: {cause}")


def _unit_cost_faults(case: Case, basis: Basis, unit: Equipment) -> Iterator[tuple[float, str]]:
    assert case.costs is not None
    share = case.costs.annual_share if basis.standing else _law(case, unit).annualisation
    capital = share * investment(case, basis, unit)
    if not 0 <= unit.capital < math.inf:
        yield 0.0, f"its capital cost is {unit.capital:,.6g}, which is no price."
    elif (basis.standing or basis.knows("cost")) and not agree(unit.capital, capital):
        cause = f"its capital cost is given as {unit.capital:,.9g}"
        yield abs(unit.capital - capital), f"{cause}, but the cost law makes it {capital:,.9g}."
    charge = case.costs.bypass if unit.bypass else 0.0
    if not unit.is_custom and basis.knows("fittings") and not agree(unit.extra_capital, charge):
        cause = f"it is charged {unit.extra_capital:,.6g} for a bypass, and not {charge:,.6g}."
        yield abs(unit.extra_capital - charge), cause
    bills = [unit.running, *(_bill(case, *each) for each in purchases(case, unit).items())]
    if not abs(unit.operating - sum(bills)) <= SHARE * sum(map(abs, bills)) + 1e-9:
        cause = (
            f"it is charged {unit.operating:,.9g} a year, but what it buys costs {sum(bills):,.9g}."
        )
        yield abs(unit.operating - sum(bills)), cause


def _bill(case: Case, name: str, loads: list[float]) -> float:
    utility = case.side(name)
    assert isinstance(utility, Utility)
    return math.fsum(w * case.price(utility, p) * loads[p] for p, w in enumerate(case.weights))


def _law(case: Case, unit: Equipment) -> CostLaw:
    assert case.costs is not None
    heats, cools = (isinstance(case.side(name), Utility) for name in (unit.hot, unit.cold))
    service: Literal["heater", "cooler", "exchanger"] = (
        "heater" if heats else "cooler" if cools else "exchanger"
    )
    return case.costs.law(service, unit.type)


def _power_law(law: CostLaw, area: float) -> float:
    return law.fixed + law.area_coefficient * math.pow(area, law.area_exponent)


def _material_price(case: Case, unit: Equipment, law: CostLaw, options: Mapping[str, Any]) -> float:
    listed = options["materials"]
    first, second = (case.side(name).material for name in (unit.hot, unit.cold))
    pairs = [key for key in (f"{first}/{second}", f"{second}/{first}") if key in listed]

    def price(name: str | None) -> float:
        keys = dict(listed[name]) if name is not None else {"factor": 1.0}
        factor: float = keys.pop("factor")
        return factor * _power_law(CostOverride(**keys).applied_to(law), unit.area)

    return price(pairs[0]) if pairs and first != second else max(price(first), price(second))


def _pressure_factor(case: Case, unit: Equipment, options: Mapping[str, Any]) -> float:
    classes = sorted((each["up_to"], each["factor"]) for each in options["pressures"])
    factors = []
    for side in map(case.side, (unit.hot, unit.cold)):
        pressure = max(in_period(side.pressure, p, -math.inf) for p in range(len(case.periods)))
        factors.append(next((factor for up_to, factor in classes if pressure <= up_to), 1.0))
    return float(max(factors))
