"""What breaks no constraint, but an engineer would query. Each is told once, at its worst."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from henforge._model.case import Case
from henforge._model.design import Design, Violation, periods_under_dt_min
from henforge._model.equipment import Equipment
from henforge._model.network import Splitter, walk
from henforge._verification.check.basis import Basis, at_unit
from henforge._verification.check.service import Service

# Rules of thumb, not standards.
WIDE_BYPASS = 0.8
SMALL_AREA = 1.0  # m²
SMALL_SHARE = 0.01  # of its smaller stream's duty
LARGEST_SHELL = 1000.0  # m²
FAR_PAST_TARGET = 20.0  # K
WIDE_SWING = 0.3  # of a stream's flow


def queries(
    design: Design, basis: Basis, services: Mapping[str, Sequence[Service]]
) -> Iterator[Violation]:
    """The warnings on every unit, and then on every stream."""
    case = design.case
    for unit in design.equipment:
        if math.isfinite(unit.area):
            yield from _on_control(case, unit, services[unit.name])
            if not (basis.standing and unit.investment == 0):  # too late to query its size
                yield from _on_size(case, basis, unit, services[unit.name])
    for stream in case.streams:
        for step in walk(design.network.paths[stream.name]):
            if not isinstance(step, Splitter):
                continue
            splits = [
                s for period, s in enumerate(step.split) if case.curve(stream, period).duty > 0
            ]
            if splits and (swing := max(splits) - min(splits)) > WIDE_SWING:
                span = f"{100 * min(splits):.0f} % to {100 * max(splits):.0f} %"
                message = f"stream {stream.name}: a split swings from {span} between periods."
                yield Violation(stream.name, None, swing, message)


def _on_control(case: Case, unit: Equipment, services: Sequence[Service]) -> Iterator[Violation]:
    if tight := periods_under_dt_min(case, unit):
        period = min(tight, key=tight.__getitem__)
        cause = f"the approach inside it is {tight[period]:z.1f} K, under dt_min."
        yield at_unit(case, unit, period, tight[period], cause)
    working = [service for service in services if service.works]
    if unit.bypass and unit.in_service:
        flowing = [s.period for s in services if s.hot.curve.duty > 0 and s.cold.curve.duty > 0]
        period = max(flowing, key=unit.bypass.fraction.__getitem__, default=0)
        if (fraction := unit.bypass.fraction[period]) > WIDE_BYPASS:
            stream = unit.hot if unit.bypass.side == "hot" else unit.cold
            cause = f"{100 * fraction:.0f} % of {stream} is bypassed, which is hard to control."
            yield at_unit(case, unit, period, fraction, cause)
    for index, (stream, sign) in enumerate(((unit.hot, -1), (unit.cold, 1))):
        sides = {service.period: service.inside(unit)[index] for service in working}
        past = {p: sign * (side.outlet - side.curve.temperature[-1]) for p, side in sides.items()}
        if past and past[period := max(past, key=past.__getitem__)] > FAR_PAST_TARGET:
            leaves = f"{case.from_kelvin(sides[period].outlet):.0f} {case.degrees}"
            cause = f"{stream} leaves it at {leaves}, {past[period]:.0f} K past its target."
            yield at_unit(case, unit, period, past[period], cause)
    if unit.running < 0 and not any(power < 0 for power in unit.power):
        cause = f"it earns {-unit.running:,.0f} a year, but sells no power. Is a sign wrong?"
        yield at_unit(case, unit, None, -unit.running, cause)
    elif any(power > 0 for power in unit.power) and unit.running == 0:
        yield at_unit(case, unit, None, max(unit.power), "it pays nothing for its power.")


def _on_size(
    case: Case, basis: Basis, unit: Equipment, services: Sequence[Service]
) -> Iterator[Violation]:
    sides = ([service.hot for service in services], [service.cold for service in services])
    smaller = min(max(each.curve.duty for each in side) for side in sides if not side[0].is_utility)
    duty = max(unit.duty)
    if unit.fouling is not None and (hidden := -min(each.fouling for each in services)) > 0:
        cause = (
            f"its own fouling of {unit.fouling:.3g} m²K/kW replaces its streams', which is more."
        )
        yield at_unit(case, unit, None, hidden, cause)
    # Area beyond what the periods need is there for other conditions, so their duties say little.
    is_slight = duty < SMALL_SHARE * smaller and unit.area <= 2 * max(unit.required_area)
    if is_slight or (unit.area < SMALL_AREA and not unit.is_custom):
        cause = f"it is a sliver: {unit.area:,.3g} m² for {duty:,.4g} kW."
        yield at_unit(case, unit, None, unit.area, cause)
    shell = unit.area / max(unit.shells, 1)
    if shell > LARGEST_SHELL and not (
        unit.is_custom or basis.correction.options.get("max_shell_area")
    ):
        cause = f"a shell of {shell:,.0f} m² is beyond the usual {LARGEST_SHELL:,.0f} m²."
        yield at_unit(case, unit, None, shell, cause)
