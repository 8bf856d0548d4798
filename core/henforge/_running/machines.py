"""Custom units of an installed plant, as their own types describe them."""

from __future__ import annotations

import math
from collections.abc import Mapping

import attrs
import numpy as np

from henforge._engine.components.method import Method
from henforge._engine.costing import size_unit
from henforge._engine.draft import Draft
from henforge._engine.figures import utility_use
from henforge._engine.layout import State
from henforge._model.network import Network, Unit, splitters_of, with_splits
from henforge._running.checking import checking_simulator
from henforge._running.specifying import simulated
from henforge._verification.rating.exchanger import Feed, largest

_AMPLE = 1e3  # K; stands for a margin that the type does not set
_ROUNDING = 1e-7  # K
_TRICKLE = 1e-6  # of its duty; a type says nothing about a unit that is idle


@attrs.frozen
class HeldMachine:
    """A custom unit that keeps its loads. `uses` are kW of utilities, for each kW of duty."""

    setting: float
    loads: tuple[float, float]
    uses: Mapping[str, float] = attrs.Factory(dict)
    running_cost: float = 0.0
    is_held = True

    @classmethod
    def passing(cls, taken: float, given: float) -> HeldMachine:
        """One that takes and gives so many kW."""
        duty = max(taken, given)
        return cls(duty, (taken / duty, given / duty) if duty else (1.0, 1.0))

    def duty(self, hot: Feed, cold: Feed) -> float:
        return self.setting


class CustomMachine:
    """A custom unit in one period, whose duty may change while its own variables stay.

    Its type's margins limit it, and its area if it has one. One that buys power or has a capital
    cost of its own was built for its largest duty, so that is its `ceiling`.
    """

    is_held = False

    def __init__(self, method: Method, net: Draft, index: int, unit: Unit, period: int) -> None:
        self._net, self._index, self._period, self._area = net, index, period, unit.area
        self.setting = unit.duty[period]
        self._usual = self.setting or max(unit.duty) or 1.0
        state = self._sized(self._usual)
        self.loads = (1.0, float(state.cold.load) / self._usual)
        self.running_cost = float(state.running_cost) / self._usual
        self.uses = {
            utility.name: float(utility_use(net.units[index], state, side)) / self._usual
            for side, utility in enumerate(method.case.utilities, len(method.case.streams))
        }
        is_rated = state.power > 0 or net.units[index].extra_capital > 0
        self.ceiling = max(unit.duty) if is_rated else math.inf

    def excess(self, duty: float, hot: Feed, cold: Feed) -> list[float]:
        """How far it is beyond each of its margins, in K, and beyond its area, in per cent."""
        duty, state = max(duty, _TRICKLE * self._usual), self._net.states[self._index, self._period]
        for port, feed, each in zip((state.hot, state.cold), (hot, cold), self.loads, strict=True):
            port.entry, port.share = feed.entry, 1.0 if feed.flow is None else feed.flow
            port.inlet, port.outlet = feed.inlet, feed.temperature(each * duty, 1)
        self._sized(duty)
        margins = [state.hot.margin, state.cold.margin, state.margin]
        margins.append(100 * (1 - state.area / self._area) if self._area else _AMPLE)
        return [-float(min(m, _AMPLE)) if m > -_AMPLE else _AMPLE for m in margins]

    def duty(self, hot: Feed, cold: Feed) -> float:
        if hot.is_dry or cold.is_dry:
            return 0.0
        sides = zip((hot, cold), self.loads, strict=True)
        most = min(self.ceiling, *(feed.most(_AMPLE) / each for feed, each in sides if each))
        return largest(lambda duty: _ROUNDING - max(self.excess(duty, hot, cold)), max(most, 0.0))

    def _sized(self, duty: float) -> State:
        net, state = self._net, self._net.states[self._index, self._period]
        state.duty = state.hot.load = duty
        with np.errstate(all="ignore"):
            state.cold.load = net.deliverers[net.units[self._index].type](state)
            size_unit(net, self._index)
        return state


def machines_of(method: Method, network: Network) -> list[dict[str, HeldMachine | CustomMachine]]:
    """The custom units of a network, by period and name. A store keeps its loads."""
    periods = range(len(method.case.periods))
    found: list[dict[str, HeldMachine | CustomMachine]] = [{} for _ in periods]
    if not any(unit.is_custom for unit in network.units):
        return found
    idle = (0.0,) * len(periods)
    units = [attrs.evolve(u, duty=(u.in_service and u.duty) or idle) for u in network.units]
    splits = [each.split or (0.5,) * len(periods) for _, each in splitters_of(network)]
    complete = with_splits(Network(units, network.paths), splits)
    net, slots = simulated(method, complete, checking_simulator())
    for unit in (each for each in units if each.is_custom):
        index = slots[unit.name]
        for period in periods:
            if method.units[net.units[index].type].stores:
                found[period][unit.name] = _store(method, net, index, period)
            else:
                found[period][unit.name] = CustomMachine(method, net, index, unit, period)
    return found


def _store(method: Method, net: Draft, index: int, period: int) -> HeldMachine:
    with np.errstate(all="ignore"):
        size_unit(net, index)
    state, case = net.states[index, period], method.case
    store = HeldMachine.passing(float(state.duty), float(state.cold.load))
    duty = store.setting or 1.0
    uses = {
        utility.name: float(utility_use(net.units[index], state, side)) / duty
        for side, utility in enumerate(case.utilities, len(case.streams))
    }
    return attrs.evolve(store, uses=uses, running_cost=float(state.running_cost) / duty)
