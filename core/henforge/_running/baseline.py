"""The same plant with no heat recovery, against which a design's saving is measured."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Sequence

import attrs

from henforge._model.case import Case, Curve, Stream, Utility, in_period
from henforge._model.config import Config, Selection
from henforge._model.design import Design
from henforge._model.errors import HenforgeError
from henforge._model.limits import Limits
from henforge._model.network import STANDARD_UNITS, Network, Unit
from henforge._running.evaluating import evaluate

_ROUNDING = 1e-6  # K


@attrs.frozen
class Saving:
    """A design beside `plain`, the plant with no heat recovery.

    `running` is what it saves a year on all but capital, for `investment` more than that plant's.
    """

    plain: Design
    running: float
    investment: float

    @property
    def payback(self) -> float | None:
        """The simple payback in years: 0 if it needs no more capital, None if it saves nothing."""
        return max(self.investment, 0.0) / self.running if self.running > 0 else None


def saving_of(design: Design) -> Saving | None:
    """What a design saves. None if it fails its check, or there is no plant to compare it with."""
    plain = without_recovery(design) if design.feasible else None
    if plain is None:
        return None
    return Saving(plain, _running(plain) - _running(design), design.investment - plain.investment)


def without_recovery(design: Design) -> Design | None:
    """Each stream on the cheapest utility that can do its whole duty, under the design's models.

    Soft streams are left alone, and limits and constraints are lifted. If some stream has no such
    utility, or a model is not installed, there is no such plant.
    """
    if (network := _network(design.case)) is None:
        return None
    # It needs the design's fittings, but none of its custom types, which may not be installed.
    units = design.config.units
    offered = {*STANDARD_UNITS, *(units.use or ()), *units.options}
    custom = {unit.type for unit in design.equipment if unit.is_custom}
    for types in (offered - custom, STANDARD_UNITS):
        with contextlib.suppress(HenforgeError):
            plain = evaluate(_unlimited(design.config, types), network)
            return plain if plain.feasible else None
    return None


def _running(design: Design) -> float:
    return design.tac - design.costs.capital - design.costs.splitters


def _unlimited(config: Config, types: Collection[str]) -> Config:
    """The config with only what sizes and costs a unit, and with these unit types."""
    case, units = config.case, config.units
    assert case.costs is not None
    laws = {name: law for name, law in case.costs.units.items() if name in types}
    return Config(
        case=attrs.evolve(
            case,
            limits=Limits(),
            costs=attrs.evolve(case.costs, units=laws),
            utilities=[attrs.evolve(utility, limit=None) for utility in case.utilities],
        ),
        cost=config.cost,
        correction=config.correction,
        units=Selection(
            None if units.use is None else tuple(name for name in units.use if name in types),
            {name: options for name, options in units.options.items() if name in types},
        ),
        plugins=tuple(file for file in config.plugins if file.exists()),
    )


def _network(case: Case) -> Network | None:
    taken = {stream.name for stream in case.streams} | {each.name for each in case.utilities}
    names = (name for n in range(2 * len(taken)) if (name := f"U{n}") not in taken)
    units = []
    paths: dict[str, list[str]] = {stream.name: [] for stream in case.streams}
    for stream in case.streams:
        curves = [case.curve(stream, period) for period in range(len(case.periods))]
        duty = [curve.duty for curve in curves]
        if stream.soft or not any(duty):
            continue
        able = [utility for utility in case.utilities if _can_serve(utility, stream, curves, case)]
        if not able:
            return None
        utility = min(able, key=lambda each: _bill(each, duty, case))
        units.append(Unit(next(names), *_match(utility, stream), duty))
        paths[stream.name].append(units[-1].name)
    return Network(units, paths)


def _match(utility: Utility, stream: Stream) -> tuple[str, str]:
    return (utility.name, stream.name) if utility.is_hot else (stream.name, utility.name)


def _bill(utility: Utility, duty: Sequence[float], case: Case) -> float:
    return sum(duty[p] * weight * case.price(utility, p) for p, weight in enumerate(case.weights))


def _can_serve(utility: Utility, stream: Stream, curves: Sequence[Curve], case: Case) -> bool:
    """Whether the match is allowed, and keeps its approach at every breakpoint in every period."""
    if utility.is_hot == stream.is_hot or _match(utility, stream) in case.forbidden_matches:
        return False
    for period, curve in enumerate(curves):
        if curve.duty == 0:
            continue
        least = case.contribution(utility, period) + case.contribution(stream, period)
        enters = case.to_kelvin(in_period(utility.supply, period))
        leaves = case.to_kelvin(in_period(utility.target, period))
        for heat, kelvin in zip(curve.heat, curve.temperature, strict=True):
            facing = leaves + (enters - leaves) * heat / curve.duty
            if (facing - kelvin if utility.is_hot else kelvin - facing) < least - _ROUNDING:
                return False
    return True
