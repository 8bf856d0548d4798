"""The units in which results are shown. Files and calculations stay in kW and m²."""

from __future__ import annotations

from typing import Literal

import attrs

HeatUnit = Literal[
    "kW", "W", "MW", "Btu/h", "kBtu/h", "MMBtu/h", "kcal/h", "Gcal/h", "MJ/h", "GJ/h"
]
AreaUnit = Literal["m2", "ft2"]


@attrs.frozen
class Display:
    """The units of heat flow and of area that people read. Temperatures are in the case's.

    `Measures` converts to them, and makes differences, CP, U and prices follow.
    """

    heat: HeatUnit = "kW"
    area: AreaUnit = "m2"
