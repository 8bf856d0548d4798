"""A cell's number in the units of a case, or a fault that says how to settle it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import lru_cache

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import Column
from henforge._applications.importing.formats import Shown
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.meanings import MEANINGS
from henforge._applications.importing.numbers import numeral
from henforge._applications.importing.units import Quantity, Unit, convert_temperature

_ABSOLUTE_ZERO = {"C": -273.15, "K": 0.0, "F": -459.67}
_SI_BY_DEFAULT = (
    Quantity.POWER,
    Quantity.CAPACITY_FLOW,
    Quantity.COEFFICIENT,
    Quantity.MASS_FLOW,
    Quantity.SPECIFIC_HEAT,
    Quantity.SPECIFIC_ENTHALPY,
    Quantity.DIFFERENCE,
    Quantity.PRICE,
    Quantity.AREA,
)
_NEVER_ASSUMED = (
    Quantity.MOLAR_FLOW,
    Quantity.VOLUME_FLOW,
    Quantity.DENSITY,
    Quantity.FOULING,
    Quantity.EMISSION,
)
"""No one unit is usual for these."""

_SOLD_BY = {"kg": "latent heat", "m3": "specific heat and density"}


class UnreadableError(Exception):
    """A cell has a fault, which is already on the account."""


@attrs.define
class Values:
    """Reads the numbers of one import."""

    hints: Hints
    account: Account
    scale: str | None
    """The case's temperature unit: the user's, or else that of the first temperature read."""

    hours: float | None
    decimals: dict[str, str | None] = attrs.field(factory=dict)
    """The decimal mark that each sheet's file proves."""

    comma_separated: set[str] = attrs.field(factory=set)
    currencies: dict[str, Cell] = attrs.field(factory=dict)
    remarks: dict[str, list[Cell]] = attrs.field(factory=dict)
    """The titles and footnotes of each sheet, which may name a unit."""

    us_units: bool = False
    """Some temperatures are in °F, so a number without a unit cannot be taken as SI."""

    yearly: Column | None = None
    """The first column whose amounts for a year were made into rates."""

    keys: str = "table."
    """How the keys start that settle a column's meaning and its unit."""

    def number(self, cell: Cell, column: Column) -> float:
        """The value of a cell under a column that holds neither text nor a price."""
        return self.read(cell, column, column.quantity or Quantity.NUMBER) or 0.0

    def read(
        self,
        cell: Cell,
        column: Column,
        quantity: Quantity,
        content: Mapping[str, float] | None = None,
    ) -> float | None:
        """The cell's value; None for a price that cannot be made a year's.

        `content` is the kWh in a "kg" or an "m3" of what is priced.
        """
        value, unit = self._number(cell, column)
        if unit is None and column.strange_unit and quantity is not Quantity.NUMBER:
            raise self._unit_fault(column, quantity, f"“{column.strange_unit}” is not a clear unit")
        if quantity is Quantity.TEMPERATURE:
            return self._temperature(value, unit, cell, column)
        if unit is None or (quantity is Quantity.PRICE and unit.is_plain_money):
            return self._without_unit(value, cell, column, quantity)
        if unit.currency and value:
            self.currencies.setdefault(unit.currency, cell)
        for amount in ("kWh", *_SOLD_BY) if quantity is Quantity.PRICE else ():
            if factor := unit.price_per(amount):
                kwh = {"kWh": 1.0, **(content or {})}.get(amount)
                if kwh or not value:
                    return self._for_a_year(value * factor / (kwh or 1.0), unit, column)
                self.account.note(
                    f"{cell.place}: this price in {unit.text} is left as a gap. Add a column with "
                    f"the utility's {_SOLD_BY[amount]}, so that it can be converted."
                )
                return None
        if factor := unit.yearly_factor(quantity):
            is_rate = quantity is not Quantity.EMISSION
            return value * factor / (self._hours_for(unit, column) if is_rate else 1.0)
        if not unit.measures(quantity):
            raise self._misfit(column, unit)
        if quantity is Quantity.PRICE and not unit.per_year:
            self._note(_at(column), f"prices in {unit.text} are taken as a year's")
        value *= unit.factor(quantity) or unit.multiple
        if column.meaning == "fouling" and quantity is Quantity.COEFFICIENT:
            return 1 / value if value else 0.0
        return self._for_a_year(value, unit, column) if quantity is Quantity.EMISSION else value

    def decimal_of(self, cell: Cell) -> str | None:
        return self.hints.decimal or self.decimals.get(cell.table)

    def refuse(self, message: str, topic: str = "") -> UnreadableError:
        self.account.fault(message, topic=topic)
        return UnreadableError()

    def _note(self, place: str, decision: str) -> None:
        self.account.note(f"{place}: {decision}.", topic=decision)

    def _number(self, cell: Cell, column: Column) -> tuple[float, Unit | None]:
        found = numeral(cell.value)
        if found is None:
            if cell.text.startswith("="):
                raise self.refuse(
                    f"{cell.place}: the formula {cell.quoted} has no stored value. Open the file "
                    "in a spreadsheet program and save it, or type the number.",
                    topic=f"formulas in {_at(column)}",
                )
            raise self.refuse(
                f"{cell.place}: {cell.quoted} under “{column.title}” is not a number. "
                "Type the number alone."
            )
        value = found.value(self.decimal_of(cell))
        if value is None and cell.table in self.comma_separated and "," not in cell.text:
            self.account.note(
                f"{cell.table}: commas part the cells, so a point is read as a decimal point. "
                "If it marks thousands, use --set table.decimal=comma."
            )
            value = found.value(".")
        if value is None:
            raise self.refuse(
                f"{cell.place}: {cell.quoted} is ambiguous: it is {found.value('.'):g} with a "
                f"decimal point, and {found.value(','):g} with a decimal comma. "
                "Say which: --set table.decimal=point or --set table.decimal=comma.",
                topic=f"decimal mark of {cell.table}",
            )
        if cell.shown and found.unit is None:
            return self._as_shown(value, cell, cell.shown, column)
        if found.unit is None or found.unit.is_plain_money:  # "$80" may stand under "$/MWh"
            return value, column.unit or found.unit
        return value, found.unit

    def _as_shown(
        self, stored: float, cell: Cell, shown: Shown, column: Column
    ) -> tuple[float, Unit | None]:
        """The number with the unit of its format, or of the Unit column beside it."""
        unit, titled = units.parse(shown.unit), column.unit
        value = stored if shown.value is None else shown.value
        is_unnamed = not shown.unit or (unit is not None and unit.is_plain_money)
        if is_unnamed and not math.isclose(value, stored) and not column.unit_chosen:
            raise self.refuse(
                f"{cell.place}: holds {stored:g}, but its number format shows {value:g}, so "
                f"“{column.title}” may mean either. Clear the format and type what is meant, or "
                f"name the unit of the {stored:g}: --set {self.keys}units.{column.key}=UNIT.",
                topic=f"scale in {_at(column)}",
            )
        if unit is None and shown.unit and not column.unit_chosen:
            raise self.refuse(
                f"{cell.place}: the unit “{shown.unit}”, shown with this number, is not clear. "
                "Write it like kW, MMBtu/h or $/t.",
                topic=f"{shown.unit} in {_at(column)}",
            )
        if unit is None or unit.is_plain_money:
            return stored, titled or unit
        if titled is None or titled.is_plain_money or titled.undecided or unit.equals(titled):
            return value, unit
        if not column.unit_chosen and not math.isclose(unit.ratio_to(titled) * value, stored):
            cause = f"the title says {titled.text}, but {cell.reference} is shown in {unit.text}"
            raise self._unit_fault(column, Quantity.NUMBER, f"{cause}: there are two units")
        return stored, titled

    def _temperature(self, value: float, unit: Unit | None, cell: Cell, column: Column) -> float:
        if unit and not unit.measures(Quantity.TEMPERATURE):
            raise self._misfit(column, unit)
        scale = unit.scale if unit else None
        if scale is None:
            scale = self.hints.temperature_unit
            if scale is None:
                raise self.refuse(
                    f"{_at(column)}: the temperature unit is unknown: the table does not say "
                    "whether it is °C, K or °F. Add it to the title, or give "
                    "--set temperature_unit=C (or K, or F).",
                    topic="temperature unit",
                )
            self._note(cell.table, f"temperatures without a unit are in {scale}, as set")
        if value < _ABSOLUTE_ZERO[scale]:
            raise self.refuse(
                f"{cell.place}: {value:g} {scale} is below absolute zero. "
                "Check the number and its unit."
            )
        self.us_units |= scale == "F"
        self.scale = self.scale or scale
        return convert_temperature(value, scale, self.scale)

    def _without_unit(self, value: float, cell: Cell, column: Column, quantity: Quantity) -> float:
        if value and column.cell_unit and quantity in _SI_BY_DEFAULT:
            raise self.refuse(
                f"{cell.place}: {cell.quoted} has no unit, but others under “{column.title}” are "
                f"in {column.cell_unit.text}. Give it its unit too."
            )
        if value and quantity in _NEVER_ASSUMED:
            raise self._unit_fault(column, quantity, "there is no unit")
        if value and quantity in _SI_BY_DEFAULT:
            if self.us_units and quantity is not Quantity.PRICE:
                cause = "the temperatures are in °F, so SI cannot be assumed, and there is no unit"
                raise self._unit_fault(column, quantity, cause)
            for remark in self.remarks.get(cell.table, ()):
                if _names_another_unit(remark.text, quantity):
                    cause = f"cell {remark.reference} says {remark.quoted}, and there is no unit"
                    raise self._unit_fault(column, quantity, cause)
            self._note(_at(column), f"no unit is given; taken as {quantity.value}")
        return value

    def _for_a_year(self, per_kwh: float, unit: Unit, column: Column) -> float | None:
        if not per_kwh:
            return 0.0
        if self.hours is None:
            self.account.note(
                f"{_at(column)}: values in {unit.text} are left out, as they need the operating "
                "hours of a year. Give them as in --set table.hours=8000."
            )
            return None
        self._note(_at(column), f"{unit.text} is converted at {self.hours:g} h a year")
        return per_kwh * self.hours

    def _hours_for(self, unit: Unit, column: Column) -> float:
        if self.hours is None:
            raise self.refuse(
                f"{_at(column)}: {unit.text} is a year's amount, and needs the hours that the "
                "plant runs in a year: --set table.hours=HOURS."
            )
        self.yearly = self.yearly or column
        self._note(_at(column), f"{unit.text} is spread evenly over {self.hours:g} h a year")
        return self.hours

    def _misfit(self, column: Column, unit: Unit) -> UnreadableError:
        label = MEANINGS[column.meaning].label if column.meaning else "value"
        return self.refuse(
            f"{_at(column)}: by its title this is the {label}, but {unit.text} measures something "
            f"else. If the title misleads, use {self.keys}columns.{column.key}. If only the unit "
            f"is misspelt, name the true one: --set {self.keys}units.{column.key}=UNIT."
        )

    def _unit_fault(self, column: Column, quantity: Quantity, cause: str) -> UnreadableError:
        """No unit is proposed: a wrong one would pass unnoticed, and only the user knows."""
        spelt = _SPELT.get(quantity, quantity.value.replace("²", "2").replace("³", "3"))
        if re.search(r"\bM ?Btu", column.strange_unit, re.IGNORECASE):
            spelt = "kBtu for a thousand Btu and MMBtu for a million"
        return self.refuse(
            f"{_at(column)}: {cause} for this column. Name the unit that its numbers are in: "
            f"--set {self.keys}units.{column.key}=UNIT{f', spelt like {spelt}' * bool(spelt)}."
        )


