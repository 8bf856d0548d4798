"""From a network to a design, as the components would have it. Nothing is compiled or checked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import attrs
import numpy as np

from henforge._engine.assembly.conversion import load_network
from henforge._engine.assembly.drafts import Capacity, build_draft
from henforge._engine.assembly.plants import build_plant, side_names
from henforge._engine.chance import seeded
from henforge._engine.components.method import Method
from henforge._engine.components.networks import Simulator
from henforge._engine.costing import cost_unit, deliver_loads, recount, size_unit
from henforge._engine.draft import Draft
from henforge._engine.figures import utility_use
from henforge._engine.layout import Port, Slot, State
from henforge._engine.plant import FITTING, MATCH, NOWHERE, SPLITTER, temperature_at
from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.design import Design
from henforge._model.equipment import Bypass, CostBreakdown, Equipment
from henforge._model.network import Network, Unit
from henforge._running.fitting import Fitter
from henforge._running.objections import objections
from henforge._verification.check import Installation


def simulated(
    method: Method, network: Network, simulator: Simulator
) -> tuple[Draft, dict[str, int]]:
    """A draft that holds a network with its temperatures, and each unit's slot by name."""
    plant = build_plant(method.case, method.correction.prepared(method.case), method.units)
    checking = attrs.evolve(method, simulator=simulator)
    net = build_draft(checking, plant, Capacity.for_network(network), seeded(0))
    with np.errstate(all="ignore"):
        slots = load_network(net, method, network, closers=False)
        deliver_loads(net)
        net.simulate(net)
    return net, slots


def specify(
    config: Config,
    method: Method,
    network: Network,
    simulator: Simulator,
    installation: Installation | None = None,
) -> Design:
    """Simulate, size and cost a network. Its violations are the components' objections.

    Every unit is sized afresh, except those whose areas an `installation` has.
    """
    case = method.case
    net, slots = simulated(method, network, simulator)
    given = installation.areas if installation else {}
    with np.errstate(all="ignore"):
        _size(net, method, {slots[u.name]: u for u in network.units if u.name in given})
        if installation is not None:
            _apply_terms(net, case, slots, installation)
        recount(net)
        equipment = tuple(
            _equipment(net, method, unit, slots[unit.name], unit.name in given)
            for unit in network.units
        )
        loads = _utility_loads(net, slots.values())
        costs = _costs(net, method, loads)
        if installation is not None and not installation.new:
            costs = attrs.evolve(costs, installed_capital=None)
        design = Design(
            config=config,
            network=network,
            tac=math.fsum(
                [costs.capital, costs.splitters, costs.running, *costs.utilities.values()]
            ),
            equipment=equipment,
            costs=costs,
            utility_loads={u.name: tuple(loads[i].tolist()) for i, u in enumerate(case.utilities)},
            outlets=_outlets(net, method, equipment),
            violations=(),
            objective=float(net.totals.objective),
        )
        return attrs.evolve(design, violations=tuple(objections(design, net, method, slots)))


def _size(net: Draft, method: Method, installed: Mapping[int, Unit]) -> None:
    case, plant = method.case, net.plant
    fittings = [unit_type.prepared(case) for unit_type in method.units if unit_type.role == FITTING]
    fitter = Fitter(case, method.correction.prepared(case)) if installed else None
    for index in range(plant.stream_count, len(net.units)):
        size_unit(net, index)
        slot = net.units[index]
        if fitter and index in installed:
            fitter.install(net, index, installed[index])
        cost_unit(net, index)
        if slot.active and slot.role < SPLITTER and not slot.custom and index not in installed:
            for fitting in fittings:
                fitting.operate(plant, slot, net.states[index])


def _apply_terms(net: Draft, case: Case, slots: Mapping[str, int], terms: Installation) -> None:
    """Leave stated approaches to the check, and charge only for what is bought."""
    assert case.costs is not None
    for index in (slots[name] for name in terms.approaches):
        for state in () if net.units[index].custom else _states(net, index):
            state.margin = state.hot.margin = state.cold.margin = math.inf
    if terms.new:
        return
    active = [index for index in range(len(net.units)) if net.units[index].active]
    splitters = [index for index in active if net.units[index].role == SPLITTER]
    paid = {slots[name]: amount for name, amount in terms.investment.items()}
    paid |= {index: terms.splitters / len(splitters) for index in splitters}
    for index in active:
        slot, capital = net.units[index], case.costs.annual_share * paid.get(index, 0.0)
        slot.score += net.weighing.cost * (capital - slot.capital)
        slot.capital = capital


def _states(net: Draft, index: int) -> list[State]:
    return [net.states[index, period] for period in range(net.plant.period_count)]


