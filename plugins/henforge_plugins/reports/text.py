"""Names and numbers as a report shows them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from henforge import Case

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text, with a mark in place of each character that no XML file may hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def quantity(value: float) -> str:
    """A duty or a cost: whole if it is large, and to three figures if it is small.

    >>> quantity(40881.6), quantity(12.345), quantity(0.01), quantity(1e-9), quantity(math.inf)
    ('40,882', '12.3', '0.01', '0', '–')
    """
    if not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 7):z.3g}"


def temperature(value: float) -> str:
    """A temperature to a tenth of a degree.

    >>> temperature(-0.01), temperature(-40)
    ('0.0', '−40.0')
    """
    return f"{value:z.1f}".replace("-", "−") if math.isfinite(value) else "–"


def percentage(fraction: float) -> str:
    """A fraction, which reads as none or all only if it is.

    >>> percentage(0.5296), percentage(0.002), percentage(0.999), percentage(0.0)
    ('53%', '<1%', '>99%', '0%')
    """
    if 1e-6 < fraction <= 0.005:
        return "<1%"
    if 0.995 <= fraction < 1 - 1e-6:
        return ">99%"
    return f"{fraction:z.0%}" if math.isfinite(fraction) else "–"


def yearly(case: Case) -> str:
    """The unit of an annual cost."""
    return f"{case.currency}/year" if case.currency else "a year"


def counted(count: int, one: str, many: str = "") -> str:
    """A number of things.

    >>> counted(0, "heater"), counted(1, "heater"), counted(2, "bypass", "bypasses")
    ('no heaters', '1 heater', '2 bypasses')
    """
    return f"1 {one}" if count == 1 else f"{count or 'no'} {many or one + 's'}"


def listing(words: Sequence[str]) -> str:
    """Words joined as in a sentence."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
