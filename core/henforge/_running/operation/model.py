"""The model of one period, as applications are offered it."""

from __future__ import annotations

import copy
from collections.abc import Mapping

import attrs

from henforge._model.case import Case
from henforge._model.config import Config
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._model.validation.faults import suggest
from henforge._running.blame import blaming
from henforge._running.checking import composed
from henforge._running.operation.results import Setting
from henforge._running.operation.solver import Solver


class PeriodModel:
    """The ways in which a network can be run in one period, which is given by its number from 0.

    A unit with an `area` passes any duty up to what that gives, by its bypass or its utility. One
    without keeps dt_min, and so does every unit if `areas` is false. `approaches` gives single
    units another least approach, in K, whether or not they have an area. A custom unit keeps its
    own variables, and a store its duty too. The network's duties and splits are only a start.

    With `free_splits` false the splits stay as they are, or at a half. With `may_idle` false a unit
    keeps its limits even when it passes nothing, as the literature has it; otherwise it may be
    bypassed altogether while its inlets cross.

    Each question takes a setting to start `near`, which saves time where the rows are not linear.
    """

    def __init__(
        self,
        subject: Case | Config,
        network: Network,
        period: int = 0,
        *,
        areas: bool = True,
        approaches: Mapping[str, float] | None = None,
        free_splits: bool = True,
        may_idle: bool = True,
    ) -> None:
        config, method = composed(subject, network, settled=False)
        if period not in range(count := len(config.case.periods)):
            origin = config.case.origin
            raise InputError(f"{origin}: its periods are 0 to {count - 1}, not {period}.")
        names = [unit.name for unit in network.units]
        for name in (name for name in approaches or () if name not in names):
            raise InputError(f"approaches names {name!r}, which is no unit. {suggest(name, names)}")
        if not areas:
            network = Network([attrs.evolve(u, area=None) for u in network.units], network.paths)
        self._solver = Solver(
            method=method,
            network=network,
            period=period,
            free_splits=free_splits,
            may_idle=may_idle,
            approaches=approaches or {},
        )

    def under(self, case: Case) -> PeriodModel:
        """The same model under other conditions, which is far quicker than making a new one.

        The case must have the same sides and periods. It is not validated.
        """
        other = copy.copy(self)
        other._solver = self._solver.under(case)
        return other

    def cheapest(self, near: Setting | None = None) -> Setting:
        """The setting with the least running cost. `binding` is in money a year."""
        with blaming():
            return self._solver.least(self._solver.prices, self._solver.start(near))[0]

    def least_heating(self, near: Setting | None = None) -> Setting:
        """The setting with the least hot utility. `binding` is in kW.

        With `areas` and `may_idle` false this is the network pinch (Asante and Zhu 1996), and the
        units whose "approach" binds are the pinching matches.
        """
        with blaming():
            return self._solver.least(self._solver.heating, self._solver.start(near))[0]

    def any_setting(self, near: Setting | None = None) -> Setting:
        """Whether there is a setting at all: the quickest question. Its `margin` is at most 0."""
        with blaming():
            return self._solver.any_setting(self._solver.start(near))[0]

    def widest(self, near: Setting | None = None) -> Setting:
        """The setting whose tightest limit has the most room: its `margin`, in K, up to 100.

        Exact targets are met exactly. A duty counts as the K by which it changes the unit's smaller
        stream, so a unit that can only be idle leaves a margin of 0. The margin passes through 0
        where settings cease to exist, and `proved` speaks of its sign alone.
        """
        with blaming():
            return self._solver.widest(self._solver.start(near))
