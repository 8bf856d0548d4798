"""Costs that depend on what a unit is made of, and on the pressure that it holds."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Self

import attrs
from attrs.validators import and_, ge, gt, lt, optional

from henforge import Case, Stream, Utility
from henforge.plugin import (
    CostModel,
    Grid,
    Method,
    Plant,
    Record,
    Slot,
    State,
    Table,
    grid,
    in_period,
    table,
)
from henforge_plugins.costs.power_law import scaled

_POSITIVE = and_(gt(0.0), lt(math.inf))
_NOT_NEGATIVE = and_(ge(0.0), lt(math.inf))


@attrs.frozen
class Material:
    """A factor on the case's cost law, keys that replace the law's own, or both."""

    factor: float = attrs.field(default=1.0, validator=_POSITIVE)
    fixed: float | None = attrs.field(default=None, validator=optional(_NOT_NEGATIVE))
    area_coefficient: float | None = attrs.field(default=None, validator=optional(_NOT_NEGATIVE))
    area_exponent: float | None = attrs.field(default=None, validator=optional(_POSITIVE))


@attrs.frozen
class PressureClass:
    """The factor for pressures up to a limit, in the unit of the streams' `pressure`."""

    up_to: float = attrs.field(validator=gt(-math.inf))
    factor: float = attrs.field(validator=_POSITIVE)


class Service(Record):
    """What a stream or utility asks of a unit: a material, by number, and a pressure factor."""

    material: int
    pressure_factor: float


class Price(Record):
    """A material, or a pair of them. NaN leaves a key to the case's law."""

    listed: bool
    factor: float
    fixed: float
    area_coefficient: float
    area_exponent: float


@attrs.frozen
class Materials(CostModel):
    """A law or factor for each `material`, times the factor of the higher `pressure`.

    A unit costs as much as the dearer of its sides' materials, unless `materials` lists the pair,
    as "steel/titanium". A side that names no material has the case's law.
    """

    name = "materials"

    materials: Mapping[str, Material] = attrs.field(factory=dict)
    pressures: tuple[PressureClass, ...] = ()
    services: Table[Service] = attrs.field(init=False, eq=False, factory=lambda: table(Service, 0))
    prices: Grid[Price] = attrs.field(init=False, eq=False, factory=lambda: grid(Price, 0, 0))

    def objections(self, method: Method) -> Iterable[str]:
        listed = ", ".join(self.materials) or "none"
        highest = max((each.up_to for each in self.pressures), default=math.inf)
        for side in _sides(method.case):
            if side.material is not None and side.material not in self.materials:
                yield (
                    f"materials has no price for {side.material!r}, the material of {side.name}. "
                    f"Add it to [cost.materials], which lists {listed}."
                )
            if (pressure := _design_pressure(method.case, side)) > highest:
                yield (
                    f"materials has no factor for {pressure:g}, the pressure of {side.name}. "
                    f"Add a class to `pressures`, which ends at {highest:g}."
                )
        used = {side.material for side in _sides(method.case)}
        for name in self.materials:
            first, slash, second = name.partition("/")
            if not slash or name in used:
                continue
            if first == second or not {first, second} <= self.materials.keys():
                yield f"the pair {name!r} must join two materials of [cost.materials]."
            elif first < second and f"{second}/{first}" in self.materials:
                yield f"materials lists both {name!r} and its reverse. Keep one."
        if len({each.up_to for each in self.pressures}) < len(self.pressures):
            yield "materials has two `pressures` with the same `up_to`. Keep one."

    def prepared(self, case: Case) -> Self:
        sides = _sides(case)
        names = list(dict.fromkeys(side.material for side in sides))
        services, prices = table(Service, len(sides)), grid(Price, len(names), len(names))
        for index, side in enumerate(sides):
            services[index].material = names.index(side.material)
            services[index].pressure_factor = self._pressure_factor(_design_pressure(case, side))
        for row, first in enumerate(names):
            for column, second in enumerate(names):
                if material := self._material(first, second):
                    keys = (math.nan if key is None else key for key in attrs.astuple(material))
                    values: Any = (True, *keys)
                    prices[row, column] = values
        copy = attrs.evolve(self)
        object.__setattr__(copy, "services", services)
        object.__setattr__(copy, "prices", prices)
        return copy

    def capital(self, plant: Plant, unit: Slot, states: Table[State]) -> float:
        hot, cold = self.services[unit.hot], self.services[unit.cold]
        if self.prices[hot.material, cold.material].listed:
            cost = _cost(plant, unit, self.prices[hot.material, cold.material])
        else:
            cost = max(
                _cost(plant, unit, self.prices[hot.material, hot.material]),
                _cost(plant, unit, self.prices[cold.material, cold.material]),
            )
        return cost * max(hot.pressure_factor, cold.pressure_factor)

    def _material(self, first: str | None, second: str | None) -> Material | None:
        if first == second:
            return Material() if first is None else self.materials[first]
        return self.materials.get(f"{first}/{second}") or self.materials.get(f"{second}/{first}")

    def _pressure_factor(self, pressure: float) -> float:
        """A side that gives no pressure is in the lowest class."""
        classes = [each for each in self.pressures if pressure <= each.up_to]
        return min(classes, key=lambda each: each.up_to).factor if classes else 1.0


def _sides(case: Case) -> list[Stream | Utility]:
    return [*case.streams, *case.utilities]


def _design_pressure(case: Case, side: Stream | Utility) -> float:
    return max(in_period(side.pressure, period, -math.inf) for period in range(len(case.periods)))


def _cost(plant: Plant, unit: Slot, price: Price) -> float:
    law = plant.laws[unit.type]
    size = scaled(unit.area, _either(price.area_exponent, law.area_exponent))
    area_cost = _either(price.area_coefficient, law.area_coefficient) * size
    return law.annualisation * price.factor * (_either(price.fixed, law.fixed) + area_cost)


def _either(own: float, standard: float) -> float:
    return standard if math.isnan(own) else own
