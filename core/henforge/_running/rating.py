"""What a design does once it is built."""

from __future__ import annotations

from henforge._composition.building import compose
from henforge._model.design import Design
from henforge._verification.rating import Rating, rate_with


def rate(design: Design) -> Rating:
    """Simulate a design as built, from its areas, shells, split fractions and bypass fractions.

    The duties of exchangers, heaters and coolers are found, never read. A custom unit is a machine
    that is set to its duty, so it keeps it. Raises InfeasibleError if no steady state is found.
    """
    return rate_with(design, compose(design.config).correction.prepared(design.case))