_SPELT = {
    Quantity.TEMPERATURE: "degC, K or degF",
    Quantity.DIFFERENCE: "K or degF",
    Quantity.POWER: "kW, GJ/h or MMBtu/h",
    Quantity.CAPACITY_FLOW: "kW/K or Btu/h-F",
    Quantity.FOULING: "m2K/W or h-ft2-F/Btu",
    Quantity.EMISSION: "kg/MWh or t/kW-y",
    Quantity.PRICE: "USD/MWh or EUR/kW-y",
    Quantity.MONEY: "USD or EUR/y",
    Quantity.AREA_PRICE: "USD/m2",
    Quantity.AREA: "m2 or ft2",
}


@lru_cache(maxsize=1024)
def _names_another_unit(text: str, quantity: Quantity) -> bool:
    """Whether a remark such as "All duties in MW" gives a quantity another unit than the case's."""
    said = re.findall(r"(?:\b(?:in|en|em) |[(\[:] ?)((?:MM |10\S+ )?[^\s,;)\]]+)", text[:300])
    found = filter(None, (units.parse(word.rstrip(".")) for word in said))
    return any(
        unit.measures(quantity) and not math.isclose(unit.factor(quantity) or 0.0, 1.0)
        for unit in found
        if not unit.text.isalpha() or len(unit.text) > 1
    )


def _at(column: Column) -> str:
    return f"{column.cell.table}, cell {column.cell.reference}, “{column.title}”"
