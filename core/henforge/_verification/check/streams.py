"""The first law on each stream, and the temperatures that a design reports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from henforge._model.case import Case, Curve, Stream, in_period
from henforge._model.design import Design, Violation
from henforge._model.equipment import Equipment
from henforge._model.network import walk
from henforge._verification.check.basis import KELVIN, SHARE, Basis, ComponentFault, at_unit
from henforge._verification.check.service import Service
from henforge._verification.check.tracing import Trace, temperature_on

_ENDS = ("hot inlet", "hot outlet", "cold inlet", "cold outlet")


def stream_faults(design: Design, basis: Basis, trace: Trace) -> Iterator[Violation]:
    """Streams that miss their targets, or that do not end where the design says."""
    case, leeway = design.case, basis.installation.leeway if basis.installation else SHARE
    for stream in case.streams:
        for period, named in enumerate(case.periods):
            curve, heat = trace.curves[stream.name][period], trace.exchanged(stream.name, period)
            end, surplus = case.from_kelvin(temperature_on(curve, heat)), heat - curve.duty
            place = f"stream {stream.name}, period {named.name}"
            if not (
                abs(surplus) <= leeway * curve.duty + 1e-12
                or (stream.soft and surplus < 0)
                or (basis.installation and _is_tolerated(curve, heat, stream, leeway))
            ):
                steps = walk(design.network.paths[stream.name])
                names = ", ".join(step for step in steps if isinstance(step, str)) or "none"
                miss = abs(temperature_on(curve, heat) - curve.temperature[-1])
                by = f": it misses by {miss:.4g} K" if basis.installation and miss else ""
                yield Violation(
                    stream.name,
                    named.name,
                    abs(surplus),
                    f"{place}: its units ({names}) exchange {abs(surplus):,.6g} kW too "
                    f"{'much' if surplus > 0 else 'little'}. It ends at {end:.6g} {case.degrees}, "
                    f"and its target is {in_period(stream.target, period):.6g} {case.degrees}{by}.",
                )
            elif not _same(said := design.outlets[stream.name][period], end):
                cause = f"its outlet is given as {said:.9g}, but its units bring it to {end:.9g}."
                yield ComponentFault(stream.name, named.name, abs(said - end), f"{place}: {cause}")


def _is_tolerated(curve: Curve, heat: float, stream: Stream, leeway: float) -> bool:
    """Whether a stream ends near enough. No tolerance excuses a phase change left unfinished."""
    temperatures, tolerance = curve.temperature, stream.target_tolerance
    flat = [i for i in range(1, len(temperatures)) if temperatures[i] == temperatures[i - 1]]
    if flat and (
        flat[-1] == len(temperatures) - 1 or heat < curve.heat[flat[-1]] - SHARE * curve.duty
    ):
        return False
    rounding = leeway * abs(temperatures[-1] - temperatures[0])
    miss = temperature_on(curve, heat) - temperatures[-1]
    return -tolerance.down - rounding <= miss <= tolerance.up + rounding


def flow_faults(case: Case, unit: Equipment, services: Sequence[Service]) -> Iterator[Violation]:
    """Loads that a branch cannot carry, and temperatures that do not follow from the loads."""
    for service in services:
        period = service.period
        for name, side in ((unit.hot, service.hot), (unit.cold, service.cold)):
            if not service.works or side.load <= 0:
                continue
            if side.share <= 0:
                cause = f"it has {side.load:,.6g} kW on a branch of {name} that has no flow."
                yield at_unit(case, unit, period, side.load, cause)
            elif side.lacking > max(SHARE * side.load, 4e-9 * side.curve.duty):
                cause = f"its branch of {name} holds {side.lacking:,.6g} kW less than its load."
                yield at_unit(case, unit, period, side.lacking, cause)
        reported = (unit.hot_in, unit.hot_out, unit.cold_in, unit.cold_out)
        for end, said, kelvin in zip(_ENDS, reported, service.ends, strict=True):
            if not _same(said[period], found := case.from_kelvin(kelvin)):
                cause = (
                    f"its {end} is given as {said[period]:.9g}, but the loads make it {found:.9g}."
                )
                yield at_unit(case, unit, period, abs(said[period] - found), cause, ComponentFault)


def _same(first: float, second: float) -> bool:
    return abs(first - second) <= KELVIN + 1e-8 * abs(second)
