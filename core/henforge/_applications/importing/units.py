"""Units as engineers write them, such as kW/m2-K or Btu/hr·ft²·°F, and their conversion by pint."""

from __future__ import annotations

import math
import re
from enum import Enum
from functools import cache, lru_cache
from typing import Any

import attrs

from henforge._applications.importing import spellings


class Quantity(Enum):
    """What a column measures. Each value is the unit that a case holds it in."""

    TEMPERATURE = "°C, K or °F"
    DIFFERENCE = "K"
    POWER = "kW"
    CAPACITY_FLOW = "kW/K"
    COEFFICIENT = "kW/m²K"
    MASS_FLOW = "kg/s"
    SPECIFIC_HEAT = "kJ/kgK"
    SPECIFIC_ENTHALPY = "kJ/kg"
    MOLAR_FLOW = "kmol/s"
    MOLAR_HEAT = "kJ/kmolK"
    MOLAR_ENTHALPY = "kJ/kmol"
    MOLAR_MASS = "kg/kmol"
    VOLUME_FLOW = "m³/s"
    VOLUMETRIC_HEAT = "kJ/m³K"
    DENSITY = "kg/m³"
    AREA = "m²"
    FOULING = "m²K/kW"
    EMISSION = "t/kWh"
    PRICE = "per kW and year"
    MONEY = "money"
    AREA_PRICE = "per m²"
    TIME = "h"
    NUMBER = ""


_SCALES = {"C": "delta_degC", "K": "kelvin", "F": "delta_degF"}
_TOKEN = re.compile(
    rf"({'|'.join(sorted(spellings.NAMES, key=len, reverse=True))})"
    r"(?:\^|\*\*)?(-[123]|[23])?|(/)|[-\s.*·⋅×_()]"
)
_MAX_LENGTH = 32

_Powers = tuple[tuple[str, int], ...]
_BASES: dict[Quantity, _Powers] = {
    Quantity.DIFFERENCE: (("kelvin", 1),),
    Quantity.POWER: (("kW", 1),),
    Quantity.CAPACITY_FLOW: (("kW", 1), ("kelvin", -1)),
    Quantity.COEFFICIENT: (("kW", 1), ("meter", -2), ("kelvin", -1)),
    Quantity.MASS_FLOW: (("kg", 1), ("second", -1)),
    Quantity.SPECIFIC_HEAT: (("kJ", 1), ("kg", -1), ("kelvin", -1)),
    Quantity.SPECIFIC_ENTHALPY: (("kJ", 1), ("kg", -1)),
    Quantity.MOLAR_FLOW: (("kmol", 1), ("second", -1)),
    Quantity.MOLAR_HEAT: (("kJ", 1), ("kmol", -1), ("kelvin", -1)),
    Quantity.MOLAR_ENTHALPY: (("kJ", 1), ("kmol", -1)),
    Quantity.MOLAR_MASS: (("kg", 1), ("kmol", -1)),
    Quantity.VOLUME_FLOW: (("meter", 3), ("second", -1)),
    Quantity.VOLUMETRIC_HEAT: (("kJ", 1), ("meter", -3), ("kelvin", -1)),
    Quantity.DENSITY: (("kg", 1), ("meter", -3)),
    Quantity.AREA: (("meter", 2),),
    Quantity.FOULING: (("meter", 2), ("kelvin", 1), ("kW", -1)),
    Quantity.EMISSION: (("tonne", 1), ("kWh", -1)),
    Quantity.PRICE: (("kW", -1),),
    Quantity.MONEY: (),
    Quantity.AREA_PRICE: (("meter", -2),),
    Quantity.TIME: (("hour", 1),),
    Quantity.NUMBER: (),
}
_SOLD_BY = {"kWh": (("kWh", -1),), "kg": (("kg", -1),), "m3": (("meter", -3),)}
_BY_THE_YEAR = (
    Quantity.POWER,
    Quantity.MASS_FLOW,
    Quantity.MOLAR_FLOW,
    Quantity.VOLUME_FLOW,
    Quantity.EMISSION,
)
_PRICED = (Quantity.PRICE, Quantity.MONEY, Quantity.AREA_PRICE)


