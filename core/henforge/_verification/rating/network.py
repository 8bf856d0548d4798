"""Solves a whole network for its duties, one period at a time, starting from none."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Mapping, Set

import attrs
import numpy as np

from henforge._compiler.records import Floats
from henforge._engine.components.equipment import Correction
from henforge._model.case import Case, Stream
from henforge._model.equipment import ByPeriod
from henforge._model.errors import InfeasibleError
from henforge._model.network import Network, Unit, splitters_of, walk
from henforge._verification.rating.circuit import Circuit, Inlet, Machine
from henforge._verification.rating.exchanger import AnyArea, Exchanger, Feed, temperature_on
from henforge._verification.rating.spare import needed_areas, without_slight_spare

LEEWAY = 1e-4
"""The share of its duty by which a stream may miss its target: areas and duties are rounded."""

_SETTLED = 1e-11
_GOOD_ENOUGH = 1e-9  # where rounding keeps it from settling further
_ITERATIONS = 300
_HALVINGS = 4
_WAITS = tuple(2.0**power for power in (0, 0, 0, 1, 1, 2, 3, 4, 6, 8, 10, 13))
_NUDGE = 1e-7

_figure = operator.itemgetter(0)


@attrs.frozen
class Rating:
    """Each unit's duty (kW) and each stream's final temperature (the case's unit), by period."""

    duties: Mapping[str, ByPeriod]
    outlets: Mapping[str, ByPeriod]


def rate_with(
    case: Case,
    network: Network,
    correction: Correction,
    machines: list[Mapping[str, Machine]],
    required: Mapping[str, ByPeriod] | None = None,
) -> Rating:
    """The duties and outlets of a network as built, given its custom units in each period.

    `required` has the areas that its units were sized to need, if they are known.
    """
    duties, outlets = [], []
    for period, customs in enumerate(machines):
        plant = _BuiltPlant(Circuit(case, network, period, customs), correction, customs)
        plant.ignore_slight_spares({name: a[period] for name, a in (required or {}).items()})
        found, circuit = plant.solve(), plant.circuit
        duties.append([found[i] * circuit.loads[u.hot][i] for i, u in enumerate(network.units)])
        outlets.append(
            {
                name: case.from_kelvin(
                    temperature_on(circuit.curves[name], float(circuit.loads[name] @ found))
                )
                for name in (stream.name for stream in case.streams)
            }
        )
    return Rating(
        {
            unit.name: tuple(float(duty[index]) for duty in duties)
            for index, unit in enumerate(network.units)
        },
        {name: tuple(outlet[name] for outlet in outlets) for name in outlets[0]},
    )


class _BuiltPlant:
    """A network in one period. A row here is a figure, and then its derivative by every duty."""

    def __init__(
        self, circuit: Circuit, correction: Correction, machines: Mapping[str, Machine]
    ) -> None:
        self.circuit, self.units = circuit, circuit.units
        case, period, network = circuit.case, circuit.period, circuit.network
        self.splits = [splitter.split[period] for _, splitter in splitters_of(network)]
        self.models: list[Machine | Exchanger | AnyArea] = []
        self.settings: list[float | None] = []
        for unit in self.units:
            if unit.name in machines:
                self.models.append(machines[unit.name])
                self.settings.append(machines[unit.name].setting)
                continue
            self.models.append(
                AnyArea.of(case, unit, correction, period, None)
                if unit.area is None
                else Exchanger.of(case, unit, correction, period)
            )
            is_set = unit.duty and (unit.area is None or self._uses_a_utility(unit))
            self.settings.append(unit.duty[period] if is_set else None)
        numbers = {
            unit.name: index
            for index, unit in enumerate(self.units)
            if self._uses_a_utility(unit)
            and not (unit.name in machines and machines[unit.name].is_held)
        }
        self.trims: dict[str, list[int]] = {}
        for name, path in network.paths.items():
            steps = [numbers[s] for s in walk(path) if isinstance(s, str) and s in numbers]
            self.trims[name] = [index for index in steps if circuit.loads[name][index] > 0]
        streams = ([s for s in (u.hot, u.cold) if s in network.paths] for u in self.units)
        self.scales = np.array([min(circuit.curves[s].duty for s in on) or 1.0 for on in streams])

    def ignore_slight_spares(self, needed: Mapping[str, float]) -> None:
        """Given the areas that the units need, or else working them out from their duties."""
        period, models = self.circuit.period, enumerate(self.models)
        exchangers = {index: model for index, model in models if isinstance(model, Exchanger)}
        if not needed and all(unit.duty for unit in self.units):
            duties = [
                unit.duty[period] if isinstance(model, Exchanger | AnyArea) else model.setting
                for unit, model in zip(self.units, self.models, strict=True)
            ]
            needed = needed_areas(self.circuit, exchangers, duties, self.splits)
        for index, exchanger in exchangers.items():
            self.models[index] = without_slight_spare(exchanger, needed.get(self.units[index].name))

    def _uses_a_utility(self, unit: Unit) -> bool:
        return not {unit.hot, unit.cold} <= self.circuit.network.paths.keys()

    def solve(self) -> Floats:
        """The duties. Heaters and coolers stay as they are set on any stream where that serves."""
        trimmed = {s for s, on in self.trims.items() if any(self.settings[i] is None for i in on)}
        duties = np.zeros(len(self.units))
        while True:
            duties = self._settled(duties, trimmed)
            missing = {
                stream.name
                for stream in self.circuit.case.streams
                if self.trims[stream.name] and self._misses(stream, duties)
            }
            if missing <= trimmed:
                return duties
            trimmed |= missing

    def _misses(self, stream: Stream, duties: Floats) -> bool:
        (least, most), name = self.circuit.band(stream), stream.name
        leeway = LEEWAY / 4 * self.circuit.curves[name].duty
        return not least - leeway <= self.circuit.loads[name] @ duties <= most + leeway

    def _settled(self, duties: Floats, trimmed: Set[str]) -> Floats:
        """The duties at which each unit passes what the others assume, by Newton's method."""
        passed, best = self._passed(duties, trimmed)[:, 0], np.inf
        waits, identity = itertools.cycle(_WAITS), np.eye(len(duties))
        for _ in range(_ITERATIONS):
            if np.all(np.abs(passed - duties) <= _SETTLED * self.scales):
                return passed
            misfit = float(np.linalg.norm((passed - duties) / self.scales))
            best = min(best, misfit)
            jacobian = identity - self._passed(duties, trimmed, with_slopes=True)[:, 1:]
            step = np.linalg.solve(jacobian + _NUDGE * identity, passed - duties)
            for halvings in range(_HALVINGS):
                trial = np.maximum(0.0, duties + step / 2**halvings)
                outcome = self._passed(trial, trimmed)[:, 0]
                if np.linalg.norm((outcome - trial) / self.scales) < (1 - 0.5 / 2**halvings) * best:
                    break
            else:
                if misfit <= _GOOD_ENOUGH:
                    return passed
                # Stuck at a kink, such as the end of a phase change, or a heater and a cooler that
                # work against each other. Let the plant drift, as it would, for ever longer.
                step = np.linalg.solve(jacobian + identity / next(waits), passed - duties)
                trial = np.maximum(0.0, duties + step)
                outcome = self._passed(trial, trimmed)[:, 0]
            duties, passed = trial, outcome
        worst = self.units[int(np.argmax(np.abs(passed - duties) / self.scales))]
        raise InfeasibleError(
            f"period {self.circuit.case.periods[self.circuit.period].name}: the rating found no "
            f"steady state. The duty of unit {worst.name} does not settle."
        )

    def _passed(self, duties: Floats, trimmed: Set[str], with_slopes: bool = False) -> Floats:
        """A row for what each unit would pass, if the others had these duties."""
        inlets = self.circuit.inlets(duties, self.splits)
        most = np.zeros((len(duties), 1 + len(duties)))
        for index, unit in enumerate(self.units):
            if unit.in_service:
                both = [inlets.get((index, side)) for side in (unit.hot, unit.cold)]
                most[index] = self._most(index, both, with_slopes)
        passed = most.copy()
        for index, setting in enumerate(self.settings):
            if setting is not None and setting < most[index, 0]:
                passed[index] = self._constant(setting)
        for stream in self.circuit.case.streams:
            if stream.name in trimmed:
                self._trim(stream, duties, most, passed)
        return passed

    def _most(self, index: int, inlets: list[Inlet | None], with_slopes: bool) -> Floats:
        """A unit feels the others only through its two inlets."""
        unit, model = self.units[index], self.models[index]
        feeds: list[Feed] = list(map(self.circuit.feed, (unit.hot, unit.cold), inlets))
        if unit.bypass is not None and isinstance(model, Exchanger):
            side = 0 if unit.bypass.side == "hot" else 1
            fraction = unit.bypass.fraction[self.circuit.period]
            feeds[side] = feeds[side].bypassed(min(1.0, max(0.0, fraction)))
        row = self._constant(model.duty(*feeds))
        for side, inlet in enumerate(inlets if with_slopes else ()):
            nudge = _NUDGE * feeds[side].curve.duty
            if inlet is not None and nudge and (weights := inlet.entry[1 : len(row)]).any():
                nudged = list(feeds)
                nudged[side] = feeds[side]._replace(entry=feeds[side].entry + nudge)
                row[1:] += weights * (model.duty(*nudged) - row[0]) / nudge
        return row

    def _trim(self, stream: Stream, duties: Floats, most: Floats, passed: Floats) -> None:
        """Turn a stream's heaters or coolers up or down to hold its target, the last one first."""
        trims, loads = self.trims[stream.name], self.circuit.loads[stream.name]
        others = loads.copy()
        others[trims] = 0.0
        exchanged = np.concatenate([[others @ duties], others])
        least, greatest = (self._constant(heat) - exchanged for heat in self.circuit.band(stream))
        if any(self.settings[index] is None for index in trims):
            least = greatest = self._constant(self.circuit.curves[stream.name].duty) - exchanged
        total = loads[trims] @ passed[trims]
        for index in reversed(trims):
            wanted = min(max(total, least, key=_figure), greatest, key=_figure)
            if wanted is total:
                return
            moved = passed[index] + (wanted - total) / loads[index]
            moved = min(max(moved, self._constant(0.0), key=_figure), most[index], key=_figure)
            total = total + loads[index] * (moved - passed[index])
            passed[index] = moved

    def _constant(self, figure: float) -> Floats:
        row = np.zeros(1 + len(self.units))
        row[0] = figure
        return row
