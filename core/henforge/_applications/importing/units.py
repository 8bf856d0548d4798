"""Units as engineers write them, such as kW/m2-K or Btu/hr·ft²·°F, and their conversion by pint."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum
from functools import cache, lru_cache
from typing import Any

import attrs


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
    PRICE = "per kW and year"
    MONEY = "money"
    AREA_PRICE = "per m²"
    TIME = "h"
    NUMBER = ""


_SCALES = {"C": "delta_degC", "K": "kelvin", "F": "delta_degF"}
_SPELLINGS = {
    "delta_degC": "c oc degc celsius centigrade",
    "kelvin": "k degk kelvin",
    "delta_degF": "f of degf fahrenheit",
    "W": "w watt watts",
    "kW": "kw kwth",
    "MW": "mw mwth",
    "GW": "gw",
    "J": "j",
    "kJ": "kj",
    "MJ": "mj",
    "GJ": "gj",
    "kWh": "kwh",
    "MWh": "mwh",
    "GWh": "gwh",
    "cal_it": "cal",
    "kcal_it": "kcal",
    "Mcal_it": "mcal",
    "Gcal_it": "gcal mmkcal",
    "Btu_it": "btu",
    "kBtu_it": "kbtu",
    "MBtu_it": "mmbtu",  # "MBtu" is a thousand to some and a million to others, so it is refused
    "second": "s sec",
    "minute": "min",
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "week": "week weeks",
    "month": "month months",
    "year": "y a yr yrs year years annum",
    "gram": "g",
    "kg": "kg",
    "tonne": "t te tonne tonnes",
    "lb": "lb lbs lbm",
    "klb": "klb",
    "meter": "m",
    "foot": "ft",
    "percent": "%",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_CODES = "usd|eur|gbp|jpy|cny|rmb|inr|chf|sek|nok|dkk|pln|cad|aud|nzd|brl|rub|krw|zar|euro"
_MONEY = re.compile(rf"(k|mm?)? ?((?:us|nz|a|c|r)?[$€£¥₹₩₽]|(?:{_CODES})(?![a-z]))", re.IGNORECASE)
_TOKEN = re.compile(
    rf"({'|'.join(sorted(_NAMES, key=len, reverse=True))})(?:\^|\*\*)?(-[12]|2)?|(/)|[-\s.*·⋅×_()]"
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
    Quantity.PRICE: (("kW", -1),),
    Quantity.MONEY: (),
    Quantity.AREA_PRICE: (("meter", -2),),
    Quantity.TIME: (("hour", 1),),
    Quantity.NUMBER: (),
}
_PRICED = (Quantity.PRICE, Quantity.MONEY, Quantity.AREA_PRICE)


@attrs.frozen
class Unit:
    """A unit of measure. "Per year" is kept apart: a plant's year is not 8,766 hours."""

    text: str
    powers: _Powers
    currency: str = ""
    multiple: float = 1.0
    """1000 for k$."""

    per_year: bool = False
    undecided: bool = False
    """Such as "C or K", which settles a difference but not a temperature."""

    @property
    def scale(self) -> str | None:
        """The letter C, K or F, if this is a unit of temperature."""
        named = (scale for scale, name in _SCALES.items() if self.powers == ((name, 1),))
        return None if self.undecided or self.currency else next(named, None)

    @property
    def is_plain_money(self) -> bool:
        return not self.powers and not self.per_year and self.multiple == 1

    @property
    def per_kilowatt_hour(self) -> float | None:
        """The factor to a price per kWh, if this is a price of energy."""
        factor = _ratio(self.powers, (("kWh", -1),))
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

    def equals(self, other: Unit) -> bool:
        """Whether the two differ in spelling alone."""
        return self.scale == other.scale and _ratio(self.powers, other.powers) == 1

    def measures(self, quantity: Quantity) -> bool:
        if quantity is Quantity.TEMPERATURE:
            quantity = Quantity.DIFFERENCE
        if quantity is Quantity.AREA_PRICE and self.currency and not self.powers:
            return True  # the area is in the cost law
        if quantity is Quantity.PRICE and self.per_kilowatt_hour is not None:
            return True
        return self.factor(quantity) is not None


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

    rest = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).replace("−", "-")
    currency, multiple = "", 1.0
    if money := _MONEY.match(rest):
        currency, rest = money[2].upper(), rest[money.end() :]
        multiple = {"": 1.0, "k": 1e3}.get((money[1] or "").lower(), 1e6)
    rest = re.sub(r"°|\bdeg(?:rees?|\.)? ", " ", rest.lower())
    rest = re.sub(r"\bsq\.? ?(ft|m)", r"\g<1>2", rest.replace(" per ", "/"))
    powers = _powers(re.sub(r"^(?:per |1/)", "/", rest).replace("btuh", "btu/h"))
    if powers is None or not (powers or currency):
        return None
    yearly = ("year", -1)
    kept = tuple(power for power in powers if power != yearly)
    unit = Unit(text, kept, currency, multiple, per_year=yearly in powers)
    # Short words such as "mass" or "cost" can be spelt from unit symbols by chance.
    return unit if not text.isalpha() or len(powers) <= 1 else None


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
            powers.append((_NAMES[token[1]], power if power < 0 else sign * power))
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

    return pint.UnitRegistry()


def convert_temperature(value: float, scale: str, wanted: str) -> float:
    """A temperature on another scale.

    >>> round(convert_temperature(212.0, "F", "K"), 2)
    373.15
    """
    if scale == wanted:
        return value
    names = {"C": "degC", "K": "kelvin", "F": "degF"}
    return round(float(_registry().convert(value, names[scale], names[wanted])), 9)
