"""Numbers as people type them: 1,234.5 and 1.234,5, (750) and 750-, 150 °C and $80."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.cells import Cell

_NUMERAL = re.compile(
    r"(?P<open>\()?(?P<sign>[-+])? ?(?P<money>[$€£¥₹])? ?"
    r"(?P<digits>[0-9](?:[0-9.,'’]| (?=[0-9]{3}))*|[.,][0-9]+)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    r"(?(open)\))(?P<minus>-$)? ?(?P<unit>.*)"
)
_FORMS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_MAX_LENGTH = 60


@attrs.frozen
class Numeral:
    """A number's value under each decimal mark that it can be read with, and its own unit."""

    readings: dict[str, float]
    unit: units.Unit | None = None

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    def value(self, decimal: str | None = None) -> float | None:
        """The value; None if that depends on a decimal mark which is not known."""
        if self.is_ambiguous:
            return self.readings.get(decimal or "")
        return next(iter(self.readings.values()))


@lru_cache(maxsize=4096)
def numeral(value: str | float) -> Numeral | None:
    """The finite number in a cell, or None.

    >>> numeral("1.234,5").readings, numeral("1,234").readings
    ({',': 1234.5}, {'.': 1234.0, ',': 1.234})
    """
    if not isinstance(value, str):
        return Numeral({".": value, ",": value}) if math.isfinite(value) else None
    if len(value) > _MAX_LENGTH:
        return None
    # Only full-width forms are folded: NFKC would make 10² into 102.
    text = re.sub("[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), value)
    parts = _NUMERAL.fullmatch(re.sub("[−–]", "-", text))
    if parts is None:
        return None
    unit_text = (parts["money"] or "") + parts["unit"]
    unit = units.parse(unit_text) if unit_text else None
    if unit_text and unit is None:
        return None
    sign = -1 if parts["open"] or parts["minus"] or parts["sign"] == "-" else 1
    readings = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(parts["digits"]) and not (parts["exponent"] and _grouped(parts, mark)):
            plain = re.sub(f"[^0-9{mark}]", "", parts["digits"]).replace(mark, ".")
            readings[mark] = sign * float(plain + (parts["exponent"] or ""))
    if not readings or not all(map(math.isfinite, readings.values())):
        return None
    return Numeral(readings, unit)


def _grouped(parts: re.Match[str], mark: str) -> bool:
    return re.search(f"[^0-9{mark}]", parts["digits"]) is not None


def is_number(cell: Cell | None) -> bool:
    return cell is not None and numeral(cell.value) is not None


def unit_with(cell: Cell) -> units.Unit | None:
    """The unit that a number is typed or shown with, unless that is only a currency."""
    found = numeral(cell.value)
    unit = found and (found.unit or (units.parse(cell.shown.unit) if cell.shown else None))
    return unit if unit and not unit.is_plain_money else None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these cells prove, if they agree on one."""
    numerals = (numeral(cell.value) for cell in cells)
    proven = {mark for n in numerals if n and len(n.readings) == 1 for mark in n.readings}
    return proven.pop() if len(proven) == 1 else None
