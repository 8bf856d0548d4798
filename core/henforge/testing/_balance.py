"""The first law, worked out from the case and the design's own figures, without the engine."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from henforge._model.case import Curve, Stream
from henforge._model.design import Design
from henforge._model.equipment import Equipment
from henforge._model.network import Path
from henforge.testing._trial import require

_STANDARD = ("exchanger", "heater", "cooler")
_SHARE = 1e-6


def check_energy_balance(design: Design) -> None:
    """Require that energy balances in every unit, mixer and stream, and overall, in every period.

    It holds for an infeasible design too, provided that a stream which misses its target is among
    the violations.
    """
    case = design.case
    units = {unit.name: unit for unit in design.equipment}
    for period, named in enumerate(case.periods):
        demand = turnover = 0.0
        for stream in case.streams:
            heat = _stream_heat(design, stream, units, period)
            demand += -heat if stream.is_hot else heat
            turnover += heat
        for unit in design.equipment:
            if unit.stores:  # the check balances it over all periods
                demand += unit.duty[period] + unit.power[period] - unit.cold_duty[period]
            elif unit.loss:
                demand += unit.loss[period]
            taken, given = unit.duty[period], unit.cold_duty[period]
            require(
                unit.type not in _STANDARD or (taken == given and unit.power[period] == 0),
                f"unit {unit.name}, period {named.name}: energy does not balance. "
                f"It takes {taken:g} kW and gives {given:g} kW.",
            )
        bought = math.fsum(unit.power[period] for unit in design.equipment) + math.fsum(
            design.utility_loads[utility.name][period] * (1 if utility.is_hot else -1)
            for utility in case.utilities
        )
        require(
            abs(bought - demand) <= _SHARE * turnover + 1e-12,
            f"period {named.name}: energy does not balance. Hot utility and power less cold "
            f"utility are {bought:g} kW, but the streams gain {demand:g} kW.",
        )


def _stream_heat(
    design: Design, stream: Stream, units: Mapping[str, Equipment], period: int
) -> float:
    """The heat that a stream exchanges, once each temperature along it is seen to agree."""
    case = design.case
    curve, name = case.curve(stream, period), case.periods[period].name

    def expect(place: str, reported: float, heat: float) -> None:
        expected = case.from_kelvin(_temperature(curve, heat))
        require(
            math.isclose(reported, expected, rel_tol=1e-8, abs_tol=1e-6),
            f"stream {stream.name}, period {name}: energy does not balance. {place} is at "
            f"{reported:.9g}, but the heat exchanged up to there gives {expected:.9g}.",
        )

    def follow(path: Path, heat: float, share: float) -> float:
        for step in path:
            if not isinstance(step, str):
                parts = zip(
                    step.branches, (step.split[period], 1 - step.split[period]), strict=True
                )
                heat = sum(part * follow(way, heat, share * part) for way, part in parts)
                continue
            unit = units[step]
            load, inlet, outlet = (
                (unit.duty, unit.hot_in, unit.hot_out)
                if stream.is_hot
                else (unit.cold_duty, unit.cold_in, unit.cold_out)
            )
            expect(f"The inlet of {step}", inlet[period], heat)
            heat += load[period] / share if share > 0 else 0.0
            expect(f"The outlet of {step}", outlet[period], heat)
        return heat

    heat = follow(design.network.paths[stream.name], 0.0, 1.0)
    expect("Its end", design.outlets[stream.name][period], heat)
    surplus = max(0.0, heat - curve.duty) if stream.soft else abs(heat - curve.duty)
    require(
        surplus <= 2 * _SHARE * curve.duty + 1e-12
        or any((v.subject, v.period) == (stream.name, name) for v in design.violations),
        f"stream {stream.name}, period {name}: energy does not balance. It exchanges {heat:g} kW "
        f"of its {curve.duty:g} kW, and no violation says so.",
    )
    return heat


def _temperature(curve: Curve, heat: float) -> float:
    """A branch may pass the stream's target before it mixes; the last stretch then carries on."""
    if heat <= curve.duty or curve.duty == 0:
        return float(np.interp(heat, curve.heat, curve.temperature))
    slope = (curve.temperature[-1] - curve.temperature[-2]) / (curve.duty - curve.heat[-2])
    return curve.temperature[-1] + slope * (heat - curve.duty)
