"""A cell's number in the units of a case, or a fault that says how to settle it."""

from __future__ import annotations

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.headers import Column
from henforge._applications.importing.hints import Hints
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
)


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
    us_units: bool = False
    """Some temperatures are in °F, so a number without a unit cannot be taken as SI."""

    def read(self, cell: Cell, column: Column, quantity: Quantity) -> float | None:
        """The cell's value; None for a price of energy when the hours are not known."""
        value, unit = self._number(cell, column)
        if unit is None and column.strange_unit and quantity is not Quantity.NUMBER:
            raise self._unit_fault(column, quantity, f"“{column.strange_unit}” is not a clear unit")
        if quantity is Quantity.TEMPERATURE:
            return self._temperature(value, unit, cell, column)
        if unit is None or (quantity is Quantity.PRICE and unit.is_plain_money):
            return self._without_unit(value, column, quantity)
        if unit.currency and value:
            self.currencies.setdefault(unit.currency, cell)
        if quantity is Quantity.PRICE and (per_kwh := unit.per_kilowatt_hour) is not None:
            return self._annual_price(value * per_kwh, unit, column)
        if not unit.measures(quantity):
            raise self._unit_fault(column, quantity, f"{unit.text} is not a unit")
        if quantity is Quantity.PRICE and not unit.per_year:
            self._note(_at(column), f"prices in {unit.text} are taken as a year's")
        return value * (unit.factor(quantity) or unit.multiple)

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
        value = found.value(self.hints.decimal or self.decimals.get(cell.table))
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
        if found.unit is None or found.unit.is_plain_money:  # "$80" may stand under "$/MWh"
            return value, column.unit or found.unit
        return value, found.unit

    def _temperature(self, value: float, unit: Unit | None, cell: Cell, column: Column) -> float:
        if unit and not unit.measures(Quantity.TEMPERATURE):
            raise self._unit_fault(column, Quantity.TEMPERATURE, f"{unit.text} is not a unit")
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

    def _without_unit(self, value: float, column: Column, quantity: Quantity) -> float:
        if quantity in _SI_BY_DEFAULT and value:
            if self.us_units and quantity is not Quantity.PRICE:
                cause = "the temperatures are in °F, so SI cannot be assumed, and there is no unit"
                raise self._unit_fault(column, quantity, cause)
            self._note(_at(column), f"no unit is given; taken as {quantity.value}")
        return value

    def _annual_price(self, per_kwh: float, unit: Unit, column: Column) -> float | None:
        if not per_kwh:
            return 0.0
        if self.hours is None:
            self.account.note(
                f"{_at(column)}: prices in {unit.text} are left out, as they need the operating "
                "hours of a year. Give them as in --set table.hours=8000."
            )
            return None
        self._note(_at(column), f"{unit.text} is converted at {self.hours:g} h a year")
        return per_kwh * self.hours

    def _unit_fault(self, column: Column, quantity: Quantity, cause: str) -> UnreadableError:
        example = _EXAMPLES.get(quantity, quantity.value.replace("²", "2"))
        return self.refuse(
            f"{_at(column)}: {cause} for this column. Name its unit, as in "
            f"--set table.units.{column.key}={example}, or leave it out with "
            f"--set table.columns.{column.key}=ignore."
        )


_EXAMPLES = {
    Quantity.TEMPERATURE: "degC",
    Quantity.PRICE: "USD/MWh",
    Quantity.MONEY: "USD",
    Quantity.AREA_PRICE: "USD/m2",
    Quantity.NUMBER: "%",
}


def _at(column: Column) -> str:
    return f"{column.cell.table}, cell {column.cell.reference}, “{column.title}”"