def _equipment(net: Draft, method: Method, unit: Unit, index: int, installed: bool) -> Equipment:
    slot, states = net.units[index], _states(net, index)
    hot, cold = [state.hot for state in states], [state.cold for state in states]
    throttled = slot.role != MATCH and not (slot.custom or slot.bypassed) and max(unit.duty) > 0
    buys = slot.utility != NOWHERE and (slot.custom or slot.role == MATCH)
    losses = [float(state.loss) for state in states]

    def temperatures(ports: list[Port], end: str) -> tuple[float, ...]:
        # Ten decimals drop the noise of the round trip through kelvin, and nothing else.
        return tuple(round(method.case.from_kelvin(float(getattr(p, end))), 10) for p in ports)

    return Equipment(
        name=unit.name,
        type=method.units[slot.type].name,
        hot=unit.hot,
        cold=unit.cold,
        duty=unit.duty,
        cold_duty=tuple(float(port.load) for port in cold),
        power=tuple(float(state.power) for state in states),
        area=float(slot.area),
        shells=int(slot.shells),
        required_area=tuple(float(state.area) for state in states),
        correction=tuple(float(state.correction) for state in states),
        hot_in=temperatures(hot, "inlet"),
        hot_out=temperatures(hot, "outlet"),
        cold_in=temperatures(cold, "inlet"),
        cold_out=temperatures(cold, "outlet"),
        approach=(),
        capital=float(slot.capital),
        operating=float(slot.operating),
        bypass=_bypass(slot, states),
        variables=unit.variables,
        fouling=unit.fouling,
        turndown=tuple(duty / max(unit.duty) for duty in unit.duty) if throttled else (),
        extra_capital=float(slot.extra_capital),
        running=math.fsum(net.plant.weights * [state.running_cost for state in states]),
        utility=_name_of(method, slot.utility) if buys else None,
        utility_load=tuple(float(state.utility_load) for state in states) if buys else (),
        loss=tuple(losses) if any(losses) else (),
        stores=method.units[slot.type].stores,
        installed=installed,
        in_service=unit.in_service,
    )


def _name_of(method: Method, side: int) -> str:
    names = side_names(method.case)
    return names[side] if 0 <= side < len(names) else f"side {side}"


def _bypass(slot: Slot, states: list[State]) -> Bypass | None:
    if not slot.bypassed:
        return None
    return Bypass(
        "hot" if slot.bypass_side == slot.hot else "cold",
        tuple(float(state.bypass) for state in states),
        tuple(float(state.inner_approach) for state in states),
    )


def _utility_loads(
    net: Draft, slots: Iterable[int]
) -> np.ndarray[tuple[int, int], np.dtype[np.float64]]:
    plant = net.plant
    loads = np.zeros((len(plant.sides) - plant.stream_count, plant.period_count))
    for index in slots:
        unit = net.units[index]
        for utility in {unit.hot, unit.cold, unit.utility}:
            if plant.stream_count <= utility < len(plant.sides):
                used = [utility_use(unit, state, utility) for state in _states(net, index)]
                loads[utility - plant.stream_count] += used
    return loads


def _costs(
    net: Draft, method: Method, loads: np.ndarray[tuple[int, int], np.dtype[np.float64]]
) -> CostBreakdown:
    case, weights = method.case, net.plant.weights
    active = [index for index in range(len(net.units)) if net.units[index].active]
    units = [index for index in active if net.units[index].role != SPLITTER]
    capital = math.fsum(net.units[index].capital for index in units)
    installed = math.fsum(_installed_capital(net, index) for index in units)
    prices = [[case.price(u, period) for period in range(len(weights))] for u in case.utilities]
    return CostBreakdown(
        capital=capital,
        splitters=math.fsum(net.units[i].capital for i in active if net.units[i].role == SPLITTER),
        utilities={
            utility.name: math.fsum(weights * prices[index] * loads[index])
            for index, utility in enumerate(case.utilities)
        },
        running=math.fsum(
            weight * state.running_cost
            for index in units
            for weight, state in zip(weights, _states(net, index), strict=True)
        ),
        installed_capital=None if math.isclose(installed, capital, rel_tol=1e-12) else installed,
    )


def _installed_capital(net: Draft, index: int) -> float:
    """What the cost model would charge if every period needed the whole installed area."""
    unit, states = net.units[index], net.states[index]
    filled = np.array(states)
    filled["area"] = unit.area
    charged = net.capital(net.plant, unit, states)
    return float(unit.capital + net.capital(net.plant, unit, filled) - charged)


def _outlets(
    net: Draft, method: Method, equipment: tuple[Equipment, ...]
) -> dict[str, tuple[float, ...]]:
    case = method.case
    heat = {stream.name: np.zeros(len(case.periods)) for stream in case.streams}
    for unit in equipment:
        for name, load in ((unit.hot, unit.duty), (unit.cold, unit.cold_duty)):
            if name in heat:
                heat[name] += load
    return {
        name: tuple(
            round(case.from_kelvin(float(temperature_at(net.plant, stream, period, load))), 10)
            for period, load in enumerate(loads)
        )
        for stream, (name, loads) in enumerate(heat.items())
    }
