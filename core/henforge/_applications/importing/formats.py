"""What a cell's number format adds to its number: a per cent sign, a unit, or a scale."""

from __future__ import annotations

import re
from functools import lru_cache

import attrs

_PART = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|General|E[-+]0|(.)', re.I)


@attrs.frozen
class Shown:
    """A number as its reader sees it."""

    value: float | None
    """None if the format does not change the number."""

    unit: str
    """Empty if the format only scales the number."""


def shown(value: float, code: str) -> Shown | None:
    """What a format shows, if that is more than digits.

    >>> shown(0.5, "0.0%"), shown(3150.0, '0.00," MW"'), shown(7.0, "#,##0.00_);(#,##0.00)")
    (Shown(value=50.0, unit='%'), Shown(value=3.15, unit='MW'), None)
    """
    scale, unit = _read(code)
    return Shown(float(f"{value * scale:.15g}"), unit) if unit or scale != 1 else None


@lru_cache(maxsize=256)
def _read(code: str) -> tuple[float, str]:
    """The scale and the words of the format's first section, which is for positive numbers."""
    words, digits = "", ""
    for part in _PART.finditer(code):
        mark = part[4] or ""
        if mark == ";":
            break
        if mark == "%":
            return 100.0, "%"
        if mark and mark in "0#?.,@":
            digits += mark
        else:
            words += part[1] or part[2] or part[3] or mark
    thousands = len(digits) - len(digits.rstrip(","))
    words = " ".join(words.split()).strip("+-−~ ")
    return 1e-3**thousands, words if re.search(r"[\w$€£¥₹¢%℃℉]", words) else ""
