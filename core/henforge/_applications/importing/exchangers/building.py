"""Exchanger sheets to a network that `rate` reproduces."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from henforge._api import Bypass, Design, InputError, Network, Unit, evaluate_installed, rate
from henforge._applications.importing.account import Account
from henforge._applications.importing.exchangers.balancing import Balancer, network_at
from henforge._applications.importing.exchangers.fitting import Fitter, as_listed
from henforge._applications.importing.exchangers.notation import as_path, written
from henforge._applications.importing.exchangers.ordering import find_orders
from henforge._applications.importing.exchangers.plant import Plant
from henforge._applications.importing.exchangers.reconciling import ROUNDING, Balance
from henforge._applications.importing.exchangers.records import Record, read_records
from henforge._applications.importing.exchangers.results import Adjustment, Performance
from henforge._applications.importing.exchangers.sheets import ExchangerSheet
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.values import Values
from henforge._applications.importing.vocabulary import squash
from henforge.plugin.faults import listing, suggest
from henforge.plugin.files import validate_network


class Existing(NamedTuple):
    network: Network
    adjustments: Sequence[Adjustment] = ()
    performance: Sequence[Performance] = ()


class _Attempt(NamedTuple):
    existing: Existing
    plant: Plant
    notes: Sequence[str]
    short: list[str]
    misses_a_target: bool


def build_network(
    sheets: Sequence[ExchangerSheet],
    raw: dict[str, Any],
    hints: Hints,
    account: Account,
    origin: str,
) -> Existing:
    """The network of a raw case, whose flows may be adjusted too."""
    if not any(sheet.lines for sheet in sheets):
        raise InputError(
            f"{origin}: no exchanger sheet found. It needs a header with titles such as Tag, Hot "
            "stream, Cold stream and Area, and a row for each unit. Other titles can be named: "
            "--set table.exchanger_columns.TITLE=MEANING, such as tag, hot, cold or area."
        )
    plant = Plant.of(raw, hints, origin)
    values = Values(hints, account, plant.case.temperature_unit, None, keys="table.exchanger_")
    values.us_units = plant.case.temperature_unit == "F"
    records = read_records(sheets, plant, values)
    _refuse_unused_hints(sheets, records, plant, account)
    units = [as_listed(record, plant, account) for record in records]
    orders = find_orders(records, plant, account)
    for name, order in orders.items():
        account.note(f"{name}: {written(order) or 'no units'}")
    listed = Network(units, {name: as_path(order) for name, order in orders.items()})
    idle = [attrs.evolve(unit, duty=[0.0] * len(plant.case.periods)) for unit in units]
    validate_network(plant.case, Network(idle, listed.paths), sheets[0].grid.place, settled=False)
    if hints.correction:
        account.note(f"Rate and operate it with --set correction.use={hints.correction}.")
    elif any(unit.shells for unit in units):
        account.note(
            "A case is rated in counter-current flow, so any fouling that is written takes in F_T. "
            "To rate the shells as such, import with --set table.correction=shell-and-tube."
        )
    if not any(record.is_measured for record in records):
        return Existing(_unmeasured(listed, records, plant, account))

    first = _measured(Balancer(raw, plant, records, listed, Account()))
    chosen = first
    if first.misses_a_target and first.short and hints.areas is None:
        # Noise alone makes half of all clean units seem to beat their areas.
        with contextlib.suppress(InputError):
            again = _measured(
                Balancer(raw, first.plant, records, listed, Account(), within_areas=True)
            )
            if not again.misses_a_target:
                chosen = again
                account.note(
                    f"As measured, {listing(first.short)} would pass more than their clean areas "
                    "can, so the plant is reconciled within its areas."
                )
    for note in chosen.notes:
        account.note(note)
    flows = [each for each in first.existing.adjustments if each.quantity == "stream_duty"]
    others = [each for each in chosen.existing.adjustments if each.quantity != "stream_duty"]
    return chosen.existing._replace(adjustments=flows + others)


def _measured(balancer: Balancer) -> _Attempt:
    """Balance the plant, fit its units, and rate the result."""
    units, fitter = _fitted(balancer, balancer.listed.units)
    if balancer.by_area:
        # What is measured in one period gives the fouling with which the others are rated.
        first, fouled = balancer, Network(units, balancer.listed.paths)
        balancer = attrs.evolve(first, listed=fouled, account=Account(), adjustments=[])
        units, fitter = _fitted(balancer, first.listed.units)
        balancer.adjustments[:0] = [a for a in first.adjustments if a.quantity == "stream_duty"]
    plant, records, account = balancer.plant, balancer.records, balancer.account
    states = fitter.states
    network, misses = network_at(units, balancer.listed.paths, states), False
    if not plant.has_films:
        account.note(
            "Without film coefficients no fouling follows, and `rate` will not reproduce the "
            "measurements. Give each h, or --set overall_u=NUMBER, and import again."
        )
    elif plant.objection:
        account.note(f"The network is not rated, as the case has a fault: {plant.objection}")
    else:
        network = _with_bypasses(network, plant)
        if bypassed := [unit.name for unit in network.units if unit.bypass]:
            account.note(
                f"To pass no more than was measured, the network has a bypass open on "
                f"{listing(bypassed)}. `rate` keeps that setting, and `operate` chooses it afresh."
            )
        design = rate(plant.config, network)
        _confirm(network, design, records, fitter)
        misses = not design.feasible
    existing = Existing(network, balancer.adjustments, fitter.performance)
    return _Attempt(existing, plant, account.notes, list(fitter.short), misses)


def _fitted(balancer: Balancer, listed: Sequence[Unit]) -> tuple[list[Unit], Fitter]:
    states = balancer.balanced()
    fitter = Fitter(balancer.plant, states, balancer.unmeasured, balancer.account)
    units = list(map(fitter.fitted, balancer.records, listed))
    balancer.account.stop_if_faulty()
    return units, fitter


def _refuse_unused_hints(
    sheets: Sequence[ExchangerSheet], records: Sequence[Record], plant: Plant, account: Account
) -> None:
    hints, origin = plant.hints, plant.case.origin
    columns = [field.column for sheet in sheets for field in sheet.fields]
    for group, keys in (("columns", hints.exchanger_columns), ("units", hints.exchanger_units)):
        for key in (key for key in keys if not any(c.hint({key: key}) for c in columns)):
            advice = suggest(key, [squash(column.title) for column in columns])
            account.fault(f"{origin}: table.exchanger_{group}.{key}: no such column. {advice}")
    tags = [record.tag for record in records]
    for tag in (tag for tag in hints.bypassed if tag not in tags):
        account.fault(f"{origin}: table.bypassed: no unit is called {tag}. {suggest(tag, tags)}")


def _unmeasured(
    listed: Network, records: Sequence[Record], plant: Plant, account: Account
) -> Network:
    """Areas alone: the duties are left to `rate`, and any splits without shares to `operate`."""
    case = plant.case
    for record, unit in zip(records, listed.units, strict=True):
        if unit.is_custom or (unit.area is None and not record.is_on_utility(case)):
            needs = "a duty" if unit.is_custom else "an area, a UA, a duty or temperatures"
            account.fault(f"{record.place}: it needs {needs}.")
        if unit.in_service and record.stopped:
            account.fault(f"{record.place}: it is off in some periods, so it needs its duties.")
    for stream in case.streams:
        if not listed.paths[stream.name] and not stream.soft:
            account.fault(f"{records[0].cell.table}: no unit is on {stream.name}. Add its row.")
    if plant.hints.splits:
        account.fault(f"{case.origin}: table.splits needs duties. Give the branches' shares.")
    account.stop_if_faulty()
    states = [
        Balance(plant, records, listed.paths, p, {}).solve({}) for p in range(len(case.periods))
    ]
    for reading, share in (move for state in states for move in state.moved):
        if abs(share - reading.value) > reading.tolerance:
            cause = f"its {reading.quantity} of {reading.value:g} does not fit the other branches'."
            account.fault(f"{reading.record.place}: {cause}")
        elif abs(share - reading.value) > 1e-6:
            account.note(f"{reading.record.place}: its {reading.quantity} becomes {share:.4g}.")
    account.stop_if_faulty()
    if any(state.open_splits for state in states):
        account.note(
            "Nothing gives the flows in the branches. `operate` finds the best ones; for `rate`, "
            "add a column Hot share or Cold share."
        )
        return listed
    return Network(listed.units, network_at(listed.units, listed.paths, states).paths)


def _with_bypasses(network: Network, plant: Plant) -> Network:
    """An exchanger that could pass more than its duty in some period is bypassed in it."""
    units = []
    design = evaluate_installed(plant.config, network)
    for unit, built in zip(network.units, design.equipment, strict=True):
        bypass = built.bypass if unit.area and unit.in_service and not unit.is_custom else None
        is_open = bypass and max(bypass.fraction) > 1e-6
        setting = Bypass(bypass.side, bypass.fraction) if bypass and is_open else None
        units.append(attrs.evolve(unit, bypass=setting))
    return Network(units, network.paths)


def _confirm(network: Network, design: Design, records: Sequence[Record], fitter: Fitter) -> None:
    """Say how near the rated design comes to the network's duties."""
    hints, account = fitter.plant.hints, fitter.account
    misses, far = {}, []
    for record, unit, rated in zip(records, network.units, design.equipment, strict=True):
        pairs = list(zip(unit.duty, rated.duty, strict=True))
        misses[unit.name] = max(abs(given - found) for given, found in pairs)
        is_far = any(
            given - found > max(hints.tolerance * given, ROUNDING) for given, found in pairs
        )
        if is_far and unit.name in fitter.short and hints.areas is None:
            far.append(
                f"{record.place}: even when clean, its {unit.area:,.5g} m² pass "
                f"{misses[unit.name]:,.4g} kW too little: it would need "
                f"{fitter.short[unit.name]:,.5g} m². Check its area, and the h of its sides."
            )
        elif is_far and unit.is_custom:
            account.fault(
                f"{record.place}: as a {unit.type} it passes {misses[unit.name]:,.4g} kW less than "
                "its duty. Check its variables and its area."
            )
        elif unit.is_custom:
            for violation in (each for each in design.violations if each.subject == unit.name):
                account.fault(f"{record.cell.place}: {violation.message}")
    if far:
        raise InputError(
            *far,
            "If they are right, --set table.areas=fit writes the areas that reproduce the "
            "measurements, and table.areas=keep writes the sheet's, which do not.",
        )
    account.stop_if_faulty()
    if fitter.short:
        areas = [f"{tag} ({area:,.5g} m²)" for tag, area in fitter.short.items()]
        done = "These are written" if hints.areas == "fit" else "table.areas=fit would write these"
        account.note(
            f"Even when clean, more area is needed by {listing(areas, longest=len(areas))}. {done}."
        )
    worst = max(misses, key=misses.__getitem__)
    if misses[worst] < 0.01:
        account.note("`rate` reproduces every reconciled duty, within 0.01 kW.")
    else:
        account.note(
            f"`rate` is furthest from the reconciled duties at {worst}: {misses[worst]:,.3g} kW."
        )
    for violation in design.violations:
        account.note(f"As rated: {violation.message}")
