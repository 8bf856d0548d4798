"""The U and the fouling that a unit's measurements imply, and the unit that reproduces them."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from henforge._api import Unit, Utility
from henforge._applications.importing.account import Account
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.reconciling import State
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.results import Performance
from henforge._applications.importing.exchangers.services import Match, Service
from henforge._applications.importing.exchangers.titles import SIDES, TEMPERATURES

_EXACT = 1e-5  # of an area


def as_listed(record: Record, plant: Plant, account: Account) -> Unit:
    """A unit as its data sheet has it, before any measurement."""
    case, given = plant.case, record.hardware
    area, fouling = given.get("area"), given.get("fouling")
    u = given["ua"] / area if area and "ua" in given else given.get("u")
    if (u or "ua" in given) and not plant.has_films:
        account.fault(
            f"{record.place}: a U or a UA can be written only against film coefficients. Give "
            "each stream and utility an h, or one clean U for all: --set overall_u=NUMBER.",
            topic="UA",
        )
    elif u or "ua" in given:
        if u and abs(given.get("u", u) / u - 1) > plant.hints.tolerance:
            account.fault(f"{record.place}: its UA is not its U times its area. Correct one.")
        films = sum(side[0] for side in Match.of(case, record, 0).films)
        dirt = Match.of(case, record, 0).fouling if fouling is None else fouling
        if area is None and "ua" in given:
            area = given["ua"] / u if u else given["ua"] * (films + dirt)
            account.note(f"{record.place}: its area is taken as UA / U.", topic="UA")
        if u and abs(u * (films + dirt) - 1) > _EXACT:
            fouling = max(0.0, 1 / u - films)
            if u * films > 1 + plant.hints.tolerance and not record.is_measured:
                account.fault(
                    f"{record.place}: its U is {u:.4g} kW/m²K, but the film coefficients of its "
                    f"sides allow only {1 / films:.4g}. Correct the U, or their h."
                )
    if record.bypassed and not record.is_measured:
        account.fault(f"{record.place}: it has a bypass, so it needs a duty or temperatures.")
    variables = {}
    for name in record.variables:
        values = [readings[name] for readings in record.readings if name in readings]
        variables[name] = [r.get(name, values[0]) for r in record.readings] if values else []
    return Unit(
        record.tag,
        record.words["hot"],
        record.words["cold"],
        type=record.type,
        variables={name: values for name, values in variables.items() if values},
        fouling=fouling,
        area=area,
        shells=int(given["shells"]) if "shells" in given else None,
        in_service=len(record.stopped) < len(case.periods),
    )


@attrs.define
class Fitter:
    """Fits units to balanced periods. `short` gathers the areas that those too small would need."""

    plant: Plant
    states: Sequence[State]
    unmeasured: Sequence[set[str]]
    account: Account
    performance: list[Performance] = attrs.field(factory=list)
    short: dict[str, float] = attrs.field(factory=dict)

    def fitted(self, record: Record, unit: Unit) -> Unit:
        """The unit with the fouling of its best period. A bypass makes up the others."""
        case, hints = self.plant.case, self.plant.hints
        works = (p for p, state in enumerate(self.states) if state.duties[unit.name] > 0)
        measured = [p for p in works if unit.name not in self.unmeasured[p]]
        if unit.is_custom:
            return unit
        services = [service for p in measured if (service := self._service(record, p))]
        if unit.area is None and any(s.approach < self._least(record, s) for s in services):
            unit = self._sized(record, unit, services)
        elif unit.area is not None:
            for service in services:
                self._report(record, unit, service)
        if unit.area is None or not services or not self.plant.has_films:
            return unit
        factors = [self._rating_factor(record, unit, service) for service in services]
        pairs = list(zip(services, factors, strict=True))
        implied = min((unit.area * factor - s.clean_area) / s.ua for s, factor in pairs)
        spare = unit.area / self._needed(record, unit, services) - 1
        has_own_control = record.bypassed or record.tag in hints.bypassed
        if abs(spare) < _EXACT or (spare > 0 and (has_own_control or record.is_on_utility(case))):
            return unit
        if unit.fouling is not None:
            text = "the fouling that its measurements imply replaces that of its data sheet"
            self.account.note(f"{record.place}: {text}.", topic=text)
        if implied >= 0:
            return attrs.evolve(unit, fouling=implied)
        is_clean = not any(Match.of(case, record, s.period).fouling for s in services)
        unit = attrs.evolve(unit, fouling=None if is_clean else 0.0)
        self.short[unit.name] = needed = self._needed(record, unit, services)
        return attrs.evolve(unit, area=needed) if hints.areas == "fit" else unit

    def _sized(self, record: Record, unit: Unit, services: Sequence[Service]) -> Unit:
        """Without an area, a unit would be held to dt_min."""
        if not self.plant.has_films:
            return unit
        if unit.shells is None and self.plant.hints.correction:
            correction = self.plant.correction(self.plant.hints.correction)
            unit = attrs.evolve(unit, shells=max(correction.shells(*s.ends) for s in services))
        area = self._needed(record, unit, services)
        self.account.note(
            f"{record.place}: it has no area and runs closer than dt_min, so it is given the "
            f"{area:,.5g} m² that it needs."
        )
        return attrs.evolve(unit, area=area)

    def _least(self, record: Record, service: Service) -> float:
        case = self.plant.case
        sides = (case.side(record.words[side]) for side in SIDES)
        return sum(case.contribution(side, service.period) for side in sides) - 1e-6

    def _needed(self, record: Record, unit: Unit, services: Sequence[Service]) -> float:
        areas = []
        for service in services:
            usual = Match.of(self.plant.case, record, service.period).fouling
            area = service.clean_area + service.ua * (
                usual if unit.fouling is None else unit.fouling
            )
            areas.append(area / self._rating_factor(record, unit, service))
        return max(areas)

    def _rating_factor(self, record: Record, unit: Unit, service: Service) -> float:
        """F_T as `rate` will have it."""
        if (name := self.plant.hints.correction) is None:
            return 1.0
        factor = self.plant.correction(name).factor(*service.ends, unit.shells or 1)
        if factor <= 0:
            self.account.fault(
                f"{record.place}: as {name}, its shells cannot make its temperature cross"
                f"{self.plant.when(service.period)}. Check its shells and its temperatures."
            )
        return factor if factor > 0 else 1.0

    def _report(self, record: Record, unit: Unit, service: Service) -> None:
        assert unit.area is not None
        factor = self._rating_factor(record, unit, service)
        if self.plant.hints.correction is None and unit.shells:
            factor = self.plant.correction("shell-and-tube").factor(*service.ends, unit.shells)
            if factor <= 0:
                factor = 1.0
                self.account.note(
                    f"{record.place}: so few shells with two tube passes could not make its "
                    "temperature cross, so its U is that of counter-current flow."
                )
        fouling = (unit.area * factor - service.clean_area) / service.ua
        self.performance.append(
            Performance(
                unit.name,
                self.plant.case.periods[service.period].name,
                service.duty,
                factor,
                service.ua / (factor * unit.area),
                fouling if self.plant.has_films else None,
            )
        )

    def _service(self, record: Record, period: int) -> Service | None:
        case, state = self.plant.case, self.states[period]
        service = Match.of(case, record, period).service(state.duties[record.tag], state.passages)
        if service.approach > 0:
            self._compare_utility(record, period, service.ends)
            return service
        shown = [f"{case.from_kelvin(end):.1f}" for end in service.ends]
        self.account.fault(
            f"{record.place}: it cannot pass {service.duty:,.6g} kW{self.plant.when(period)}: with "
            f"{record.words['hot']} from {shown[0]} to {shown[1]} and {record.words['cold']} from "
            f"{shown[2]} to {shown[3]} {case.degrees}, heat would flow from cold to hot. Check its "
            "duty, and the order on both streams."
        )
        return None

    def _compare_utility(self, record: Record, period: int, ends: Sequence[float]) -> None:
        """A case has one pair of temperatures for each utility, and the sheet cannot change it."""
        case = self.plant.case
        for quantity, kelvin in zip(TEMPERATURES, ends, strict=True):
            side = case.side(record.words[quantity.partition("_")[0]])
            given = record.readings[period].get(quantity)
            if not isinstance(side, Utility) or given is None:
                continue
            if abs(case.to_kelvin(given) - kelvin) > self.plant.hints.temperature_tolerance:
                self.account.fault(
                    f"{record.place}: its {quantity} is {given:g} {case.degrees}"
                    f"{self.plant.when(period)}, but the table of utilities has {side.name} at "
                    f"{case.from_kelvin(kelvin):g} there. List it as a utility of its own, or "
                    "empty the cell to use that table's."
                )
