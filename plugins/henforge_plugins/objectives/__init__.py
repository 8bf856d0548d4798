"""Objectives."""

from collections.abc import Iterable

import attrs

from henforge.plugin import (
    SPLITTER,
    Method,
    Objective,
    Plant,
    Slot,
    State,
    Table,
    hookimpl,
    investment_in,
    utility_use,
)


@attrs.frozen
class Cost(Objective):
    """The total annual cost."""

    name = "cost"

    tie_break: float = attrs.field(default=0.0, init=False)

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return unit.capital + unit.operating


@attrs.frozen
class Utility(Objective):
    """The heating and cooling bought from utilities, and the power, as a mean over the year."""

    name = "utility"
    measure = "kW"

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        total = 0.0
        for period in range(0 if unit.role == SPLITTER else len(states)):
            bought = states[period].power
            for utility in range(plant.stream_count, len(plant.sides)):
                bought += utility_use(unit, states[period], utility)
            total += plant.weights[period] * bought
        return total


@attrs.frozen
class Emissions(Objective):
    """The CO2 of the utilities, by their `emission_factor`."""

    name = "emissions"
    measure = "t/year"

    def objections(self, method: Method) -> Iterable[str]:
        if not any(utility.emission_factor for utility in method.case.utilities):
            yield "emissions cannot be minimised: no utility of the case has an emission_factor."

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        total = 0.0
        for period in range(0 if unit.role == SPLITTER else len(states)):
            for utility in range(plant.stream_count, len(plant.sides)):
                factor = plant.weights[period] * plant.conditions[utility, period].emission_factor
                total += factor * utility_use(unit, states[period], utility)
        return total


@attrs.frozen
class Units(Objective):
    """The number of exchangers, heaters, coolers and custom units."""

    name = "units"
    measure = "units"

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return 0.0 if unit.role == SPLITTER else 1.0


@attrs.frozen
class Investment(Objective):
    """The capital, before it is annualised."""

    name = "investment"

    def objections(self, method: Method) -> Iterable[str]:
        if method.case.costs and method.case.costs.annual_share == 0:
            yield "investment cannot be minimised while the case's annualisation is 0."

    def of_unit(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        return investment_in(plant, unit)


@hookimpl
def henforge_objectives() -> list[type[Objective]]:
    return [Cost, Utility, Emissions, Units, Investment]
