"""Balances every period, and shows or refuses each adjustment."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from henforge._api import InputError, Network, Splitter, Unit, evaluate_installed, rate
from henforge._applications.importing.account import Account
from henforge._applications.importing.exchangers.notation import Path
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.profiles import Passage
from henforge._applications.importing.exchangers.reconciling import ROUNDING, Balance, Spare, State
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.results import Adjustment
from henforge._applications.importing.exchangers.services import Match
from henforge._applications.importing.exchangers.titles import SIDES, TEMPERATURES
from henforge.plugin.faults import listing
from henforge.plugin.operation import splitters_of

_ROUNDS = 8
_HAIR = 1e-6  # of an area, so that a plant with none to spare still has a solution


def network_at(
    units: Sequence[Unit], paths: Mapping[str, Path], states: Sequence[State]
) -> Network:
    """The network with the duties and the splits of these periods."""
    splits = zip(*(state.splits for state in states), strict=True)

    def filled(path: Path) -> Path:
        return tuple(
            step if isinstance(step, str) else Splitter(next(splits), map(filled, step.branches))
            for step in path
        )

    return Network(
        [attrs.evolve(unit, duty=[state.duties[unit.name] for state in states]) for unit in units],
        {name: filled(path) for name, path in paths.items()},
    )


@attrs.define
class Balancer:
    """`raw` is the case to be written. Its flows change only where no duties could balance them."""

    raw: dict[str, Any]
    plant: Plant
    records: Sequence[Record]
    listed: Network
    account: Account
    within_areas: bool = False
    """Whether each unit is held to what its area can pass when clean."""

    adjustments: list[Adjustment] = attrs.field(factory=list)
    unmeasured: list[set[str]] = attrs.field(factory=list)
    """For each period, the units whose duties no measurement decides."""

    @property
    def by_area(self) -> set[str]:
        return set().union(*self.unmeasured)

    def balanced(self) -> list[State]:
        periods = range(len(self.plant.case.periods))
        deliveries: list[dict[str, tuple[float, float]]] = [{} for _ in periods]
        states = [self._balance(p, {}).solve({}) for p in periods]
        for _ in range(_ROUNDS if any(record.type for record in self.records) else 0):
            before, deliveries = deliveries, self._deliveries(states)
            if deliveries == before:
                break
            states = [self._balance(p, deliveries[p]).solve({}) for p in periods]
        if self._match_streams(deliveries):
            states = [self._balance(p, deliveries[p]).solve({}) for p in periods]
        self.unmeasured = [state.open_duties for state in states]
        if self.by_area:
            rated = self._rated(states)
            states = [self._balance(p, deliveries[p]).solve(rated[p]) for p in periods]
        for period, state in enumerate(states):
            self._judge(period, state, self._balance(period, deliveries[period]))
        self.account.stop_if_faulty()
        return states

    def _balance(self, period: int, deliveries: Mapping[str, tuple[float, float]]) -> Balance:
        spare = self._spare(period) if self.within_areas else None
        return Balance(self.plant, self.records, self.listed.paths, period, deliveries, spare)

    def _spare(self, period: int) -> Spare:
        correction = self.plant.correction(self.plant.config.correction.use)
        matches = [
            (Match.of(self.plant.case, record, period), unit.area, unit.shells or 1)
            for record, unit in zip(self.records, self.listed.units, strict=True)
            if unit.area and not unit.is_custom
        ]

        def spare(
            duties: Mapping[str, float], passages: Mapping[tuple[str, str], Passage]
        ) -> list[float]:
            shares = []
            for match, area, shells in matches:
                service = match.service(duties[match.tag], passages)
                factor = correction.factor(*service.ends, shells) if service.duty > 0 else 1.0
                shares.append(max(factor, 0.0) + _HAIR - service.clean_area / area)
            return shares

        return spare

    def _deliveries(self, states: Sequence[State]) -> list[dict[str, tuple[float, float]]]:
        """Only its plugin knows what a custom unit gives its cold side."""
        network = network_at(self.listed.units, self.listed.paths, states)
        custom = [
            u for u in evaluate_installed(self.plant.config, network).equipment if u.is_custom
        ]
        return [
            {
                unit.name: (round(unit.cold_duty[p] / unit.duty[p], 10), 0.0)
                if unit.duty[p] and not unit.stores
                else (0.0, round(unit.cold_duty[p], 8))
                for unit in custom
            }
            for p in range(len(states))
        ]

    def _match_streams(self, deliveries: Sequence[Mapping[str, tuple[float, float]]]) -> bool:
        plant, table = self.plant, self.records[0].cell.table
        for period, each in enumerate(deliveries):
            balance = self._balance(period, each)
            for name, factor in balance.stream_factors().items():
                duty = balance.profiles[name].duty
                if abs(factor - 1) > max(plant.hints.tolerance, ROUNDING / duty) or factor < 1e-6:
                    self.account.fault(
                        f"{table}: stream {name} has {duty:,.6g} kW{plant.when(period)}, but the "
                        "units in service cannot balance that. If it has a heater or a cooler "
                        "that the sheet lacks, add a row with its tag and its two sides."
                    )
                    continue
                stream = next(stream for stream in self.raw["streams"] if stream["name"] == name)
                _scale(stream, factor, period, len(deliveries))
                when = plant.case.periods[period].name
                self.adjustments.append(Adjustment(name, when, "stream_duty", duty, duty * factor))
        self.account.stop_if_faulty()
        if self.adjustments:
            self.plant = Plant.of(self.raw, plant.hints, plant.case.origin)
        return bool(self.adjustments)

    def _rated(self, states: Sequence[State]) -> list[dict[str, float]]:
        """What the unmeasured units pass by their areas, while the others keep their duties."""
        case = self.plant.case
        for record, unit in zip(self.records, self.listed.units, strict=True):
            is_rated = unit.area and self.plant.has_films and not unit.is_custom
            if unit.name in self.by_area and not is_rated and not record.is_on_utility(case):
                self.account.fault(
                    f"{record.place}: nothing decides its duty. Give its duty or its temperatures, "
                    "or else its area and the film coefficients of its sides."
                )
        self.account.stop_if_faulty()
        network = network_at(self.listed.units, self.listed.paths, states)
        units = [
            attrs.evolve(unit, duty=())
            if unit.name in self.by_area
            else attrs.evolve(unit, area=None)
            for unit in network.units
        ]
        config = attrs.evolve(self.plant.config, case=attrs.evolve(case, dt_min=0.0))
        if self.plant.objection:
            raise InputError(self.plant.objection)
        equipment = rate(config, Network(units, network.paths)).equipment
        tags = [unit.name for unit in units if unit.name in self.by_area]
        self.account.note(f"Where no measurement decides it, the duty of {listing(tags)} is rated.")
        return [
            {unit.name: unit.duty[period] for unit in equipment if unit.name in state.open_duties}
            for period, state in enumerate(states)
        ]

    def _judge(self, period: int, state: State, balance: Balance) -> None:
        case, hints = self.plant.case, self.plant.hints
        when = self.plant.when(period)
        # The largest misfit is the likeliest cause of the others.
        for reading, value in sorted(
            state.moved, key=lambda move: -abs(move[1] - move[0].value) / move[0].tolerance
        ):
            if abs(value - reading.value) <= reading.tolerance * (1 + 1e-9):
                break
            given, unit, key = reading.value, " kW" * (reading.quantity == "duty"), "tolerance"
            limit = f"{hints.tolerance * 100:g} %"
            if reading.quantity in TEMPERATURES:
                given, value = case.from_kelvin(given), case.from_kelvin(value)
                unit, key = f" {case.degrees}", "temperature_tolerance"
                limit = f"{reading.tolerance:g} K"
            self.account.fault(
                f"{reading.record.place}: its {reading.quantity}{when} would have to go from "
                f"{given:,.6g} to {value:,.6g}{unit} to balance the plant, and table.{key} allows "
                f"{limit}. {''.join(_shortfalls(reading.record, balance))}Look for a wrong number "
                "or order, or a missing row. Raise that key only if the instruments are so rough."
            )
        names, matrix, totals = balance.equations(set())
        for name, passed, total in zip(
            names, matrix @ [*state.duties.values()], totals, strict=True
        ):
            if not math.isclose(passed, total, rel_tol=1e-6):
                self.account.fault(
                    f"{self.records[0].cell.table}: stream {name}{when}: only a negative duty "
                    "could balance it. Check its units, and those of the streams that it meets."
                )
        for number in sorted(state.open_splits) if hints.splits is None else ():
            name = splitters_of(self.listed)[number][0]
            self.account.fault(
                f"{self.records[0].cell.table}: stream {name}: nothing gives the flows in its "
                "branches. Give their outlet temperatures, or a column Hot share or Cold share. "
                "If the branches leave equally hot, use --set table.splits=isothermal."
            )
        for reading, value in state.moved:
            if abs(value - reading.value) > 1e-6 * reading.tolerance:
                pair = (reading.value, value)
                if reading.quantity in TEMPERATURES:
                    pair = (
                        reading.record.readings[period][reading.quantity],
                        case.from_kelvin(value),
                    )
                name = case.periods[period].name
                self.adjustments.append(
                    Adjustment(reading.record.tag, name, reading.quantity, *pair)
                )


def _shortfalls(record: Record, balance: Balance) -> Iterator[str]:
    """How the duties on the sheet add up on a unit's streams."""
    for side in (side for side in SIDES if record.words[side] in balance.profiles):
        name = record.words[side]
        own = [r.readings[balance.period] for r in balance.records if r.words[side] == name]
        total = sum(readings.get("duty", math.nan) for readings in own)
        if abs(total - (duty := balance.profiles[name].duty)) > ROUNDING:
            yield f"The duties on {name} add up to {total:,.6g} of its {duty:,.6g} kW. "


def _scale(stream: dict[str, Any], factor: float, period: int, periods: int) -> None:
    for part in stream.get("segments", [stream]):
        for key in part.keys() & {"cp", "duty"}:
            values = list(part[key]) if isinstance(part[key], list) else [part[key]] * periods
            values[period] *= factor
            part[key] = values if periods > 1 else values[0]
