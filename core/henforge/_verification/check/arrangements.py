"""The built-in flow arrangements by effectiveness and NTU, where the search uses F_T.

The relations are the textbook ones. `ratio` is C_min / C_max, and NTU is U A / C_min.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from henforge._model.config import Choice
from henforge._verification.check.basis import SHARE, agree
from henforge._verification.check.zones import log_mean

Ends = tuple[float, float, float, float]
"""Hot in, hot out, cold in and cold out."""

_ISOTHERMAL = 1e-9  # K
_USUAL_XP = 0.9


def confirms(
    correction: Choice, ends: Ends, shells: int, factor: float, share: float = SHARE
) -> bool:
    """Whether an exchanger 1 / F_T times the size of a counter-current one reaches its ends."""
    hot_in, hot_out, cold_in, cold_out = ends
    fall, rise = hot_in - hot_out, cold_out - cold_in
    if correction.use == "counter-current" or min(fall, rise) <= _ISOTHERMAL / 2:
        return agree(factor, 1.0, share)
    if correction.use == "constant":
        borderline = min(fall, rise) <= 2 * _ISOTHERMAL and factor == 1.0
        return borderline or agree(factor, correction.options["value"], share)
    ntu = max(fall, rise) / (factor * log_mean(hot_in - cold_out, hot_out - cold_in))
    reached = effectiveness(
        correction, ntu, min(fall, rise) / max(fall, rise), shells, fall >= rise
    )
    return agree(reached, max(fall, rise) / (hot_in - cold_in), share)


def effectiveness(
    correction: Choice, ntu: float, ratio: float, shells: int, hot_is_least: bool
) -> float:
    """The share of the greatest possible duty that an exchanger passes.

    >>> round(effectiveness(Choice("counter-current"), 2.0, 0.5, 1, True), 4)
    0.7746
    """
    if ratio < 1e-12:
        return -math.expm1(-ntu)
    if correction.use == "shell-and-tube":
        return _in_series(_one_shell(ntu / shells, ratio), ratio, shells)
    if correction.use == "cross-flow":
        return _cross_flow(ntu, ratio, correction.options["mixed"], hot_is_least)
    ntu *= correction.options["value"] if correction.use == "constant" else 1.0
    gain = ntu if ratio == 1 else -math.expm1(-ntu * (1 - ratio)) / (1 - ratio)
    return gain / (1 + ratio * gain)


def shell_rules_broken(correction: Choice, ends: Ends, shells: int, factor: float) -> Iterator[str]:
    """How a period's shells fall short of the rule by which their number was to be chosen."""
    hot_in, hot_out, cold_in, cold_out = ends
    less, more = sorted((hot_in - hot_out, cold_out - cold_in))
    if correction.use != "shell-and-tube" or less <= _ISOTHERMAL:
        return
    least, xp = correction.options["min_factor"], correction.options["xp"]
    if least and factor < least * (1 - SHARE):
        yield f"its F_T is {factor:.4g}, below min_factor"
    if xp := xp or (None if least else _USUAL_XP):
        ratio = less / more
        most = _in_series(xp * _one_shell(math.inf, ratio), ratio, shells)
        if more / (hot_in - cold_in) > most * (1 + SHARE):
            yield f"the Xp rule asks for more than {shells} shells"


def _one_shell(ntu: float, ratio: float) -> float:
    root = math.hypot(1.0, ratio)
    return 2 / (1 + ratio + root / math.tanh(ntu * root / 2))


def _in_series(each: float, ratio: float, count: int) -> float:
    """Of so many like exchangers, through which the two sides pass in opposite orders."""
    if each >= 1:
        return 1.0
    odds = each / (1 - each)
    power = min(700.0, count * math.log1p(odds * (1 - ratio)))
    whole = count * odds if ratio == 1 else math.expm1(power) / (1 - ratio)
    return whole / (1 + whole)


def _cross_flow(ntu: float, ratio: float, mixed: str, hot_is_least: bool) -> float:
    if mixed == ("hot" if hot_is_least else "cold"):
        return -math.expm1(math.expm1(-ratio * ntu) / ratio)
    if mixed != "neither":
        return -math.expm1(ratio * math.expm1(-ntu)) / ratio
    import numpy as np
    from scipy import special

    # Mason's series. Its terms have died away ten deviations beyond the smaller argument.
    lesser = min(ratio * ntu, 1e6)
    orders = np.arange(1.0, lesser + 10 * math.sqrt(lesser) + 30)
    terms = special.gammainc(orders, lesser / ratio) * special.gammainc(orders, lesser)
    return float(terms.sum() / lesser)
