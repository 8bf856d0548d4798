"""The same plant with no heat recovery, against which a design's saving is measured."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Collection, Iterator, Sequence

import attrs

from henforge._model.case import Case, Curve, Stream, Utility
from henforge._model.config import Config, Selection
from henforge._model.design import Design
from henforge._model.errors import HenforgeError
from henforge._model.limits import Limits
from henforge._model.network import STANDARD_UNITS, Network, Unit
from henforge._running.evaluating import evaluate
from henforge._verification.check.tracing import Passage, working_curve
from henforge._verification.check.zones import counter_current, least_approach

_ROUNDING = 1e-7  # K
_WORTH_A_STAGE = 0.05  # of a stream's duty
_HALVINGS = 30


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

    A cheaper one that reaches only part of the way, such as tower water before brine, goes first.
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
    names = (name for n in itertools.count() if (name := f"U{n}") not in taken)
    units = []
    paths: dict[str, list[str]] = {stream.name: [] for stream in case.streams}
    for stream in case.streams:
        curves = [case.curve(stream, period) for period in range(len(case.periods))]
        duty = [curve.duty for curve in curves]
        if stream.soft or not any(duty):
            continue
        able = [
            utility
            for utility in case.utilities
            if all(
                _can_serve(case, p, utility, stream, c, 0.0, c.duty) for p, c in enumerate(curves)
            )
        ]
        if not able:
            return None
        utility = min(able, key=lambda each: _bill(each, duty, case))
        for each, loads in _in_stages(case, stream, curves, utility):
            units.append(Unit(next(names), *_match(each, stream), loads))
            paths[stream.name].append(units[-1].name)
    return Network(units, paths)


def _match(utility: Utility, stream: Stream) -> tuple[str, str]:
    return (utility.name, stream.name) if utility.is_hot else (stream.name, utility.name)


def _bill(utility: Utility, duty: Sequence[float], case: Case) -> float:
    return sum(duty[p] * weight * case.price(utility, p) for p, weight in enumerate(case.weights))


def _in_stages(
    case: Case, stream: Stream, curves: Sequence[Curve], last: Utility
) -> Iterator[tuple[Utility, list[float]]]:
    """Each utility's loads on a stream, the cheapest first. One that earns would be recovery."""
    duty = [curve.duty for curve in curves]
    done = [0.0] * len(curves)
    for utility in sorted(case.utilities, key=lambda each: _bill(each, duty, case)):
        if utility.is_hot == stream.is_hot or not 0 <= _bill(utility, duty, case) < _bill(
            last, duty, case
        ):
            continue
        ends = [
            _reach(case, p, utility, last, stream, curve, done[p]) for p, curve in enumerate(curves)
        ]
        loads = [end - start for start, end in zip(done, ends, strict=True)]
        if sum(loads) > _WORTH_A_STAGE * sum(duty):
            yield utility, loads
            done = ends
    yield last, [whole - start for start, whole in zip(done, duty, strict=True)]


def _reach(
    case: Case,
    period: int,
    utility: Utility,
    last: Utility,
    stream: Stream,
    curve: Curve,
    start: float,
) -> float:
    """How far along a stream a utility can take it, and still leave the rest to the last one."""
    low, high = start, curve.duty
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        stages = ((utility, (start, middle)), (last, (middle, curve.duty)))
        if all(_can_serve(case, period, each, stream, curve, *span) for each, span in stages):
            low = middle
        else:
            high = middle
    return low


def _can_serve(
    case: Case,
    period: int,
    utility: Utility,
    stream: Stream,
    curve: Curve,
    start: float,
    end: float,
) -> bool:
    """Whether the match is allowed, and keeps its approach over this part of the stream's heat."""
    if utility.is_hot == stream.is_hot or _match(utility, stream) in case.forbidden_matches:
        return False
    if end <= start:
        return True
    own = Passage(curve, start, 1.0, end - start).stretches()
    other = Passage(working_curve(case, utility, period), 0.0, 1.0, end - start, True).stretches()
    approach = least_approach(counter_current(*((own, other) if stream.is_hot else (other, own))))
    least = case.contribution(utility, period) + case.contribution(stream, period)
    return approach >= max(least - _ROUNDING, 1e-3)
