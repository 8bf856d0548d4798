"""What limits one unit's duty, given what enters it. An excess above 0 breaks a rule."""

from __future__ import annotations

import enum
import functools
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from henforge._model.case import Case, Curve, Stream
from henforge._verification.rating.exchanger import AnyArea, Exchanger, Feed, gaps

Cause = Literal["area", "approach", "phase", "temperature", "type", "duty", "target", "utility"]

_ENDLESS = 1e6
_STEEP = 100.0  # how fast a unit's capacity goes below zero, once its inlets have crossed
_TRIAL_SPAN = 10.0  # K


class Shape(enum.IntEnum):
    """How a rule depends on the duties. A tangent to a convex one cuts off no true setting."""

    LINEAR = 0
    CONVEX = 1
    ANY = 2


class Rule(NamedTuple):
    """`size` conditions on a duty and the two feeds, each in K."""

    cause: Cause
    shape: Shape
    size: int
    excess: Callable[[float, Feed, Feed], list[float]]


def mean_cp(curve: Curve) -> float:
    """What turns a stream's kW into K. If it only changes phase, 1 % of its duty counts as 1 K."""
    span = abs(curve.temperature[-1] - curve.temperature[0]) or 100.0
    return curve.duty / max(span, 1.0) or 1.0


def area_rule(exchanger: Exchanger, hot: Feed, cold: Feed, cp: float, built_in: bool) -> Rule:
    """The duty is at most what the area passes with no bypass."""
    straight = built_in and _is_straight(hot) and _is_straight(cold)
    if straight and all(feed.flow is not None or _is_flat(feed.curve) for feed in (hot, cold)):
        curves = _starting_at(hot.curve, 500.0 + _TRIAL_SPAN), _starting_at(cold.curve, 500.0)

        @functools.cache
        def conductance(*flows: float | None) -> float:
            """ε × C_min, in kW/K."""
            feeds = (_endless(Feed(c, 0.0, flow)) for c, flow in zip(curves, flows, strict=True))
            return exchanger.duty(*feeds) / _TRIAL_SPAN

        def linear(duty: float, hot: Feed, cold: Feed) -> list[float]:
            return [(duty - conductance(hot.flow, cold.flow) * (hot.inlet - cold.inlet)) / cp]

        return Rule("area", Shape.LINEAR, 1, linear)

    @functools.lru_cache(maxsize=8)
    def capacity(hot: Feed, cold: Feed) -> float:
        if (gap := min(gaps(hot, cold, 0.0)[1])) <= 0:
            return _STEEP * cp * gap
        return exchanger.duty(_endless(hot), _endless(cold))

    # The log mean is concave in the two end differences, which are linear in the duties.
    convex = straight and exchanger.correction.name in ("counter-current", "constant")
    shape = Shape.CONVEX if convex else Shape.ANY
    return Rule("area", shape, 1, lambda duty, hot, cold: [(duty - capacity(hot, cold)) / cp])


def approach_rule(unit: AnyArea, hot: Feed, cold: Feed) -> Rule:
    """The least approach holds at both ends, and at every bend of either side."""

    def excess(duty: float, hot: Feed, cold: Feed) -> list[float]:
        places = [0.0, 1.0, *_bends(hot, duty), *(1 - along for along in _bends(cold, duty))]
        return [
            unit.approach - hot.temperature(duty, at) + cold.temperature(duty, 1 - at)
            for at in places
        ]

    count = len(hot.curve.h) + len(cold.curve.h)
    return Rule("approach", Shape.LINEAR if count == 2 else Shape.ANY, count, excess)


def side_rules(
    case: Case, stream: Stream, feed: Feed, load: float, cp: float, is_split: bool
) -> Iterator[Rule]:
    """A stream's temperature limit, and that a branch cannot condense or boil more than it has."""
    side, sign = (0, -1.0) if stream.is_hot else (1, 1.0)
    limit = stream.min_temperature if stream.is_hot else stream.max_temperature

    def beyond(duty: float, *feeds: Feed) -> list[float]:
        return [sign * (feeds[side].temperature(load * duty, 1) - case.to_kelvin(limit or 0.0))]

    def lacking(duty: float, *feeds: Feed) -> list[float]:
        return [(load * duty - feeds[side].most(0.0)) / cp]

    if limit is not None:
        yield Rule("temperature", Shape.LINEAR if _is_straight(feed) else Shape.ANY, 1, beyond)
    if is_split and _is_flat(feed.curve):
        yield Rule("phase", Shape.LINEAR, 1, lacking)


def _bends(feed: Feed, duty: float) -> list[float]:
    """Each breakpoint as a share of the duty, or the nearer end if it lies outside the unit."""
    ahead = ((heat - feed.entry) * (feed.flow or 0.0) for heat in feed.curve.heat[1:-1])
    return [0.0 if heat <= 0 else 1.0 if heat >= duty else heat / duty for heat in ahead]


def _is_straight(feed: Feed) -> bool:
    return len(feed.curve.h) == 1


def _is_flat(curve: Curve) -> bool:
    """Whether it ends in a phase change."""
    return curve.temperature[-1] == curve.temperature[-2]


def _starting_at(curve: Curve, kelvin: float) -> Curve:
    return shifted(curve, kelvin - curve.temperature[0])


def shifted(curve: Curve, kelvin: float) -> Curve:
    """The same curve, so much warmer."""
    return Curve(curve.heat, tuple(each + kelvin for each in curve.temperature), curve.h)


def _endless(feed: Feed) -> Feed:
    """A feed that never runs out. Another rule sees to that, so neither has a kink there."""
    curve = feed.curve
    if feed.flow is None or not _is_flat(curve):
        return feed
    heat = (*curve.heat[:-1], _ENDLESS * curve.duty)
    return feed._replace(curve=Curve(heat, curve.temperature, curve.h))
