"""Numbers and units as the targets' tables, curves and messages write them."""

DEGREES = {"C": "°C", "K": "K", "F": "°F"}


def figure(value: float) -> str:
    """A heat or an area as an engineer reads it, without its unit.

    >>> figure(20587.66), figure(0.0123), figure(0.0)
    ('20,587.7', '0.0123', '0.0')
    """
    return f"{value:.3g}" if 1e-9 < abs(value) < 10 else f"{value:z,.1f}"
