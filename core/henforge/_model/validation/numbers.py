"""The range that each number of a case must lie in, and the rules for names."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator
from typing import Literal

from henforge._model.case import Case, PerPeriod
from henforge._model.validation.faults import Fault, Place
from henforge._model.validation.limits import MAX_MAGNITUDE, MAX_NAME_LENGTH

Range = Literal["any", "positive", "not negative", "temperature", "fraction"]


def number_faults(
    case: Case, place: Place, key: str, value: PerPeriod | None, allowed: Range
) -> Iterator[Fault]:
    """The faults of one number, or of a list that should have one for each period."""
    if value is None:
        return
    periods: list[str | None] = [None]
    if isinstance(value, tuple):
        periods = [period.name for period in case.periods]
        if len(value) != len(periods):
            yield place.fault(
                f"{key} has {counted(len(value), 'value')}, but the case has "
                f"{counted(len(periods), 'period')}. Give one value for each period.",
                key,
            )
            periods = [None] * len(value)
    for period, number in zip(periods, value if isinstance(value, tuple) else [value], strict=True):
        if (demand := _unmet_demand(case, number, allowed)) is not None:
            shown = "NaN" if math.isnan(number) else f"{number:g}"
            yield place.during(period).fault(f"{key} is {shown}, but must {demand}.", key)


def _unmet_demand(case: Case, number: float, allowed: Range) -> str | None:
    if not math.isfinite(number):
        return "be a finite number"
    if abs(number) > MAX_MAGNITUDE:
        return f"be smaller than {MAX_MAGNITUDE:g}"
    if allowed == "positive" and number <= 0:
        return "be positive"
    if allowed == "positive" and number < 1 / MAX_MAGNITUDE:
        return f"be at least {1 / MAX_MAGNITUDE:g}"
    if allowed == "not negative" and number < 0:
        return "not be negative"
    if allowed == "fraction" and not 0 <= number <= 1:
        return "lie between 0 and 1"
    if allowed == "temperature" and case.to_kelvin(number) < 0:
        return f"not be below absolute zero, {degrees(case, case.from_kelvin(0))}"
    return None


def name_faults(place: Place, name: str) -> Iterator[Fault]:
    """Names may be in any script, but must fit on a line."""
    if not name.strip():
        yield place.fault("name is empty. Give it one.", "name")
    elif len(name) > MAX_NAME_LENGTH:
        yield place.fault(f"name is longer than {MAX_NAME_LENGTH} characters.", "name")
    elif any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        yield place.fault(f"name {name!r} holds a control character. Remove it.", "name")


def degrees(case: Case, temperature: float) -> str:
    """A temperature of the case, with its unit."""
    unit = case.temperature_unit
    return f"{temperature:g} {unit if unit == 'K' else '°' + unit}"


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "period"), counted(3, "value")
    ('1 period', '3 values')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
