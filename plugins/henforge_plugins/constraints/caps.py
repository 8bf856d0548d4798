"""Caps on a figure of the whole network. A config chooses them, and gives the cap as `most`."""

import math
from collections.abc import Iterable

import attrs
from attrs.validators import ge, gt, lt

from henforge.plugin import NOWHERE, Constraint, Layout, Method, Plant, investment_in, utility_use

_ROUNDING = 1e-9  # so that a design keeps a cap that was read off it
_SMALL_CAP = 1e-3  # of a typical figure, since a cap near 0 is no yardstick for its excess


@attrs.frozen
class MaxEmissions(Constraint):
    """The utilities emit at `most` so many tonnes of CO2 a year."""

    name = "max-emissions"

    most: float = attrs.field(validator=[gt(-math.inf), lt(math.inf)])

    def objections(self, method: Method) -> Iterable[str]:
        if not any(utility.emission_factor for utility in method.case.utilities):
            yield (
                "max-emissions has nothing to count: no utility of the case has an "
                "emission_factor. Give one, in tonnes of CO2 per kW and year."
            )

    def excess(self, plant: Plant, network: Layout) -> float:
        emitted = typical = 0.0
        for utility in range(plant.stream_count, len(plant.sides)):
            for period in range(plant.period_count):
                condition = plant.conditions[utility, period]
                typical += plant.weights[period] * abs(condition.emission_factor) * condition.duty
        for index in range(len(network.units)):
            if network.units[index].active and network.units[index].utility != NOWHERE:
                emitted += _emissions_of(plant, network, index)
        return _over(emitted, self.most, typical)


def _emissions_of(plant: Plant, network: Layout, index: int) -> float:
    emitted = 0.0
    for utility in range(plant.stream_count, len(plant.sides)):
        for period in range(plant.period_count):
            load = utility_use(network.units[index], network.states[index, period], utility)
            factor = plant.conditions[utility, period].emission_factor
            emitted += plant.weights[period] * factor * load
    return emitted


@attrs.frozen
class MaxInvestment(Constraint):
    """The capital, before it is annualised, is at `most` so much."""

    name = "max-investment"

    most: float = attrs.field(validator=[ge(0.0), lt(math.inf)])

    def objections(self, method: Method) -> Iterable[str]:
        if (costs := method.case.costs) is None:
            return
        laws = (costs.heater, costs.cooler, *costs.units.values())
        if 0 in (costs.annual_share, *(law.annualisation for law in laws)):
            yield "max-investment cannot be kept while an annualisation in [costs] is 0."

    def excess(self, plant: Plant, network: Layout) -> float:
        invested = 0.0
        for index in range(len(network.units)):
            if network.units[index].active:
                invested += investment_in(plant, network.units[index])
        return _over(invested, self.most, abs(network.totals.cost))


def _over(figure: float, most: float, typical: float) -> float:
    return (figure - most) / max(abs(most), _SMALL_CAP * typical, _ROUNDING) - _ROUNDING
