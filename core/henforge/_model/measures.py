"""Figures in the units that a case's people read. Files and calculations stay in kW, m² and K."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable

import attrs

from henforge._model.case import Case
from henforge._model.table import Column, Table

_BTU, _KCAL = 1.05505585262, 4.1868  # kJ, both of the International Steam Table
_IN_KILOWATTS = {
    "kW": 1.0,
    "W": 1e-3,
    "MW": 1e3,
    "Btu/h": _BTU / 3600,
    "kBtu/h": 1e3 * _BTU / 3600,
    "MMBtu/h": 1e6 * _BTU / 3600,
    "kcal/h": _KCAL / 3600,
    "Gcal/h": 1e6 * _KCAL / 3600,
    "MJ/h": 1e3 / 3600,
    "GJ/h": 1e6 / 3600,
}
_IN_COEFFICIENTS = {
    "MW": "kW",
    "kBtu/h": "Btu/h",
    "MMBtu/h": "Btu/h",
    "Gcal/h": "kcal/h",
    "GJ/h": "MJ/h",
}
"""Nobody quotes U in millions."""
_SQUARE_FOOT = 0.3048**2
_PER_LOAD = "/kW·year"
_QUANTITY = r"(?<![\w.,])(-?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?) (kW/K|kW|m²|K)(?![\w/])"


@attrs.frozen
class Measures:
    """Converts to a case's `display` units. Each method takes the unit that files use.

    Those are "kW", "m²", "K" (a difference), "kW/K", "kW/m²K", "m²K/kW" and anything that ends in
    "/kW·year". Any other unit is left as it is.
    """

    case: Case

    def unit(self, unit: str) -> str:
        """The symbol that people see."""
        return self._conversion(unit)[0]

    def value(self, value: float, unit: str) -> float:
        """The number that people see."""
        return value * self._conversion(unit)[1]

    def show(self, value: float, unit: str, decimals: int = 1) -> str:
        """The number with its symbol. `decimals` are those that it would have unconverted."""
        column = self.column(Column("", "", unit, decimals))
        return f"{column.show(self.value(value, unit))} {column.unit}"

    def column(self, column: Column) -> Column:
        """A column with the new unit, and decimals that keep about as many figures."""
        unit, factor = self._conversion(column.unit)
        if column.decimals is None:
            return attrs.evolve(column, unit=unit)
        # A tenfold factor drops no decimal, or a small exchanger would have whole square feet.
        shift = 0 if 1 <= factor < 30 else min(round(-math.log10(factor)), 2)
        return attrs.evolve(column, unit=unit, decimals=max(column.decimals + shift, 0))

    def table(self, table: Table) -> Table:
        """A table with every column converted."""
        factors = [self._conversion(column.unit)[1] for column in table.columns]
        rows = table.rows
        if any(factor != 1 for factor in factors):
            rows = tuple(
                tuple(
                    cell if factor == 1 or cell is None or isinstance(cell, str) else cell * factor
                    for cell, factor in zip(row, factors, strict=True)
                )
                for row in rows
            )
        return Table(table.title, tuple(map(self.column, table.columns)), rows)

    def sentence(self, text: str, exact: float = math.nan, names: Iterable[str] = ()) -> str:
        """A message with its quantities converted.

        `exact` is the unrounded value of one of them. The case's names, and these, are not touched.
        """

        def converted(found: re.Match[str]) -> str:
            if found[2] is None or self.unit(found[2]) == found[2]:
                return found[0]
            value = float(found[1].replace(",", ""))
            last_digit = 10.0 ** -len(found[1].partition(".")[2])
            value = self.value(exact if abs(exact - value) <= last_digit / 2 else value, found[2])
            number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:z.3g}"
            return f"{number} {self.unit(found[2])}"

        kept = [*self._names_like_quantities, *(n for n in names if re.search(_QUANTITY, n))]
        choices = [*map(re.escape, sorted(kept, key=len, reverse=True)), _QUANTITY]
        return re.sub("|".join(choices), converted, text)

    def _conversion(self, unit: str) -> tuple[str, float]:
        if unit.endswith(_PER_LOAD):
            heat, factor = self._conversions["kW"]
            return f"{unit.removesuffix(_PER_LOAD)}/{_bracketed(heat)}·year", 1 / factor
        return self._conversions.get(unit, (unit, 1.0))

    @functools.cached_property
    def _conversions(self) -> dict[str, tuple[str, float]]:
        heat, display = self.case.display.heat, self.case.display
        area, per_m2 = ("ft²", 1 / _SQUARE_FOOT) if display.area == "ft2" else ("m²", 1.0)
        degree, per_kelvin = ("°F", 1.8) if self.case.temperature_unit == "F" else ("K", 1.0)
        small = _IN_COEFFICIENTS.get(heat, heat)
        per_u = 1 / (_IN_KILOWATTS[small] * per_m2 * per_kelvin)
        flow, _, hour = small.partition("/")
        under = f"h·{area}·{degree}" if hour else area + degree
        return {
            "kW": (heat, 1 / _IN_KILOWATTS[heat]),
            "m²": (area, per_m2),
            "K": (degree, per_kelvin),
            "kW/K": (
                f"{heat}{'·' if hour else '/'}{degree}",
                1 / (_IN_KILOWATTS[heat] * per_kelvin),
            ),
            "kW/m²K": (f"{flow}/{under}", per_u),
            "m²K/kW": (f"{under}/{flow}", 1 / per_u),
        }

    @functools.cached_property
    def _names_like_quantities(self) -> list[str]:
        case = self.case
        names = (
            each.name for kind in (case.streams, case.utilities, case.periods) for each in kind
        )
        return [name for name in names if re.search(_QUANTITY, name)]


def _bracketed(unit: str) -> str:
    return f"({unit})" if "/" in unit else unit