@attrs.frozen
class Unit:
    """A unit of measure. "Per year" is kept apart: a plant's year is not 8,766 hours."""

    text: str
    powers: _Powers
    currency: str = ""
    multiple: float = 1.0
    """1000 for k$, and for kW × 1000."""

    per_year: bool = False
    undecided: bool = False
    """Such as "C or K", which settles a difference but not a temperature."""

    @property
    def scale(self) -> str | None:
        """The letter C, K or F, if this is a unit of temperature."""
        named = (scale for scale, name in _SCALES.items() if self.powers == ((name, 1),))
        return None if self.undecided or self.currency or self.multiple != 1 else next(named, None)

    @property
    def is_plain_money(self) -> bool:
        return not self.powers and not self.per_year and self.multiple == 1

    def price_per(self, amount: str) -> float | None:
        """The factor to a price per "kWh", "kg" or "m3", if this is such a price."""
        factor = _ratio(self.powers, _SOLD_BY[amount])
        return None if factor is None else factor * self.multiple

    def factor(self, quantity: Quantity) -> float | None:
        """What turns a number in this unit into the case's unit; None if it measures another."""
        if self.currency and quantity not in _PRICED:
            return None
        if self.per_year and quantity not in (*_PRICED, Quantity.TIME, Quantity.NUMBER):
            return None
        if quantity is Quantity.TIME and self.powers == (("percent", 1),):
            return 1.0  # durations are weights
        if quantity is Quantity.MONEY and not self.powers:
            return self.multiple
        factor = _ratio(self.powers, _BASES[quantity])
        return None if factor is None else factor * self.multiple

    def yearly_factor(self, quantity: Quantity) -> float | None:
        """The factor if a year were one hour: to kW from MWh/y, or to t/kWh from t/kW·y."""
        if not self.per_year or self.currency or quantity not in _BY_THE_YEAR:
            return None
        factor = _ratio((*self.powers, ("hour", -1)), _BASES[quantity])
        return None if factor is None else factor * self.multiple

    def equals(self, other: Unit) -> bool:
        """Whether the two differ in spelling alone."""
        return self.scale == other.scale and math.isclose(self.ratio_to(other), 1)

    def ratio_to(self, other: Unit) -> float:
        """How many of the other make one of this; 0 if they measure different things."""
        return (_ratio(self.powers, other.powers) or 0.0) * self.multiple / other.multiple

    def measures(self, quantity: Quantity) -> bool:
        if quantity is Quantity.TEMPERATURE:
            quantity = Quantity.DIFFERENCE
        if quantity is Quantity.AREA_PRICE and self.currency and not self.powers:
            return True  # the area is in the cost law
        if quantity is Quantity.PRICE and any(map(self.price_per, _SOLD_BY)):
            return True
        return self.factor(quantity) is not None or self.yearly_factor(quantity) is not None


@lru_cache(maxsize=4096)
def parse(text: str) -> Unit | None:
    """The unit that a text spells, or None. All that follows a slash divides.

    >>> parse("W/m2-°C").powers
    (('W', 1), ('meter', -2), ('delta_degC', -1))
    >>> parse("remarks") is None
    True
    """
    text = text.strip().strip("[]{}").strip()
    if len(text) > _MAX_LENGTH:
        return None
    first, *others = re.split(r" or ", text, flags=re.IGNORECASE)
    if others:
        unit, other = parse(first), parse(others[-1])
        if unit is None or other is None or _ratio(unit.powers, other.powers) != 1:
            return None
        return attrs.evolve(unit, text=text, undecided=True)

    multiple, rest = spellings.take_multiplier(spellings.normalised(text))
    currency, of_money, rest = spellings.take_money(rest)
    rest, thousands = re.subn(r"(?:/| per) ?1,?000 ?", "/", rest)  # $/1000 lb
    multiple *= of_money / 1000**thousands
    powers = _powers(spellings.in_symbols(rest))
    if powers is None or not (powers or currency):
        return None
    yearly = ("year", -1)
    kept = tuple(power for power in powers if power != yearly)
    unit = Unit(text, kept, currency, multiple, per_year=yearly in powers)
    # Short words such as "mass" or "cost" can be spelt from unit symbols by chance.
    return unit if not spellings.in_symbols(text).isalpha() or len(powers) <= 1 else None


def without_degrees(powers: _Powers) -> _Powers:
    """kW from kW/K."""
    return tuple(power for power in powers if power[0] not in _SCALES.values())


def _powers(text: str) -> _Powers | None:
    powers, sign, at = [], 1, 0
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token is None:
            return None
        at = token.end()
        if token[3]:
            sign = -1
        elif token[1]:
            power = int(token[2] or 1)
            powers.append((spellings.NAMES[token[1]], power if power < 0 else sign * power))
    return tuple(powers)


@lru_cache(maxsize=4096)
def _ratio(powers: _Powers, base: _Powers) -> float | None:
    if powers == base:
        return 1.0
    registry = _registry()
    ratio = registry.Quantity(1.0)
    for name, power in (*powers, *((name, -power) for name, power in base)):
        ratio = ratio * registry.Unit(name) ** power
    return float(ratio.to("dimensionless").magnitude) if ratio.dimensionless else None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in spellings.DEFINITIONS:
        registry.define(definition)
    return registry


def convert_temperature(value: float, scale: str, wanted: str) -> float:
    """A temperature on another scale.

    >>> round(convert_temperature(212.0, "F", "K"), 2)
    373.15
    """
    if scale == wanted:
        return value
    names = {"C": "degC", "K": "kelvin", "F": "degF"}
    return round(float(_registry().convert(value, names[scale], names[wanted])), 9)
