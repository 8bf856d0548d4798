"""The units that results are shown in: those that the tables' own authors use."""

from __future__ import annotations

import math

from henforge._applications.importing import units
from henforge._applications.importing.meanings import HEAT
from henforge._applications.importing.tables import Table
from henforge._applications.importing.units import Quantity, Unit

_HEAT_UNITS = ("kW", "W", "MW", "Btu/h", "kBtu/h", "MMBtu/h", "kcal/h", "Gcal/h", "MJ/h", "GJ/h")
_NEAREST = {"Btu": "MMBtu/h", "cal": "Gcal/h"}


def display_of(tables: list[Table]) -> dict[str, str]:
    """The case's [display], without the keys that have their defaults."""
    columns = [
        column for table in tables for view in table.views.values() for column in view.values()
    ]
    stated = [(c.meaning, unit) for c in columns if (unit := c.unit or c.cell_unit)]
    loads = (unit for wanted in ("duty", *HEAT) for meaning, unit in stated if meaning == wanted)
    heat = next(filter(None, map(_heat_unit, loads)), "kW")
    lengths = {name for _, unit in stated for name, power in unit.powers if abs(power) == 2}
    in_feet = "meter" not in lengths and ("foot" in lengths or "Btu" in heat)
    return ({"heat": heat} if heat != "kW" else {}) | ({"area": "ft2"} if in_feet else {})


def _heat_unit(unit: Unit) -> str | None:
    """The unit of heat flow within a duty's or a CP's, or one that goes with Btu or calories."""
    flow = Unit(unit.text, units.without_degrees(unit.powers), multiple=unit.multiple)
    kilowatts = flow.factor(Quantity.POWER)
    for name in _HEAT_UNITS if kilowatts else ():
        shown = units.parse(name)
        if shown and math.isclose(shown.factor(Quantity.POWER) or 0.0, kilowatts or 0.0):
            return name
    names = " ".join(name for name, _ in unit.powers)
    if nearest := next((name for word, name in _NEAREST.items() if word in names), None):
        return nearest
    if kilowatts and ("hour", -1) in unit.powers:
        return "MJ/h"
    return "kW" if kilowatts else None
